"""How large and how rhythmic each channel is, once a second.

The first `LEVELS` features are natural logarithms of amplitudes, so a change of gain adds one
constant to them all. The others describe shape: neither gain nor polarity changes them.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, times

RATE_HZ = 64  # below mains, and within reach of every amplifier
WINDOW = 4 * RATE_HZ
ECHO_S = 3  # a rhythm persists if the window this much earlier had the same peaks
AFTER = (WINDOW - RATE_HZ) // 2
BEFORE = AFTER + ECHO_S * RATE_HZ + 2  # two samples are lost to differences

BAND_EDGES_HZ = (0.5, 1.25, 2, 2.75, 3.5, 4.5, 5.5, 6.75, 8, 9.5, 11, 13, 15.5, 18.5, 22, 27)
BANDS = len(BAND_EDGES_HZ) - 1
LEVELS = BANDS + 3
FEATURES = LEVELS + 23

_BINS = slice(2, 108)
_ENVELOPE_HZ = 16
_TINY = 1e-12
_BATCH = 2048  # windows at a time, so that the work stays in the processor's cache


class _Tables(NamedTuple):
    log_hz: Floats
    taper: Floats
    bands: Floats
    ranges: Floats
    blur: Floats
    tilts: Floats
    lags: Floats
    envelope_waves: Floats


def rhythm_features(samples: Floats) -> Floats:
    """Describe (channels, BEFORE + seconds * RATE_HZ + AFTER) as (seconds, channels, FEATURES)."""
    seconds = (samples.shape[1] - BEFORE - AFTER) // RATE_HZ
    features = np.empty((seconds, len(samples), FEATURES), np.float32)
    batch = max(_BATCH // max(len(samples), 1), 32)
    for start in range(0, seconds, batch):
        part = samples[:, start * RATE_HZ : BEFORE + (start + batch) * RATE_HZ + AFTER]
        features[start : start + batch] = _describe(part).transpose(1, 0, 2)
    return features


def _describe(samples: Floats) -> Floats:
    slope = np.diff(samples.astype(np.float32, copy=False))
    # Fourth powers must fit float32, whether the file is in volts or in nanovolts.
    scale = np.abs(slope).mean(axis=1, keepdims=True) + np.float32(1e-30)
    slope /= scale
    bend, slope = np.diff(slope), slope[:, 1:]
    recent = slice(ECHO_S * RATE_HZ, None)
    bands, spectral = _spectral(slope)
    sizes, temporal = _temporal(slope[:, recent], bend[:, recent])
    levels = np.concatenate([bands, sizes], axis=-1) + np.log(scale)[..., None]
    shapes = np.stack([*spectral, *temporal, *_bursts(bend[:, recent])], axis=-1)
    return np.concatenate([levels, shapes], axis=-1)


def _spectral(slope: Floats) -> tuple[Floats, list[Floats]]:
    """Band amplitudes; and how sharp, how fast and how lasting the spectrum's peaks are."""
    tables = _tables()
    windows = sliding_window_view(slope, WINDOW, axis=1)[:, ::RATE_HZ]
    # Without a norm, NumPy transforms in double precision, which takes nine times as long.
    spectrum = np.fft.rfft(windows * tables.taper, norm="forward")[..., _BINS]
    amplitude = WINDOW * np.abs(spectrum) + np.float32(1e-6)
    ripple = amplitude / times(amplitude, tables.blur) - 1
    now = ripple[:, ECHO_S:]
    peakiness = 3 * np.sqrt(times(now * now, tables.ranges))
    persistence = 6 * times(now * ripple[:, :-ECHO_S], tables.ranges)
    shapes = [*np.moveaxis(peakiness, -1, 0), *np.moveaxis(persistence, -1, 0)]
    shapes.append(times(now, tables.lags).max(axis=-1) / 8)  # a comb of harmonics

    power = np.square(amplitude[:, ECHO_S:])
    for tilt in tables.tilts:
        share = power * tilt
        share /= _total(share)[..., None]
        focus = share * share
        concentration = _total(focus)
        shapes += [
            np.log(concentration) + 3,
            times(focus, tables.log_hz) / concentration - 1.5,
            4 * times(share, tables.lags).max(axis=-1) - 1,
        ]
    return np.log(times(power, tables.bands)) / 2, shapes


def _temporal(slope: Floats, bend: Floats) -> tuple[Floats, list[Floats]]:
    """The second's own size; and how spiky, how lopsided and how steady its window is."""
    halves = slope.reshape(len(slope), -1, RATE_HZ // 2)
    wave = np.cumsum(halves, axis=-1)
    wave -= (_total(wave) / wave.shape[-1])[..., None]
    squares = halves * halves
    bends = np.square(bend).reshape(halves.shape)
    energies = [_total(each) + _TINY for each in (wave * wave, squares, bends)]
    # Eight half seconds to a window, of which the step's own are the fourth and fifth.
    slow, middle, fast = (_by_window(each, 2) for each in energies)
    sizes = np.stack([np.log(each[3] + each[4]) / 2 for each in (slow, middle, fast)], axis=-1)

    def moment(powers: Floats, energy: Floats, order: int) -> Floats:
        mean: Floats = _by_window(_total(powers), 2).sum(axis=0) / WINDOW
        return np.asarray(mean / (energy.sum(axis=0) / WINDOW) ** (order / 2))

    shapes = [
        np.log(moment(squares * squares, middle, 4) + 1) - 1.5,
        np.abs(moment(squares * halves, middle, 3)),
        np.abs(moment(bends * bend.reshape(halves.shape), fast, 3)),
        np.log(moment(np.square(wave * wave), slow, 4) + 1) - 1.5,
    ]
    shapes += [np.log(e.max(axis=0) / e.min(axis=0)) / 2 - 1 for e in (slow, middle, fast)]
    return sizes, shapes


def _bursts(bend: Floats) -> list[Floats]:
    """How deeply, how regularly and how often fast activity comes in bursts or spikes."""
    tables = _tables()
    envelope = _total(np.abs(bend).reshape(len(bend), -1, RATE_HZ // _ENVELOPE_HZ)) + _TINY
    windows = sliding_window_view(envelope, 4 * _ENVELOPE_HZ, axis=1)[:, ::_ENVELOPE_HZ].copy()
    windows /= (_total(windows) / windows.shape[-1])[..., None]
    real, imaginary = (np.square(times(windows - 1, waves)) for waves in tables.envelope_waves)
    power = real + imaginary + 1e-6
    depth = _total(power)
    focus = np.square(power / depth[..., None])
    concentration = _total(focus)
    rate = times(focus, tables.log_hz[: focus.shape[-1]]) / concentration
    return [np.log(depth + 1) / 2 - 2.5, 2 * np.log(concentration) + 5, rate - 0.5]


def _by_window(values: Floats, per_second: int) -> Floats:
    """(channels, parts) as (parts of a window, channels, seconds)."""
    windows = sliding_window_view(values, 4 * per_second, axis=1)[:, ::per_second]
    return np.ascontiguousarray(np.moveaxis(windows, -1, 0))


def _total(values: Floats) -> Floats:
    """The sum over the last axis: for short rows a product is several times faster than `sum`."""
    return times(values, np.ones(values.shape[-1], np.float32))


@cache
def _tables() -> _Tables:
    hz = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)[_BINS]
    column = hz[:, None]

    def means(edges: tuple[float, ...]) -> Floats:
        inside = (column >= edges[:-1]) & (column < edges[1:])
        return np.asarray(inside / inside.sum(axis=0))

    blur = np.exp(-0.5 * ((column - hz) / (0.8 + 0.06 * hz)) ** 2)
    times_s = np.arange(4 * _ENVELOPE_HZ)[:, None] / _ENVELOPE_HZ
    waves = np.exp(2j * np.pi * times_s * hz[hz < 7]) * np.hanning(len(times_s))[:, None]
    tables = (
        np.log(hz),
        np.hanning(WINDOW) ** 0.75,
        means(BAND_EDGES_HZ),
        means((1, 7, 14, 27)),
        blur / blur.sum(axis=0),
        # The slope's spectrum as it is, and tilted back to the signal's own above 2 Hz.
        np.stack([hz**-0.5, 1 / (hz**2 + 4)]),
        np.cos(2 * np.pi * column * np.arange(10, 58) / RATE_HZ),
        np.stack([waves.real, waves.imag]),
    )
    return _Tables(*(np.asarray(table, np.float32) for table in tables))
