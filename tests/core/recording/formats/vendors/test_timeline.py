"""Placing stored samples in time. The rate is 100 Hz."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.recording.formats.vendors.timeline import Stamp, Timeline, stored_time_s
from ictoscope.span import Span


def test_a_join_of_unknown_length_cuts_and_warns_until_a_later_stamp_tells():
    timeline = Timeline(900, 100, [Stamp(300), Stamp(600, 50)])
    assert timeline.segments == [Span(0, 3), Span(3, 6), Span(50, 53)]
    assert "joined 00:00:03 into the file, for a time that is not known" in timeline.warnings[1]


def test_a_stamp_that_shows_no_pause_makes_no_cut():
    timeline = Timeline(900, 100, [Stamp(300, 3.004), Stamp(600, 6.05, slack_s=0.1)])
    assert (timeline.segments, timeline.warnings) == ([Span(0, 9)], [])


def test_a_clock_that_is_set_back_keeps_the_order_and_later_pauses():
    timeline = Timeline(900, 100, [Stamp(300, -3597), Stamp(600, -3584)])
    assert timeline.segments == [Span(0, 3), Span(3, 6), Span(16, 19)]
    assert "disagree with its samples from 00:00:03" in timeline.warnings[1]


def test_a_stamp_years_later_is_no_reason_to_refuse_a_file():
    timeline = Timeline(900, 100, [Stamp(300, 1e8)])
    assert timeline.segments == [Span(0, 3), Span(3, 9)]
    assert "may be early" in timeline.warnings[0]


def test_a_drift_is_no_pause_but_is_told_once_it_matters():
    stamps = [Stamp(60_000 * n, 600.3 * n, slack_s=0.1) for n in range(10)]
    assert Timeline(300_000, 100, stamps).warnings == []
    timeline = Timeline(600_000, 100, stamps)
    assert timeline.segments == [Span(0, 6000)]
    assert "disagree with its samples from 01:10:00" in timeline.warnings[0]


def test_a_mark_that_ends_at_a_pause_stays_before_it():
    timeline = Timeline(900, 100, [Stamp(300, 13)])
    assert [timeline.placed_s(*mark) for mark in [(1, 2), (3, 0), (2, 2)]] == [
        (1, 2),
        (13, 0),
        (2, 12),
    ]
    assert stored_time_s(timeline.delays_s, 8) == 3


@given(st.dictionaries(st.integers(1, 899), st.integers(2, 9999), max_size=6), st.integers(0, 899))
def test_every_sample_is_delayed_by_the_pauses_before_it(pauses, sample):
    def time_s(index):
        return (index + sum(length for at, length in pauses.items() if at <= index)) / 100

    timeline = Timeline(900, 100, [Stamp(at, time_s(at)) for at in pauses])
    assert timeline.placed_s(sample / 100, 0) == pytest.approx((time_s(sample), 0))
    assert stored_time_s(timeline.delays_s, time_s(sample)) == pytest.approx(sample / 100)
    assert timeline.firsts == [0, *sorted(pauses)]
