"""Rhythmicity, the suppression ratio and the heart rate, against closed forms."""

import numpy as np
import pytest

from ictoscope.findings.trends import compute_trends
from ictoscope.recording.formats.opening import open_recording
from support.builders import sine, write_edf
from support.heart import heartbeats

LEFT, RIGHT = ["F3", "C3", "P3", "O1"], ["F4", "C4", "P4", "O2"]


@pytest.fixture
def trends_of(tmp_path):
    def make(signals, *arguments, **options):
        path = write_edf(tmp_path / "a.edf", signals, *arguments, **options)
        return compute_trends(open_recording(path))

    return make


def noise(microvolts, seconds, rate_hz=256, seed=0):
    return np.random.default_rng(seed).normal(0, microvolts, round(seconds * rate_hz))


def burst_suppression(share, seconds=100, rate_hz=256):
    """Every 10 s has `share` of 5 µV from peak to peak, and 100 µV for the rest."""
    quiet = np.arange(seconds * rate_hz) / rate_hz % 10 < 10 * share
    return sine(7, 1, seconds, rate_hz) * np.where(quiet, 2.5, 50)


@pytest.mark.parametrize(("hz", "rate_hz"), [(2.5, 256), (6.2, 250), (11, 64), (22, 500)])
def test_a_rhythm_in_one_channel_has_its_size_on_its_side(trends_of, hz, rate_hz):
    signals = {name: noise(5, 20, rate_hz, seed) for seed, name in enumerate([*LEFT, *RIGHT])}
    signals["P4"] += sine(hz, 40, 20, rate_hz)
    left, right = trends_of(signals, rate_hz).rhythm[5:15].T
    assert right == pytest.approx(80, rel=0.07)
    assert left.max() < 6


def test_a_rhythm_counts_only_while_it_has_lasted(trends_of):
    time_s = np.arange(60 * 256) / 256
    held, brief = (time_s >= 10) & (time_s < 30), (time_s >= 40) & (time_s < 42)
    jolt = 900 * np.exp(-0.5 * ((time_s - 50) / 0.1) ** 2)
    rhythm = trends_of({"C3": noise(2, 60) + sine(5, 100, 60) * (held | brief) + jolt}).rhythm
    assert rhythm[13:27, 0] == pytest.approx(200, rel=0.02)
    assert rhythm[33:57, 0].max() < 10


@pytest.mark.parametrize(("left", "right"), [(0.7, 0.3), (0, 1), (0.9, 0.5)])
def test_the_suppression_ratio_is_each_sides_share_of_the_minute(trends_of, left, right):
    hum = sine(50, 30, 100) + 500
    signals = {"C3": burst_suppression(left) + hum, "C4": burst_suppression(right) + hum}
    assert np.abs(trends_of(signals).suppression[31:69] - [left, right]).max() < 0.03


def test_one_noisy_channel_hides_no_suppression_and_one_quiet_one_makes_none(trends_of):
    signals = dict.fromkeys(LEFT, burst_suppression(0.6)) | dict.fromkeys(RIGHT, noise(30, 100))
    signals |= {"C3": noise(30, 100), "C4": burst_suppression(1)}
    assert trends_of(signals).suppression[50] == pytest.approx([0.6, 0], abs=0.03)


def test_a_lull_of_under_half_a_second_is_no_suppression(trends_of):
    lulls = np.where(np.arange(20 * 256) % 256 < 0.4 * 256, 1, 50)
    assert not trends_of({"C3": sine(15, 1, 20) * lulls}).suppression.any()


def test_the_minute_of_suppression_ends_at_a_gap(trends_of):
    signals = {"C3": sine(7, 1, 40) * np.repeat([2, 50], 20 * 256)}
    ratio = trends_of(signals, stamps=[*range(20), *range(25, 45)]).suppression[:, 0]
    np.testing.assert_equal(ratio, np.repeat([1, np.nan, 0], [20, 5, 20]))


def test_suppression_is_blank_without_a_unit_or_beside_a_dropout(trends_of):
    signal = burst_suppression(0.5)
    assert np.isnan(trends_of({"C3": signal}, fields={"unit": ""}).suppression).all()
    signal[40 * 256 : 60 * 256] = 0
    assert np.isnan(trends_of({"C3": signal}).suppression[30:70]).all()


@pytest.fixture
def pulse_of(trends_of):
    def make(*leads, rate_hz=256):
        eeg = {"C3": noise(20, len(leads[0]) / rate_hz, rate_hz)}
        return trends_of(eeg | {f"ECG{n}": v for n, v in enumerate(leads, 1)}, rate_hz).heart_bpm

    return make


@pytest.mark.parametrize(
    ("bpm", "gain", "rate_hz"),
    [(30, 1, 256), (48, -1, 500), (72, 0.03, 200), (110, -2, 64), (165, 1, 250), (220, -1, 256)],
)
def test_a_steady_pulse_is_found_whatever_its_sign_gain_hum_and_drift(pulse_of, bpm, gain, rate_hz):
    ecg = heartbeats(np.arange(0.2, 40, 60 / bpm), 40, rate_hz) + noise(30, 40, rate_hz)
    ecg += sine(0.3, 500, 40, rate_hz) + sine(50, 300 * (rate_hz > 100), 40, rate_hz)
    assert pulse_of(gain * ecg, rate_hz=rate_hz)[5:35] == pytest.approx(bpm, abs=1)


def test_a_t_wave_as_tall_as_the_r_wave_is_no_beat(pulse_of):
    ecg = heartbeats(np.arange(0.2, 30), 30, t_wave_uv=900)
    assert pulse_of(ecg)[5:25] == pytest.approx(60, abs=0.5)


def test_the_rate_follows_a_rise_and_an_irregular_pulse(pulse_of):
    rising = pulse_of(heartbeats([*np.arange(0, 20), *np.arange(20, 40, 0.4)], 40))
    assert rising[[15, 25]] == pytest.approx([60, 150], abs=1)
    beats_s = np.cumsum(np.random.default_rng(0).uniform(0.4, 0.8, 110))
    assert pulse_of(heartbeats(beats_s, 60))[5:55].mean() == pytest.approx(100, abs=5)


def test_noise_and_a_pause_blank_the_rate_and_never_bend_it(pulse_of):
    beats_s = np.arange(0.2, 90, 0.75)
    ecg = heartbeats(beats_s[(beats_s < 60) | (beats_s > 66)], 90) + noise(10, 90)
    ecg[20 * 256 : 35 * 256] += noise(900, 15)
    found = pulse_of(ecg)
    assert np.isnan(found[[*range(21, 34), *range(60, 66)]]).all()
    assert not np.isnan(found[[10, 45, 80]]).any()
    assert found[~np.isnan(found)] == pytest.approx(80, abs=2)


@pytest.mark.parametrize(
    "lead",
    [
        noise(50, 60, 250),
        sine(12, 200, 60, 250),
        np.repeat([0, 1234.5, -700], 5000),
        0.1 * (noise(1, 60, 250) > 2.4),
    ],
    ids=["noise", "a sine", "levels", "flicker"],
)
def test_a_lead_with_no_heart_in_it_gives_no_rate(pulse_of, lead):
    assert np.isnan(pulse_of(lead, rate_hz=250)).all()


def test_a_second_lead_stands_in_for_the_first_but_may_not_contradict_it(pulse_of):
    slow, fast = (heartbeats(np.arange(0.2, 20, step_s), 20) for step_s in (1, 0.6))
    assert pulse_of(noise(50, 20), slow)[10] == pytest.approx(60, abs=0.5)
    assert np.isnan(pulse_of(fast, slow)[5:15]).all()
