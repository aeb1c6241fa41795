import numpy as np
import pytest

from ictoscope.analysis.events import find_events
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.contract import EventRule, ScoreBlock
from ictoscope.errors import IctoscopeError
from ictoscope.findings.inspection import INSPECTED_HZ, inspect_span
from ictoscope.findings.onset_order import firing_delays_s
from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import sine, write_edf

NAMES = ["T7", "F7", "C3", "T8", "F8", "C4", "O1", "O2"]


def noise(seconds, *loud, rate_hz=256):
    """White noise of 10 µV, and of 30 µV in each (start, end)."""
    samples = np.random.default_rng(0).normal(0, 10, (len(NAMES), seconds * rate_hz))
    for start_s, end_s in loud:
        samples[:, start_s * rate_hz : end_s * rate_hz] *= 3
    return dict(zip(NAMES, samples, strict=True))


@pytest.fixture
def inspected(tmp_path):
    def inspect(signals, span, *, file=None, **options):
        path = write_edf(tmp_path / "a.edf", signals, **(file or {}))
        return inspect_span(open_recording(path), span, **options)

    return inspect


def test_gaussian_noise_has_a_shape_of_2_and_sigma_follows_its_size(inspected):
    found = inspected(noise(250, (80, 240)), Span(80, 240))
    for windows, deviation in ((found.background, 10), (found.during, 30)):
        sigma, tau, _ = np.median(windows, axis=0).T
        assert sigma == pytest.approx([deviation * np.sqrt(2)] * 5, rel=0.15)
        assert tau == pytest.approx([2] * 5, rel=0.25)
    assert found.band_ratios == pytest.approx([3] * 5, rel=0.08)
    assert found.amplitude_ratio == pytest.approx(3, rel=0.04)


def test_a_rhythm_is_shown_where_when_and_at_the_frequency_it_was_put(inspected):
    signals = noise(90)
    signals["T7"][50 * 256 : 80 * 256] += np.append(sine(7, 60, 20), sine(4, 60, 10))
    signals["F7"][56 * 256 : 70 * 256] += sine(7, 60, 14)
    found = inspected(signals, Span(48, 80))
    assert found.delays_s == pytest.approx({"T7": 0, "F7": 6}, abs=0.5)
    assert found.summary.startswith("Left temporal, 7 Hz theta slowing to 4 Hz.")
    assert found.shown == Span(27.75, 85.25)
    at_7_hz = found.power[:, INSPECTED_HZ.tolist().index(7)]
    times_s = np.arange(28, 85.5, 0.5)
    # At its onset half of the window holds it, which gives a quarter of the power.
    assert at_7_hz[times_s == 50] / at_7_hz[times_s == 53] == pytest.approx(0.25, abs=0.03)


def test_one_channel_is_given_no_place_of_onset(inspected):
    found = inspected({"T7": noise(60, (40, 50))["T7"]}, Span(40, 50))
    assert list(found.delays_s) == ["T7"]
    assert "No side is given, since there are too few scalp channels" in found.summary


def test_a_change_of_band_is_named_where_the_size_stays_the_same(inspected):
    signals = {name: own + sine(2, 80, 60) for name, own in noise(60).items()}
    for own in signals.values():
        own[40 * 256 :] += sine(23, 12, 20)
    summary = inspected(signals, Span(40, 60)).summary
    assert summary.endswith("About as large as the background, but with more beta.")


def test_the_background_leaves_out_other_events(inspected):
    signals, span = noise(130, (40, 95), (100, 120)), Span(100, 120)
    assert "About as large as the background" in inspected(signals, span).summary
    found = inspected(signals, span, avoid=[Span(40, 95)])
    assert found.amplitude_ratio == pytest.approx(3, rel=0.05)


def test_after_a_gap_the_background_is_taken_from_after_the_event(inspected):
    stamps = [*range(40), *range(42, 102)]
    found = inspected(noise(100, (0, 60)), Span(42, 62), file={"stamps": stamps})
    assert not found.background_before
    assert found.shown.start_s > 41
    assert found.amplitude_ratio == pytest.approx(3, rel=0.05)
    with pytest.raises(IctoscopeError, match="Nothing was recorded"):
        inspected(noise(100), Span(40.5, 41.5), file={"stamps": stamps})


def test_a_clip_that_is_all_event_says_that_it_has_no_background(inspected):
    found = inspected(noise(20), Span(0, 20))
    assert "No background" in found.summary
    assert not found.delays_s


@pytest.mark.parametrize("time_s", [0, 12.3, 30])
def test_an_instant_has_one_window(inspected, time_s):
    assert len(inspected(noise(30), Span(time_s, time_s)).during) == 1


def test_flat_channels_are_called_no_eeg(inspected):
    found = inspected({"C3": np.zeros(256 * 40)}, Span(25, 35))
    assert "no usable EEG" in found.summary
    assert found.description.frequency_hz is None


def test_a_band_that_was_not_recorded_has_no_points(inspected):
    found = inspected(noise(40, rate_hz=64), Span(25, 35), file={"rate_hz": 64})
    assert np.isnan(found.during).all(axis=(0, 2)).tolist() == [False] * 4 + [True]


def test_channels_that_fired_come_in_the_events_order_with_their_delays():
    scores = Scores(1, "channels", tuple(NAMES), EventRule(), [0], [30])
    tracks = np.zeros((30, 8), np.float32)
    tracks[13:20, 0], tracks[10:20, 2], tracks[15, 3] = 0.9, 0.9, 0.9
    scores.append(ScoreBlock(tracks.max(axis=1), tracks))
    (event,) = find_events(scores)
    delays_s = firing_delays_s(scores, event.span, 0.5)
    assert list(delays_s.items()) == [("C3", 0), ("T7", 3)]
    assert tuple(delays_s) == event.channels
    assert firing_delays_s(scores, Span(0, 8), 0.5) == {}


def test_the_demos_seizures_are_described_as_they_were_built(demo_file):
    recording = open_recording(demo_file)
    focal, generalized = (inspect_span(recording, span) for span in DEMO_SEIZURES)
    assert focal.summary.startswith("Left temporal, 6.5 Hz theta slowing to 2 Hz, spreading to")
    assert generalized.summary.startswith("Bilateral, 3 Hz delta.")
