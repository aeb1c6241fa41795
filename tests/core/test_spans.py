"""Spans, and their index."""

from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.span import Span, union
from ictoscope.span_index import SpanIndex


def span_of(start, length):
    """In half seconds. Whole seconds are `int`, as callers often write them."""
    return Span(*(half / 2 if half % 2 else half // 2 for half in (start, start + length)))


SPANS = st.lists(st.builds(span_of, st.integers(0, 30), st.integers(0, 8)), max_size=8)


def halves(*spans):
    return {n for span in spans for n in range(int(2 * span.start_s), int(2 * span.end_s))}


@given(SPANS)
def test_a_union_covers_the_same_time_once(spans):
    joined = union(spans)
    assert halves(*joined) == halves(*spans)
    assert all(a.end_s < b.start_s for a, b in pairwise(joined))


@given(first=SPANS, added=SPANS, asked=SPANS)
def test_an_index_answers_as_a_plain_list_does(first, added, asked):
    index = SpanIndex(first, lambda span: span)
    for span in added:
        index.add(span)
    for span in first[::2]:
        index.remove(span)
    held = [*first[1::2], *added]
    assert sorted(index.items) == sorted(held)
    for span in asked:
        near = [s for s in held if s.start_s <= span.end_s and span.start_s <= s.end_s]
        assert sorted(index.touching(span)) == sorted(near)
    asked = [span for span in asked if span.duration_s]
    ends_s = np.array([s.start_s for s in asked]), np.array([s.end_s for s in asked])
    assert index.covered_s(*ends_s).tolist() == [len(halves(a) & halves(*held)) / 2 for a in asked]
    assert index.touched(*ends_s).tolist() == [
        any(s.overlaps(a) or a.start_s <= s.start_s < a.end_s for s in held) for a in asked
    ]


def test_an_index_of_whole_seconds_takes_fractions():
    index = SpanIndex([Span(0, 1)], lambda span: span)
    index.add(Span(2.5, 2.75))
    assert index.touching(Span(2.6, 3)) == [Span(2.5, 2.75)]
