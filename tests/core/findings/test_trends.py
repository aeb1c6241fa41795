import tracemalloc

import numpy as np
import pytest
from scipy.signal import ShortTimeFFT, get_window, periodogram

from ictoscope.analysis.cache import Cache
from ictoscope.features import spectra
from ictoscope.findings.trends import SPECTROGRAM_HZ, TrendScan, compute_trends
from ictoscope.findings.trends.bins import SERIES
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, sine, write_edf
from support.heart import heartbeats

FOUR = ["C3", "P3", "C4", "P4"]


@pytest.fixture
def recording_of(tmp_path):
    def make(signals, *arguments, **options):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.edf"
        return open_recording(write_edf(path, signals, *arguments, **options))

    return make


def sines(hz, *microvolts, seconds=20, rate_hz=256, names=FOUR):
    return {n: sine(hz, uv, seconds, rate_hz) for n, uv in zip(names, microvolts, strict=False)}


def eventful(seconds):
    """A seizure, suppression and a pulse."""
    signals = eeg(seconds, [(10, 18)], electrodes=FOUR)
    for samples in signals.values():
        samples[22 * 256 : 40 * 256] /= 20
    return signals | {"ECG": heartbeats(np.arange(seconds) ** 1.1 / 2, seconds)}


def assert_alike(found, expected):
    for name in SERIES:
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 1e-3, 1e-4)


def test_a_frames_density_is_scipys_whatever_the_offset():
    samples = np.random.default_rng(0).normal(0, 20, (1, 512)).astype(np.float32)
    expected = periodogram(samples[0], 256, "hann", detrend=False)[1]
    plain, shifted = (spectra.density(spectra.short_time(samples + uv, 256)) for uv in (0, 900))
    assert plain[0, 0, 2:] == pytest.approx(expected[2:64], rel=1e-3)
    assert shifted == pytest.approx(plain, rel=0.01)


@pytest.mark.parametrize("rate_hz", [256, 200, 500])
def test_a_sine_has_its_power_at_its_frequency_on_its_side(recording_of, rate_hz):
    signals = sines(6, 40, 40, rate_hz=rate_hz) | sines(11, 10, 10, rate_hz=rate_hz, names=FOUR[2:])
    trends = compute_trends(recording_of(signals, rate_hz))
    assert trends.groups == ("left", "right")
    assert SPECTROGRAM_HZ[trends.power[10].argmax(axis=1)].tolist() == [6, 11]
    assert trends.power[10].sum(axis=1) * 0.5 == pytest.approx([40**2 / 2, 10**2 / 2], rel=0.01)


@pytest.mark.parametrize(
    ("hz", "gain"), [(10, 1), (5, 10 ** (-12 * np.log10(2) / 20)), (0.5, 0), (25, 0), (50, 0)]
)
def test_aeeg_is_peak_to_peak_through_a_filter_that_rises_12_db_a_decade(recording_of, hz, gain):
    trends = compute_trends(recording_of(sines(hz, 20)))
    assert trends.aeeg[10, 0] == pytest.approx([40 * gain] * 2, abs=1.3)


def test_aeeg_margins_span_burst_and_suppression(recording_of):
    bursts = np.where(np.arange(30 * 256) // 256 % 6 < 3, 40, 2)
    trends = compute_trends(recording_of({"C3": sine(10, 1, 30) * bursts}))
    assert trends.aeeg[15, 0] == pytest.approx([4, 80], rel=0.1)


@pytest.mark.parametrize(
    ("left", "right", "expected"), [(40, 20, -1 / 3), (10, 30, 0.5), (9, 9, 0)]
)
def test_asymmetry_is_right_minus_left_over_their_sum(recording_of, left, right, expected):
    trends = compute_trends(recording_of(sines(8, left, left, right, right)))
    assert trends.asymmetry == pytest.approx(np.full(20, expected), abs=0.005)


def test_the_envelope_is_the_first_components_maximum_over_the_next_10_s(recording_of):
    signals = eeg(60, [(30, 40)], electrodes=FOUR)
    samples = np.pad(np.array([*signals.values()]), [(0, 0), (0, 4)], "reflect")
    stft = ShortTimeFFT(get_window("hann", 20), 20, 256)
    seconds = [samples[:, 256 * s : 256 * s + 260] for s in range(60)]
    sizes = np.abs([stft.stft(each, p0=0, p1=13, k_offset=10)[:, :10] for each in seconds])
    rows = sizes.transpose(0, 3, 1, 2).reshape(-1, 40)
    rows -= rows.mean(axis=0)
    loadings = np.linalg.svd(rows, full_matrices=False)[2][0]
    peaks = (rows @ loadings * np.sign(loadings.sum())).reshape(60, 13).max(axis=1)
    expected = [peaks[s : s + 10].max() for s in range(60)]
    assert compute_trends(recording_of(signals)).envelope == pytest.approx(expected, abs=2)


def test_nothing_runs_across_a_gap(recording_of):
    loudness = np.repeat([5, 200], 20 * 256)
    signals = {name: sine(10, 1, 40) * loudness for name in FOUR}
    trends = compute_trends(recording_of(signals, stamps=[*range(20), *range(22, 42)]))
    for values in (trends.power, trends.aeeg, trends.asymmetry, trends.envelope):
        assert np.isnan(values[20:22]).all()
        assert not np.isnan(values[[19, 22]]).any()
    assert trends.power[19].sum(axis=1).max() * 0.5 < 13
    assert trends.aeeg[19].max() < 11
    assert trends.aeeg[22].min() > 200
    assert trends.envelope[19] < 0 < trends.envelope[22]


@pytest.mark.parametrize(
    ("p3", "bad"),
    [(sine(3, 900, 20), ["P3"]), (np.zeros(20 * 256), []), (sine(3, 90_000, 20), [])],
    ids=["marked bad", "flat", "clipped"],
)
def test_a_bad_or_dead_channel_is_left_out_with_its_twin(recording_of, p3, bad):
    trends = compute_trends(recording_of(sines(10, 20, 0, 20, 60) | {"P3": p3}), bad=bad)
    assert trends.power[10, 0].sum() * 0.5 == pytest.approx(200, rel=0.01)
    assert trends.aeeg[10, 0] == pytest.approx([40, 40], rel=0.02)
    assert trends.asymmetry[10] == pytest.approx(0, abs=0.005)


@pytest.mark.parametrize("level", [0, 1e6], ids=["flat", "at its limit"])
def test_a_dead_recording_has_no_values(recording_of, level):
    trends = compute_trends(recording_of({name: np.full(5120, level) for name in [*FOUR, "ECG"]}))
    for name in SERIES:
        assert np.isnan(getattr(trends, name)).all()


def test_a_seizure_that_clips_every_channel_leaves_the_aeeg_high_and_not_blank(recording_of):
    seizure = np.abs(np.arange(40 * 256) / 256 - 20) < 10
    signals = sines(4, 20, 20, 20, 20, seconds=40)
    trends = compute_trends(
        recording_of({k: np.where(seizure, v * 1000, v) for k, v in signals.items()})
    )
    assert (trends.aeeg[10:30, :, 1] > 1000).all()
    assert (trends.rhythm[13:27] > 1000).all()


@pytest.mark.parametrize(
    ("names", "groups", "paired"),
    [
        (ELECTRODES, ("left", "right"), True),
        (["F8"], ("F8",), False),
        (["C3", "P3"], ("left",), False),
        (["C3", "P4"], ("left", "right"), False),
        (["C3-A1", "C4-A2"], ("left", "right"), True),
        ([f"{shaft}{n}" for shaft in "AC" for n in range(1, 9)], ("all",), False),
        ([f"G{n}" for n in range(1, 41)] + ["F1", "F2"], ("all",), False),
    ],
)
def test_sides_are_told_apart_only_on_the_scalp(recording_of, names, groups, paired):
    trends = compute_trends(recording_of(eeg(6, electrodes=names)))
    assert (trends.groups, trends.paired) == (groups, paired)
    assert np.isfinite(trends.power).all()
    assert np.isfinite(trends.envelope).all()
    assert np.isfinite(trends.asymmetry).all() == paired


def test_an_unknown_unit_is_not_called_microvolts(recording_of):
    trends = compute_trends(recording_of(sines(10, 20), fields={"unit": ""}))
    assert not trends.in_microvolts
    assert trends.aeeg[10, 0] == pytest.approx([40, 40], rel=0.02)


def test_frequencies_that_were_not_recorded_are_blank(recording_of):
    trends = compute_trends(recording_of(sines(4, 20, rate_hz=32), 32))
    assert SPECTROGRAM_HZ[np.isfinite(trends.power[10, 0])].max() == 15.5


@pytest.mark.parametrize("chunk_s", [1, 7])
def test_chunk_size_changes_nothing(recording_of, chunk_s):
    recording = recording_of(eventful(30))
    assert_alike(TrendScan(recording, chunk_s=chunk_s).run(), compute_trends(recording))


@pytest.mark.parametrize("span", [Span(0, 20), Span(45, 70), Span(85, 130)])
def test_a_part_has_the_values_that_it_has_in_the_whole(recording_of, span):
    recording = recording_of(eventful(120), stamps=[*range(90), *np.arange(99.5, 129)])
    whole = compute_trends(recording)
    part = TrendScan(recording, span=span, component=whole.component).run()
    assert part.edges_s[[0, -1]].tolist() == [span.start_s, span.end_s]
    assert_alike(part, whole.pooled(span, 1))


def test_a_bin_has_the_mean_power_and_the_highest_envelope_and_rhythm(recording_of):
    recording = recording_of(eeg(60, [(20, 33)], electrodes=FOUR))
    fine = compute_trends(recording)
    coarse = TrendScan(recording, chunk_s=7, bin_s=5).run()
    highest = np.nanmax(fine.rhythm.reshape(12, 5, 2), axis=1)
    assert coarse.rhythm == pytest.approx(highest, rel=1e-3)
    assert_alike(fine.pooled(Span(0, 60), 5), coarse)
    assert coarse.power == pytest.approx(fine.power.reshape(12, 5, 2, -1).mean(axis=1), rel=1e-4)
    assert coarse.envelope == pytest.approx(fine.envelope.reshape(12, 5).max(axis=1), rel=1e-4)


def test_a_month_takes_no_more_memory_than_a_day(recording_of):
    peaks = []
    for days in (1, 31):
        stamps = [*range(10), *range(days * 86_400 - 10, days * 86_400)]
        recording = recording_of(sines(10, 20, 20, 20, 20), stamps=stamps)
        tracemalloc.start()
        trends = compute_trends(recording)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert np.flatnonzero(np.isfinite(trends.envelope)).tolist() == [0, 8639]
    assert peaks[1] < 1.1 * peaks[0]


def test_trends_come_back_from_the_cache_unless_other_channels_are_bad(recording_of):
    recording, shares = recording_of(eventful(30)), []
    cache = Cache(recording, "key")
    first = compute_trends(recording, cache=cache)
    again = compute_trends(recording, cache=cache, progress=shares.append)
    assert not shares
    np.testing.assert_equal(again.arrays(), first.arrays())
    assert compute_trends(recording, cache=cache, bad=["C3", "P3"]).groups == ("right",)
    assert first.has_ecg
    assert not compute_trends(recording, cache=cache, bad=["ECG"]).has_ecg
