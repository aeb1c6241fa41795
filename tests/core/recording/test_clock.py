"""Times by the clock, as they are shown and typed."""

from datetime import datetime

import pytest

from ictoscope.errors import IctoscopeError
from ictoscope.recording import clock
from ictoscope.recording.formats.opening import open_recording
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
