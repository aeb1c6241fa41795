"""A support vector machine on the wavelet levels of each epoch.

Martinez del Rincon, Santofimia, del Toro Garcia, Barba, Romero, Navas and Lopez (2017),
"Non-linear classifiers applied to EEG analysis for epilepsy seizure detection".
"""

from dataclasses import dataclass, field
from typing import ClassVar, Self

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import State
from ictoscope.detectors.learners.lda import logistic
from ictoscope.detectors.learners.scaling import Scaler
from ictoscope.detectors.learners.svm import KERNELS, Svm
from ictoscope.detectors.published.single_channel import RATE_HZ, SingleChannel
from ictoscope.detectors.setting_checks import check_choice, check_range
from ictoscope.detectors.stored_arrays import nest, part
from ictoscope.features.subbands import level_ranges

FEATURES = 24
_OVERLAP_S = 1.0


@dataclass(kw_only=True, eq=False)
class WaveletSvm(SingleChannel):
    """With `centre`, each epoch loses its mean first, which a DC-coupled amplifier needs."""

    name: ClassVar[str] = "wavelet-svm"
    summary: ClassVar[str] = "A support vector machine on each channel's wavelet levels"

    kernel: str = "rbf"
    cost: float = 1.0
    epoch_s: float = 3.0
    centre: bool = False
    _scaler: Scaler = field(init=False, repr=False)
    _svm: Svm = field(init=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("kernel", self.kernel, KERNELS)
        check_range("cost", self.cost, 0.001, 1000)
        check_range("epoch_s", self.epoch_s, 2, 20)

    @property
    def window(self) -> int:
        return round(self.epoch_s * RATE_HZ)

    @property
    def step(self) -> int:
        return round((self.epoch_s - _OVERLAP_S) * RATE_HZ)

    def describe(self, windows: Floats) -> Floats:
        return level_ranges(windows - windows.mean(1, keepdims=True) if self.centre else windows)

    def space(self, rows: Floats) -> Floats:
        """Described epochs as the machine sees them."""
        return self._scaler.apply(rows)

    def learn(self, rows: Floats, classes: Integers) -> Self:
        self._learn_space(rows)
        self._svm = Svm.fit(self.space(rows), classes == classes.max(), self.kernel, self.cost)
        return self

    def seizure_score(self, rows: Floats) -> Floats:
        return logistic(2 * self._svm.margin(self.space(rows)))

    def state(self) -> State:
        return nest("scaler", self._scaler.state()) | nest("svm", self._svm.state())

    def restore(self, state: State) -> None:
        self._svm = Svm.restore(part("svm", state), self.kernel, self._restore_space(state))

    def _learn_space(self, rows: Floats) -> None:
        self._scaler = Scaler.fit(rows)

    def _restore_space(self, state: State) -> int:
        """Gives the space's number of dimensions."""
        self._scaler = Scaler.restore(part("scaler", state), FEATURES)
        return FEATURES
