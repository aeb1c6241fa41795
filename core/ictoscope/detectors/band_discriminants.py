"""A linear discriminant for each band, as in `band-lda`, that judges one channel's rhythm."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.contract import State
from ictoscope.detectors.stored_arrays import checked
from ictoscope.errors import TrainingError
from ictoscope.features.band_rhythms import FEATURES
from ictoscope.features.wavelets import BANDS

_PRIOR_WINDOWS = 1000  # with this many of its own, a class's mean moves half of the way to theirs
_PRIOR_LOGIT = 1.0  # what is judged is a lasting rhythm already, so doubt counts for it
_PRIOR_SHIFT = (-3, 0.5)  # the most by which a patient's own counts lower and raise that
_RIDGE = 0.4  # of the mean variance, or correlated features get large and opposite weights
_LIMIT = 1e3  # the features are clipped logarithms, far within this


class Rows(NamedTuple):
    """Windows that hold a rhythm, to learn from."""

    features: Floats  # (rows, FEATURES)
    bands: Integers
    ictal: Mask


@dataclass(frozen=True, eq=False)
class BandDiscriminants:
    """They are kept as their classes' means, which a patient's few seizures can move safely."""

    means: Floats  # (bands, 2, FEATURES): outside seizures, and in them
    precision: Floats  # (FEATURES, FEATURES): the inverse of the covariance that all share
    priors: Floats  # (bands,), as logits

    @classmethod
    def fit(cls, rows: Rows) -> Self:
        """From many patients. A band with few rhythms stays near all the bands together."""
        classes = [rows.features[rows.ictal == ictal].astype(float) for ictal in (False, True)]
        if min(map(len, classes)) < _PRIOR_WINDOWS:
            raise TrainingError("The overlays need more rhythms, in seizures and outside them.")
        covariance = np.mean([np.cov(each.T) for each in classes], axis=0)
        covariance += _RIDGE * covariance.diagonal().mean() * np.eye(len(FEATURES))
        pooled = np.array([[each.mean(axis=0) for each in classes]] * len(BANDS))
        means, _ = _moved(pooled, rows)
        return cls(means, np.linalg.inv(covariance), np.full(len(BANDS), _PRIOR_LOGIT))

    def refitted(self, rows: Rows) -> Self:
        """For a patient. A band whose rhythms come mostly outside seizures is marked less."""
        means, counts = _moved(self.means, rows)
        shifts = np.log(counts[:, 1] / counts[:, 0]).clip(*_PRIOR_SHIFT)
        return type(self)(means, self.precision, self.priors + shifts)

    def logits(self, features: Floats, bands: Integers) -> Floats:
        weights, biases = self._linear
        logits: Floats = (features * weights[bands]).sum(axis=-1) + biases[bands]
        return logits

    def state(self) -> State:
        return {"means": self.means, "precision": self.precision, "priors": self.priors}

    @classmethod
    def restore(cls, state: State) -> Self:
        shapes = {
            "means": (len(BANDS), 2, len(FEATURES)),
            "precision": (len(FEATURES), len(FEATURES)),
            "priors": (len(BANDS),),
        }
        arrays = [checked(state, name, shape).astype(float) for name, shape in shapes.items()]
        if max(abs(each).max() for each in arrays) > _LIMIT:
            raise ValueError("its overlays are out of range")
        return cls(*arrays)

    @cached_property
    def _linear(self) -> tuple[Floats, Floats]:
        weights = (self.means[:, 1] - self.means[:, 0]) @ self.precision
        return weights, self.priors - (weights * self.means.mean(axis=1)).sum(axis=1)


def _moved(means: Floats, rows: Rows) -> tuple[Floats, Floats]:
    """The means drawn towards those of `rows`, and the number of windows behind each."""
    moved, counts = means.copy(), np.zeros(means.shape[:2])
    for band, ictal in np.ndindex(counts.shape):
        own = rows.features[(rows.bands == band) & (rows.ictal == ictal)]
        counts[band, ictal] = _PRIOR_WINDOWS + len(own)
        moved[band, ictal] += (own - means[band, ictal]).sum(axis=0) / counts[band, ictal]
    return moved, counts
