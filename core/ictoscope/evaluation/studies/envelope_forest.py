"""The study of `envelope-forest`: each patient by itself, with blocks of 30 s and of 70 s."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.analysis.training import Labelled, make_examples
from ictoscope.arrays import Floats, Integers, Mask, runs
from ictoscope.detectors.contract import Label
from ictoscope.detectors.published.envelope_forest import (
    COMPONENT_VALUES,
    MOST_BLOCKS,
    EnvelopeForest,
    envelope_of,
    forest_votes,
    grow_forest,
)
from ictoscope.detectors.streams import thinned
from ictoscope.errors import IctoscopeError, ModelError, TrainingError
from ictoscope.evaluation.splits import by_patient
from ictoscope.evaluation.studies import plots
from ictoscope.evaluation.studies.datasets.chb_mit import original_of, read_chb_mit
from ictoscope.evaluation.studies.splits import folds, leaky_folds
from ictoscope.evaluation.studies.study import Study
from ictoscope.features.envelope import ENVELOPE_S, Component, first_component, peaks, project
from ictoscope.wording import counted, duration

_MEASURES = ("accuracy", "sensitivity", "specificity", "false positive blocks an hour")
_PUBLISHED = {70: (98.30, 97.12, 99.29, 0.77), 30: (92.46, 89.73, 94.77, 6.87)}
_HONEST, _LEAKY = "split by recording", "split by block (leaky)"
_FOLDS, _FEW_FOLDS = 10, 3


class _Patient:
    """One patient's seconds in a row, with the original recording that each came from."""

    def __init__(self, labelled: Sequence[Labelled]) -> None:
        self._detector = EnvelopeForest()
        available = [
            [d.name for d in eeg_channels(each.recording, each.bad, self._detector)]
            for each in labelled
        ]
        self._detector.choose_training_channels(available)
        self.left_out: list[str] = []
        usable = []  # each named for its original recording, by which this study groups
        for each in labelled:
            try:
                Extraction(each.recording, self._detector, bad=each.bad)
                usable.append(replace(each, patient=original_of(each)))
            except ModelError as error:
                self.left_out.append(f"Left out: {error}")
        self._examples = make_examples(usable, self._detector)
        names = [example.patient for example in self._examples]
        self._lengths = [len(example.labels) for example in self._examples]
        self.originals = np.unique(names, return_inverse=True)[1].repeat(self._lengths)
        self.labels = np.concatenate([np.empty(0, int), *(e.labels for e in self._examples)])
        self.ictal = self.labels == Label.SEIZURE

    def signals(self, sides: Sequence[Mask]) -> Floats:
        """Each second's peak, by a component found on each training side: (sides, seconds)."""
        samples = self._detector.sample_spectra(self._examples, COMPONENT_VALUES)
        firsts = np.cumsum([0, *self._lengths[:-1]])
        components: list[Component] = [
            first_component(np.concatenate([samples[at] for at in np.flatnonzero(side[firsts])]))
            for side in sides
        ]
        spectra = (
            self._detector.aligned(b, e.inputs) for e in self._examples for b in e.features()
        )
        return np.hstack([[peaks(project(block, c)) for c in components] for block in spectra])

    def blocks(self, signal: Floats, block_s: int) -> Floats:
        """Each recording's clips are joined into a loop.

        Padding would give away every seizure whose clip begins at its onset.
        """
        blocks = np.empty((len(signal), block_s), np.float32)
        for original in np.unique(self.originals):
            own = self.originals == original
            looped = np.pad(signal[own], (block_s - 1, ENVELOPE_S), "wrap")
            blocks[own] = sliding_window_view(envelope_of(looped)[:-ENVELOPE_S], block_s)
        return blocks

    def trial(self, blocks: Floats, test: Mask) -> Integers:
        """The test side's blocks, counted by truth and by vote: (2, 2)."""
        known = self.labels != Label.UNKNOWN
        sides = [~test & known & self.ictal, ~test & known & ~self.ictal]
        taught = np.any([thinned([side], MOST_BLOCKS)[0] for side in sides], axis=0)
        forest = grow_forest(blocks[taught], self.ictal[taught], self._detector.seed)
        votes = forest_votes(forest, blocks[test & known]) >= 0.5
        return np.bincount(2 * self.ictal[test & known] + votes, minlength=4).reshape(2, 2)


def run(study: Study) -> None:
    patients = by_patient(read_chb_mit(study))
    figures, seconds = {}, 0
    for name in study.through(list(patients), 0, 1):
        try:
            patient = _Patient(patients[name])
            study.notes += patient.left_out
            figures[name] = _validate(study, patient)
            seconds += len(patient.labels)
        except (ModelError, TrainingError) as error:
            study.notes.append(f"Left out, {name}: {error}")
    if not figures:
        raise IctoscopeError(
            f"{study.data} lacks what this study needs: a patient with seizures, and EEG outside"
            " them, in two or more recordings."
        )
    series = {}
    for split in (_HONEST, _LEAKY):
        for block_s, published in _PUBLISHED.items():
            values = np.array([own[split, block_s] for own in figures.values()])
            for measure, paper, mean in zip(_MEASURES, published, values.mean(axis=0), strict=True):
                study.add(f"{measure}, {block_s} s blocks, {split}", paper, mean)
            series[f"{block_s} s, {split}"] = values[:, 0].tolist()
    title = "envelope-forest: each patient"
    study.plots["patients"] = plots.compared(title, "accuracy, %", list(figures), series)
    how = f"{_FOLDS} folds" if study.full else f"{_FEW_FOLDS} folds (--full runs {_FOLDS})"
    study.notes += [
        f"{counted(len(figures), 'patient')}, {duration(seconds)} of EEG, up to {how}. Rates are in"
        " percent of blocks, one a second, as means over the patients.",
        "The paper has about 120 blocks an hour outside seizures, and we have 3,600, so false"
        " positives are not comparable.",
    ]


def _validate(study: Study, patient: _Patient) -> dict[tuple[str, int], list[float]]:
    seizing = np.isin(patient.originals, patient.originals[patient.ictal])
    if len(np.unique(patient.originals[seizing])) < 2:
        raise TrainingError("the study needs seizures in two recordings.")
    count = _FOLDS if study.full else _FEW_FOLDS
    honest = list(folds(patient.originals, seizing.astype(int), count))
    leaky = list(islice(leaky_folds(patient.labels, _FOLDS), count))
    whole, *by_fold = patient.signals([np.ones_like(seizing), *(~test for test in honest)])
    figures = {}
    for split, signals, tests in ((_HONEST, by_fold, honest), (_LEAKY, [whole] * count, leaky)):
        for block_s in _PUBLISHED:
            pairs = zip(signals, tests, strict=False)
            counts = np.sum(
                [patient.trial(patient.blocks(s, block_s), t) for s, t in pairs], axis=0
            )
            if not counts.sum(axis=1).all():
                raise TrainingError("its seizures are too short to test on.")
            specificity, sensitivity = counts.diagonal() / counts.sum(axis=1)
            rates = [counts.trace() / counts.sum(), sensitivity, specificity]
            figures[split, block_s] = [*(100 * rate for rate in rates), 3600 * (1 - specificity)]
    if "envelope" not in study.plots:
        shown = patient.originals == np.bincount(patient.originals[seizing]).argmax()
        series = {
            "signal, peak of each second": whole[shown],
            "envelope": envelope_of(whole[shown]),
        }
        title = "One recording as a single signal"
        study.plots["envelope"] = plots.traced(title, series, runs(patient.ictal[shown]).tolist())
    return figures
