import numpy as np
import pytest

from ictoscope.features.rhythm import (
    AFTER,
    BAND_EDGES_HZ,
    BANDS,
    BEFORE,
    FEATURES,
    LEVELS,
    RATE_HZ,
    rhythm_features,
)


def noise(seconds, channels=2):
    shape = (channels, BEFORE + seconds * RATE_HZ + AFTER)
    return np.random.default_rng(0).normal(size=shape).astype(np.float32)


@pytest.mark.parametrize("gain", [1e-6, 10, -1, 1e9])
def test_gain_adds_its_logarithm_to_the_levels_and_leaves_the_shapes(gain):
    change = rhythm_features(noise(20) * np.float32(gain)) - rhythm_features(noise(20))
    np.testing.assert_allclose(change[..., :LEVELS], np.log(abs(gain)), atol=1e-3)
    np.testing.assert_allclose(change[..., LEVELS:], 0, atol=1e-3)


@pytest.mark.parametrize("hz", [1.6, 3, 6, 10, 20])
def test_a_tone_raises_its_own_band_most(hz):
    quiet = noise(20)
    tone = 10 * np.sin(2 * np.pi * hz * np.arange(quiet.shape[1]) / RATE_HZ)
    rise = (rhythm_features(quiet + tone) - rhythm_features(quiet))[..., :BANDS].mean(axis=(0, 1))
    assert BAND_EDGES_HZ[rise.argmax()] <= hz < BAND_EDGES_HZ[rise.argmax() + 1]


def test_a_burst_shows_in_its_own_second():
    samples = noise(20)
    samples[0, BEFORE + 7 * RATE_HZ : BEFORE + 8 * RATE_HZ] *= 30
    assert rhythm_features(samples)[:, 0, BANDS:LEVELS].argmax(axis=0).tolist() == [7, 7, 7]


def test_a_flat_signal_gives_numbers():
    features = rhythm_features(np.zeros_like(noise(5)))
    assert features.shape == (5, 2, FEATURES)
    assert np.isfinite(features).all()
