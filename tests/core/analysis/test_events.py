"""From scores to events, and an event's dominant frequency."""

import numpy as np
import pytest

from ictoscope.analysis.dominant_frequency import dominant_frequency_hz, peak_hz
from ictoscope.analysis.events import find_events
from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.contract import EventRule, ScoreBlock
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import eeg, sine, write_edf


def scored(*tracks, kind="single", step_s=1.0, **rule):
    """Each track is in tenths, a digit to a step, with "|" for a gap to the next 100 s."""
    steps = [len(stretch) for stretch in tracks[0].split("|")]
    values = np.array([list(map(int, track.replace("|", ""))) for track in tracks]).T / 10
    starts_s, names = [100.0 * n for n in range(len(steps))], tuple("ABCD"[: len(tracks)])
    scores = Scores(step_s, kind, names, EventRule(**{"min_duration_s": 3} | rule), starts_s, steps)
    scores.append(ScoreBlock(values.max(axis=1), values))
    return scores


@pytest.mark.parametrize(
    ("digits", "rule", "expected"),
    [
        ("1555199119999", {}, [(1, 4), (9, 13)]),
        ("99911999111999", {"merge_gap_s": 2}, [(0, 8), (11, 14)]),
        ("99199", {"merge_gap_s": 2}, []),
        ("133999399931333", {"sustain": 0.5}, [(1, 11)]),
        ("1999|9991|99", {"merge_gap_s": 500}, [(1, 4), (100, 103)]),
        ("0001110", {"threshold": 0}, [(3, 6)]),
    ],
    ids=["long enough", "merged", "too short to merge", "sustained", "gaps", "no signal"],
)
def test_events_follow_the_rule(digits, rule, expected):
    assert [e.span for e in find_events(scored(digits, **rule))] == [Span(*s) for s in expected]


def test_rounding_does_not_decide_a_length_or_a_pause():
    (event,) = find_events(scored("999111999", step_s=0.1, min_duration_s=0.3, merge_gap_s=0.3))
    assert event.duration_s == pytest.approx(0.9)


def test_another_threshold_gives_other_events_from_the_same_scores():
    scores = scored("44417771")
    assert [len(find_events(scores, threshold)) for threshold in (0.4, 0.7, 0.8)] == [2, 1, 0]


def test_confidence_is_the_mean_of_the_strongest_stretch():
    assert find_events(scored("559785"))[0].confidence == pytest.approx(0.8)


def test_steps_that_are_still_to_come_make_no_event():
    scores = Scores(1.0, "single", ("A",), EventRule(), [0.0], [20])
    scores.append(ScoreBlock(np.ones(6), np.ones((6, 1))))
    assert [event.span for event in find_events(scores)] == [Span(0, 6)]


def test_channels_are_named_in_order_of_onset_and_bands_in_their_own():
    tracks = ("111999", "999999", "191111", "000000")
    assert find_events(scored(*tracks, kind="channels"))[0].channels == ("B", "A")
    assert find_events(scored(*tracks, kind="bands"))[0].bands == ("A", "B")
    assert "D" not in find_events(scored(*tracks, kind="channels"), 0)[0].channels


@pytest.mark.parametrize("hz", [1.5, 3, 7.25, 22])
@pytest.mark.parametrize("rate_hz", [64, 500])
def test_the_dominant_frequency_is_a_rhythm_and_not_the_background(hz, rate_hz):
    background = eeg(10, electrodes=["Cz"], rate_hz=rate_hz)["Cz"]
    assert peak_hz((background + sine(hz, 40, 10, rate_hz) + 900)[None], rate_hz) == hz


def test_a_short_loud_phase_does_not_outweigh_a_long_rhythm():
    assert peak_hz(np.append(sine(6, 50, 20), sine(10, 500, 4))[None], 256) == 6


def test_a_flat_or_very_short_signal_has_no_dominant_frequency():
    assert peak_hz(np.zeros((2, 999)), 256) is None
    assert peak_hz(sine(10, 50, 0.9)[None], 256) is None


def test_the_dominant_frequency_comes_from_the_leading_channels_at_their_true_time(tmp_path):
    signals = {"C3": np.append(sine(9, 50, 4), sine(4, 50, 4)), "C4": sine(13, 200, 8)}
    stamps = [*range(4), *range(60, 64)]
    recording = open_recording(write_edf(tmp_path / "a.edf", signals, stamps=stamps))
    channels = eeg_channels(recording)
    assert dominant_frequency_hz(recording, channels, Span(60, 64), ["C3"]) == 4
    assert dominant_frequency_hz(recording, channels, Span(60, 64)) == 13
    assert dominant_frequency_hz(recording, channels, Span(10, 20)) is None
