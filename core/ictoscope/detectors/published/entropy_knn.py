"""Five entropies of a window's finest wavelet level, and the nearest neighbour."""

from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np
import pywt

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import State
from ictoscope.detectors.learners.scaling import Scaler, batches, squared_distances
from ictoscope.detectors.published.single_channel import RATE_HZ, SingleChannel
from ictoscope.detectors.setting_checks import check_range
from ictoscope.detectors.stored_arrays import checked, nest, part
from ictoscope.features.entropies import bispectral, regularity, renyi_amplitude
from ictoscope.features.subbands import (
    LEVELS,
    SHARE_EDGES_HZ,
    decompose,
    log_band_shares,
    log_line_length,
    log_spreads,
)

ENTROPIES = ("approximate entropy", "sample entropy", "Rényi entropy", "P1", "P2")
NO_WAVELET = "none"
_WINDOW_S = 5.0
_BAND_FEATURES = (LEVELS + 1) + (len(SHARE_EDGES_HZ) - 1) + 1


@dataclass(kw_only=True, eq=False)
class EntropyKnn(SingleChannel):
    """The score compares the distances to the nearest seizure and to the nearest other window.

    With `bands`, the spread of each wavelet level, 13 shares of power and the line length join the
    entropies. That is not the published method, and it is far more accurate.
    """

    name: ClassVar = "entropy-knn"
    summary: ClassVar = "The nearest neighbour by five entropies of each channel"

    wavelet: str = "bior2.4"
    bands: bool = False
    _scaler: Scaler = field(init=False, repr=False)
    _points: Floats = field(init=False, repr=False)  # standardised, and in order of class
    _firsts: Integers = field(init=False, repr=False)  # where each class begins among them

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.wavelet not in (NO_WAVELET, *pywt.wavelist(kind="discrete")):
            raise ValueError("wavelet must be none, or a discrete wavelet such as db4 or bior2.4")

    @property
    def window(self) -> int:
        return round(_WINDOW_S * RATE_HZ)

    def describe(self, windows: Floats) -> Floats:
        if self.wavelet == NO_WAVELET:
            rows = five_entropies(windows - windows.mean(axis=1, keepdims=True))
        else:
            rows = five_entropies(decompose(windows, self.wavelet, 1)[0])
        if self.bands:
            shares = log_band_shares(windows, RATE_HZ)
            return np.column_stack([rows, log_spreads(windows), shares, log_line_length(windows)])
        return rows

    def learn(self, rows: Floats, classes: Integers) -> Self:
        self._scaler = Scaler.fit(rows)
        order = classes.argsort(kind="stable")
        self._points = self._scaler.apply(rows[order]).astype(np.float32)
        self._firsts = np.unique(classes[order], return_index=True)[1]
        return self

    def seizure_score(self, rows: Floats) -> Floats:
        squares = self._nearest(rows) + 1e-12
        seizure, other = squares[:, -1], squares[:, :-1].min(axis=1)
        score: Floats = other / (other + seizure)
        return score

    def classify(self, rows: Floats) -> Integers:
        classes: Integers = self._nearest(rows).argmin(axis=1)
        return classes

    def _nearest(self, rows: Floats) -> Floats:
        """The squared distance to the nearest point of each class: (rows, classes)."""
        points = self._points.astype(np.float64)
        return np.concatenate(
            [
                np.minimum.reduceat(squared_distances(some, points), self._firsts, axis=1)
                for some in batches(self._scaler.apply(rows), len(points))
            ]
        )

    def state(self) -> State:
        own = {"points": self._points, "firsts": self._firsts}
        return {**own, **nest("scaler", self._scaler.state())}

    def restore(self, state: State) -> None:
        features = len(ENTROPIES) + self.bands * _BAND_FEATURES
        self._scaler = Scaler.restore(part("scaler", state), features)
        self._points = checked(state, "points", (None, features))
        self._firsts = checked(state, "firsts", (None,), "i")
        check_range("classes", len(self._firsts), 2, 3)
        if self._firsts[0] or (np.diff([*self._firsts, len(self._points)]) <= 0).any():
            raise ValueError("one of its classes has no points")


def five_entropies(signals: Floats, order: int = 1) -> Floats:
    """Those of `ENTROPIES`. An undefined sample entropy counts as the highest that can be found."""
    length = signals.shape[1]
    regular = np.nan_to_num(regularity(signals, order=order), nan=np.log(length * (length - 1) / 2))
    return np.column_stack([regular, renyi_amplitude(signals), bispectral(signals)])
