"""Linear support vector machines that tell two or three states apart from short windows."""

from dataclasses import dataclass, field
from itertools import combinations
from typing import ClassVar, Self

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import State
from ictoscope.detectors.learners.lda import logistic
from ictoscope.detectors.learners.scaling import Scaler
from ictoscope.detectors.learners.svm import Svm
from ictoscope.detectors.published.single_channel import RATE_HZ, SingleChannel
from ictoscope.detectors.setting_checks import check_range
from ictoscope.detectors.stored_arrays import checked, nest, part
from ictoscope.features.subbands import level_entropies

_FEATURES = 15
_LONGEST = 4096  # samples


@dataclass(kw_only=True, eq=False)
class ShortWindowSvm(SingleChannel):
    """One machine for each pair of classes. A window's class is the one that wins its duels.

    With `logarithms`, each feature x becomes `sign(x) log(1 + |x|)`, which is not as published.
    """

    name: ClassVar = "short-window-svm"
    summary: ClassVar = "A linear support vector machine on short windows of each channel"

    window_s: float = 2.36
    cost: float = 100.0
    logarithms: bool = False
    _classes: int = field(default=0, init=False, repr=False)
    _scaler: Scaler = field(init=False, repr=False)
    _duels: dict[tuple[int, int], Svm] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("window_s", self.window_s, 1, 23.6)
        check_range("cost", self.cost, 0.001, 1000)

    @property
    def window(self) -> int:
        return min(int(self.window_s * RATE_HZ), _LONGEST)

    def describe(self, windows: Floats) -> Floats:
        rows = level_entropies(windows)
        return np.copysign(np.log1p(np.abs(rows)), rows) if self.logarithms else rows

    def learn(self, rows: Floats, classes: Integers) -> Self:
        self._classes, self._scaler, self._duels = int(classes.max()) + 1, Scaler.fit(rows), {}
        scaled = self._scaler.apply(rows)
        for low, high in combinations(range(self._classes), 2):
            both = np.isin(classes, (low, high))
            self._duels[low, high] = Svm.fit_primal(scaled[both], classes[both] == high, self.cost)
        return self

    def seizure_score(self, rows: Floats) -> Floats:
        return logistic(2 * self._worst_margins(rows)[-1])

    def classify(self, rows: Floats) -> Integers:
        winners: Integers = self._worst_margins(rows).argmax(axis=0)
        return winners

    def _worst_margins(self, rows: Floats) -> Floats:
        """Each class's margin in its hardest duel: (classes, rows)."""
        scaled, worst = self._scaler.apply(rows), np.full((self._classes, len(rows)), np.inf)
        for (low, high), svm in self._duels.items():
            margin = svm.margin(scaled)
            worst[low] = np.minimum(worst[low], -margin)
            worst[high] = np.minimum(worst[high], margin)
        return worst

    def state(self) -> State:
        state = {"classes": np.array(self._classes), **nest("scaler", self._scaler.state())}
        for (low, high), svm in self._duels.items():
            state |= nest(f"svm{low}{high}", svm.state())
        return state

    def restore(self, state: State) -> None:
        self._classes = int(checked(state, "classes", (), "i"))
        check_range("classes", self._classes, 2, 3)
        self._scaler = Scaler.restore(part("scaler", state), _FEATURES)
        self._duels = {
            (low, high): Svm.restore(part(f"svm{low}{high}", state), "linear", _FEATURES)
            for low, high in combinations(range(self._classes), 2)
        }
