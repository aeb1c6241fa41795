"""Retraining for one patient, and comparing the new model with the one in use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, takewhile
from statistics import median

from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import find_events
from ictoscope.analysis.memory_cache import held
from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.contract import Setting
from ictoscope.detectors.model import Model
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import ModelError, TrainingError
from ictoscope.evaluation.duplicate_recordings import without_copies
from ictoscope.evaluation.generalisation import THRESHOLDS
from ictoscope.evaluation.overlap import Overlap, false_alarms
from ictoscope.evaluation.splits import inseparable
from ictoscope.findings.bands.marks import general_discriminants
from ictoscope.findings.bands.training import fit_discriminants
from ictoscope.progress import Progress, ignore_progress, part_of
from ictoscope.span import Span, intersection, union, widened

_MOST_FOLDS = 3  # each costs one more training
_UNSURE_S = 10.0  # this near a candidate of the old model, nothing is taken for background
_APART_S = 60.0  # within one recording, what is trained on lies at least this far from the test
_LEAST_BACKGROUND_S = 20.0
MOST_FLAGGED = 0.2  # of the time, outside seizures; with more, candidates run together

Part = tuple[int, Span]  # a recording's place in the list, and a stretch of it
_Proposals = dict[float | None, list[Span]]  # in a recording, by threshold; None is the model's own


@dataclass(frozen=True, slots=True)
class Tally:
    seizures: int = 0
    false_alarms: int = 0
    recorded_s: float = 0.0
    delays_s: tuple[float, ...] = ()  # of each seizure found; negative if the detection came first
    flagged_s: float = 0.0  # in candidates, and away from seizures

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.seizures + other.seizures,
            self.false_alarms + other.false_alarms,
            self.recorded_s + other.recorded_s,
            self.delays_s + other.delays_s,
            self.flagged_s + other.flagged_s,
        )

    @property
    def found(self) -> int:
        return len(self.delays_s)

    @property
    def false_alarms_per_hour(self) -> float:
        return 3600 * self.false_alarms / self.recorded_s

    @property
    def median_delay_s(self) -> float | None:
        return median(self.delays_s) if self.delays_s else None


@dataclass(frozen=True, slots=True)
class Comparison:
    """Both models on the same EEG, each part of which the new one was trained without.

    Attributes:
        old: None if the model in use cannot score these recordings.
        leaky: One recording had to give both training and test seizures, which flatters.
        old_curve, new_curve: The same counts by threshold, from the highest down. They end where
            more than `MOST_FLAGGED` is flagged, since one endless candidate would find every
            seizure and count as no false alarm.
    """

    old: Tally | None
    new: Tally
    leaky: bool
    old_curve: Mapping[float, Tally] = field(default_factory=dict)
    new_curve: Mapping[float, Tally] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Retrained:
    model: Model
    comparison: Comparison | None  # None if there is no second seizure to test on
    notices: Sequence[str]  # of the recordings that were left out

    @property
    def lost(self) -> int:
        """How many fewer seizures the new model found; 0 if the two could not be compared."""
        if not (self.comparison and self.comparison.old):
            return 0
        return max(self.comparison.old.found - self.comparison.new.found, 0)


def retrain(
    labelled: Sequence[Labelled],
    old: Model,
    detector: str,
    settings: Mapping[str, Setting] | None = None,
    progress: Progress = ignore_progress,
) -> Retrained:
    """Train `detector` and the overlays on all the labels, and test it by leaving some out.

    The candidates of `old` that nobody has answered are not learnt from. Raises `TrainingError`.
    """
    notices: list[str] = []
    labelled = without_copies(labelled, notices.append)
    _check_labels(labelled)
    folds, leaky = _folds(labelled)
    count = 3 + 2 * len(folds)
    stages = (part_of(progress, done, count) for done in range(count))

    def train(own: Sequence[Labelled]) -> Model:
        return train_model(own, make_detector(detector, settings), progress=next(stages))

    try:
        proposed = _proposals(old, labelled, next(stages))
    except ModelError:  # the new model is then tested alone
        proposed = []
    # Answered candidates become labels again, since verdicts are laid over what is unknown.
    candidates = [each[None] for each in proposed] or [[]] * len(labelled)
    labelled = [
        replace(each, unknown=[*each.unknown, *(widened(span, _UNSURE_S) for span in spans)])
        for each, spans in zip(labelled, candidates, strict=True)
    ]
    overlays = fit_discriminants(labelled, general_discriminants(), next(stages))
    caches = held([each.cache for each in labelled])
    labelled = [replace(each, cache=cache) for each, cache in zip(labelled, caches, strict=True)]
    model = replace(train(labelled), overlays=overlays)

    before, after = (dict.fromkeys((None, *THRESHOLDS), Tally()) for _ in range(2))
    for parts in folds:
        try:
            held_out = train(_without(labelled, parts))
        except TrainingError:  # what is left over is too little
            return Retrained(model, None, notices)
        tested = _proposals(held_out, [labelled[index] for index, _ in parts], next(stages))
        for (index, span), spans in zip(parts, tested, strict=True):
            for at in spans:
                after[at] += _tally(labelled[index], span, spans[at])
                if proposed:
                    before[at] += _tally(labelled[index], span, proposed[index][at])
    comparison = _comparison(before if proposed else {}, after, leaky=leaky) if folds else None
    validation = _validation(comparison) if comparison else {}
    return Retrained(replace(model, validation=validation), comparison, notices)


def _check_labels(labelled: Sequence[Labelled]) -> None:
    seizures = [span for each in labelled for span in union(each.seizures) if span.duration_s >= 2]
    if not seizures:
        raise TrainingError(
            "Retraining needs at least one confirmed seizure with a start and an end: confirm a"
            " candidate, or mark a seizure yourself."
        )
    recorded_s = sum(span.duration_s for each in labelled for span in each.recording.segments)
    if recorded_s - sum(span.duration_s for span in seizures) < _LEAST_BACKGROUND_S:
        raise TrainingError(
            "These recordings are nearly all seizure: add one of this patient with ordinary EEG."
        )


def _folds(labelled: Sequence[Labelled]) -> tuple[list[list[Part]], bool]:
    """What to test on in each turn: whole recordings if two have seizures, or else stretches."""
    place = {id(each): index for index, each in enumerate(labelled)}
    ictal: list[list[Part]] = []
    others: list[list[Part]] = []
    for block in inseparable(labelled):
        parts = [(place[id(each)], Span(0, each.recording.duration_s)) for each in block]
        (ictal if any(each.seizures for each in block) else others).append(parts)
    if len(ictal) > 1:
        count = min(len(ictal), _MOST_FOLDS)
        return [[*chain(*[*ictal, *others][fold::count])] for fold in range(count)], False
    if len(ictal[0]) > 1:  # the files share their time, or one seizure
        return [], False

    ((index, span),) = ictal[0]
    # Marks close together may be one seizure, so they stay on one side.
    apart = union(widened(s, _APART_S) for s in labelled[index].seizures)
    count = min(len(apart), _MOST_FOLDS)
    firsts = [fold * len(apart) // count for fold in range(1, count)]
    cuts_s = [0, *((apart[i - 1].end_s + apart[i].start_s) / 2 for i in firsts), span.end_s]
    folds = [[(index, Span(*cuts_s[f : f + 2])), *chain(*others[f::count])] for f in range(count)]
    return (folds if count > 1 else []), True


def _without(labelled: Sequence[Labelled], parts: list[Part]) -> list[Labelled]:
    kept, tested = [], dict(parts)
    for index, each in enumerate(labelled):
        if (span := tested.get(index)) is None:
            kept.append(each)
        elif span != Span(0, each.recording.duration_s):
            near = widened(span, _APART_S / 2)
            seizures = [s for s in each.seizures if not s.overlaps(near)]
            rejected = [s for s in each.rejected if not s.overlaps(near)]
            unknown = [*each.unknown, *each.rejected, near]
            kept.append(replace(each, seizures=seizures, rejected=rejected, unknown=unknown))
    return kept


def _proposals(model: Model, labelled: Sequence[Labelled], progress: Progress) -> list[_Proposals]:
    found = []
    for done, each in enumerate(labelled):
        scan = Scan(each.recording, model, bad=each.bad, cache=each.cache)
        scores = scan.run(part_of(progress, done, len(labelled)))
        found.append({at: [e.span for e in find_events(scores, at)] for at in (None, *THRESHOLDS)})
    return found


def _tally(labelled: Labelled, within: Span, proposed: Sequence[Span]) -> Tally:
    seizures = [span for span in union(labelled.seizures) if span.overlaps(within)]
    own = [span for span in proposed if within.start_s <= span.start_s < within.end_s]
    firsts = ((s, next(filter(s.overlaps, proposed), None)) for s in seizures)
    return Tally(
        len(seizures),
        len(false_alarms(labelled, own)),
        sum(
            min(segment.end_s, within.end_s) - max(segment.start_s, within.start_s)
            for segment in labelled.recording.segments
            if segment.overlaps(within)
        ),
        tuple(first.start_s - seizure.start_s for seizure, first in firsts if first),
        Overlap.of(labelled, intersection(proposed, [within])).background_flagged_s,
    )


def _comparison(
    old: Mapping[float | None, Tally], new: Mapping[float | None, Tally], *, leaky: bool
) -> Comparison:
    def curve(tallies: Mapping[float | None, Tally]) -> dict[float, Tally]:
        known = ((at, tallies[at]) for at in reversed(THRESHOLDS) if at in tallies)
        return dict(takewhile(lambda p: p[1].flagged_s <= MOST_FLAGGED * p[1].recorded_s, known))

    return Comparison(old.get(None), new[None], leaky, curve(old), curve(new))


def _validation(comparison: Comparison) -> dict[str, float | str]:
    new = comparison.new
    return {
        "method": "stretches of one recording (leaky)" if comparison.leaky else "whole recordings",
        "seizures": new.seizures,
        "found": new.found,
        "false_alarms_per_hour": round(new.false_alarms_per_hour, 2),
        "hours": round(new.recorded_s / 3600, 2),
    }
