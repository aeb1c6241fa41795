"""The one rhythm that stands out most in each channel, in 2 s windows that move by half a second.

Its band is that of its fundamental, so its harmonics count for no other.
"""

from functools import cache, reduce
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Integers, Mask, greatest_around, times
from ictoscope.features.gaussian import tau_by_moments
from ictoscope.features.wavelets import BAND_HISTORY, BAND_RATE_HZ, BANDS, band_coefficients

RATE_HZ, HISTORY = BAND_RATE_HZ // 2, BAND_HISTORY // 2
WINDOW, STEP = 2 * RATE_HZ, RATE_HZ // 2
_HELD = 6  # windows in a row with a peak at one frequency, which noise seldom has
CONTEXT = _HELD - 1  # steps on either side
FEATURES = ("the band's rise", "its tau", "the peak's rise", "its prominence", "its echo")

_BIN_HZ = RATE_HZ / WINDOW
_HZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)
_LOWEST_BIN = 3
_MAINS_BINS = [round(hz / _BIN_HZ) for hz in (50, 60)]
_FAST, _NEAR_MAINS = (slice(round(hz / _BIN_HZ), None) for hz in (14, 42))
_UPPER_EDGES_HZ = np.array([band.high_hz for band in BANDS[:-1]])
_HANN = np.hanning(WINDOW + 1)[:-1].astype(np.float32)
_TINY = np.float32(1e-30)

_FLAT = 1e-3  # of the power in a channel's louder windows
_QUIET, _USUAL = 0.25, 0.8  # quantiles of the background
_MOST_ABOVE_QUIET = 12  # in power, so that a seizure in much of the background is not usual
# In power: what a peak needs over the usual, and over the frequencies beside it.
_LEAST_RISE, _LEAST_PROMINENCE = 3.5, 3.0
_LEAST_SHARE = 0.02  # of the window's power; a reader would not see less
_LEAST_FAST_SHARE = 0.15  # of the fast power, which muscle spreads over many peaks
_MOST_RATIO = 60  # beyond this, more of one feature must not make up for the lack of another
_FUNDAMENTAL_SHARE = 0.3  # of a harmonic's power
_ORDERS = (2, 3, 4, 5)

_Rate = TypeVar("_Rate", float, Floats)


class Windows(NamedTuple):
    """Steps are on the first axis, and channels on the second."""

    power: Floats  # (..., bins)
    nu: Floats  # (..., bands): the variance of each band's wavelet coefficients
    tau: Floats  # (..., bands): their generalized Gaussian's shape


class Level(NamedTuple):
    """What is usual for each channel. It is infinite where nothing is known."""

    power: Floats  # (..., channels, bins)
    nu: Floats  # (..., channels, bands)


class Rhythms(NamedTuple):
    """Steps are on the first axis, and channels on the second."""

    found: Mask
    hz: Floats
    features: Floats  # (..., FEATURES), as logarithms


def windows_of(samples: Floats) -> Windows:
    """From (channels, HISTORY + WINDOW + (steps - 1) * STEP) at `RATE_HZ`."""
    nu, tau = [], []
    for band, coefficients in zip(BANDS, band_coefficients(samples, 1), strict=True):
        own = _framed(coefficients, band.stride // 2)
        sizes = np.abs(own - _mean(own)[..., None])
        nu.append(_mean(sizes * sizes))
        tau.append(tau_by_moments(_mean(sizes), nu[-1]))
    frames = _framed(samples[:, HISTORY:], 1) * _HANN
    # Without a norm, NumPy transforms in double precision, which is far slower.
    spectra = np.fft.rfft(frames, norm="forward")
    spectra[..., 1] += spectra[..., 0] / 2  # the only other bin that an offset leaks into
    spectra[..., 0] = 0
    return Windows(np.square(np.abs(spectra)), np.stack(nu, axis=-1), np.stack(tau, axis=-1))


def highest_hz(rate_hz: _Rate) -> _Rate:
    """Above this, an amplifier's filter and resampling leave too little to judge."""
    return 0.45 * rate_hz


def usual_level(background: Windows, most_hz: Floats) -> Level:
    """Of each channel, from the windows in which it is not flat."""
    total = background.power[..., _LOWEST_BIN:].sum(axis=-1)
    alive = total > _FLAT * np.sort(total, axis=0)[3 * len(total) // 4]
    counts, channels = alive.sum(axis=0), np.arange(alive.shape[1])

    def usual(values: Floats) -> Floats:
        ranked = np.sort(np.where(alive[..., None], values + _TINY, np.inf), axis=0)
        quiet, high = (ranked[(share * counts).astype(int), channels] for share in (_QUIET, _USUAL))
        return np.asarray(np.minimum(high, _MOST_ABOVE_QUIET * quiet))

    power = usual(times(background.power, _tables()[0]))
    power[most_hz[:, None] < _HZ] = np.inf
    return Level(power, usual(background.nu))


def find_rhythms(windows: Windows, level: Level) -> Rhythms:
    """For all but the first and last `CONTEXT` steps. `level` has one step, or one for each."""
    power = windows.power + _TINY
    _, below, above = _tables()
    rise = power / level.power
    prominence = power / (np.sqrt(times(power, below)) * np.sqrt(times(power, above)))
    standing = np.minimum(rise / _LEAST_RISE, prominence / _LEAST_PROMINENCE)
    standing[..., :_LOWEST_BIN] = 0

    now = slice(CONTEXT, len(power) - CONTEXT)
    peaks = _peaks(power[now]) & _lasting(standing >= 1)
    best = (power[now] * peaks).argmax(axis=-1).clip(_LOWEST_BIN)
    hz = _fundamental_hz(power[now], rise[now], best)
    band = band_of(hz)
    # The earlier or the later window will do, or a rhythm's first seconds would count for less.
    echoes = standing[CONTEXT - 4 : -CONTEXT - 4], standing[CONTEXT + 4 : 4 - CONTEXT]
    ratios = [
        _at((windows.nu / level.nu)[now], band),
        _at(windows.tau[now], band),
        _at(rise[now], best),
        _at(prominence[now], best),
        _LEAST_PROMINENCE * np.max([_at(e, best + k) for e in echoes for k in (-1, 0, 1)], axis=0),
    ]
    features = np.log(np.stack(ratios, axis=-1).clip(1 / _MOST_RATIO, _MOST_RATIO))
    return Rhythms(np.asarray(peaks.any(axis=-1)), hz, features)


def band_of(hz: Floats) -> Integers:
    """Each frequency's place in `BANDS`."""
    return _UPPER_EDGES_HZ.searchsorted(hz, side="right")


def _peaks(power: Floats) -> Mask:
    """The local maxima that are large enough to see, and are neither muscle nor mains."""
    peaks: Mask = power >= _LEAST_SHARE * power[..., _LOWEST_BIN - 1 :].sum(axis=-1, keepdims=True)
    peaks[..., 1:-1] &= (power[..., 1:-1] >= power[..., :-2]) & (power[..., 1:-1] > power[..., 2:])
    fast = power[..., _FAST]
    peaks[..., _FAST] &= fast >= _LEAST_FAST_SHARE * fast.sum(axis=-1, keepdims=True)
    mains = power[..., _MAINS_BINS].max(axis=-1, keepdims=True)
    peaks[..., _NEAR_MAINS] &= power[..., _NEAR_MAINS] > 10 * mains
    peaks[..., -1] = False
    return peaks


def _lasting(standing: Mask) -> Mask:
    """What stands out at nearly one frequency for `_HELD` steps, from its first step on."""
    near = greatest_around(standing)
    held = reduce(np.logical_and, (near[k : len(near) - CONTEXT + k] for k in range(_HELD)))
    within = reduce(np.logical_or, (held[k : len(held) - CONTEXT + k] for k in range(_HELD)))
    return within & standing[CONTEXT:-CONTEXT]


def _fundamental_hz(power: Floats, rise: Floats, peak: Integers) -> Floats:
    """The peak's own frequency, or the lowest whole fraction of it that has risen with it."""
    before, top, after = (np.log(_at(power, peak + k)) for k in (-1, 0, 1))
    offset = (after - before) / np.maximum(4 * top - 2 * (before + after), 1e-6)
    hz = own_hz = (peak + offset.clip(-0.5, 0.5)) * _BIN_HZ
    for order in _ORDERS:
        lower = np.rint(own_hz / order / _BIN_HZ).astype(int)
        strong = _at(power, lower) >= _FUNDAMENTAL_SHARE * np.exp(top)
        risen = (_at(rise, lower) >= _LEAST_RISE) & (lower >= _LOWEST_BIN)
        hz = np.where(strong & risen, own_hz / order, hz)
    return np.asarray(hz)


def _at(values: Floats, places: Integers) -> Floats:
    """One value from each row of the last axis."""
    firsts = np.arange(0, values.size, values.shape[-1]).reshape(places.shape)
    return values.take(firsts + places)


def _framed(values: Floats, stride: int) -> Floats:
    frames = sliding_window_view(values, WINDOW // stride, axis=1)[:, :: STEP // stride]
    return np.ascontiguousarray(frames.transpose(1, 0, 2))


def _mean(values: Floats) -> Floats:
    return times(values, np.full(values.shape[-1], 1 / values.shape[-1], np.float32))


@cache
def _tables() -> Floats:
    """Weights for the mean power around each frequency, and just below and above its peak."""
    apart_hz = _HZ[:, None] - _HZ
    # A slow rhythm's flanks must lie between its harmonics.
    flank_hz = np.clip(_HZ / 2, 1, 2 + _HZ / 12)
    shapes = np.array([
        np.exp(-((apart_hz / (0.5 + _HZ / 25)) ** 2)),
        np.exp(-(((apart_hz + flank_hz) / (0.3 * flank_hz)) ** 2)),
        np.exp(-(((apart_hz - flank_hz) / (0.3 * flank_hz)) ** 2)),
    ])  # fmt: skip
    shapes[shapes < 1e-3 * shapes.max(axis=1, keepdims=True)] = 0
    return np.asarray(shapes / shapes.sum(axis=1, keepdims=True), np.float32)
