"""The patient model: what this patient's seizures look like, and in which channels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import Example, Label, State
from ictoscope.detectors.contrast.background import INPUTS
from ictoscope.detectors.contrast.network import Network, channel_counts
from ictoscope.detectors.contrast.stream import Evidence, evidence
from ictoscope.detectors.linear import Linear
from ictoscope.detectors.state import checked, nest, part
from ictoscope.detectors.streams import take, thinned
from ictoscope.detectors.trees import Trees
from ictoscope.errors import TrainingError
from ictoscope.features.rhythm import BANDS, FEATURES

_MOST_STEPS = {Label.BACKGROUND: 5000, Label.SEIZURE: 2000, Label.REJECTED: 1500}
_TREES = 100
_BROAD_BANDS = 5  # each the mean of three narrow ones
_PER_CHANNEL = 2 * _BROAD_BANDS + 1
_KEPT = np.r_[:FEATURES, 2 * FEATURES : INPUTS]  # against the quiet background; and as they are


@dataclass(frozen=True, slots=True)
class Patient:
    channels: tuple[str, ...]
    classifier: Trees | Linear

    @classmethod
    def fit(cls, network: Network, examples: Sequence[Example], *, linear: bool, seed: int) -> Self:
        channels = tuple(dict.fromkeys(name for each in examples for name in each.inputs.names))
        rows, labels = _training_rows(network, examples, channels)
        ictal = labels == Label.SEIZURE
        if min(ictal.sum(), (~ictal).sum()) < 2:
            raise TrainingError(
                "Too little usable EEG lies in the marked seizures, or outside them."
            )
        if linear:
            return cls(channels, Linear.fit_lda(rows, ictal, shrink=True))
        from sklearn.ensemble import RandomForestClassifier

        forest = RandomForestClassifier(_TREES, min_samples_leaf=2, random_state=seed)
        return cls(channels, Trees.from_forest(forest.fit(rows, ictal)))

    def logits(self, seen: Evidence, names: Sequence[str]) -> Floats:
        rows = _rows(seen, names, self.channels)
        if isinstance(self.classifier, Trees):
            votes = self.classifier.predict(rows)
        else:
            votes = self.classifier.probability(rows)
        return np.log((votes + 0.02) / (1.02 - votes))

    def state(self) -> State:
        return {"channels": np.array(self.channels), **nest("classifier", self.classifier.state())}

    @classmethod
    def restore(cls, state: State, network: Network, *, linear: bool) -> Self:
        channels = tuple(checked(state, "channels", (None,), "U").tolist())
        width = 1 + len(network.summary_weights) + 2 * len(_KEPT) + len(channels) * _PER_CHANNEL
        return cls(
            channels, (Linear if linear else Trees).restore(part("classifier", state), width)
        )


def _training_rows(
    network: Network, examples: Sequence[Example], channels: tuple[str, ...]
) -> tuple[Floats, Integers]:
    kept = [thinned([e.labels == label for e in examples], n) for label, n in _MOST_STEPS.items()]
    rows, labels = [], []
    for example, *masks in zip(examples, *kept, strict=True):
        if (wanted := np.any(masks, axis=0)).any():
            seen = evidence(network, example.features())
            rows.append(
                take((_rows(each, example.inputs.names, channels) for each in seen), wanted)
            )
            labels.append(example.labels[wanted])
    return np.concatenate(rows), np.concatenate(labels)


def _rows(seen: Evidence, names: Sequence[str], channels: tuple[str, ...]) -> Floats:
    """Each step's description: the general model's, that of all channels, and each channel's."""
    steps = len(seen.logits)
    usable = seen.usable[..., None]
    counts = channel_counts(seen.usable)
    inputs = seen.inputs[..., _KEPT] * usable
    bands = [inputs[..., first : first + BANDS] for first in (0, FEATURES)]
    broad = [each.reshape(steps, len(names), _BROAD_BANDS, -1).mean(axis=-1) for each in bands]
    own = np.concatenate([*broad, seen.channel_logits[..., None] * usable], axis=-1)
    # A channel that is missing or dead is taken to be like the others.
    typical = own.sum(axis=1, keepdims=True) / counts[..., None]
    own = np.concatenate([np.where(usable, own, typical), typical], axis=1)
    placed = own[:, [names.index(name) if name in names else -1 for name in channels]]
    together = [inputs.sum(axis=1) / counts, inputs.max(axis=1)]
    return np.hstack([seen.logits[:, None], seen.pooled, *together, placed.reshape(steps, -1)])
