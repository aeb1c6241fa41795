"""Goodness of fit and Bayes factors."""

from collections.abc import Callable

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.features import gaussian

LAWS = ("generalized Gaussian", "logistic", "Student t", "alpha-stable")
_QUANTILES = (np.arange(2000) + 0.5) / 2000
_PRIOR_SCALE = np.sqrt(0.5)

Cdf = Callable[[Floats], Floats]


def goodness_of_fit(values: Floats) -> Floats:
    """The Kolmogorov-Smirnov distance and Cramér-von Mises's omega² of each of `LAWS`: (laws, 2).

    Every law is centred on zero. The distances are taken at 2,000 quantiles of the values.
    """
    from scipy import stats

    sigma, tau, _ = gaussian.fit(values)
    spread = float(np.abs(values).mean())
    points = np.quantile(values.astype(np.float64), _QUANTILES) / spread
    cdfs: list[Cdf] = [
        stats.gennorm(tau, 0, sigma / spread).cdf,
        stats.logistic(*stats.logistic.fit(points, floc=0)).cdf,
        stats.t(*stats.t.fit(points, 4, floc=0, scale=1)).cdf,
        lambda x: stable_cdf(x, *fit_stable(points)),
    ]
    misses = np.array([cdf(points) - _QUANTILES for cdf in cdfs])
    return np.column_stack([np.abs(misses).max(axis=1), (misses**2).mean(axis=1)])


def fit_stable(values: Floats) -> tuple[float, float]:
    """Alpha and scale of a symmetric stable law, by regression on its characteristic function."""
    size = float(np.median(np.abs(values))) or 1.0
    frequencies = np.linspace(0.1, 1, 10) / size
    heights = np.cos(np.outer(frequencies, values)).mean(axis=1).clip(1e-6, 1 - 1e-9)
    x, y = np.log(frequencies), np.log(-np.log(heights))
    alpha = float(np.clip(np.polyfit(x, y, 1)[0], 0.5, 2))
    return alpha, float(np.exp((y - alpha * x).mean() / alpha))


def stable_cdf(x: Floats, alpha: float, scale: float) -> Floats:
    """By Zolotarev's integral; SciPy's takes milliseconds for each point."""
    alpha = alpha if abs(alpha - 1) > 0.01 else 1.01  # the integral is singular at 1
    angles = (np.arange(400) + 0.5) / 400 * np.pi / 2
    power = alpha / (alpha - 1)
    shape = power * np.log(np.cos(angles) / np.sin(alpha * angles))
    shape += np.log(np.cos((alpha - 1) * angles) / np.cos(angles))
    exponents = power * np.log(np.abs(x[:, None]) / scale + 1e-300) + shape
    integral = np.exp(-np.exp(exponents.clip(-40, 5))).mean(axis=1) / 2
    cdf: Floats = 0.5 + np.sign(x) * (0.5 - integral if alpha > 1 else integral)
    return cdf


def bayes_factor(t: float, first: int, second: int) -> float:
    """The JZS Bayes factor for a difference between two samples of these sizes, from their t.

    Rouder, Speckman, Sun, Morey and Iverson (2009), with a Cauchy prior of scale 0.707.
    """
    size, freedom = first * second / (first + second), first + second - 2
    log_g = np.linspace(-10, 30, 4001)
    widening = 1 + size * _PRIOR_SCALE**2 * np.exp(log_g)
    gain = np.log1p(t**2 / freedom) - np.log1p(t**2 / (widening * freedom))
    log_prior = -(np.log(2 * np.pi) + log_g + np.exp(-log_g)) / 2
    logs = (freedom + 1) / 2 * gain - np.log(widening) / 2 + log_prior
    return float(np.trapezoid(np.exp(logs.clip(max=690)), log_g))
