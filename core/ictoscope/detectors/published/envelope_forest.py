"""A patient's own random forest, on the envelope of all channels reduced to one signal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contract import (
    Chunk,
    Detector,
    Example,
    Framing,
    Inputs,
    Label,
    ScoreBlock,
    State,
)
from ictoscope.detectors.learners.trees import Trees
from ictoscope.detectors.setting_checks import LARGEST_SEED, check_range
from ictoscope.detectors.stored_arrays import checked, nest, part
from ictoscope.detectors.streams import take, thinned, with_context
from ictoscope.errors import ModelError, TrainingError
from ictoscope.features.envelope import (
    BINS,
    ENVELOPE_S,
    FRAMES,
    LEAST_WEIGHT,
    OVERHANG,
    RATE_HZ,
    Component,
    first_component,
    magnitudes,
    moving_maximum,
    peaks,
    project,
)
from ictoscope.wording import listed

FEWEST_BLOCKS = 2  # of each class
MOST_BLOCKS = 8000  # of each label
COMPONENT_VALUES = 10_000_000  # the spectra that the component is found from
_TREES, _NEIGHBOURS = 100, 5


@dataclass(kw_only=True, eq=False)
class EnvelopeForest(Detector):
    """Each second is classed by the last `block_s` of the envelope, which looks 10 s ahead.

    The model knows its channels by name. It does without some of them as long as the rest carry
    half of its principal component, and otherwise refuses.
    """

    name: ClassVar = "envelope-forest"
    summary: ClassVar = "A patient's random forest on the envelope of all channels as one signal"
    track_kind: ClassVar = "single"

    block_s: int = 70
    seed: int = 0
    _channels: tuple[str, ...] = field(default=(), init=False, repr=False)
    _component: Component | None = field(default=None, init=False, repr=False)
    _forest: Trees = field(init=False, repr=False)

    def __post_init__(self) -> None:
        check_range("block_s", self.block_s, 1, 300)
        check_range("seed", self.seed, 0, LARGEST_SEED)

    @property
    def framing(self) -> Framing:
        return Framing(RATE_HZ, RATE_HZ, after=OVERHANG)

    @property
    def lookahead_s(self) -> float:
        return ENVELOPE_S - 1 + OVERHANG / RATE_HZ

    def choose_training_channels(self, available: Sequence[Sequence[str]]) -> None:
        """The commonest montage's."""
        ((commonest, _),) = Counter(tuple(sorted(names)) for names in available).most_common(1)
        self._channels, self._component = commonest, None

    def choose_channels(self, available: Sequence[str]) -> Sequence[str]:
        if not self._channels:
            return available
        present = np.isin(self._channels, available)
        weights = (self._component.loadings**2).sum(axis=1) if self._component else None
        if np.average(present, weights=weights) < LEAST_WEIGHT:
            missing = [name for name in self._channels if name not in available]
            raise ModelError(f"It lacks {listed(missing)}, which this {self.name} model needs.")
        return [name for name in self._channels if name in available]

    def extract(self, chunk: Chunk) -> Floats:
        """Short-time Fourier magnitudes: (steps, frames, channels, bins)."""
        spectra = magnitudes(chunk.samples)
        spectra.transpose(0, 2, 1, 3)[~chunk.usable] = np.nan
        return spectra

    def signal(self, spectra: Floats, inputs: Inputs) -> Floats:
        """The trained model's one-dimensional signal, from `extract`'s result: (steps, frames)."""
        if self._component is None:
            raise ModelError(f"This {self.name} model has not been trained.")
        return project(self.aligned(spectra, inputs), self._component)

    def aligned(self, spectra: Floats, inputs: Inputs) -> Floats:
        """`extract`'s result with all of the model's channels, in order. Missing ones are NaN."""
        if inputs.names == self._channels:
            return spectra
        whole = np.full((*spectra.shape[:2], len(self._channels), BINS), np.nan, np.float32)
        whole[:, :, [self._channels.index(name) for name in inputs.names]] = spectra
        return whole

    def sample_spectra(self, examples: Sequence[Example], values: int) -> list[Floats]:
        """Aligned spectra of each example, evenly spread, with about that many values in all."""
        steps = max(values // (FRAMES * BINS * len(self._channels)), 1)
        masks = thinned([np.ones(len(example.labels), bool) for example in examples], steps)
        return [
            self.aligned(take(example.features(), wanted), example.inputs)
            for example, wanted in zip(examples, masks, strict=True)
        ]

    def fit(self, examples: Sequence[Example]) -> Self:
        if not self._channels:
            self.choose_training_channels([example.inputs.names for example in examples])
        sample = np.concatenate(self.sample_spectra(examples, COMPONENT_VALUES))
        self._component = first_component(sample)
        by_label = [
            thinned([example.labels == label for example in examples], MOST_BLOCKS)
            for label in (Label.SEIZURE, Label.BACKGROUND, Label.REJECTED)
        ]
        rows, ictal = [], []
        for example, *masks in zip(examples, *by_label, strict=True):
            wanted = np.any(masks, axis=0)
            rows.append(take(self._blocks(example.features(), example.inputs), wanted))
            ictal.append(masks[0][wanted])
        self._forest = grow_forest(np.concatenate(rows), np.concatenate(ictal), self.seed)
        return self

    def score(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[ScoreBlock]:
        for blocks in self._blocks(features, inputs):
            votes = forest_votes(self._forest, blocks)
            yield ScoreBlock(votes, votes[:, None])

    def _blocks(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[Floats]:
        ahead = ENVELOPE_S - 1
        highest = (peaks(self.signal(spectra, inputs)) for spectra in features)
        envelopes = (envelope_of(held)[:-ahead] for held in with_context(highest, after=ahead))
        for held in with_context(envelopes, before=self.block_s - 1):
            yield sliding_window_view(held, self.block_s)

    def state(self) -> State:
        component = self._component._asdict() if self._component else {}
        forest = nest("forest", self._forest.state())
        return {"channels": np.array(self._channels), **component, **forest}

    def restore(self, state: State) -> None:
        self._channels = tuple(checked(state, "channels", (None,), "U").tolist())
        shape = (len(self._channels), BINS)
        self._component = Component(*(checked(state, name, shape) for name in Component._fields))
        if len(set(self._channels)) < shape[0] or not self._component.loadings.any():
            raise ValueError("its channels are malformed")
        self._forest = Trees.restore(part("forest", state), self.block_s)


def envelope_of(highest: Floats) -> Floats:
    """From each second's peak. A second without usable signal stays NaN."""
    return np.where(np.isnan(highest), np.nan, moving_maximum(highest))


def grow_forest(blocks: Floats, ictal: Mask, seed: int) -> Trees:
    """Unpruned trees, after SMOTE has made the classes equal in size."""
    from imblearn.over_sampling import SMOTE
    from sklearn.ensemble import RandomForestClassifier

    usable = ~np.isnan(blocks[:, -1])
    rows, classes = np.nan_to_num(blocks[usable]), ictal[usable].astype(int)
    counts = np.bincount(classes, minlength=2)
    if counts.min() < FEWEST_BLOCKS:
        where = "in seizures" if counts.argmin() else "outside seizures"
        raise TrainingError(
            f"{EnvelopeForest.name} needs at least {FEWEST_BLOCKS} s of usable EEG {where}."
        )
    smote = SMOTE(k_neighbors=min(_NEIGHBOURS, int(counts.min()) - 1), random_state=seed)
    forest = RandomForestClassifier(_TREES, random_state=seed)
    return Trees.from_forest(forest.fit(*smote.fit_resample(rows, classes)))


def forest_votes(forest: Trees, blocks: Floats) -> Floats:
    """The share of trees that vote for seizure. Unusable history counts as the signal's mean."""
    return np.where(np.isnan(blocks[:, -1]), 0, forest.predict(np.nan_to_num(blocks)).clip(0, 1))
