"""Maximum-likelihood fits of a zero-mean generalized Gaussian, for many windows at once.

The density is `tau / (2 sigma Gamma(1/tau)) exp(-|s/sigma|^tau)`. For a given tau the best sigma
has a closed form that needs only the sum of `|s|^tau`. Such sums add up over steps, so they are
taken once, on a grid of tau, and each window's best tau is interpolated between the grid's points.
"""

import math
from functools import cache

import numpy as np

from ictoscope.arrays import Floats

TAUS = np.geomspace(0.1, 20, 32)
_LOG_GAMMA_1 = np.array([math.lgamma(1 / tau) for tau in TAUS])
_LOG_GAMMA_3 = np.array([math.lgamma(3 / tau) for tau in TAUS])
_MOMENT_RATIOS = np.exp([2 * math.lgamma(2 / tau) for tau in TAUS] - _LOG_GAMMA_1 - _LOG_GAMMA_3)

# The leading bits of a float32 are a histogram bin of its logarithm: 16 bins to the octave.
# With fewer, a tangent (see `_tangents`) could fall below zero.
_SHIFT = 19
_LOWEST_BIN, _HIGHEST_BIN = (int(np.float32(2.0**e).view(np.int32)) >> _SHIFT for e in (-45, 45))

_NEIGHBOURS = np.arange(-2, 3)
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_NEIGHBOURS, increasing=True))


def power_sums(values: Floats) -> Floats:
    """For each step, the count of values and then the sum of `|value|^tau` for each of `TAUS`.

    Takes (channels, steps, values), pools the channels, and gives (steps, 1 + taus).
    """
    steps = values.shape[1]
    if not values.size:
        return np.zeros((steps, 1 + len(TAUS)))
    sizes = np.abs(values, dtype=np.float32)
    np.clip(sizes, 2.0**-45, 2.0**45, out=sizes)
    bins = sizes.view(np.int32) >> _SHIFT
    low, high = int(bins.min()), int(bins.max()) + 1
    places = (bins + (np.arange(steps)[:, None] * (high - low) - low)).ravel()
    counts = np.bincount(places, minlength=steps * (high - low)).reshape(steps, -1)
    totals = np.bincount(places, sizes.ravel(), counts.size).reshape(steps, -1)
    intercepts, slopes = _tangents()[:, low - _LOWEST_BIN : high - _LOWEST_BIN]
    sums: Floats = counts.astype(np.float64) @ intercepts + totals @ slopes
    return sums


def fit_sums(sums: Floats) -> Floats:
    """Sigma, tau and the variance nu of each row of `power_sums`: (rows, 3), NaN if empty."""
    count = sums[:, :1]
    log_sigma = np.log(TAUS * np.where(count > 0, sums[:, 1:], 1) / np.maximum(count, 1)) / TAUS
    likelihood = np.log(TAUS) - _LOG_GAMMA_1 - log_sigma - 1 / TAUS
    best = likelihood.argmax(axis=1)
    centre = best.clip(2, len(TAUS) - 3)
    near = centre[:, None] + _NEIGHBOURS

    def polynomial(on_grid: Floats) -> Floats:
        points = np.take_along_axis(np.broadcast_to(on_grid, likelihood.shape), near, axis=1)
        coefficients: Floats = _TO_POLYNOMIAL @ points.T
        return coefficients

    _, c1, c2, c3, c4 = polynomial(likelihood)
    x = (best - centre).astype(float)
    low, high = np.maximum(x - 1, -2), np.minimum(x + 1, 2)
    for _ in range(4):  # Newton-Raphson, kept between the best point's neighbours
        slope = c1 + x * (2 * c2 + x * (3 * c3 + x * 4 * c4))
        bend = np.minimum(2 * c2 + x * (6 * c3 + x * 12 * c4), -1e-12)
        x = np.clip(x - slope / bend, low, high)

    logs = (log_sigma, np.log(TAUS), 2 * log_sigma + _LOG_GAMMA_3 - _LOG_GAMMA_1)
    fitted = [np.polynomial.polynomial.polyval(x, polynomial(log), tensor=False) for log in logs]
    return np.where(count > 0, np.exp(np.stack(fitted, axis=1)), np.nan)


def fit(values: Floats) -> tuple[float, float, float]:
    """Sigma, tau and nu of one sample, of any shape."""
    sigma, tau, nu = fit_sums(power_sums(values.reshape(1, 1, -1)))[0]
    return float(sigma), float(tau), float(nu)


def tau_by_moments(mean_size: Floats, mean_square: Floats) -> Floats:
    """Tau from the means of `|s|` and `s^2`, which is far quicker than a fit to each channel."""
    ratio = mean_size * mean_size / np.maximum(mean_square, 1e-37)
    return np.interp(ratio, _MOMENT_RATIOS, TAUS).astype(np.float32)


@cache
def _tangents() -> Floats:
    """Within a bin, each power is taken as its tangent at the middle: (2, bins, 1 + taus)."""
    bins = np.arange(_LOWEST_BIN, _HIGHEST_BIN + 1, dtype=np.int32)
    middles = ((bins << _SHIFT) + (1 << _SHIFT - 1)).view(np.float32).astype(np.float64)[:, None]
    taus = np.concatenate([[0], TAUS])
    return np.stack([(1 - taus) * middles**taus, taus * middles ** (taus - 1)])
