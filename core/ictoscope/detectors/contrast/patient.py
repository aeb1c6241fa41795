"""The patient model: what this patient's seizures look like, and in which channels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.contract import Example, Label, State
from ictoscope.detectors.contrast.condensed import PER_CHANNEL, Condensed, common_width
from ictoscope.detectors.contrast.general import General
from ictoscope.detectors.contrast.network import channel_counts
from ictoscope.detectors.contrast.stream import SILENT_LOGIT
from ictoscope.detectors.contrast.tuning import PATIENT, PatientTuning
from ictoscope.detectors.learners.lda import Linear
from ictoscope.detectors.learners.trees import Trees
from ictoscope.detectors.stored_arrays import checked, nest, part
from ictoscope.detectors.streams import take, thinned
from ictoscope.errors import TrainingError

_MOST_SEIZURE_STEPS = 2000
_MOST_DECOY_STEPS = 2000
_MOST_CALM_STEPS = 6000
_CALM_PER_SEIZURE = 4  # by weight, at most
_DECOY_LOGIT = 0.0  # background that the general model scores above this is a decoy
_FAINT_SHARE = 0.25  # of the seizures' steps

Classifier = Trees | Linear


@dataclass(frozen=True, slots=True)
class Patient:
    """One classifier knows the patient's seizures, and another the decoys.

    Decoys are the rejected candidates, and other background that looked like a seizure to the
    general model. What that model proposes stays a candidate unless it resembles one, so that
    learning one kind of seizure does not hide a second.
    """

    channels: tuple[str, ...]
    seizures: Classifier
    decoys: Classifier | None
    background_s: float  # how much it learnt from
    tuning: PatientTuning

    @classmethod
    def fit(cls, general: General, examples: Sequence[Example], *, linear: bool, seed: int) -> Self:
        channels = tuple(dict.fromkeys(name for each in examples for name in each.inputs.names))
        rows, labels = _training_rows(general, examples, channels)
        ictal, decoy = labels == Label.SEIZURE, labels == Label.REJECTED
        if min(ictal.sum(), (~ictal).sum()) < 2:
            raise TrainingError(
                "Too little usable EEG lies in the marked seizures, or outside them."
            )

        def classifier(wanted: Mask, trees: int) -> Classifier:
            return _lda(rows, wanted) if linear else _forest(rows, wanted, trees, seed)

        decoys = classifier(decoy, 40) if decoy.sum() > 2 else None
        # So that a kind of seizure to which the general model is blind can still be learnt.
        faint = float(np.quantile(rows[ictal, 0], _FAINT_SHARE))
        tuning = replace(PATIENT, doubt_below=min(PATIENT.doubt_below, faint))
        return cls(channels, classifier(ictal, 100), decoys, float((~ictal).sum()), tuning)

    @property
    def sustain(self) -> float:
        """The more background a forest knows, the more a few votes beside a seizure mean."""
        if isinstance(self.seizures, Linear):
            return 0.4
        return float(np.interp(np.log(self.background_s), np.log([900, 3600]), [0.55, 0.15]))

    def logits(self, seen: Condensed, names: Sequence[str], proposed: Floats) -> Floats:
        """Zero where the score is one half, as are `proposed`, the general model's own."""
        rows = _rows(seen, names, self.channels)
        votes = _votes(self.seizures, rows)
        tuning, linear = self.tuning, isinstance(self.seizures, Linear)
        threshold = tuning.lda_threshold if linear else tuning.forest_threshold
        general = (proposed if tuning.from_general else seen.logits) - tuning.sure
        if self.decoys:
            likeness = _votes(self.decoys, rows)
            general = general - tuning.veto * np.maximum(likeness - tuning.likeness, 0)
        own = np.log((votes + 0.02) / (1.02 - votes)) - threshold
        own -= tuning.doubt * np.maximum(tuning.doubt_below - seen.logits, 0)
        return np.asarray(np.maximum(own, general))

    def state(self) -> State:
        return (
            {"channels": np.array(self.channels), "background_s": np.array(self.background_s)}
            | nest("tuning", self.tuning.state())
            | nest("seizures", self.seizures.state())
            | (nest("decoys", self.decoys.state()) if self.decoys else {})
        )

    @classmethod
    def restore(cls, state: State, general: General, *, linear: bool) -> Self:
        channels = tuple(checked(state, "channels", (None,), "U").tolist())
        width = _width(general, channels)
        restore = Linear.restore if linear else Trees.restore
        decoys = part("decoys", state)
        return cls(
            channels,
            restore(part("seizures", state), width),
            restore(decoys, width) if decoys else None,
            max(float(checked(state, "background_s", ())), 1.0),
            PatientTuning.restore(part("tuning", state)),
        )


def _forest(rows: Floats, wanted: Mask, trees: int, seed: int) -> Trees:
    from sklearn.ensemble import ExtraTreesClassifier

    weight = max((~wanted).sum() / wanted.sum() / _CALM_PER_SEIZURE, 1)
    forest = ExtraTreesClassifier(trees, min_samples_leaf=3, random_state=seed)
    return Trees.from_forest(forest.fit(rows, wanted, sample_weight=np.where(wanted, weight, 1)))


def _lda(rows: Floats, wanted: Mask) -> Linear:
    """Overlapping windows make LDA far too sure, so each class's mean is put at a logit of 3."""
    lda = Linear.fit_lda(rows, wanted, shrink=True)
    scale = 3 / max(float(rows[wanted].mean(axis=0) @ lda.weights) + lda.bias, 3)
    return Linear(lda.weights * scale, lda.bias * scale)


def _votes(classifier: Classifier, rows: Floats) -> Floats:
    if isinstance(classifier, Linear):
        return classifier.probability(rows)
    return classifier.predict(rows).clip(0, 1)


def _training_rows(
    general: General, examples: Sequence[Example], channels: tuple[str, ...]
) -> tuple[Floats, Integers]:
    """Rows and their labels, with every decoy labelled as rejected."""
    marks = [_with_decoys(example) for example in examples]
    limits = {
        Label.SEIZURE: _MOST_SEIZURE_STEPS,
        Label.REJECTED: _MOST_DECOY_STEPS,
        Label.BACKGROUND: _MOST_CALM_STEPS,
    }
    kept = [thinned([each == label for each in marks], most) for label, most in limits.items()]
    rows, labels = [np.zeros((0, _width(general, channels)), np.float32)], [marks[0][:0]]
    for example, marked, *masks in zip(examples, marks, *kept, strict=True):
        if (wanted := np.any(masks, axis=0)).any():
            names = example.inputs.names
            seen = Condensed.of(take(example.features(), wanted), len(names))
            rows.append(_rows(seen, names, channels))
            labels.append(marked[wanted])
    return np.concatenate(rows), np.concatenate(labels)


def _with_decoys(example: Example) -> Integers:
    channels = len(example.inputs.names)
    logits = np.concatenate(
        [Condensed.of(block, channels).logits.copy() for block in example.features()]
    )
    labels = example.labels.copy()
    labels[(labels == Label.BACKGROUND) & (logits > _DECOY_LOGIT)] = Label.REJECTED
    labels[logits == SILENT_LOGIT] = Label.UNKNOWN
    return labels


def _width(general: General, channels: tuple[str, ...]) -> int:
    return common_width(general) + len(channels) * PER_CHANNEL


def _rows(seen: Condensed, names: Sequence[str], channels: tuple[str, ...]) -> Floats:
    """Each step's description: what all channels share, and then each of the patient's channels."""
    own = seen.own
    if not (seen.usable.all() and set(channels) <= set(names)):
        # A channel that is missing or dead is taken to be like the others.
        usable = seen.usable[..., None]
        typical = (own * usable).sum(axis=1, keepdims=True) / channel_counts(seen.usable)[..., None]
        own = np.concatenate([np.where(usable, own, typical), typical], axis=1)
    placed = own.take([names.index(name) if name in names else -1 for name in channels], axis=1)
    return np.hstack([seen.common, placed.reshape(len(own), -1)])
