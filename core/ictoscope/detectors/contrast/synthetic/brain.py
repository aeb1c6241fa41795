"""Normal rhythms, and discharges."""

import numpy as np
from numpy.random import Generator

from ictoscope.arrays import Floats
from ictoscope.detectors.contrast.synthetic.artefacts import movement, muscle
from ictoscope.detectors.contrast.synthetic.parts import (
    band_noise,
    between,
    bump,
    field,
    pulse_train,
    wander,
)
from ictoscope.features.rhythm import RATE_HZ


def alpha(rng: Generator, channels: int, n: int) -> Floats:
    hz = rng.uniform(8, 12)
    if rng.random() < 0.5:
        width = rng.uniform(0.3, 1.2)
        waves = band_noise(rng, 3, n, hz - width, hz + width, 30)
    else:
        drift = between(rng, 0.02, 0.4) * band_noise(rng, 3, n, 0.01, 0.6)
        waves = np.sin(2 * np.pi * np.cumsum(hz + drift, axis=1) / RATE_HZ)
        waves *= wander(rng, n, between(rng, 0.2, 0.8), rng.uniform(0.1, 0.5))
    waves += rng.uniform(0, 0.3) * (waves**2 - 1)  # arches, as in mu, have a harmonic
    mixed = rng.normal(0, 0.6, (channels, 3)) @ waves
    return np.asarray(between(rng, 0.8, 6) * field(rng, channels, 0.2, 1.2) * mixed)


def spindles(rng: Generator, channels: int, n: int) -> Floats:
    swell = pulse_train(rng, n, between(rng, 0.1, 0.35), 0.3, bump(rng.uniform(0.7, 2.5)))
    wave = swell * np.sin(2 * np.pi * rng.uniform(11, 15.5) * np.arange(n) / RATE_HZ)
    k_complex = np.concatenate([bump(rng.uniform(0.2, 0.5)), -0.6 * bump(rng.uniform(0.4, 0.9))])
    wave += rng.uniform(0, 3) * pulse_train(rng, n, 0.08, 0.6, k_complex)
    return np.asarray(between(rng, 1, 5) * field(rng, channels, 0.3, 1.2) * wave)


def slow_waves(rng: Generator, channels: int, n: int) -> Floats:
    band = (rng.uniform(0.4, 0.8), rng.uniform(1.2, 2.6), int(rng.choice([2, 2, 3, 8])))
    shared = rng.uniform(0.2, 1)
    common, own = band_noise(rng, 1, n, *band), band_noise(rng, channels, n, *band)
    waves = shared * common + (1 - shared**2) ** 0.5 * own
    sleep = between(rng, 1.5, 7) * field(rng, channels, 0.7, 2) * waves
    return np.asarray(sleep + (rng.random() < 0.5) * spindles(rng, channels, n))


def drowsiness(rng: Generator, channels: int, n: int) -> Floats:
    """Irregular theta and delta; or a normal theta rhythm, which waxes and wanes at one pace."""
    if rng.random() < 0.65:
        band, reach = (rng.uniform(1, 3.5), rng.uniform(4.5, 8), 2), (0.3, 1.5)
    else:
        hz, width = rng.uniform(4.5, 7.5), rng.uniform(0.4, 1)
        band, reach = (hz - width, hz + width, 12), (0.2, 0.8)
    mixed = rng.normal(0, 0.5, (channels, 4)) @ band_noise(rng, 4, n, *band)
    mixed *= wander(rng, n, 0.2, rng.uniform(0.1, 0.4))
    return np.asarray(between(rng, 0.6, 2.2) * field(rng, channels, *reach) * mixed)


def arousal(rng: Generator, channels: int, n: int) -> Floats:
    """Waking: a few slow waves, and then alpha, muscle and movement."""
    opening = np.exp(-np.arange(n) / (rng.uniform(1, 5) * RATE_HZ))
    awake = sum(rng.random() * each(rng, channels, n) for each in (alpha, muscle, movement))
    return np.asarray(opening * slow_waves(rng, channels, n) + 0.7 * awake)


def flashes(rng: Generator, channels: int, n: int) -> Floats:
    """Photic driving: trains of a few seconds, each at the exact pace of its flashes."""
    wave, on_s, off_s = np.zeros(n), rng.uniform(4, 10), rng.uniform(2, 10)
    hz, step_hz = between(rng, 2, 14), rng.choice([-2, 1, 2, 3])
    for start in range(0, n, int((on_s + off_s) * RATE_HZ)):
        flashed = wave[start : start + int(on_s * RATE_HZ)]
        phase = 2 * np.pi * hz * np.arange(len(flashed)) / RATE_HZ
        for k in range(1, int(30 / hz) + 1):
            flashed += np.cos(k * phase) * np.exp(-((np.log(k * hz / 10) / 0.8) ** 2))
        hz = float(np.clip(hz + step_hz, 1, 29))
    wave *= wander(rng, n, 1, 0.2)
    return np.asarray(between(rng, 1, 5) * field(rng, channels, 0.15, 0.5) * wave)


def discharge(rng: Generator, channels: int, n: int) -> Floats:
    """A seizure: a rhythm that changes its pace as it grows and spreads, or spikes and waves."""
    progress = np.linspace(0, 1, n)
    if rng.random() < 0.45:
        first_hz = rng.uniform(2.7, 4.5)
        last_hz = first_hz * rng.uniform(0.7, 0.95)
        spike, reach = between(rng, 0.4, 2.5), (0.6, 2.0)
        growth, loudest = np.ones(n), 25
    else:
        first_hz = between(rng, 3.5, 14)
        last_hz = max(first_hz * rng.uniform(0.3, 0.7), 2)
        if rng.random() < 0.15:
            first_hz, last_hz = last_hz, first_hz
        spike, reach = between(rng, 0.05, 1.2), (0.15, 0.8)
        loudest = 10
        growth = np.minimum(0.4 + progress * rng.uniform(0.8, 4), 1)
    hz = first_hz * (last_hz / first_hz) ** progress * wander(rng, n, 1, between(rng, 0.005, 0.06))
    phase = 2 * np.pi * np.cumsum(hz) / RATE_HZ
    wave, width_hz, lag = np.sin(phase), rng.uniform(9, 30), rng.uniform(0, 2 * np.pi)
    for order in range(2, 10):
        size = spike * np.exp(-((order * hz / width_hz) ** 2)) / order**0.7 * (order * hz < 30)
        wave += size * np.cos(order * (phase + lag))
    wave *= growth * wander(rng, n, 1, rng.uniform(0.03, 0.25)) / wave.std()
    return np.asarray(between(rng, 1.5, loudest) * field(rng, channels, *reach) * wave)


def plain_discharge(rng: Generator, channels: int, n: int) -> Floats:
    """A seizure as regular as rocking or a machine, so that only its change of pace tells."""
    first_hz = between(rng, 3.5, 10)
    hz = np.linspace(first_hz, first_hz * rng.uniform(0.4, 0.75), n)[:: rng.choice([1, 1, 1, -1])]
    hz *= wander(rng, n, 1, between(rng, 0.001, 0.04))
    phase, fall, lag = 2 * np.pi * np.cumsum(hz) / RATE_HZ, rng.uniform(0.7, 3), rng.uniform(0, 7)
    wave = np.sum([np.cos(k * phase + lag) * (k * hz < 30) / k**fall for k in range(1, 9)], axis=0)
    wave *= wander(rng, n, 0.5, between(rng, 0.01, 0.2)) / wave.std()
    return np.asarray(between(rng, 2, 15) * field(rng, channels, 0.15, 2) * wave)
