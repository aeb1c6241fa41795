"""The wavelet bands and the generalized Gaussian fit, against SciPy and closed forms."""

import numpy as np
import pytest
import pywt
from scipy.stats import gennorm

from ictoscope.analysis.extraction import Extraction
from ictoscope.detectors.registry import make_detector
from ictoscope.features.gaussian import fit, fit_sums, power_sums
from ictoscope.features.wavelets import BANDS, band_coefficients
from ictoscope.recording.formats.opening import open_recording
from support.builders import sine


def fit_by_scipy(values):
    """Scaled first, since SciPy's optimiser stops at an absolute step."""
    spread = values.std(dtype=np.float64)
    tau, _, sigma = gennorm.fit(values.ravel().astype(np.float64) / spread, floc=0)
    return sigma * spread, tau


@pytest.mark.parametrize("tau", [0.3, 0.7, 1, 2, 4])
@pytest.mark.parametrize(("sigma", "count"), [(1e-3, 288), (40, 2304), (1e6, 288)])
def test_the_fit_of_a_drawn_sample_is_within_one_percent_of_scipy(tau, sigma, count):
    values = gennorm.rvs(tau, scale=sigma, size=count, random_state=0)
    fitted_sigma, fitted_tau, nu = fit(values)
    assert (fitted_sigma, fitted_tau) == pytest.approx(fit_by_scipy(values), rel=0.01)
    assert nu == pytest.approx(gennorm.var(fitted_tau, scale=fitted_sigma), rel=0.01)


@pytest.mark.parametrize(("tau", "count"), [(1, 32), (2, 64), (4, 288)])
def test_a_small_sample_is_fitted_as_closely(tau, count):
    for seed in range(12):
        values = gennorm.rvs(tau, scale=30, size=count, random_state=seed)
        assert fit(values)[:2] == pytest.approx(fit_by_scipy(values), rel=0.01)


def band_windows(path, every):
    """What `band-lda` computes for a window, and that window's pooled coefficients."""
    detector = make_detector("band-lda")
    chunk = next(Extraction(open_recording(path), detector).chunks(0))
    features = detector.extract(chunk)
    for step in range(0, chunk.steps, every):
        # 1 s to fill the filters and the 2 s window, by a transform of its own in full precision.
        samples = chunk.samples[chunk.usable[step], step * 128 :][:, :768].astype(np.float64)
        levels = pywt.wavedec(samples, "db4", mode="zero", level=5)
        for band, level, fitted in zip(BANDS, levels, features[step], strict=False):
            yield fitted[:2], level[:, 256 // band.stride : 768 // band.stride]


@pytest.mark.parametrize(
    "name", ["chb-mit/chb01/chb01_03_t02986_sz.edf", "background/eegmat/*.edf"]
)
def test_the_fit_of_real_windows_is_within_one_percent_of_scipy(real_data, name):
    for fitted, coefficients in band_windows(min(real_data.glob(name)), 25):
        assert fitted == pytest.approx(fit_by_scipy(coefficients), rel=0.01)


def test_sums_add_up_over_steps():
    values = np.random.default_rng(0).laplace(size=(3, 4, 50))
    np.testing.assert_allclose(fit_sums(power_sums(values).sum(axis=0)[None])[0], fit(values))


def test_no_values_give_nan_and_degenerate_ones_give_numbers():
    assert np.isnan(fit(np.zeros(0))).all()
    for values in (np.zeros(64), np.ones(64), np.array([0, 0, 1e30])):
        assert np.isfinite(fit(values)).all()


@pytest.mark.parametrize(("hz", "band"), [(2, 0), (6, 1), (11, 2), (23, 3), (45, 4)])
def test_a_sine_falls_in_its_own_band(hz, band):
    energies = np.array([(level**2).sum() for level in band_coefficients(sine(hz, 1, 9))])
    assert energies[band] > 0.8 * (8 * 256 / 2)


def test_a_piece_gives_the_same_coefficients_as_the_whole():
    samples = np.random.default_rng(0).normal(size=2048)
    pairs = band_coefficients(samples), band_coefficients(samples[512:1280])
    for band, whole, piece in zip(BANDS, *pairs, strict=True):
        np.testing.assert_allclose(piece, whole[512 // band.stride : 1024 // band.stride])
