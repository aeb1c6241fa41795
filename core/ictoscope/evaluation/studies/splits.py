"""Dividing rows into training and test sides. A split is a mask that is true on the test side."""

from collections.abc import Iterator

import numpy as np

from ictoscope.arrays import Integers, Mask


def folds(groups: Integers, strata: Integers, count: int, seed: int = 0) -> Iterator[Mask]:
    """Every row is tested once, and the rows of a group stay together.

    Each stratum's groups are dealt evenly over the folds. A group's stratum is its first row's.
    """
    _, firsts, group_of = np.unique(groups, return_index=True, return_inverse=True)
    shuffled = np.random.default_rng(seed).permutation(len(firsts))
    order = shuffled[strata[firsts][shuffled].argsort(kind="stable")]
    fold_of = (order.argsort() % count)[group_of]
    return (fold_of == fold for fold in range(min(count, len(firsts))))


def leaky_folds(strata: Integers, count: int, seed: int = 0) -> Iterator[Mask]:
    """Rows dealt one by one, so that neighbours from one recording stand on both sides."""
    return folds(np.arange(len(strata)), strata, count, seed)
