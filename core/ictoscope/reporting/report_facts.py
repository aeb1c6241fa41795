"""The facts of a report. Only confirmed seizures count, and a model's candidates never do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.description.words import Description
from ictoscope.analysis.events import find_events
from ictoscope.analysis.omissions import Omission, omission_warnings, omissions
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.identity import Identity
from ictoscope.recording.montages.coverage import find_copies
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.reporting.burden import Burden, burden_of
from ictoscope.reporting.model_results import ModelResults
from ictoscope.review.annotation import SEIZURE, Annotation, ClinicalSigns, Status
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import answered, confirmed_seizures, overlapping
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex

BRIEF_S = 10.0


@dataclass(frozen=True, slots=True)
class Described:
    """A confirmed seizure or an unreviewed candidate. Its description is always computed."""

    number: int  # from 1, among its own sort
    mark: Annotation
    channels: tuple[str, ...]  # those of its onset, as the file spells them
    channels_computed: bool
    description: Description

    @property
    def confirmed(self) -> bool:
        return self.mark.status is Status.CONFIRMED

    @property
    def brief(self) -> bool:
        mark = self.mark
        short = mark.duration_s is not None and mark.duration_s < BRIEF_S - 1e-6
        return self.confirmed and short and mark.clinical_signs is not ClinicalSigns.YES


@dataclass(frozen=True)
class Facts:
    """Each is worked out when it is first asked for; the descriptions read samples."""

    recording: Recording
    review: Review
    results: ModelResults

    @cached_property
    def identity(self) -> Identity:
        return self.recording.identity

    @cached_property
    def candidates(self) -> dict[Status, list[Annotation]]:
        scores = self.results.scores
        events = find_events(scores, self.results.threshold) if scores else []
        return answered(self.review.marks, events)

    @cached_property
    def seizures(self) -> list[Described]:
        marks = confirmed_seizures(self.review.marks)
        return [self._described(number, mark) for number, mark in enumerate(marks, start=1)]

    @cached_property
    def unreviewed(self) -> list[Described]:
        marks = self.candidates[Status.CANDIDATE]
        return [self._described(number, mark) for number, mark in enumerate(marks, start=1)]

    @cached_property
    def burden(self) -> Burden:
        return burden_of((each.mark.span for each in self.seizures), self.recording.segments)

    @property
    def overlapping_numbers(self) -> list[int]:
        """The seizures that one rater has marked over each other, perhaps by mistake."""
        groups = overlapping(each.mark for each in self.seizures)
        doubled = {mark.id for group in groups if group[1:] for mark in group}
        return [each.number for each in self.seizures if each.mark.id in doubled]

    @property
    def unproposed(self) -> int:
        """How many of the confirmed seizures no candidate touches."""
        proposed = SpanIndex(self.candidates[Status.CONFIRMED], lambda mark: mark.span)
        return sum(not proposed.touching(each.mark.span) for each in self.seizures)

    @property
    def seen_share(self) -> float:
        """Of the recorded time, what any rater has had on the screen."""
        return min(burden_of(self.review.seen, self.recording.segments).share, 1.0)

    @property
    def raters(self) -> list[str]:
        marks = (mark for mark in self.review.marks if mark.status is not Status.CANDIDATE)
        return sorted({mark.rater for mark in marks if mark.kind == SEIZURE and mark.rater})

    @property
    def warnings(self) -> list[str]:
        own = [*self.recording.warnings, *omission_warnings(self.omitted)]
        return list(dict.fromkeys([*own, *self.results.warnings]))

    @cached_property
    def omitted(self) -> Sequence[Omission]:
        """The channels that were not analysed."""
        if self.results.omitted is not None:
            return self.results.omitted
        return omissions(self.recording.channels, self.review.bad, find_copies(self.recording))

    def describe(self, progress: Progress) -> None:
        """Read now, and in a way that can be cancelled, all that the descriptions need."""
        marks = [*confirmed_seizures(self.review.marks), *self.candidates[Status.CANDIDATE]]
        for done, mark in enumerate(marks):
            progress(done / len(marks))
            self._describe(mark.span)

    @cached_property
    def _describe(self) -> Callable[[Span], Description]:
        return cache(Describer(self.recording, self.review.bad).describe)

    def _described(self, number: int, mark: Annotation) -> Described:
        description = self._describe(mark.span)
        # A verdict takes its channels from the candidate, in the order in which the model fired.
        own = bool(mark.channels) and not mark.model and mark.status is not Status.CANDIDATE
        names = mark.channels if own else description.channels
        spelt = tuple(as_the_file_spells(name, self.recording.channels) for name in names)
        return Described(number, mark, spelt, not own, description)
