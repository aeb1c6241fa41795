"""Random waves, envelopes and fields, from which the patterns are built."""

import numpy as np
from numpy.random import Generator

from ictoscope.arrays import Floats
from ictoscope.features.rhythm import RATE_HZ


def between(rng: Generator, low: float, high: float) -> float:
    """A random number whose logarithm is uniform."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def band_noise(
    rng: Generator, rows: int, n: int, low_hz: float, high_hz: float, order: int = 4
) -> Floats:
    from scipy.fft import irfft, next_fast_len

    size = next_fast_len(max(n, 8 * RATE_HZ), real=True)
    hz = np.fft.rfftfreq(size, 1 / RATE_HZ) + 1e-3
    gain = ((1 + (low_hz / hz) ** (2 * order)) * (1 + (hz / high_hz) ** (2 * order))) ** -0.5
    drawn = rng.standard_normal((rows, 2 * len(hz)), np.float32).view(np.complex64)
    noise = irfft(drawn * gain.astype(np.float32), size)
    return np.asarray(noise[:, :n] / noise.std())


def field(rng: Generator, channels: int, least: float, most: float) -> Floats:
    """A weight for each channel: a share of them between `least` and `most` is well involved."""
    reach = max(rng.uniform(least, most) * channels, 1)
    weights = np.exp(-((rng.permutation(channels) / reach) ** 3)) * rng.uniform(0.6, 1, channels)
    return np.asarray((weights * rng.choice([-1, 1], channels))[:, None], np.float32)


def wander(rng: Generator, n: int, hz: float, depth: float) -> Floats:
    return np.asarray(np.exp(depth * band_noise(rng, 1, n, 0.01, hz)[0]))


def pulse_train(rng: Generator, n: int, hz: float, jitter: float, shape: Floats) -> Floats:
    """`shape` repeated about `hz` times a second."""
    gaps = np.exp(rng.normal(0, jitter, int(2 * hz * n / RATE_HZ) + 2)) * RATE_HZ / hz
    starts = (np.cumsum(gaps) - gaps[0]).astype(int)
    starts = starts[starts < n]
    sizes = np.zeros(n)
    sizes[starts] = np.exp(rng.normal(0, min(jitter, 0.3), len(starts)))
    return np.convolve(sizes, shape)[:n]


def bump(seconds: float) -> Floats:
    return np.hanning(int(seconds * RATE_HZ) + 3)


def decaying(seconds: float) -> Floats:
    return np.exp(-np.arange(int(5 * seconds * RATE_HZ) + 1) / (seconds * RATE_HZ))


def pauses(rng: Generator, n: int, spell_s: float, share: float) -> Floats:
    """One while something goes on, about `share` of the time, and zero while it rests."""
    going = band_noise(rng, 1, n, 0.01, 0.5 / spell_s)[0]
    on = going <= np.quantile(going, share)
    return np.convolve(on, bump(0.3) / bump(0.3).sum())[:n]
