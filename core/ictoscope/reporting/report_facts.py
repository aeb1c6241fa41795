"""The facts of a report. Only confirmed seizures count, and a model's candidates never do."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ictoscope.analysis.dominant_frequency import dominant_frequency_hz
from ictoscope.analysis.events import find_events, firing_tracks
from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.analysis.omissions import Omission, omission_warnings, omissions
from ictoscope.analysis.scores import Scores
from ictoscope.errors import ModelError
from ictoscope.findings.regions import region_of
from ictoscope.recording.base import Recording
from ictoscope.recording.identity import Identity
from ictoscope.recording.montages.coverage import find_copies
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.reporting.burden import Burden, burden_of
from ictoscope.reporting.model_results import ModelResults
from ictoscope.review.annotation import SEIZURE, Annotation, ClinicalSigns, Status
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import answered, confirmed_seizures, overlapping
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex

BRIEF_S = 10.0

_OPEN_END_S = 10.0  # of a seizure whose end is not marked, this much is described


@dataclass(frozen=True, slots=True)
class Described:
    """A confirmed seizure or an unreviewed candidate. Bands and frequency are always computed."""

    number: int  # from 1, among its own sort
    mark: Annotation
    channels: tuple[str, ...]  # in order of onset, as the file spells them
    channels_computed: bool
    region: str
    bands: tuple[str, ...]
    frequency_hz: float | None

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

    @property
    def can_locate(self) -> bool:
        """One or two channels would be the first to show a seizure wherever it began."""
        return len(self._derivations) > 2

    @cached_property
    def _derivations(self) -> list[Derivation]:
        try:
            return eeg_channels(self.recording, self.review.bad)
        except ModelError:
            return []

    def _described(self, number: int, mark: Annotation) -> Described:
        recording, results = self.recording, self.results
        span = Span(mark.start_s, mark.start_s + (mark.duration_s or _OPEN_END_S))
        channels = mark.channels or _firing(results.scores, "channels", span, results.threshold)
        frequency_hz = None
        if self._derivations:
            frequency_hz = dominant_frequency_hz(recording, self._derivations, span, channels)
        return Described(
            number,
            mark,
            tuple(as_the_file_spells(name, recording.channels) for name in channels),
            # A verdict takes its channels from the candidate.
            not mark.channels or bool(mark.model) or mark.status is Status.CANDIDATE,
            region_of(channels, recording.channels) if self.can_locate else "",
            _firing(results.scores, "bands", span, results.threshold),
            frequency_hz,
        )


def _firing(scores: Scores | None, kind: str, span: Span, threshold: float) -> tuple[str, ...]:
    stretch = next(scores.within(span), None) if scores and scores.track_kind == kind else None
    if not (scores and stretch) or stretch.tracks.max(initial=0) < threshold:
        return ()
    return firing_tracks(scores, stretch.tracks, threshold)
