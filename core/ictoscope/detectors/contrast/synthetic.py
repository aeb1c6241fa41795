"""Synthetic artefacts, normal rhythms and discharges, which training adds to real EEG.

Each waveform is drawn afresh, at `RATE_HZ`, in units of the background's standard deviation.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ictoscope.arrays import Floats
from ictoscope.features.rhythm import RATE_HZ

Pattern = Callable[[Generator, int, int], Floats]  # (random numbers, channels, samples)


def between(rng: Generator, low: float, high: float) -> float:
    """A random number whose logarithm is uniform."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _noise(
    rng: Generator, rows: int, n: int, low_hz: float, high_hz: float, order: int = 4
) -> Floats:
    from scipy.fft import irfft, next_fast_len

    size = next_fast_len(max(n, 8 * RATE_HZ), real=True)
    hz = np.fft.rfftfreq(size, 1 / RATE_HZ) + 1e-3
    gain = ((1 + (low_hz / hz) ** (2 * order)) * (1 + (hz / high_hz) ** (2 * order))) ** -0.5
    drawn = rng.standard_normal((rows, 2 * len(hz)), np.float32).view(np.complex64)
    noise = irfft(drawn * gain.astype(np.float32), size)
    return np.asarray(noise[:, :n] / noise.std())


def _field(rng: Generator, channels: int, least: float, most: float) -> Floats:
    """A weight for each channel: a share of them between `least` and `most` is well involved."""
    reach = max(rng.uniform(least, most) * channels, 1)
    weights = np.exp(-((rng.permutation(channels) / reach) ** 3)) * rng.uniform(0.6, 1, channels)
    return np.asarray((weights * rng.choice([-1, 1], channels))[:, None], np.float32)


def _wander(rng: Generator, n: int, hz: float, depth: float) -> Floats:
    return np.asarray(np.exp(depth * _noise(rng, 1, n, 0.01, hz)[0]))


def _train(rng: Generator, n: int, hz: float, jitter: float, shape: Floats) -> Floats:
    """`shape` repeated about `hz` times a second."""
    gaps = np.exp(rng.normal(0, jitter, int(2 * hz * n / RATE_HZ) + 2)) * RATE_HZ / hz
    starts = (np.cumsum(gaps) - gaps[0]).astype(int)
    starts = starts[starts < n]
    pulses = np.zeros(n)
    pulses[starts] = np.exp(rng.normal(0, min(jitter, 0.3), len(starts)))
    return np.convolve(pulses, shape)[:n]


def _bump(seconds: float) -> Floats:
    return np.hanning(int(seconds * RATE_HZ) + 3)


def _decay(seconds: float) -> Floats:
    return np.exp(-np.arange(int(5 * seconds * RATE_HZ) + 1) / (seconds * RATE_HZ))


def muscle(rng: Generator, channels: int, n: int) -> Floats:
    noise = _noise(rng, channels, n, rng.uniform(10, 28), 60, int(rng.integers(1, 4)))
    swell = _wander(rng, n, between(rng, 0.1, 1.5), rng.uniform(0, 0.7))
    return between(rng, 0.4, 4) * _field(rng, channels, 0.1, 1) * noise * swell


def chewing(rng: Generator, channels: int, n: int) -> Floats:
    hz = rng.uniform(0.8, 2.2)
    bites = _train(rng, n, hz, between(rng, 0.01, 0.2), _bump(rng.uniform(0.3, 0.8) / hz))
    noise = _noise(rng, channels, n, rng.uniform(10, 28), 60, int(rng.integers(1, 4)))
    tongue = np.roll(bites - bites.mean(), rng.integers(16)) * between(rng, 0.1, 3)
    sizes = between(rng, 1, 8) * _field(rng, channels, 0.2, 1)
    return np.asarray(sizes * (noise * bites + tongue * rng.uniform(0.3, 1, (channels, 1))))


def blinks(rng: Generator, channels: int, n: int) -> Floats:
    hz = between(rng, 0.3, 2.5)
    shape = np.convolve(_bump(rng.uniform(0.12, 0.4)), _decay(between(rng, 0.01, 0.12)))
    wave = _train(rng, n, hz, between(rng, 0.05 if hz < 1.5 else 0.15, 0.6), shape / shape.max())
    return np.asarray(between(rng, 3, 15) * _field(rng, channels, 0.15, 0.4) * (wave - wave.mean()))


def pops(rng: Generator, channels: int, n: int) -> Floats:
    wave = _train(
        rng, n, between(rng, 0.15, 2), between(rng, 0.1, 0.9), _decay(between(rng, 0.03, 0.8))
    )
    return between(rng, 4, 40) * _field(rng, channels, 0.03, 0.12) * wave


def movement(rng: Generator, channels: int, n: int) -> Floats:
    noise = _noise(rng, channels, n, 0.2, between(rng, 0.7, 4), int(rng.integers(1, 3)))
    swell = _wander(rng, n, 0.5, rng.uniform(0.3, 1))
    return between(rng, 1.5, 12) * _field(rng, channels, 0.05, 1) * noise * swell


def heartbeat(rng: Generator, channels: int, n: int) -> Floats:
    shape = np.convolve(_bump(0.03), [1, -rng.uniform(0, 1)])
    wave = _train(rng, n, rng.uniform(0.9, 2.3), 0.03, shape)
    return between(rng, 1, 5) * _field(rng, channels, 0.2, 1) * wave


def machine(rng: Generator, channels: int, n: int) -> Floats:
    """Calibration pulses, or a tone such as mains leaves when it is sampled too slowly."""
    if rng.random() < 0.5:
        wave = np.sin(2 * np.pi * between(rng, 9, 28) * np.arange(n) / RATE_HZ)
    else:
        cycles = between(rng, 0.2, 2) * np.arange(4 * n) / (4 * RATE_HZ)
        square = (cycles % 1 < rng.choice([0.1, 0.25, 0.5, 0.5])).reshape(n, 4).mean(axis=1)
        decay = _decay(between(rng, 0.1, 3))
        wave = np.convolve(np.diff(square, prepend=0), decay)[:n]
    return np.asarray(between(rng, 1.5, 30) * _field(rng, channels, 0.1, 3) * wave)


def alpha(rng: Generator, channels: int, n: int) -> Floats:
    hz = rng.uniform(8, 12)
    if rng.random() < 0.5:
        width = rng.uniform(0.3, 1.2)
        waves = _noise(rng, 3, n, hz - width, hz + width, 30)
    else:
        drift = between(rng, 0.02, 0.4) * _noise(rng, 3, n, 0.01, 0.6)
        waves = np.sin(2 * np.pi * np.cumsum(hz + drift, axis=1) / RATE_HZ)
        waves *= _wander(rng, n, between(rng, 0.2, 0.8), rng.uniform(0.1, 0.5))
    mixed = rng.normal(0, 0.6, (channels, 3)) @ waves
    return np.asarray(between(rng, 0.8, 4) * _field(rng, channels, 0.2, 0.7) * mixed)


def spindles(rng: Generator, channels: int, n: int) -> Floats:
    swell = _train(rng, n, between(rng, 0.1, 0.35), 0.3, _bump(rng.uniform(0.7, 2.5)))
    wave = swell * np.sin(2 * np.pi * rng.uniform(11, 15.5) * np.arange(n) / RATE_HZ)
    k_complex = np.concatenate([_bump(rng.uniform(0.2, 0.5)), -0.6 * _bump(rng.uniform(0.4, 0.9))])
    wave += rng.uniform(0, 3) * _train(rng, n, 0.08, 0.6, k_complex)
    return np.asarray(between(rng, 1, 5) * _field(rng, channels, 0.3, 1.2) * wave)


def slow_waves(rng: Generator, channels: int, n: int) -> Floats:
    band = (rng.uniform(0.4, 0.8), rng.uniform(1.2, 2.6), int(rng.choice([2, 2, 3, 8])))
    shared = rng.uniform(0.2, 1)
    waves = shared * _noise(rng, 1, n, *band) + (1 - shared**2) ** 0.5 * _noise(
        rng, channels, n, *band
    )
    sleep = between(rng, 1.5, 7) * _field(rng, channels, 0.7, 2) * waves
    return np.asarray(sleep + (rng.random() < 0.5) * spindles(rng, channels, n))


def discharge(rng: Generator, channels: int, n: int) -> Floats:
    """A seizure: a rhythm that changes its pace as it grows and spreads, or spikes and waves."""
    progress = np.linspace(0, 1, n)
    if rng.random() < 0.45:
        first_hz = rng.uniform(2.7, 4.5)
        last_hz, spike, field = (
            first_hz * rng.uniform(0.7, 0.95),
            between(rng, 0.4, 2.5),
            (0.6, 2.0),
        )
        growth, loudest = np.ones(n), 25
    else:
        first_hz = between(rng, 3.5, 14)
        last_hz = max(first_hz * rng.uniform(0.3, 0.7), 2)
        if rng.random() < 0.15:
            first_hz, last_hz = last_hz, first_hz
        spike, field = between(rng, 0.05, 1.2), (0.15, 0.8)
        loudest = 10
        growth = np.minimum(0.4 + progress * rng.uniform(0.8, 4), 1)
    hz = first_hz * (last_hz / first_hz) ** progress * _wander(rng, n, 1, between(rng, 0.005, 0.06))
    phase = 2 * np.pi * np.cumsum(hz) / RATE_HZ
    wave, width_hz, lag = np.sin(phase), rng.uniform(9, 30), rng.uniform(0, 2 * np.pi)
    for order in range(2, 10):
        size = spike * np.exp(-((order * hz / width_hz) ** 2)) / order**0.7 * (order * hz < 30)
        wave += size * np.cos(order * (phase + lag))
    wave *= growth * _wander(rng, n, 1, rng.uniform(0.03, 0.25)) / wave.std()
    return np.asarray(between(rng, 1.5, loudest) * _field(rng, channels, *field) * wave)


NOT_SEIZURES: tuple[Pattern, ...] = (
    *(muscle, chewing, chewing, blinks, pops, movement, heartbeat, machine),
    *(alpha, alpha, spindles, slow_waves, slow_waves),
)
