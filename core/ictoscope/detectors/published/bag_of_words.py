"""`wavelet-svm`, on each epoch's distances to the words of a codebook. From the same paper."""

from dataclasses import dataclass, field
from typing import ClassVar

from ictoscope.arrays import Floats
from ictoscope.detectors.contract import State
from ictoscope.detectors.learners.codebook import Codebook
from ictoscope.detectors.learners.scaling import Scaler
from ictoscope.detectors.published.wavelet_svm import WaveletSvm
from ictoscope.detectors.setting_checks import check_choice
from ictoscope.detectors.stored_arrays import nest, part

CODEBOOKS = {"em": Codebook.by_em, "k-means": Codebook.by_k_means}


@dataclass(kw_only=True, eq=False)
class BagOfWords(WaveletSvm):
    name: ClassVar[str] = "bag-of-words"
    summary: ClassVar[str] = "A support vector machine on distances to a codebook of EEG patterns"

    kernel: str = "linear"
    cost: float = 0.1
    codebook: str = "em"
    _codebook: Codebook = field(init=False, repr=False)
    _distance_scaler: Scaler = field(init=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("codebook", self.codebook, CODEBOOKS)

    @property
    def words(self) -> int:
        """How many the codebook chose to have."""
        return len(self._codebook.words)

    def space(self, rows: Floats) -> Floats:
        return self._distance_scaler.apply(self._codebook.distances(super().space(rows)))

    def state(self) -> State:
        own = nest("codebook", self._codebook.state())
        return {**super().state(), **own, **nest("distances", self._distance_scaler.state())}

    def _learn_space(self, rows: Floats) -> None:
        super()._learn_space(rows)
        scaled = super().space(rows)
        self._codebook = CODEBOOKS[self.codebook](scaled, self.seed)
        self._distance_scaler = Scaler.fit(self._codebook.distances(scaled))

    def _restore_space(self, state: State) -> int:
        self._codebook = Codebook.restore(part("codebook", state), super()._restore_space(state))
        self._distance_scaler = Scaler.restore(part("distances", state), self.words)
        return self.words
