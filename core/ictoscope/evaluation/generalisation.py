"""How a general model does on people, and on sources, that it never saw."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import Event, find_events
from ictoscope.analysis.training import train_model
from ictoscope.detectors.contract import Detector
from ictoscope.detectors.model import Model, checked_figures
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.overlap import Overlap
from ictoscope.evaluation.trials import ALL, Member, Trial, Way
from ictoscope.files import cause
from ictoscope.files.names import safe_name
from ictoscope.processes import in_processes
from ictoscope.progress import Progress, ignore_progress

THRESHOLDS = (*(step / 20 for step in range(1, 20)), 0.99)

Figures = dict[str, list[Overlap]]  # for each source, one for each seed


class Scored(NamedTuple):
    trial: Trial
    seed: int
    member: Member
    events: Sequence[Event]  # at the model's own threshold
    own: Overlap
    curve: Mapping[float, Overlap]


@dataclass(slots=True)
class Generalisation:
    """One detector's results in every trial.

    Attributes:
        allowed: The false alarms a day for which thresholds are chosen.
        models: What each trial and seed trained, by a name for its file.
        failures: What could not be scored, and why.
    """

    label: str
    detector: Detector
    allowed: float
    scored: list[Scored] = field(default_factory=list)
    models: dict[str, Model] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    @property
    def ways(self) -> list[Way]:
        return [way for way in Way if self.of(way)]

    def of(self, *ways: Way) -> list[Scored]:
        return [each for each in self.scored if each.trial.way in ways]

    def figures(self, way: Way, threshold: float | None = None) -> Figures:
        """At one of `THRESHOLDS`, or else at each model's own."""
        return _summed((e, e.curve[threshold] if threshold else e.own) for e in self.of(way))

    def chosen(self, way: Way) -> tuple[dict[tuple[str, int], float], Figures]:
        """A threshold for each trial and seed, chosen without its people; and what they give."""
        runs = {(each.trial.name, each.seed): each.trial for each in self.of(way)}
        thresholds = {run: self._threshold(trial, run[1]) for run, trial in runs.items()}
        counts = ((e, e.curve[thresholds[e.trial.name, e.seed]]) for e in self.of(way))
        return thresholds, _summed(counts)

    def _threshold(self, trial: Trial, seed: int) -> float:
        """The lowest at and above which the other people's folds keep within what is allowed."""
        tried = {each.person for each in trial.test}
        others = [
            e for e in self.of(Way.BY_PERSON) if e.seed == seed and e.member.person not in tried
        ]
        best = THRESHOLDS[-1]
        for threshold in reversed(THRESHOLDS):
            rate = sum((each.curve[threshold] for each in others), Overlap()).false_alarms_a_day
            if rate is None or rate > self.allowed:
                break
            best = threshold
        return best

    def validation(self) -> dict[str, float | str]:
        """For a model file: the figures of the people set aside, or else those of the folds."""
        aside = Way.SET_ASIDE in self.ways
        seeds = self.figures(Way.SET_ASIDE if aside else Way.BY_PERSON)[ALL]
        hours = seeds[0].background_s / 3600
        return {
            "method": "people set aside" if aside else "cross-validation by person",
            "trainings": len(seeds),
            "seizures": seeds[0].seizures,
            "found": round(fmean(each.found for each in seeds), 1),
            "false_alarms_a_day": round(fmean(e.false_alarms_a_day or 0 for e in seeds), 1),
            "hours": round(hours, 2),
        }

    def as_json(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "detector": self.detector.name,
            "settings": self.detector.settings,
            "failures": self.failures,
            "validation": self.validation(),
            **{way.value: self._way_as_json(way) for way in self.ways},
        }

    def _way_as_json(self, way: Way) -> dict[str, Any]:
        thresholds, figures = self.chosen(way)
        return {
            "own_threshold": _as_json(self.figures(way)),
            "chosen_thresholds": _as_json(figures),
            "thresholds": [
                {"trial": name, "seed": seed, "threshold": threshold}
                for (name, seed), threshold in thresholds.items()
            ],
            "curve": [
                {"threshold": t, "sources": _as_json(self.figures(way, t))} for t in THRESHOLDS
            ],
        }


def stored_validation(path: Path, detector: Detector) -> dict[str, float | str]:
    """The figures in an evaluation.json for `detector`, with the same settings but for the seed."""
    wanted = detector.name, detector.settings | {"seed": 0}
    try:
        for each in json.loads(path.read_bytes())["detectors"]:
            if (each["detector"], each["settings"] | {"seed": 0}) == wanted:
                return checked_figures(each["validation"])
    except OSError as error:
        raise IctoscopeError(f"{path} cannot be read: {cause(error)}.") from error
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise IctoscopeError(
            f"{path.name} was not written by evaluate with --split people or --split sources."
        ) from error
    raise IctoscopeError(f"{path.name} has no figures for {detector.name} with these settings.")


def try_generally(
    result: Generalisation,
    trials: Sequence[Trial],
    seeds: int,
    jobs: int = 1,
    progress: Progress = ignore_progress,
) -> None:
    """Train and score each trial into `result`. A source is left out with the first seed only."""
    detector = result.detector
    first = int(detector.settings.get("seed", 0))
    runs = [
        (trial, first + number)
        for number in range(seeds if "seed" in detector.settings else 1)
        for trial in trials
        if not number or trial.way is not Way.BY_SOURCE
    ]
    outcomes: dict[int, tuple[Model | None, list[_Counted | str]]] = {}
    try:
        for number, outcome in in_processes(partial(_run, detector), runs, jobs):
            outcomes[number] = outcome
            progress(len(outcomes) / len(runs))
    except BrokenExecutor as error:
        raise IctoscopeError(
            "A worker died, perhaps for lack of memory: use fewer jobs."
        ) from error
    for number, (trial, seed) in enumerate(runs):
        model, counts = outcomes[number]
        if model:
            without = "without " * (trial.way is Way.BY_SOURCE)
            name = f"{without}{trial.name} seed {seed}".replace(" ", "-")
            result.models[safe_name(name, result.models)] = model
        for member, counted in zip(trial.test, counts, strict=True):
            if not isinstance(counted, str):
                result.scored.append(Scored(trial, seed, member, *counted))
            elif counted not in result.failures:
                result.failures.append(counted)


_Counted = tuple[list[Event], Overlap, dict[float, Overlap]]


def _run(like: Detector, run: tuple[Trial, int]) -> tuple[Model | None, list[_Counted | str]]:
    """The model; and for each recording of the test, its counts or what went wrong."""
    trial, seed = run
    settings = {name: seed if name == "seed" else value for name, value in like.settings.items()}
    try:
        model = train_model(trial.train, make_detector(like.name, settings))
    except IctoscopeError as error:
        return None, [f"No model could be trained for {trial.name}. {error}"] * len(trial.test)
    outcomes: list[_Counted | str] = []
    for each in (member.labelled for member in trial.test):
        try:
            scores = Scan(each.recording, model, bad=each.bad).run()
        except IctoscopeError as error:
            outcomes.append(str(error))
            continue
        events = [find_events(scores, threshold) for threshold in (None, *THRESHOLDS)]
        own, *curve = (Overlap.of(each, [event.span for event in some]) for some in events)
        outcomes.append((events[0], own, dict(zip(THRESHOLDS, curve, strict=True))))
    return model, outcomes


def _summed(counts: Iterable[tuple[Scored, Overlap]]) -> Figures:
    totals: dict[str, dict[int, Overlap]] = defaultdict(lambda: defaultdict(Overlap))
    for each, overlap in counts:
        for source in {each.member.source, ALL}:
            totals[source][each.seed] += overlap
    names = sorted(totals, key=lambda source: (source == ALL, source))
    return {source: list(totals[source].values()) for source in names}


def _as_json(figures: Figures) -> dict[str, list[dict[str, Any]]]:
    return {
        source: [asdict(each) | {"false_alarms_a_day": each.false_alarms_a_day} for each in seeds]
        for source, seeds in figures.items()
    }
