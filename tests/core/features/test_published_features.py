"""The published detectors' features, against closed forms and other libraries."""

import numpy as np
import pytest
import pywt
from scipy.ndimage import maximum_filter1d
from scipy.signal import spectrogram
from scipy.stats import entropy
from sklearn.decomposition import PCA

from ictoscope.features import entropies, envelope, subbands


@pytest.fixture
def noise():
    return np.random.default_rng(0).normal(size=(20, 436))


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("length", [64, 129, 436])
def test_regularity_agrees_with_a_count_of_all_pairs(noise, order, length):
    windows = noise[:, :length].cumsum(axis=1).round(1)  # with ties
    for window, found in zip(windows, entropies.regularity(windows, order=order), strict=True):
        patterns = [np.lib.stride_tricks.sliding_window_view(window, m) for m in (order, order + 1)]
        short, long = (np.abs(p[:, None] - p).max(axis=2) <= 0.2 * window.std() for p in patterns)
        approximate = np.log(short.mean(axis=1)).mean() - np.log(long.mean(axis=1)).mean()
        pairs = [np.triu(each, 1).sum() for each in (short[:-1, :-1], long)]
        sample = np.log(pairs[0] / pairs[1]) if pairs[1] else np.nan
        np.testing.assert_allclose(found, [approximate, sample])


def test_regularity_agrees_with_antropy(noise):
    antropy = pytest.importorskip("antropy", reason="Numba has no wheel for Intel Macs")

    for order in (1, 2):
        for window, found in zip(noise[:2], entropies.regularity(noise, order=order), strict=False):
            assert found[1] == pytest.approx(antropy.sample_entropy(window, order))
            if order > 1:  # antropy has no approximate entropy of order 1
                assert found[0] == pytest.approx(antropy.app_entropy(window, order))


def test_renyi_entropy_of_gaussian_noise_is_that_of_its_density():
    values = np.random.default_rng(0).normal(scale=30, size=(1, 400_000))
    density, _ = np.histogram(values, np.arange(-200, 200), density=True)
    assert entropies.renyi_amplitude(values)[0] == pytest.approx(-np.log2(density @ density), 0.002)


def test_renyi_entropy_of_an_even_histogram_is_the_logarithm_of_its_bins():
    assert entropies.renyi_histogram(np.arange(320.0)[None], 32)[0] == pytest.approx(5)


def test_bispectral_entropies_follow_their_definition(noise):
    _, _, x = spectrogram(noise[0], window="hann", nperseg=128, noverlap=64, mode="complex")
    triangle = [(a, b) for a in range(1, 65) for b in range(1, a + 1) if a + b <= 64]
    size = np.abs([np.mean(x[a] * x[b] * x[a + b].conj()) for a, b in triangle])
    expected = np.array([entropy(size), entropy(size**2)]) / np.log(len(triangle))
    np.testing.assert_allclose(entropies.bispectral(noise)[0], expected)


def test_level_statistics_are_those_of_the_librarys_transform(noise):
    levels = pywt.wavedec(noise[3], "db4", level=5)[::-1]
    ranges = [[c.max(), c.min(), c.mean(), c.std()] for c in levels]
    short = [[c.mean(), c.std(), -np.sum(c**2 * np.log(c**2))] for c in levels[:5]]
    np.testing.assert_allclose(subbands.level_ranges(noise)[3], np.ravel(ranges))
    np.testing.assert_allclose(subbands.level_entropies(noise)[3], np.ravel(short))
    np.testing.assert_allclose(subbands.log_spreads(noise)[3], np.log([c.std() for c in levels]))


def test_two_sines_share_the_power_by_the_squares_of_their_sizes():
    times = np.arange(868) / 173.61
    window = np.sin(2 * np.pi * 18 * times) + 2 * np.sin(2 * np.pi * 35 * times)
    shares = np.exp(subbands.log_band_shares(window[None], 173.61)[0])
    bands = [subbands.SHARE_EDGES_HZ.index(low_hz) for low_hz in (16, 30)]
    np.testing.assert_allclose(shares[bands], [0.2, 0.8], atol=0.001)


def test_magnitudes_are_a_short_time_fourier_transform_of_each_second():
    samples = np.random.default_rng(0).normal(size=(3, 2 * 256 + 4))
    options = {"window": "hann", "nperseg": 20, "noverlap": 0, "detrend": False}
    _, _, sizes = spectrogram(samples[:, 256:], scaling="spectrum", mode="magnitude", **options)
    expected = 10 * sizes[:, :10].transpose(2, 0, 1)  # the window sums to 10
    np.testing.assert_allclose(envelope.magnitudes(samples)[1], expected, rtol=1e-5)


@pytest.fixture
def spectra():
    random = np.random.default_rng(0)
    return random.gamma(2, size=(500, 1, 1)) * random.uniform(1, 2, (6, 10)) + 7


def test_the_signal_is_the_first_principal_component_and_rises_with_the_spectra(spectra):
    spectra += np.random.default_rng(1).normal(size=spectra.shape)
    pca = PCA(1, svd_solver="full")
    expected = pca.fit_transform(spectra.reshape(500, -1))[:, 0] * np.sign(pca.components_.sum())
    signal = envelope.project(spectra, envelope.first_component(spectra))
    np.testing.assert_allclose(signal, expected, atol=1e-8)


def test_the_signal_keeps_its_size_without_a_channel_and_is_unknown_without_most(spectra):
    component = envelope.first_component(spectra)
    whole = envelope.project(spectra, component)
    spectra[:, 0] = np.nan
    np.testing.assert_allclose(envelope.project(spectra, component), whole, atol=1e-8)
    spectra[:, :5] = np.nan
    assert np.isnan(envelope.project(spectra, component)).all()


def test_the_envelope_looks_ten_seconds_ahead(noise):
    expected = maximum_filter1d(noise[0], 10, mode="nearest", origin=-5)
    np.testing.assert_array_equal(envelope.moving_maximum(noise[0]), expected)
