"""Counting candidates against seizures by plain overlap, with none of SzCORE's merging."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from operator import add

from ictoscope.analysis.training import Labelled
from ictoscope.recording.clock import DAY_S
from ictoscope.span import Span, intersection, uncovered, union

MARGIN_S = 10.0  # this near a seizure is neither seizure nor background


@dataclass(frozen=True, slots=True)
class Overlap:
    seizures: int = 0
    found: int = 0
    split: int = 0  # seizures that came as more than one candidate
    false_alarms: int = 0
    seizure_s: float = 0.0
    seizure_flagged_s: float = 0.0
    background_s: float = 0.0
    background_flagged_s: float = 0.0

    def __add__(self, other: "Overlap") -> "Overlap":
        return Overlap(*map(add, astuple(self), astuple(other)))

    @property
    def false_alarms_a_day(self) -> float | None:
        return DAY_S * self.false_alarms / self.background_s if self.background_s else None

    @classmethod
    def of(cls, labelled: Labelled, candidates: Sequence[Span]) -> "Overlap":
        recording, seizures = labelled.recording, union(labelled.seizures)
        elsewhere = uncovered(_excused(labelled), recording.duration_s)
        background = intersection(recording.segments, elsewhere)
        touching = [sum(map(seizure.overlaps, candidates)) for seizure in seizures]
        return cls(
            len(seizures),
            sum(count > 0 for count in touching),
            sum(count > 1 for count in touching),
            len(false_alarms(labelled, candidates)),
            _total_s(seizures),
            _total_s(intersection(seizures, candidates)),
            _total_s(background),
            _total_s(intersection(background, candidates)),
        )


def false_alarms(labelled: Labelled, candidates: Iterable[Span]) -> list[Span]:
    excused = _excused(labelled)
    return [span for span in candidates if not any(map(span.overlaps, excused))]


def misses(labelled: Labelled, candidates: Sequence[Span]) -> list[Span]:
    return [span for span in union(labelled.seizures) if not any(map(span.overlaps, candidates))]


def _excused(labelled: Labelled) -> list[Span]:
    return [Span(max(s.start_s - MARGIN_S, 0), s.end_s + MARGIN_S) for s in labelled.seizures]


def _total_s(spans: Iterable[Span]) -> float:
    return sum(span.duration_s for span in spans)
