"""The display filters: zero-phase, and 3 dB down at the stated frequency."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ictoscope.arrays import Floats

# A Butterworth filter run both ways has the gain 1 / (1 + c x^2n); this c puts -3 dB at x = 1.
_C = math.sqrt(2) - 1
_NOTCH_HALF_WIDTH_HZ = 1.5
_TIME_CONSTANTS = 9  # what is left of a transient is a part in 8,000


@dataclass(frozen=True, slots=True)
class Filters:
    """None is off. The low filter falls by 12 dB an octave, and the high one by 24."""

    low_hz: float | None = 1.0
    high_hz: float | None = 70.0
    notch_hz: float | None = None

    def at_rate(self, rate_hz: float) -> "Filters":
        """The same filters, less those at or above the Nyquist frequency."""
        corners = (self.low_hz, self.high_hz, self.notch_hz)
        return Filters(*(hz if hz and hz < rate_hz / 2 else None for hz in corners))

    @property
    def margin_s(self) -> float:
        """The signal needed on either side of a page, so that its edges show no transient."""
        corners = (
            self.low_hz,
            self.high_hz and self.high_hz / 8,
            self.notch_hz and _NOTCH_HALF_WIDTH_HZ,
        )
        slowest_hz = min(filter(None, corners), default=math.inf)
        return _TIME_CONSTANTS / (2 * math.pi * math.sqrt(_C) * slowest_hz)

    def apply(self, samples: Floats, rate_hz: float) -> Floats:
        """Filter the last axis. The first and last `margin_s` of the result are not to be used."""
        filters, length = self.at_rate(rate_hz), samples.shape[-1]
        if filters == Filters(None, None, None) or length < 2:
            return samples
        # The transform wraps around, so first take out the line that would make a step there.
        size = _fast_size(length)
        line = (samples[..., -1:] - samples[..., :1]) * np.linspace(0, 1, length, dtype=np.float32)
        line += samples[..., :1]
        # NumPy takes a slower way if it has to pad, and works in float64 with its default norm.
        padded = np.zeros((*samples.shape[:-1], size), line.dtype)
        np.subtract(samples, line, out=padded[..., :length])
        spectrum = np.fft.rfft(padded, norm="ortho")
        spectrum *= _gains(filters, size, rate_hz)
        filtered: Floats = np.fft.irfft(spectrum, size, norm="ortho")[..., :length]
        return filtered if filters.low_hz else filtered + line


@lru_cache(maxsize=16)
def _gains(filters: Filters, size: int, rate_hz: float) -> Floats:
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    gains = np.ones_like(hz)
    if filters.low_hz:
        gains *= hz**2 / (hz**2 + _C * filters.low_hz**2)
    if filters.high_hz:
        gains /= 1 + _C * (hz / filters.high_hz) ** 4
    if filters.notch_hz:
        off_hz = hz - filters.notch_hz
        gains *= off_hz**2 / (off_hz**2 + _C * _NOTCH_HALF_WIDTH_HZ**2)
    return gains.astype(np.float32)


def _fast_size(length: int) -> int:
    return min(odd << (-(-length // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15))
