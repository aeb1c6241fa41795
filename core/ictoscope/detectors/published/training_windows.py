"""From annotated recordings to a bounded set of single-channel windows to learn from.

An annotation says when a seizure was, and seldom where. A focal seizure leaves most channels
looking normal, so only those whose line length rose most above their own background stand for it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import Example, Label
from ictoscope.detectors.streams import take, thinned

_MOST_STEPS = 3000  # of each label
_MOST_SEIZURE_ROWS, _MOST_OTHER_ROWS = 1500, 4500
_INVOLVED_SHARE = 1 / 3  # of the channels


class _Sample(NamedTuple):
    """Some steps of one example."""

    features: Floats  # (steps, channels, features); the last is the log line length
    labels: Integers
    runs: Integers  # the same for the steps of one seizure, or of one rejected candidate
    channels: list[tuple[str, str]]  # patient and name


def training_rows(examples: Sequence[Example], seed: int) -> tuple[Floats, Floats]:
    """Rows of features in seizures, and rows outside them, without the line length."""
    samples = list(_samples(examples))
    usual = _usual_line_lengths(samples)
    found: dict[int, list[Floats]] = defaultdict(list)
    for sample in samples:
        background = np.array([usual[channel] for channel in sample.channels])
        for run in np.unique(sample.runs):
            own = sample.runs == run
            label, features = int(sample.labels[own][0]), sample.features[own]
            if label != Label.BACKGROUND:
                features = features[:, _involved(features[..., -1] - background)]
            found[label].append(features[~np.isnan(features[..., -1])][:, :-1])

    random = np.random.default_rng(seed)

    def drawn(label: Label, most: int) -> Floats:
        rows = np.concatenate([np.empty((0, samples[0].features.shape[2] - 1)), *found[label]])
        return rows[np.sort(random.permutation(len(rows))[:most])]

    rejected = drawn(Label.REJECTED, _MOST_OTHER_ROWS // 3)
    others = np.concatenate([rejected, drawn(Label.BACKGROUND, _MOST_OTHER_ROWS - len(rejected))])
    return drawn(Label.SEIZURE, _MOST_SEIZURE_ROWS), others


def _samples(examples: Sequence[Example]) -> Iterator[_Sample]:
    by_label = [
        thinned([example.labels == label for example in examples], _MOST_STEPS)
        for label in (Label.BACKGROUND, Label.SEIZURE, Label.REJECTED)
    ]
    for example, *masks in zip(examples, *by_label, strict=True):
        if (wanted := np.any(masks, axis=0)).any():
            runs = np.cumsum(np.diff(example.labels, prepend=0) != 0)
            channels = [(example.patient, name) for name in example.inputs.names]
            features = take(example.features(), wanted)
            yield _Sample(features, example.labels[wanted], runs[wanted], channels)


def _usual_line_lengths(samples: Sequence[_Sample]) -> dict[tuple[str, str], float]:
    """Each channel's median outside seizures. One that has no background gets that of the rest."""
    seen: dict[tuple[str, str], list[float]] = defaultdict(list)
    for sample in samples:
        lengths = sample.features[sample.labels == Label.BACKGROUND, :, -1]
        for channel, own in zip(sample.channels, lengths.T, strict=True):
            seen[channel] += own[~np.isnan(own)].tolist()
    medians = {channel: float(np.median(own)) for channel, own in seen.items() if own}
    typical = float(np.median(list(medians.values()) or [0]))
    return {channel: medians.get(channel, typical) for channel in seen}


def _involved(rises: Floats) -> Integers:
    """The channels whose mean rise is greatest, from (steps, channels)."""
    known = (~np.isnan(rises)).sum(axis=0)
    means = np.where(known > 0, np.nansum(rises, axis=0) / known.clip(1), -np.inf)
    return np.argsort(-means, kind="stable")[: math.ceil(_INVOLVED_SHARE * np.count_nonzero(known))]
