"""Words learnt from features without labels, and the distance from a row to each."""

import warnings
from dataclasses import dataclass
from typing import Self

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import State
from ictoscope.detectors.learners.mixture import fit_mixture
from ictoscope.detectors.learners.scaling import squared_distances
from ictoscope.detectors.stored_arrays import checked

MOST_CLUSTERS = 8
FEWEST_COMPONENTS, MOST_COMPONENTS = 2, 12  # one word alone would lie between the classes


@dataclass(frozen=True, slots=True)
class Codebook:
    words: Floats  # (words, features)
    whiteners: Floats  # (words, features, features); identities give Euclidean distances

    @classmethod
    def by_k_means(cls, rows: Floats, seed: int) -> Self:
        """With the number of clusters whose `separation` is greatest."""
        from sklearn.cluster import KMeans
        from sklearn.exceptions import ConvergenceWarning

        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            tried = [
                KMeans(count, n_init=3, random_state=seed).fit(rows).labels_
                for count in range(1, min(MOST_CLUSTERS, len(rows)) + 1)
            ]
        words = _centres(rows, max(tried, key=lambda clusters: separation(rows, clusters)))
        return cls(words, np.tile(np.eye(rows.shape[1]), (len(words), 1, 1)))

    @classmethod
    def by_em(cls, rows: Floats, seed: int) -> Self:
        """A Gaussian mixture's components, with Mahalanobis distances."""
        mixture = fit_mixture(rows, fewest=FEWEST_COMPONENTS, most=MOST_COMPONENTS, seed=seed)
        return cls(mixture.means, mixture.whiteners)

    def distances(self, rows: Floats) -> Floats:
        """(rows, words)."""
        pairs = zip(self.words, self.whiteners, strict=True)
        return np.column_stack([np.linalg.norm((rows - word) @ w, axis=1) for word, w in pairs])

    def state(self) -> State:
        return {"words": self.words, "whiteners": self.whiteners}

    @classmethod
    def restore(cls, state: State, features: int) -> Self:
        words = checked(state, "words", (None, features))
        if not len(words):
            raise ValueError("its codebook has no words")
        return cls(words, checked(state, "whiteners", (len(words), features, features)))


def separation(rows: Floats, clusters: Integers) -> float:
    """From -1 to 1: how far apart the clusters' centres lie, against how wide the clusters are."""
    centres = _centres(rows, clusters)
    inter = squared_distances(centres, centres).sum()
    intra = sum(rows[clusters == each].var(axis=0).sum() for each in np.unique(clusters))
    return float((inter - intra) / max(inter, intra, 1e-300))


def _centres(rows: Floats, clusters: Integers) -> Floats:
    # The library's own centres vary in their last digits with the number of threads.
    return np.stack([rows[clusters == each].mean(axis=0) for each in np.unique(clusters)])
