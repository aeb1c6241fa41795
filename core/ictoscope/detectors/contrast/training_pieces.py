"""Cutting labelled recordings into the seizures and the background that scenes are made of."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats, Integers, Mask, runs
from ictoscope.detectors.contract import Example, Label
from ictoscope.detectors.streams import take
from ictoscope.errors import TrainingError
from ictoscope.features.rhythm import AFTER, BEFORE, RATE_HZ, rhythm_features

_SHORTEST_BACKGROUND_S = 8
_LONGEST_PIECE_S = 300
SURROUNDINGS_S = 60
_MOST_PIECES = 2000  # of each kind, shared out fairly, so that a large archive fits in memory


class Piece(NamedTuple):
    """Whole seconds of signal."""

    samples: Floats  # (seconds, channels, RATE_HZ)
    usable: Mask  # (seconds, channels)
    labels: Integers  # (seconds,)

    def cut(self, start: int, stop: int) -> "Piece":
        return Piece(self.samples[start:stop], self.usable[start:stop], self.labels[start:stop])


@dataclass(eq=False)
class Source:
    """One patient in one montage."""

    seizures: list[Piece] = field(default_factory=list)  # with what was recorded around them
    background: list[Piece] = field(default_factory=list)
    decoys: list[Piece] = field(default_factory=list)  # parts of that which look like a seizure


def features_of(samples: Floats, usable: Mask) -> Floats:
    """Of (channels, samples) in whole seconds, as the detector would extract them."""
    features = rhythm_features(np.pad(samples, ((0, 0), (BEFORE, AFTER)), mode="reflect"))
    features[~usable] = np.nan
    return features


def sources(examples: Sequence[Example]) -> list[Source]:
    """Sources that all have background, and of which one at least has a seizure."""
    patients: dict[tuple[str, tuple[str, ...]], list[Example]] = {}
    for example in examples:
        patients.setdefault((example.patient, _learnt_from(example)), []).append(example)
    groups: list[list[Example]] = []
    for group in patients.values():
        # Seizure-free recordings need no joining, and one folder may hold many people's.
        ictal = any((each.labels == Label.SEIZURE).any() for each in group)
        groups += [group] if ictal else [[each] for each in group]
    found = map(Source, _shared_out(groups, _seizures), _shared_out(groups, _calm))
    usable = [source for source in found if source.background]
    if not any(source.seizures for source in usable):
        raise TrainingError(
            "A general model needs a patient with both a seizure and, in the same channels,"
            f" {_SHORTEST_BACKGROUND_S} s of EEG without one."
        )
    return usable


def _shared_out(
    groups: list[list[Example]], cut: Callable[[Integers], Iterator[range]]
) -> list[list[Piece]]:
    """Each group's pieces. Where there are too many, those that have the most give some up."""
    ranges = [[list(cut(each.labels)) for each in group] for group in groups]
    counts = np.array([sum(map(len, some)) for some in ranges])
    most = 2
    while most < counts.max() and np.minimum(counts, most + 1).sum() <= _MOST_PIECES:
        most += 1
    return [_pieces(group, some, most) for group, some in zip(groups, ranges, strict=True)]


def _learnt_from(example: Example) -> tuple[str, ...]:
    """The main montage, where there is one: the network judges other channels apart from it."""
    names = example.inputs.names
    return names[: len(names) - example.inputs.further] or names


def _seizures(labels: Integers) -> Iterator[range]:
    done = 0
    for start, stop in runs(labels == Label.SEIZURE).tolist():
        end = min(stop + SURROUNDINGS_S, start + _LONGEST_PIECE_S, len(labels))
        yield range(max(start - SURROUNDINGS_S, done), end)
        done = stop


def _calm(labels: Integers) -> Iterator[range]:
    for start, stop in runs((labels == Label.BACKGROUND) | (labels == Label.REJECTED)).tolist():
        for first in range(start, stop - _SHORTEST_BACKGROUND_S + 1, _LONGEST_PIECE_S):
            yield range(first, min(first + _LONGEST_PIECE_S, stop))


def _pieces(group: list[Example], ranges: list[list[range]], most: int) -> list[Piece]:
    """At most `most` of each example's `ranges`, evenly spread, read in one pass over each."""
    every = [(index, steps) for index, some in enumerate(ranges) for steps in some]
    kept = [every[i] for i in np.linspace(0, len(every) - 1, min(most, len(every))).astype(int)]
    pieces = []
    for index, example in enumerate(group):
        if not (own := [steps for owner, steps in kept if owner == index]):
            continue
        wanted = np.zeros(len(example.labels), bool)
        for steps in own:
            wanted[steps] = True
        rows = take(_seconds(example), wanted)
        labels = example.labels[wanted]
        labels = np.where(labels == Label.REJECTED, Label.BACKGROUND, labels)
        whole = Piece(rows[..., :-1], rows[..., -1] > 0, labels)
        for steps in own:
            first = int(wanted[: steps.start].sum())
            piece = whole.cut(first, first + len(steps))
            if piece.usable.any():
                # An amplifier's offset would make a step at every join.
                centred = piece.samples - piece.samples.mean(axis=(0, 2), keepdims=True)
                pieces.append(piece._replace(samples=centred))
    return pieces


def _seconds(example: Example) -> Iterator[Floats]:
    """Each second's samples, with one more value that says whether they are usable."""
    count = len(_learnt_from(example))
    for chunk in example.chunks():
        own = chunk.samples[:count, BEFORE:-AFTER].reshape(count, chunk.steps, RATE_HZ)
        yield np.concatenate([own.transpose(1, 0, 2), chunk.usable[:, :count, None]], axis=-1)
