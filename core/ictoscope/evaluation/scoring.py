"""SzCORE's event and sample figures, through timescoring, and latency."""

import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ictoscope.errors import AnnotationError
from ictoscope.limits import MAX_DAYS, MAX_DURATION_S
from ictoscope.recording.clock import DAY_S
from ictoscope.span import Span, union

FIGURES = ("sensitivity", "precision", "f1", "false_alarms_per_24h")
_RATE_HZ = 10  # timescoring's own for events


@dataclass(frozen=True, slots=True)
class Counts:
    """Counts of events, or of seconds. A figure is None where it would divide by zero."""

    reference: int = 0
    found: int = 0
    false_alarms: int = 0
    recorded_s: float = 0.0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(
            self.reference + other.reference,
            self.found + other.found,
            self.false_alarms + other.false_alarms,
            self.recorded_s + other.recorded_s,
        )

    @property
    def sensitivity(self) -> float | None:
        return _ratio(self.found, self.reference)

    @property
    def precision(self) -> float | None:
        return _ratio(self.found, self.found + self.false_alarms)

    @property
    def f1(self) -> float | None:
        return _ratio(2 * self.found, self.found + self.reference + self.false_alarms)

    @property
    def false_alarms_per_24h(self) -> float | None:
        return _ratio(self.false_alarms * DAY_S, self.recorded_s)


@dataclass(frozen=True, slots=True)
class Score:
    """Detections against a reference. Add the scores of one patient's recordings with `+`.

    Attributes:
        event: By events. It has the counts `reference`, `found` and `false_alarms`, and the
            figures `sensitivity`, `precision`, `f1` (all 0 to 1) and `false_alarms_per_24h`.
        sample: The same, by seconds.
        latencies_s: For each seizure found, from its onset to its first detection's. It is
            negative where the detection begins first.
    """

    event: Counts = field(default_factory=Counts)
    sample: Counts = field(default_factory=Counts)
    latencies_s: tuple[float, ...] = ()

    def __add__(self, other: "Score") -> "Score":
        latencies_s = self.latencies_s + other.latencies_s
        return Score(self.event + other.event, self.sample + other.sample, latencies_s)

    @property
    def median_latency_s(self) -> float | None:
        return statistics.median(self.latencies_s) if self.latencies_s else None


def score_events(
    reference: Iterable[Span],
    detections: Iterable[Span],
    duration_s: float,
    recorded_s: float | None = None,
) -> Score:
    """Score one recording. `recorded_s`, its length without gaps, is what rates are counted in."""
    from timescoring.annotations import Annotation
    from timescoring.scoring import EventScoring, SampleScoring

    if not 1 <= duration_s <= MAX_DURATION_S:
        raise AnnotationError(f"Only a recording of 1 s to {MAX_DAYS} days can be scored.")
    # timescoring needs events in order, and shortens one that holds another.
    seizures, detected = (union(_within(spans, duration_s)) for spans in (reference, detections))
    ours, theirs = (
        Annotation([(s.start_s, s.end_s) for s in spans], _RATE_HZ, round(duration_s * _RATE_HZ))
        for spans in (seizures, detected)
    )
    rules = EventScoring.Parameters()
    event, sample = (
        Counts(int(each.refTrue), int(each.tp), int(each.fp), recorded_s or duration_s)
        for each in (EventScoring(ours, theirs, rules), SampleScoring(ours, theirs))
    )
    return Score(event, sample, _latencies_s(seizures, detected, rules))


def as_json(score: Score) -> dict[str, Any]:
    names = ("reference", "found", "false_alarms", *FIGURES)
    return {
        "recorded_s": score.event.recorded_s,
        "event": {name: getattr(score.event, name) for name in names},
        "sample": {name: getattr(score.sample, name) for name in names},
        "median_latency_s": score.median_latency_s,
        "latencies_s": [round(latency_s, 3) for latency_s in score.latencies_s],
    }


def mean_over(patients: Iterable[Counts], figure: str) -> float | None:
    """As SzCORE averages: every patient for whom the figure is defined counts the same."""
    values = [value for counts in patients if (value := getattr(counts, figure)) is not None]
    return statistics.fmean(values) if values else None


def summary(patients: Mapping[str, Score]) -> dict[str, Any]:
    """Each patient's figures, their means, and the figures of all recordings as one."""
    means = {
        level: {f: mean_over((getattr(s, level) for s in patients.values()), f) for f in FIGURES}
        for level in ("event", "sample")
    }
    return {
        "mean": means,
        "pooled": as_json(sum(patients.values(), Score())),
        "patients": {name: as_json(score) for name, score in patients.items()},
    }


def _within(spans: Iterable[Span], duration_s: float) -> Iterable[Span]:
    for span in spans:
        if not (0 <= span.start_s <= duration_s and span.start_s <= span.end_s):
            raise AnnotationError(
                f"The event from {span.start_s:g} to {span.end_s:g} s does not lie in a recording"
                f" of {duration_s:g} s."
            )
        yield Span(span.start_s, min(span.end_s, duration_s))


def _latencies_s(seizures: list[Span], detected: list[Span], rules: Any) -> tuple[float, ...]:
    """Seizures merge as they do for the event figures, but a long one has only one onset."""
    joined: list[Span] = []
    for span in seizures:
        if joined and span.start_s - joined[-1].end_s < rules.minDurationBetweenEvents:
            joined[-1] = Span(joined[-1].start_s, span.end_s)
        else:
            joined.append(span)
    latencies_s = []
    for span in joined:
        allowed = Span(span.start_s - rules.toleranceStart, span.end_s + rules.toleranceEnd)
        if first := next(filter(allowed.overlaps, detected), None):
            latencies_s.append(first.start_s - span.start_s)
    return tuple(latencies_s)


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
