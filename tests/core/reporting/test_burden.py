import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.reporting.burden import burden_of
from ictoscope.span import Span

DAY = [Span(0, 86_400)]


@pytest.mark.parametrize(
    ("seizures", "segments", "met"),
    [
        ([(100.1, 700.1)], DAY, True),
        ([(100.1, 700.09)], DAY, False),
        ([(0, 400), (300, 600)], DAY, True),
        ([(0, 0.1 + 300.2), (300.3, 600)], DAY, True),
        ([(0, 300), (301, 700)], DAY, False),
        ([(0, 700)], [Span(0, 300), Span(350, 1000)], False),
    ],
)
def test_ten_continuous_minutes_are_status(seizures, segments, met):
    assert burden_of([Span(*each) for each in seizures], segments).status_by_length is met


@pytest.mark.parametrize(
    ("seizures", "met"),
    [
        ([(3000, 3360), (6240, 6600)], True),  # in no clock hour, but in one sliding hour
        ([(3000, 3360), (6240.1, 6600.1)], False),
        ([(3000, 3360), (4000, 4359.9)], False),
        ([(0, 400), (0, 400)], False),
    ],
)
def test_a_fifth_of_any_sixty_minutes_is_status(seizures, met):
    assert burden_of([Span(*each) for each in seizures], DAY).status_by_share is met


@given(st.lists(st.tuples(st.integers(0, 9000), st.integers(0, 900)), max_size=12))
def test_burden_is_what_counting_seconds_gives(seizures):
    seconds = np.zeros(10_000, int)
    for start, length in seizures:
        seconds[start : start + length] = 1
    seconds[4000:4500] = 0
    spans = [Span(start, start + length) for start, length in seizures]
    burden = burden_of(spans, [Span(0, 4000), Span(4500, 10_000)])
    so_far = np.cumsum([0, *seconds])
    assert burden.share == seconds.sum() / 9500
    assert burden.peak_s == (so_far[3600:] - so_far[:-3600]).max()
