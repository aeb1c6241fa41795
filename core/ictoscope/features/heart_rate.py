"""The heart rate from one ECG lead, whatever its polarity and gain. NaN where it is in doubt.

Beats are peaks in the energy of the QRS band. Only a clean interval between two of them counts: the
two look alike, and nothing between them could be a beat that was missed.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Integers, Mask

RATE_HZ = 128
MARGIN_S = 10  # no second's rate depends on ECG that is further away

_WINDOW_S, _LEAST_CLEAN_S = 8, 4.5
_SHORTEST, _LONGEST = round(0.21 * RATE_HZ), round(2.5 * RATE_HZ)  # 285 and 24 a minute
_QRS = round(0.11 * RATE_HZ)  # a complex's energy reaches this far to either side
_BEAT_SHARE, _RIVAL_SHARE, _FLOOR_SHARE = 0.5, 0.55, 0.4  # of the height of the beats around
_LEAST_LIKENESS = 0.75
_LEAST_STEPS, _ROUNDING = 4, 1e-5
_MOST_SPREAD = 1.5  # of an interval from the usual one; beyond it, a beat may be false or missed

_TIMES = np.arange(-16, 17) / RATE_HZ
_LOW_PASSES = [np.sinc(2 * hz * _TIMES) * np.hanning(len(_TIMES)) for hz in (30, 9)]
_QRS_BAND = _LOW_PASSES[0] / _LOW_PASSES[0].sum() - _LOW_PASSES[1] / _LOW_PASSES[1].sum()
_SMOOTH = np.hanning(15)


def beats_per_minute(samples: Floats, resolution: float = 0) -> Floats:
    """The mean rate of the 8 s around each second, from whole seconds with `MARGIN_S` each side.

    `resolution` is the step between two stored values.
    """
    filtered = np.convolve(samples - np.float64(samples[0]), _QRS_BAND, "same")
    energy = np.sqrt(np.convolve(filtered**2, _SMOOTH, "same"))
    beats = _beats(energy)
    # A dead lead flickers by a step, or by the rounding of its offset.
    steps = np.maximum(resolution, np.abs(samples[beats]) * _ROUNDING)
    beats = beats[energy[beats] > _LEAST_STEPS * steps]
    middles = (np.arange(MARGIN_S, len(samples) // RATE_HZ - MARGIN_S) + 0.5) * RATE_HZ
    if len(beats) < 3:
        return np.full(len(middles), np.nan)
    lengths, clean = np.diff(beats), _clean(filtered, energy, beats)
    centres, reach = beats[:-1] + lengths / 2, _WINDOW_S * RATE_HZ / 2
    firsts, stops = np.searchsorted(centres, [middles - reach, middles + reach])
    near = firsts[:, None] + np.arange(max((stops - firsts).max(), 1))
    counted = (near < stops[:, None]) & clean.take(near, mode="clip")
    own = np.sort(np.where(counted, lengths.take(near, mode="clip"), 0))
    # The interval that half of the time is spent in. False beats make many, but short ones.
    elapsed = own.cumsum(axis=1)
    usual = np.take_along_axis(own, (2 * elapsed >= elapsed[:, -1:]).argmax(1, keepdims=True), 1)
    own[(own > usual * _MOST_SPREAD) | (own < usual / _MOST_SPREAD)] = 0
    count, total = (own > 0).sum(axis=1), own.sum(axis=1)
    # A pause must show as a blank, and not as the rate of the beats around it.
    inside = np.pad(clean, 1)[np.searchsorted(beats, middles)]
    sure = inside & (total >= _LEAST_CLEAN_S * RATE_HZ)
    return np.where(sure, 60 * RATE_HZ * count / np.maximum(total, 1), np.nan)


def _beats(energy: Floats) -> Integers:
    rising = np.diff(energy) > 0
    peaks = np.flatnonzero(rising[:-1] & ~rising[1:]) + 1
    peaks = peaks[(peaks >= _LONGEST) & (peaks < len(energy) - _LONGEST)]
    around = sliding_window_view(energy, 2 * _SHORTEST + 1)[peaks - _SHORTEST]
    peaks = peaks[around.argmax(axis=1) == _SHORTEST]
    # The lesser of the two sides, so that one artefact does not hide the beats beside it.
    sides = sliding_window_view(energy, _LONGEST)
    usual = np.minimum(sides[peaks - _LONGEST].max(axis=1), sides[peaks].max(axis=1))
    usual = np.maximum(usual, _BEAT_SHARE * sides[peaks - _LONGEST // 2].max(axis=1))
    beats: Integers = peaks[energy[peaks] >= _BEAT_SHARE * usual]
    return beats


def _clean(filtered: Floats, energy: Floats, beats: Integers) -> Mask:
    """For each interval between `beats`."""
    lengths, height = np.diff(beats), np.minimum(energy[beats[:-1]], energy[beats[1:]])
    between = energy.copy()
    between[beats[:, None] + np.arange(-_QRS, _QRS + 1)] = 0
    rival = np.maximum.reduceat(between, beats)[:-1]
    floor = np.minimum.reduceat(energy, beats)[:-1]
    shapes = sliding_window_view(filtered, 2 * _QRS + 1)
    # Energy places a beat only to within a few samples.
    shifted = shapes[beats[:, None] - _QRS + np.arange(-3, 4)]
    sizes = (shifted**2).sum(axis=2)
    shared = np.einsum("bt,bst->bs", shifted[:-1, 3], shifted[1:])
    likeness = (2 * shared / (sizes[:-1, 3:4] + sizes[1:])).max(axis=1)  # in shape and in size
    clean: Mask = (
        (lengths <= _LONGEST)
        & (likeness >= _LEAST_LIKENESS)
        & (rival < _RIVAL_SHARE * height)
        & (floor < _FLOOR_SHARE * height)
    )
    return clean
