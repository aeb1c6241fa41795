"""Clock times, spans, their index, and their wording."""

from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.errors import IctoscopeError
from ictoscope.recording import clock
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span, union
from ictoscope.span_index import SpanIndex
from ictoscope.wording import counted, duration, elapsed, listed
from support.builders import write_edf


@pytest.fixture
def lasting(tmp_path):
    def make(seconds, time="23.30.10", fraction_s=0):
        stamps = [fraction_s, fraction_s + seconds - 1]
        path = write_edf(tmp_path / "a.edf", {"Cz": [0, 0]}, 1, stamps=stamps, time=time)
        return open_recording(path)

    return make


def test_the_clock_passes_midnight_and_cuts_off_what_is_left(lasting):
    recording = lasting(7200, fraction_s=0.5)
    assert clock.clock_text(recording, 1789.499, 2) == "23:59:59.99"
    assert clock.clock_text(recording, 1789.5) == "00:00:00"
    assert clock.clock_text(recording, 0.79, 2) == "23:30:11.29"
    assert clock.date_text(recording, 1790) == "18 Mar 2021"
    assert recording.clock_at(1789.5) == datetime(2021, 3, 18)


def test_days_are_numbered_only_where_a_time_comes_round_again(lasting):
    assert clock.moment_text(lasting(7200), 1790) == "00:00:00"
    assert clock.moment_text(lasting(200_000), 1790) == "Day 2, 00:00:00"
    assert clock.moment_text(lasting(200_000), 1790 - 1e-9) == "Day 2, 00:00:00"


def test_with_no_start_times_count_from_the_beginning(lasting):
    recording = lasting(200_000, time="")
    assert (clock.moment_text(recording, 90_061), clock.date_text(recording, 0)) == ("25:01:01", "")
    assert clock.find_time(recording, "25:01:01") == 90_061
    assert clock.clock_text(recording, -5.25, 2) == "-00:00:05.25"


def test_ticks_fall_on_round_clock_times(lasting):
    assert clock.ticks(lasting(7200), 0, 170, clock.tick_step_s(45)) == [50, 110, 170]
    assert clock.ticks(lasting(9, time=""), 0, 0.3, 0.1) == pytest.approx([0, 0.1, 0.2, 0.3])


@pytest.mark.parametrize(
    ("text", "day", "time_s"),
    [
        ("23:31", None, 50),
        ("23:30", None, 0),
        ("0:00:05,5", None, 1795.5),
        ("00.10.00", None, 2390),
        ("23:29", None, 86_330),
        ("23:31", 1, 86_450),
        (" + 90.5 s", None, 90.5),
    ],
)
def test_a_typed_time_is_found(lasting, text, day, time_s):
    assert clock.find_time(lasting(200_000), text, day) == time_s


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12:00", "runs from 23:30:10 to 01:30:10"),
        ("+7201", "runs from"),
        ("24:00", "no such hour"),
        *((text, "Write a time") for text in ("", "noon", "1:60", "9" * 5000 + ":00")),
    ],
    ids=lambda value: value[:12],
)
def test_a_time_that_is_not_in_the_recording_is_explained(lasting, text, cause):
    with pytest.raises(IctoscopeError, match=cause):
        clock.find_time(lasting(7200), text)


def test_numbers_and_lists_stand_in_a_sentence():
    assert [duration(s) for s in (0, 0.004, 2.54, 9.96, 59.6, 185, 7805)] == [
        "0 s", "0.004 s", "2.5 s", "10 s", "1 min", "3 min 5 s", "2 h 10 min",
    ]  # fmt: skip
    assert [elapsed(s) for s in (3723.9, -5)] == ["01:02:03", "-00:00:05"]
    assert [listed(list("ABCD"[:n]), 3) for n in range(5)] == [
        "", "A", "A and B", "A, B and C", "A, B and 2 more",
    ]  # fmt: skip
    assert (counted(1, "gap"), counted(1200, "gap")) == ("1 gap", "1,200 gaps")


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
