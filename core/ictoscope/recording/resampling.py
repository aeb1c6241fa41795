"""Changing the rate of any range of a signal, with the same result as for the whole of it."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats

_LOBES = 12
_RUN = 32  # outputs, at least
_LARGEST_TABLE = 100_000
_KAISER_BETA = 7.0  # aliases are 70 dB down
_MOST_PHASES = 100_000  # any ratio of rates is met to a part in 10^10, or microseconds in a day


class Resampler:
    """Output sample `n` lies at time `n / to_hz`, and input sample `k` at `k / from_hz`."""

    def __init__(self, from_hz: float, to_hz: float) -> None:
        slower, faster = sorted((from_hz, to_hz))
        ratio = max(
            Fraction(slower / faster).limit_denominator(_MOST_PHASES), Fraction(1, _MOST_PHASES)
        )
        self._up, self._down = (ratio if to_hz < from_hz else 1 / ratio).as_integer_ratio()
        self._half = 0 if ratio == 1 else _LOBES * max(self._up, self._down)

    def needs(self, first: int, stop: int) -> tuple[int, int]:
        """The range of input that the output from `first` to `stop` depends on."""
        low = (first * self._down - self._half) // self._up
        return low, ((stop - 1) * self._down + self._half) // self._up + 1

    def apply(self, samples: Floats, first: int, stop: int) -> Floats:
        """The output from `first` to `stop`, given just the input that it `needs`."""
        if not self._half:
            return samples
        lead = first * self._down - self.needs(first, stop)[0] * self._up + self._half
        if self._up * self._down > _LARGEST_TABLE:
            return self._by_phases(samples, lead, stop - first)
        # The filter repeats every `up` outputs, so a run of them is one product with a table.
        table = _table(self._up, self._down, self._half, lead)
        reach, run = table.shape
        runs, stride = -(-(stop - first) // run), run // self._up * self._down
        padded = np.zeros((runs - 1) * stride + reach + self._down, np.float32)
        windows = sliding_window_view(padded, reach)[::stride][:runs]
        resampled = np.empty((*samples.shape[:-1], runs, run), np.float32)
        for row in np.ndindex(samples.shape[:-1]):
            padded[: samples.shape[-1]] = samples[row]
            np.matmul(np.ascontiguousarray(windows), table, out=resampled[row])
        return np.ascontiguousarray(resampled.reshape(*samples.shape[:-1], -1)[..., : stop - first])

    def _by_phases(self, samples: Floats, lead: int, count: int) -> Floats:
        """For odd ratios. It is five times slower, and its import takes a second."""
        from scipy.signal import upfirdn

        skip = math.ceil(lead / self._down)
        taps = np.pad(_taps(self._up, self._half), (skip * self._down - lead, 0))
        resampled = upfirdn(taps, samples, self._up, self._down)[..., skip : skip + count]
        return np.ascontiguousarray(resampled, np.float32)


@lru_cache(maxsize=16)
def _table(up: int, down: int, half: int, lead: int) -> Floats:
    """The weight of each input sample in each output of a run: (inputs, outputs)."""
    places = lead + down * np.arange(up * -(-_RUN // up))
    index = places - up * np.arange(places[-1] // up + 1)[:, None]
    inside = (index >= 0) & (index <= 2 * half)
    return np.where(inside, _taps(up, half).take(index, mode="clip"), np.float32(0))


@lru_cache(maxsize=8)
def _taps(up: int, half: int) -> Floats:
    index = np.arange(2 * half + 1)
    taps = np.sinc((index - half) * _LOBES / half) * np.kaiser(len(index), _KAISER_BETA)
    # Unit gain in every phase, or a DC offset of millivolts would come out as a ripple.
    normalised: Floats = (taps / np.bincount(index % up, taps)[index % up]).astype(np.float32)
    return normalised
