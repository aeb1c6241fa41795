"""A two-class support vector machine as plain arrays. The classes weigh the same."""

import warnings
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contract import State
from ictoscope.detectors.learners.scaling import batches, squared_distances
from ictoscope.detectors.stored_arrays import checked

# In scikit-learn's words. Every kernel's gamma is one over the number of features.
KERNELS: dict[str, dict[str, Any]] = {
    "linear": {"kernel": "linear"},
    "quadratic": {"kernel": "poly", "degree": 2, "coef0": 1},
    "cubic": {"kernel": "poly", "degree": 3, "coef0": 1},
    "rbf": {"kernel": "rbf"},
    "perceptron": {"kernel": "sigmoid", "coef0": -1},
}
_MOST_ITERATIONS = 300_000  # classes that overlap, and outliers, can keep the solver for hours


@dataclass(frozen=True, slots=True)
class Svm:
    kernel: str
    vectors: Floats  # (vectors, features)
    weights: Floats
    bias: float

    @classmethod
    def fit(cls, rows: Floats, positive: Mask, kernel: str, cost: float) -> Self:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.svm import SVC

        options = {"gamma": "auto", "max_iter": _MOST_ITERATIONS, **KERNELS[kernel]}
        machine = SVC(C=cost, class_weight="balanced", **options)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            machine.fit(rows, positive)
        bias = float(machine.intercept_[0])
        if kernel == "linear":
            return cls(kernel, np.array(machine.coef_), np.ones(1), bias)
        return cls(kernel, machine.support_vectors_, machine.dual_coef_[0], bias)

    @classmethod
    def fit_primal(cls, rows: Floats, positive: Mask, cost: float) -> Self:
        """Linear, with the squared hinge loss, which stays quick when the cost is high."""
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.svm import LinearSVC

        # At the default tolerance the solver stops early, at a place that differs by processor.
        machine = LinearSVC(C=cost, dual=False, class_weight="balanced", tol=1e-8)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            machine.fit(rows, positive)
        return cls("linear", machine.coef_, np.ones(1), float(machine.intercept_[0]))

    def margin(self, rows: Floats) -> Floats:
        """Above zero for the positive class."""
        sums = [self._likeness(part) @ self.weights for part in batches(rows, len(self.vectors))]
        return np.concatenate(sums) + self.bias

    def _likeness(self, rows: Floats) -> Floats:
        features = rows.shape[1]
        if self.kernel == "linear":
            return rows @ self.vectors.T
        if self.kernel == "rbf":
            squares = squared_distances(rows, self.vectors)
            squares *= -1 / features
            # The floor spares the processor numbers too small for its fast path.
            return np.exp(np.maximum(squares, -100, out=squares), out=squares)
        products: Floats = rows @ self.vectors.T / features + KERNELS[self.kernel]["coef0"]
        if self.kernel == "perceptron":
            return np.tanh(products)
        return products**2 if self.kernel == "quadratic" else products**2 * products

    def state(self) -> State:
        return {"vectors": self.vectors, "weights": self.weights, "bias": np.array(self.bias)}

    @classmethod
    def restore(cls, state: State, kernel: str, features: int) -> Self:
        vectors = checked(state, "vectors", (None, features))
        if not len(vectors):
            raise ValueError("its machine has no vectors")
        weights = checked(state, "weights", (len(vectors),))
        return cls(kernel, vectors, weights, float(checked(state, "bias", ())))
