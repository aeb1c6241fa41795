"""Standardising features, and distances between them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.contract import State
from ictoscope.detectors.stored_arrays import checked

_FARTHEST = 1e6  # standard deviations; a power of more could overflow
_PAIRS = 1 << 17  # compared at once; more would fall out of the processor's cache


@dataclass(frozen=True, slots=True)
class Scaler:
    mean: Floats
    spread: Floats

    @classmethod
    def fit(cls, rows: Floats) -> Self:
        spread = rows.std(axis=0, dtype=np.float64)
        return cls(rows.mean(axis=0, dtype=np.float64), np.where(spread > 1e-12, spread, 1))

    def apply(self, rows: Floats) -> Floats:
        return np.clip((rows - self.mean) / self.spread, -_FARTHEST, _FARTHEST)

    def state(self) -> State:
        return {"mean": self.mean, "spread": self.spread}

    @classmethod
    def restore(cls, state: State, features: int) -> Self:
        scaler = cls(checked(state, "mean", (features,)), checked(state, "spread", (features,)))
        if not (scaler.spread > 0).all():
            raise ValueError("its scales are not positive")
        return scaler


def squared_distances(rows: Floats, points: Floats) -> Floats:
    """From each row to each point: (rows, points)."""
    squares: Floats = rows @ (-2 * points.T)
    squares += (rows**2).sum(axis=1, keepdims=True)
    squares += (points**2).sum(axis=1)
    return np.maximum(squares, 0, out=squares)


def batches(rows: Floats, points: int) -> list[Floats]:
    """The rows in pieces that can each be compared with that many points in little memory."""
    size = max(_PAIRS // points, 64)
    return [rows[first : first + size] for first in range(0, max(len(rows), 1), size)]
