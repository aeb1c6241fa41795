"""Where the EEG is suppressed: below 10 µV from peak to peak for half a second or more."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats

RATE_HZ = 64  # which leaves out mains hum
PARTS = 8  # of a second

_MOST_UV, _LEAST_PARTS = 10, 4


def extremes(samples: Floats) -> Floats:
    """(channels, samples) becomes (seconds, channels, `PARTS`, lowest and highest)."""
    parts = samples.reshape(len(samples), -1, PARTS, RATE_HZ // PARTS).transpose(3, 1, 0, 2).copy()
    return np.stack([parts.min(axis=0), parts.max(axis=0)], axis=-1)


def suppressed(extremes: Floats) -> Floats:
    """Of consecutive seconds' `extremes`: (seconds, channels, `PARTS`), as 1, 0 or NaN."""
    lowest, highest = extremes.transpose(3, 0, 2, 1).reshape(2, -1, extremes.shape[1])

    def windows(values: Floats) -> Floats:
        return sliding_window_view(values, len(values) - _LEAST_PARTS + 1, axis=0)

    quiet = windows(highest).max(axis=0) - windows(lowest).min(axis=0) < _MOST_UV
    covered = windows(np.pad(quiet.T, [(_LEAST_PARTS - 1,) * 2, (0, 0)])).any(axis=0).T
    found = np.where(np.isnan(lowest), np.nan, covered.astype(np.float32))
    return found.reshape(len(extremes), PARTS, -1).transpose(0, 2, 1)
