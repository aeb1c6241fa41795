"""A linear discriminant as plain arrays."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contract import State
from ictoscope.detectors.stored_arrays import checked


@dataclass(frozen=True, slots=True)
class Linear:
    weights: Floats  # (features,)
    bias: float

    @classmethod
    def fit_lda(cls, rows: Floats, ictal: Mask, *, shrink: bool = False) -> Self:
        """Linear discriminant analysis with equal priors. Shrink it when features are many."""
        from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

        options = {"solver": "lsqr", "shrinkage": "auto"} if shrink else {}
        rows = rows.astype(np.float64)
        spread = rows.std(axis=0)
        if not spread.any():
            return cls(np.zeros(rows.shape[1]), 0.0)
        spread[spread == 0] = 1
        with np.errstate(invalid="ignore", divide="ignore"):
            lda = LinearDiscriminantAnalysis(priors=[0.5, 0.5], **options).fit(rows / spread, ictal)
        return cls(lda.coef_[0] / spread, float(lda.intercept_[0]))

    def probability(self, rows: Floats) -> Floats:
        """Of seizure, for features on the last axis. A row with NaN gives 0."""
        return np.nan_to_num(logistic((rows * self.weights).sum(axis=-1) + self.bias))

    def state(self) -> State:
        return {"weights": self.weights, "bias": np.array(self.bias)}

    @classmethod
    def restore(cls, state: State, features: int | None = None) -> Self:
        return cls(checked(state, "weights", (features,)), float(checked(state, "bias", ())))


def logistic(odds: Floats) -> Floats:
    """From the logarithm of odds to a probability, without overflow."""
    probability: Floats = 0.5 + 0.5 * np.tanh(odds / 2)
    return probability
