"""Changing the rate of any range of a signal, with the same result as for the whole of it."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ictoscope.arrays import Floats

_LOBES = 12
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
        from scipy.signal import upfirdn

        lead = first * self._down - self.needs(first, stop)[0] * self._up + self._half
        skip = math.ceil(lead / self._down)
        taps = np.pad(_taps(self._up, self._half), (skip * self._down - lead, 0))
        resampled = upfirdn(taps, samples, self._up, self._down)[..., skip : skip + stop - first]
        return np.ascontiguousarray(resampled, np.float32)


@lru_cache(maxsize=8)
def _taps(up: int, half: int) -> Floats:
    index = np.arange(2 * half + 1)
    taps = np.sinc((index - half) * _LOBES / half) * np.kaiser(len(index), _KAISER_BETA)
    # Unit gain in every phase, or a DC offset of millivolts would come out as a ripple.
    normalised: Floats = (taps / np.bincount(index % up, taps)[index % up]).astype(np.float32)
    return normalised
