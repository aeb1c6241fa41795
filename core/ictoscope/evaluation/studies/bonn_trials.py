"""What the studies on the Bonn data share: trials, the model that they ship, and its Delhi test."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.model import Model, TrainedOn, load_model
from ictoscope.detectors.published.single_channel import RATE_HZ, SingleChannel
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.studies.datasets.bonn import SAMPLES, SETS, Bonn, Windows, read_bonn
from ictoscope.evaluation.studies.datasets.delhi import STATES, read_delhi
from ictoscope.evaluation.studies.splits import folds, leaky_folds
from ictoscope.evaluation.studies.study import Study
from ictoscope.wording import listed

CREDIT = "Bonn EEG data (Andrzejak et al. 2001, Physical Review E), in segments of 23.6 s"
CAUTION = (
    "This model learnt from the Bonn data, whose seizures were recorded inside the skull and are"
    " many times larger than scalp EEG, so on scalp recordings it misses seizures and flags"
    " artefacts."
)
_PEOPLE = 10  # five volunteers and five patients


@dataclass(frozen=True, slots=True)
class Task:
    """How a paper uses the Bonn sets."""

    classes: Mapping[str, int]  # of each set that is tested; the highest is seizure
    taught: str  # the sets that are trained on
    folds: int
    repeats: int  # of the cross-validation, each with a new deal

    def splits(self, windows: Windows, *, leaky: bool = False) -> Iterator[Mask]:
        for seed in range(self.repeats):
            if leaky:
                yield from leaky_folds(windows.sets, self.folds, seed)
            else:
                yield from folds(windows.segments, windows.sets, self.folds, seed)

    def train(self, detector: SingleChannel, windows: Windows, side: Mask | bool = True) -> None:
        chosen = side & np.isin(windows.sets, [SETS.index(name) for name in self.taught])
        classes = np.array([self.classes.get(name, -1) for name in SETS])
        detector.learn(windows.rows[chosen], classes[windows.sets[chosen]])

    def trial(self, detector: SingleChannel, windows: Windows, test: Mask) -> Floats:
        """Train on one side, and count the other side's windows by set and by the class given."""
        self.train(detector, windows, ~test)
        counts = np.zeros((len(SETS), max(self.classes.values()) + 1))
        np.add.at(counts, (windows.sets[test], detector.classify(windows.rows[test])), 1)
        return counts

    def validate(self, detector: SingleChannel, windows: Windows, *, leaky: bool = False) -> Floats:
        """The sum of `trial` over all splits, each with a seed of its own."""
        splits = enumerate(self.splits(windows, leaky=leaky))
        trials = [self.trial(replace(detector, seed=seed), windows, test) for seed, test in splits]
        counts: Floats = np.sum(trials, axis=0)
        return counts

    def accuracy(self, counts: Floats, sets: str | None = None) -> float:
        """The mean over `sets`, or over all, of the percentage of windows classed rightly."""
        rows = {name: counts[SETS.index(name)] for name in sets or self.classes}
        return float(np.mean([100 * r[self.classes[name]] / r.sum() for name, r in rows.items()]))


def run_on_bonn(
    study: Study, detector: SingleChannel, task: Task, analyses: Callable[[Study, Bonn], None]
) -> None:
    """The paper's analyses, and then the Delhi test.

    Where there is only the Delhi data, the shipped model is tested on it.
    """
    bonn, delhi = read_bonn(study.data, "".join(task.classes)), read_delhi(study.data)
    if bonn is None and delhi is None:
        raise IctoscopeError(
            f"{study.data} does not hold the Bonn data: the folders or zips Z, O, N, F and S, with"
            " files such as Z001.txt."
        )
    if bonn is None:
        study.notes.append("The Bonn data was not found, so only the shipped model was tested.")
        shipped = load_model(study.detector).detector
        assert isinstance(shipped, SingleChannel)
        detector = shipped
    else:
        study.notes.append(
            f"Bonn: {len(bonn.sets)} segments of sets {listed(list(task.classes))}. Figures count"
            f" windows, over {task.repeats} deals of {task.folds}-fold cross-validation. Unless"
            " they are called leaky, no segment stands on both sides; a person can, because the"
            " data does not say whose a segment is."
        )
        analyses(study, bonn)
        study.model = _model(detector, task, bonn)
    if delhi is None:
        study.notes.append("For the test on scalp EEG, name a folder that also holds Delhi's data.")
    else:
        _test_on_delhi(study, detector, delhi)


def _model(detector: SingleChannel, task: Task, bonn: Bonn) -> Model:
    windows = bonn.windows(detector)
    accuracy = round(task.accuracy(task.validate(detector, windows)), 1)
    task.train(detector, windows)
    segments = {name: int((bonn.sets == SETS.index(name)).sum()) for name in task.taught}
    total, seizure = sum(segments.values()), segments["E"]
    seconds = [round(count * SAMPLES / RATE_HZ, 1) for count in (seizure, total - seizure)]
    return Model(
        detector,
        detector.name,
        trained_on=TrainedOn(total, _PEOPLE, seizure, seconds[0], seconds[1], CREDIT),
        validation={"accuracy on held-out Bonn segments, %": accuracy},
        caution=CAUTION,
    )


def _test_on_delhi(study: Study, detector: SingleChannel, delhi: Mapping[str, Floats]) -> None:
    right = {}
    for state, segments in delhi.items():
        rows = detector.describe(detector.cut(segments).reshape(-1, detector.window))
        right[state] = 100 * np.mean((detector.seizure_score(rows) > 0.5) == (state == "ictal"))
    study.add("Delhi scalp accuracy, mean of three states", None, np.mean(list(right.values())))
    for state in STATES:
        study.add(f"Delhi scalp accuracy, {state}", None, right[state])
    study.notes.append(
        f"Delhi: {sum(map(len, delhi.values()))} scalp segments, classed as seizure or not by the"
        " Bonn model, unchanged."
    )
