"""A Gaussian mixture that finds its own number of components.

Figueiredo and Jain (2002), "Unsupervised learning of finite mixture models": EM updates one
component at a time and removes any that too few points support. Each time it has settled, the
weakest component is removed too. The mixture with the shortest message length is kept.
"""

from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.learners.scaling import squared_distances

_RIDGE = 1e-4  # on each covariance's diagonal, for standardised features
_SETTLED = 1e-5  # change in message length, for each point and feature
_MOST_SWEEPS = 100
_TINY = 1e-200


class Mixture(NamedTuple):
    shares: Floats  # (components,)
    means: Floats  # (components, features)
    whiteners: Floats  # (components, features, features): they make distances Euclidean


def fit_mixture(rows: Floats, *, fewest: int, most: int, seed: int) -> Mixture:
    """Of standardised rows. It starts from `most` components, around rows drawn at random."""
    em = _Em(rows, fewest, min(most, len(rows)), seed)
    best = (em.settle(), em.mixture())
    while np.count_nonzero(em.shares) > fewest:
        em.remove(int(np.where(em.shares > 0, em.shares, np.inf).argmin()))
        best = min(best, (em.settle(), em.mixture()), key=lambda each: each[0])
    return best[1]


class _Em:
    """A removed component keeps its place, with a share of zero."""

    def __init__(self, rows: Floats, fewest: int, components: int, seed: int) -> None:
        count, features = rows.shape
        self._rows, self._fewest = rows, fewest
        self._parameters = features + features * (features + 1) / 2  # of one component
        self._means = np.empty((components, features))
        self._whiteners = np.empty((components, features, features))
        self._log_densities = np.empty((components, count))
        # All are fitted before any competes, or the first to be updated would take every point.
        seeds = rows[np.random.default_rng(seed).permutation(count)[:components]]
        nearest = squared_distances(rows, seeds).argmin(axis=1)
        self.shares = (np.bincount(nearest, minlength=components) + 1) / (count + components)
        for index in range(components):
            self._place(index, (nearest == index) + _TINY)

    def mixture(self) -> Mixture:
        alive = self.shares > 0
        return Mixture(self.shares[alive], self._means[alive], self._whiteners[alive])

    def remove(self, index: int) -> None:
        self.shares[index] = 0
        self.shares /= self.shares.sum()

    def settle(self) -> float:
        """Run EM until the message length stops changing, and give that length."""
        length = np.inf
        for _ in range(_MOST_SWEEPS):
            for index in self.shares.argsort(kind="stable")[(self.shares == 0).sum() :]:
                self._update(int(index))
            before, length = length, self._message_length()
            if abs(before - length) < _SETTLED * self._rows.size:
                break
        return length

    def _update(self, index: int) -> None:
        own = np.exp(np.log(self.shares[index]) + self._log_densities[index] - self._log_total())
        own += _TINY  # one of the last few may have lost every point
        support = own.sum() - self._parameters / 2
        if np.count_nonzero(self.shares) <= self._fewest:
            support = own.sum()
        elif support <= 0:
            self.remove(index)
            return
        self.shares[index] = support / len(own)
        self.shares /= self.shares.sum()
        self._place(index, own)

    def _place(self, index: int, own: Floats) -> None:
        """Fit a component to the rows, each weighted by how far it belongs to it."""
        weights = own / own.sum()
        mean = weights @ self._rows
        offsets = self._rows - mean
        covariance = offsets.T @ (offsets * weights[:, None])
        root = np.linalg.cholesky(covariance + _RIDGE * np.eye(len(mean)))
        self._means[index], self._whiteners[index] = mean, np.linalg.inv(root).T
        squares = np.square(offsets @ self._whiteners[index]).sum(axis=1)
        scale = np.log(root.diagonal()).sum() + len(mean) / 2 * np.log(2 * np.pi)
        self._log_densities[index] = -squares / 2 - scale

    def _log_total(self) -> Floats:
        alive = self.shares > 0
        joint = self._log_densities[alive] + np.log(self.shares[alive])[:, None]
        top = joint.max(axis=0)
        total: Floats = top + np.log(np.exp(joint - top).sum(axis=0))
        return total

    def _message_length(self) -> float:
        shares, count = self.shares[self.shares > 0], len(self._rows)
        components = self._parameters / 2 * np.log(count * shares / 12).sum()
        overhead = len(shares) / 2 * (np.log(count / 12) + self._parameters + 1)
        return float(components + overhead - self._log_total().sum())
