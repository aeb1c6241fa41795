"""Statistics of a window's wavelet levels and spectrum. Each function takes (windows, samples)."""

from itertools import pairwise

import numpy as np
import pywt

from ictoscope.arrays import Floats

LEVELS = 5
SHARE_EDGES_HZ = (0.5, 2, 4, 6, 8, 10, 13, 16, 20, 25, 30, 40, 60, 87)
_WELCH_SAMPLES = 256
_TINY = 1e-12


def decompose(windows: Floats, wavelet: str = "db4", levels: int = LEVELS) -> list[Floats]:
    """The details D1, D2 and so on, and then the last approximation."""
    # Unlike `pywt.wavedec`, this does not object to a window that is short for its depth.
    rest, details = windows.astype(np.float64), []
    for _ in range(levels):
        rest, detail = pywt.dwt(rest, wavelet)
        details.append(detail)
    return [*details, rest]


def level_ranges(windows: Floats) -> Floats:
    """Maximum, minimum, mean and standard deviation of db4's D1 to D5 and A5: (windows, 24)."""
    return np.column_stack(
        [
            statistic(level, axis=1)
            for level in decompose(windows)
            for statistic in (np.max, np.min, np.mean, np.std)
        ]
    )


def level_entropies(windows: Floats) -> Floats:
    """Mean, standard deviation and `-sum c² log c²` of db4's D1 to D5: (windows, 15)."""
    columns = []
    for level in decompose(windows)[:-1]:
        energy = level**2
        entropy = -(energy * np.log(np.maximum(energy, _TINY))).sum(axis=1)
        columns += [level.mean(axis=1), level.std(axis=1), entropy]
    return np.column_stack(columns)


def log_spreads(windows: Floats) -> Floats:
    """The logarithm of the standard deviation of db4's D1 to D5 and A5: (windows, 6)."""
    return np.column_stack([np.log(level.std(axis=1) + _TINY) for level in decompose(windows)])


def log_band_shares(windows: Floats, rate_hz: float) -> Floats:
    """The logarithm of the share of power between neighbours of `SHARE_EDGES_HZ`: (windows, 13)."""
    from scipy.signal import welch

    hz, power = welch(windows.astype(np.float64), rate_hz, nperseg=_WELCH_SAMPLES)
    bands = np.column_stack(
        [power[:, (hz >= low) & (hz < high)].sum(axis=1) for low, high in pairwise(SHARE_EDGES_HZ)]
    )
    logs: Floats = np.log((bands + _TINY) / (bands + _TINY).sum(axis=1, keepdims=True))
    return logs


def log_line_length(windows: Floats) -> Floats:
    """The logarithm of the mean distance between neighbouring samples: (windows,)."""
    logs: Floats = np.log(np.abs(np.diff(windows)).mean(axis=1) + _TINY)
    return logs
