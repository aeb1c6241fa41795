"""Cross-validating a detector: training in each fold, and scoring what was held out."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import find_events
from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.contract import Detector, Setting
from ictoscope.detectors.model import Model, load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import IctoscopeError, TrainingError
from ictoscope.evaluation.scoring import Score, mean_over, score_events, summary
from ictoscope.evaluation.splits import Fold
from ictoscope.progress import Progress, ignore_progress

THRESHOLDS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
GIVEN_BASE = (
    "Its general model was not trained in the folds. If that model has seen these patients, the"
    " figures are leaky."
)

Watcher = Callable[[str], AbstractContextManager[Progress]]
"""Given the title of a piece of work, provides its progress."""


@dataclass(frozen=True, slots=True)
class Entrant:
    """A detector to cross-validate.

    Attributes:
        base_settings: For the general model that is trained in each fold, if it wants one.
        base: A model to take in place of that. `{patient}` in it stands for the patient's name.
    """

    label: str
    name: str
    settings: Mapping[str, Setting] = field(default_factory=dict)
    base_settings: Mapping[str, Setting] = field(default_factory=dict)
    base: str | None = None

    def untrained(self) -> Detector:
        return make_detector(self.name, self.settings)

    def general(self) -> Detector:
        """What is trained for people of whom nothing is known, with every setting that was made."""
        if not (own := self.untrained()).wants_base:
            return own
        usual = make_detector(self.name).settings
        made = {name: value for name, value in own.settings.items() if value != usual[name]}
        return replace(self, base_settings={**made, **self.base_settings}).untrained_base()

    def untrained_base(self) -> Detector:
        """A detector like the one that it starts from. Only the settings are taken over."""
        shipped = load_model(self.untrained().default_base or self.name).detector
        general = make_detector(shipped.name, {**shipped.settings, **self.base_settings})
        if general.wants_base:
            raise TrainingError(f"The general model of {self.name} itself starts from another.")
        return general


@dataclass(slots=True)
class Outcome:
    """One detector's held-out scores.

    Attributes:
        curve: For each threshold, each patient's score. `threshold` is the detector's own.
        notes: What must be known to read the figures.
        failures: What could not be scored, and why.
    """

    entrant: Entrant
    threshold: float
    curve: dict[float, dict[str, Score]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def patients(self) -> dict[str, Score]:
        return self.curve.get(self.threshold, {})

    @property
    def possibly_leaky(self) -> bool:
        return GIVEN_BASE in self.notes

    def point(self, threshold: float) -> dict[str, float | None]:
        """The means over patients, by events."""
        counts = [score.event for score in self.curve[threshold].values()]
        return {name: mean_over(counts, name) for name in ("sensitivity", "false_alarms_per_24h")}

    def as_json(self) -> dict[str, Any]:
        return {
            "label": self.entrant.label,
            "detector": self.entrant.name,
            "settings": self.entrant.untrained().settings,
            "base": self.entrant.base if self.possibly_leaky else None,
            "threshold": self.threshold,
            "possibly_leaky": self.possibly_leaky,
            "notes": self.notes,
            "failures": self.failures,
            **summary(self.patients),
            "curve": [{"threshold": t, **self.point(t)} for t in sorted(self.curve)],
        }


def cross_validate(
    entrant: Entrant,
    folds: Sequence[Fold],
    everyone: Sequence[Labelled],
    watch: Watcher = lambda title: nullcontext(ignore_progress),
) -> Outcome:
    """Run the folds. A general model to start from is trained on `everyone` but the patient."""
    detector = entrant.untrained()
    if detector.wants_base and not entrant.base and len({e.patient for e in everyone}) < 2:
        entrant = replace(entrant, base=detector.default_base)  # there is nobody to train one on
    outcome = Outcome(entrant, detector.rule.threshold)
    trainer = _Trainer(entrant, everyone, watch)
    if detector.wants_base:
        outcome.notes.append(
            GIVEN_BASE
            if entrant.base
            else "Its general model was trained anew without each patient."
        )
        if not any(map(_knows_patient, folds)):
            outcome.notes.append("With none of the patient's own EEG, the general model is scored.")
    totals: dict[float, dict[str, Score]] = defaultdict(lambda: defaultdict(Score))
    for fold in folds:
        try:
            model = trainer.model_for(fold)
        except IctoscopeError as error:
            outcome.failures += [
                f"{each.recording.name} is not scored. {error}" for each in fold.test
            ]
            continue
        for each in fold.test:
            try:
                with watch(f"{entrant.label}: scoring {each.recording.name}") as progress:
                    own, curve = _scores(model, each, progress)
            except IctoscopeError as error:
                outcome.failures.append(str(error))
                continue
            # A detector may settle its threshold in training, and then it differs by fold.
            for threshold, score in (curve | {outcome.threshold: own}).items():
                totals[threshold][fold.patient] += score
    outcome.curve = {threshold: dict(scores) for threshold, scores in totals.items()}
    return outcome


def _knows_patient(fold: Fold) -> bool:
    return any(each.patient == fold.patient for each in fold.train)


class _Trainer:
    def __init__(self, entrant: Entrant, everyone: Sequence[Labelled], watch: Watcher) -> None:
        self._entrant, self._everyone, self._watch = entrant, everyone, watch
        self._base: tuple[str, Model] | None = None  # a patient's folds follow each other

    def model_for(self, fold: Fold) -> Model:
        detector = self._entrant.untrained()
        base = self._general(fold.patient) if detector.wants_base else None
        if base and not _knows_patient(fold):
            return base
        with self._watch(f"{self._entrant.label}: training for {fold.patient}") as progress:
            return train_model(fold.train, detector, base=base, progress=progress)

    def _general(self, patient: str) -> Model:
        if self._base is None or self._base[0] != patient:
            if self._entrant.base:
                model = load_model(self._entrant.base.replace("{patient}", patient))
            else:
                others = [each for each in self._everyone if each.patient != patient]
                with self._watch(f"Training a general model without {patient}") as progress:
                    model = train_model(others, self._entrant.untrained_base(), progress=progress)
            self._base = patient, model
        return self._base[1]


def _scores(
    model: Model, labelled: Labelled, progress: Progress
) -> tuple[Score, dict[float, Score]]:
    """At the model's own threshold, and at each of `THRESHOLDS`."""
    recording = labelled.recording
    scores = Scan(recording, model, bad=labelled.bad).run(progress)

    def at(threshold: float | None) -> Score:
        detections = [event.span for event in find_events(scores, threshold)]
        return score_events(
            labelled.seizures, detections, recording.duration_s, recording.recorded_s
        )

    return at(None), {threshold: at(threshold) for threshold in THRESHOLDS}
