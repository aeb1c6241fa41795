"""The facts of a report. Only confirmed seizures count, and a model's candidates never do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress

from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.description.words import Description
from ictoscope.analysis.events import find_events
from ictoscope.analysis.omissions import Omission, omission_warnings, omissions
from ictoscope.exchange.file_notes import NoteMeanings
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.identity import Identity
from ictoscope.recording.montages.coverage import find_copies
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.reporting.burden import Burden, burden_of
from ictoscope.reporting.model_results import ModelResults
from ictoscope.reporting.other_marks import OtherMarks
from ictoscope.reporting.status import StatusFindings, brief_ids, status_of
from ictoscope.review.annotation import SEIZURE, Annotation, Status
from ictoscope.review.queue_rows import open_notes
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import answered, answering, confirmed_seizures, indexed
from ictoscope.span import Span


@dataclass(frozen=True, slots=True)
class Described:
    """A confirmed seizure or an unreviewed candidate. Its description is always computed."""

    number: int  # from 1, among its own sort
    mark: Annotation
    channels: tuple[str, ...]  # those of its onset, as the file spells them
    channels_computed: bool
    description: Description
    brief: bool = False

    @property
    def confirmed(self) -> bool:
        return self.mark.status is Status.CONFIRMED


@dataclass(frozen=True)
class Facts:
    """Each is worked out when it is first asked for; the descriptions read samples."""

    recording: Recording
    review: Review
    results: ModelResults

    @property
    def identity(self) -> Identity:
        return self.recording.identity

    @property
    def synthetic(self) -> bool:
        return "synthetic" in self.recording.patient.lower()

    @cached_property
    def candidates(self) -> dict[Status, list[Annotation]]:
        """With those that only the model's own threshold gives, if the chosen one is stricter."""
        return {
            status: sorted([*marks, *self.held_back[status]], key=lambda mark: mark.span)
            for status, marks in self._at_threshold.items()
        }

    @property
    def candidate_count(self) -> int:
        return sum(map(len, self.candidates.values()))

    @cached_property
    def held_back(self) -> dict[Status, list[Annotation]]:
        """What the model's own threshold adds, so that a strict one cannot hide open work."""
        scores = self.results.scores
        if not scores or self.results.threshold <= scores.rule.threshold:
            return {status: [] for status in Status}
        usual = answered(self.review.marks, find_events(scores))
        return {
            status: [mark for mark in usual[status] if not shown.touching(mark.span)]
            for status in Status
            for shown in [indexed(self._at_threshold[status])]
        }

    @cached_property
    def seizures(self) -> list[Described]:
        marks = confirmed_seizures(self.review.marks)
        brief = brief_ids(marks)
        return [self._described(n, mark, brief=mark.id in brief) for n, mark in enumerate(marks, 1)]

    @cached_property
    def unreviewed(self) -> list[Described]:
        marks = self.candidates[Status.CANDIDATE]
        return [self._described(number, mark) for number, mark in enumerate(marks, start=1)]

    @cached_property
    def open_notes(self) -> list[Annotation]:
        """The file's seizure notes and button presses that are rows of the queue, and open."""
        recording, marks = self.recording, self.review.marks
        notes = indexed(NoteMeanings(recording.annotations, recording.duration_s).to_review)
        others = indexed([*confirmed_seizures(marks), *self.candidates[Status.CANDIDATE]])
        return list(compress(notes.items, open_notes(notes, others, answering(marks))))

    @cached_property
    def burden(self) -> Burden:
        return burden_of((each.mark.span for each in self.seizures), self.recording.segments)

    @cached_property
    def status(self) -> StatusFindings:
        return status_of([each.mark for each in self.seizures], self.recording.segments)

    @cached_property
    def others(self) -> OtherMarks:
        return OtherMarks.among(self.review.marks)

    @property
    def incomplete(self) -> bool:
        """Whether there is something that may be a seizure, and that nobody has answered."""
        unanswered = self.candidates[Status.CANDIDATE] or self.others.misfiled or self.open_notes
        return bool(unanswered or (self.results.refusal and not self.review.read_whole))

    @property
    def seizure_free(self) -> bool:
        return self.review.seizure_free and not self.incomplete

    @property
    def pending(self) -> bool:
        """No seizure is confirmed, and yet it cannot be said that there is none."""
        return not (self.seizures or self.seizure_free)

    @property
    def untimed(self) -> bool:
        """There are seizures, and none has a marked end, so their time is not known."""
        return bool(self.seizures) and not any(each.mark.duration_s for each in self.seizures)

    @property
    def unproposed(self) -> int:
        """How many of the confirmed seizures no candidate touches."""
        proposed = indexed(self.candidates[Status.CONFIRMED])
        return sum(not proposed.touching(each.mark.span) for each in self.seizures)

    @property
    def seen_share(self) -> float:
        """Of the recorded time, what any rater has had on the screen."""
        return min(burden_of(self.review.seen, self.recording.segments).share, 1.0)

    @property
    def raters(self) -> list[str]:
        marks = (mark for mark in self.review.marks if mark.status is not Status.CANDIDATE)
        judging = {mark.rater for mark in marks if mark.kind == SEIZURE}
        return sorted({*judging, *self.review.vouching} - {""})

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
    def _at_threshold(self) -> dict[Status, list[Annotation]]:
        scores = self.results.scores
        events = find_events(scores, self.results.threshold) if scores else []
        return answered(self.review.marks, events)

    @cached_property
    def _describe(self) -> Callable[[Span], Description]:
        return cache(Describer(self.recording, self.review.bad).describe)

    def _described(self, number: int, mark: Annotation, *, brief: bool = False) -> Described:
        description = self._describe(mark.span)
        names = mark.own_channels or description.channels
        spelt = tuple(as_the_file_spells(name, self.recording.channels) for name in names)
        return Described(number, mark, spelt, not mark.own_channels, description, brief)
