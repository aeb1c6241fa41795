"""What does not come from the brain."""

import numpy as np
from numpy.random import Generator

from ictoscope.arrays import Floats
from ictoscope.detectors.contrast.synthetic.parts import (
    band_noise,
    between,
    bump,
    decaying,
    field,
    pauses,
    pulse_train,
    wander,
)
from ictoscope.features.rhythm import RATE_HZ


def muscle(rng: Generator, channels: int, n: int) -> Floats:
    noise = band_noise(rng, channels, n, rng.uniform(10, 28), 60, int(rng.integers(1, 4)))
    if rng.random() < 0.3:  # single motor units, which make spikes
        noise *= np.abs(noise) / 1.7
    swell = wander(rng, n, between(rng, 0.1, 1.5), rng.uniform(0, 0.7))
    return between(rng, 0.4, 4) * field(rng, channels, 0.1, 1) * noise * swell


def chewing(rng: Generator, channels: int, n: int) -> Floats:
    hz = rng.uniform(0.8, 2.2)
    bites = pulse_train(rng, n, hz, between(rng, 0.01, 0.2), bump(rng.uniform(0.3, 0.8) / hz))
    noise = band_noise(rng, channels, n, rng.uniform(10, 28), 60, int(rng.integers(1, 4)))
    tongue = np.roll(bites - bites.mean(), rng.integers(16)) * between(rng, 0.1, 3)
    sizes = between(rng, 1, 8) * field(rng, channels, 0.2, 1)
    return np.asarray(sizes * (noise * bites + tongue * rng.uniform(0.3, 1, (channels, 1))))


def blinks(rng: Generator, channels: int, n: int) -> Floats:
    hz = between(rng, 0.3, 2.5)
    shape = np.convolve(bump(rng.uniform(0.12, 0.4)), decaying(between(rng, 0.01, 0.12)))
    jitter = between(rng, 0.05 if hz < 1.5 else 0.15, 0.6)
    wave = pulse_train(rng, n, hz, jitter, shape / shape.max())
    return np.asarray(between(rng, 3, 15) * field(rng, channels, 0.15, 0.4) * (wave - wave.mean()))


def flutter(rng: Generator, channels: int, n: int) -> Floats:
    """Eyelids that flutter in runs."""
    shape = np.convolve(bump(rng.uniform(0.08, 0.25)), decaying(between(rng, 0.01, 0.1)))
    wave = pulse_train(rng, n, between(rng, 1.5, 5), rng.uniform(0.1, 0.4), shape / shape.max())
    wave *= pauses(rng, n, between(rng, 1, 5), rng.uniform(0.6, 1))
    wave -= wave.mean()
    return between(rng, 3, 20) * field(rng, channels, 0.15, 0.35) * wave


def pops(rng: Generator, channels: int, n: int) -> Floats:
    hz, jitter = between(rng, 0.15, 2), between(rng, 0.1, 0.9)
    wave = pulse_train(rng, n, hz, jitter, decaying(between(rng, 0.03, 0.8)))
    return between(rng, 4, 40) * field(rng, channels, 0.03, 0.12) * wave


def loose(rng: Generator, channels: int, n: int) -> Floats:
    """Contacts that break and close, so that the signal jumps from level to level."""
    jumps = rng.random((3, n)) < between(rng, 0.5, 8) / RATE_HZ * wander(rng, n, 0.5, 0.8)
    levels = np.take_along_axis(rng.normal(size=(3, n + 1)), np.cumsum(jumps, axis=1), axis=1)
    decay = decaying(between(rng, 0.05, 1))
    waves = np.array([np.convolve(np.diff(row, prepend=0), decay)[:n] for row in levels])
    mixed = rng.normal(0, 1, (channels, 3)) ** 3 @ waves / 3
    return np.asarray(between(rng, 3, 60) * field(rng, channels, 0.05, 1.2) * mixed)


def movement(rng: Generator, channels: int, n: int) -> Floats:
    noise = band_noise(rng, channels, n, 0.2, between(rng, 0.7, 4), int(rng.integers(1, 3)))
    swell = wander(rng, n, 0.5, rng.uniform(0.3, 1))
    return between(rng, 1.5, 12) * field(rng, channels, 0.05, 1) * noise * swell


def jolts(rng: Generator, channels: int, n: int) -> Floats:
    """A pull on the leads: spells of steps and swings that dwarf the EEG."""
    waves = loose(rng, channels, n) + between(rng, 0.3, 8) * movement(rng, channels, n)
    waves *= pauses(rng, n, between(rng, 1, 15), rng.uniform(0.2, 0.9))
    return between(rng, 0.5, 6) * waves


def rocking(rng: Generator, channels: int, n: int) -> Floats:
    """Patting, rocking or shaking: a pace that wavers but goes nowhere, and that shakes each
    electrode in a way of its own."""
    hz = between(rng, 1, 6.5) * wander(rng, n, between(rng, 0.2, 1.5), between(rng, 0.01, 0.1))
    phase = 2 * np.pi * np.cumsum(hz) / RATE_HZ
    orders = np.arange(1, 7)[:, None]
    harmonics = np.exp(1j * orders * phase) * (orders * hz < 30) / orders ** rng.uniform(0.5, 3)
    own = rng.normal(size=(channels, 2 * len(orders))).view(complex)
    waves = (own @ harmonics).real
    waves *= wander(rng, n, between(rng, 0.2, 2), rng.uniform(0.1, 0.5)) / waves.std()
    waves *= pauses(rng, n, between(rng, 2, 12), rng.choice([0.6, 0.8, 0.9, 1]))
    waves += between(rng, 0.05, 0.7) * band_noise(rng, channels, n, 0.2, between(rng, 0.6, 2), 1)
    reach = (0.05, 0.25) if rng.random() < 0.7 else (0.3, 1.2)
    return np.asarray(between(rng, 1.5, 14) * field(rng, channels, *reach) * waves)


def heartbeat(rng: Generator, channels: int, n: int) -> Floats:
    shape = np.convolve(bump(0.03), [1, -rng.uniform(0, 1)])
    wave = pulse_train(rng, n, rng.uniform(0.9, 2.3), 0.03, shape)
    return between(rng, 1, 5) * field(rng, channels, 0.2, 1) * wave


def machine(rng: Generator, channels: int, n: int) -> Floats:
    """Calibration pulses, or a tone such as mains leaves when it is sampled too slowly."""
    if rng.random() < 0.5:
        wave = np.sin(2 * np.pi * between(rng, 9, 28) * np.arange(n) / RATE_HZ)
    else:
        cycles = between(rng, 0.2, 2) * np.arange(4 * n) / (4 * RATE_HZ)
        square = (cycles % 1 < rng.choice([0.1, 0.25, 0.5, 0.5])).reshape(n, 4).mean(axis=1)
        decay = decaying(between(rng, 0.1, 3))
        wave = np.convolve(np.diff(square, prepend=0), decay)[:n]
    return np.asarray(between(rng, 1.5, 30) * field(rng, channels, 0.1, 3) * wave)


def interference(rng: Generator, channels: int, n: int) -> Floats:
    """A pump or a stimulator, whose pace is steadier than any brain's."""
    hz = between(rng, 2, 14)
    phase = 2 * np.pi * hz * np.arange(n) / RATE_HZ
    fall, lag = rng.uniform(0, 3), rng.uniform(0, 2 * np.pi)
    wave = sum(np.cos(k * phase + lag) / k**fall for k in range(1, int(30 / hz) + 1))
    wave *= wander(rng, n, 0.3, between(rng, 0.01, 0.3)) / np.std(wave)
    return np.asarray(between(rng, 0.7, 12) * field(rng, channels, 0.1, 2.5) * wave)


def cautery(rng: Generator, channels: int, n: int) -> Floats:
    """Bursts of noise at every frequency, far larger than the EEG."""
    noise = band_noise(rng, channels, n, between(rng, 0.5, 8), 60, 1)
    noise *= pauses(rng, n, between(rng, 1, 8), rng.uniform(0.4, 1))
    return np.asarray(between(rng, 2, 25) * field(rng, channels, 0.3, 3) * noise)
