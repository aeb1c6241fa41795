"""One patient's seizures over several recordings."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import pairwise

from ictoscope.analysis.cache import Cache
from ictoscope.arrays import Floats
from ictoscope.detectors.model import Model
from ictoscope.errors import RecordingError
from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.progress import Progress, ignore_progress, part_of
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.notices import Notice
from ictoscope.reporting.model_results import ModelResults, analyse
from ictoscope.reporting.report_facts import Described, Facts
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Entry, Workspace
from ictoscope.span import Span

_HOUR = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class Tally:
    """Of one day, or of one hour of the day. A seizure belongs wholly to that of its onset."""

    recorded_s: float
    seizures: int
    seizure_s: float


@dataclass(frozen=True)
class Summary:
    """Recordings whose start is unknown count in the totals, but in no day and no hour."""

    patient: str
    recordings: Sequence[Facts]  # in order of time

    @property
    def seizures(self) -> list[tuple[Facts, Described]]:
        return [(facts, each) for facts in self.recordings for each in facts.seizures]

    @property
    def durations_s(self) -> list[float]:
        return [each.mark.duration_s for _, each in self.seizures if each.mark.duration_s]

    @property
    def by_day(self) -> dict[date, Tally]:
        """The calendar days on which anything was recorded, in order."""
        days = sorted({hour.date() for hour in self._hours})
        return {day: _sum([t for h, t in self._hours.items() if h.date() == day]) for day in days}

    @property
    def by_hour(self) -> list[Tally]:
        return [_sum([t for h, t in self._hours.items() if h.hour == hour]) for hour in range(24)]

    @property
    def overlap(self) -> bool:
        """Whether two recordings cover the same time, as a clip and its source do."""
        recordings = (facts.recording for facts in self.recordings)
        spans = sorted(
            (each.start + timedelta(seconds=part.start_s), timedelta(seconds=part.duration_s))
            for each in recordings
            if each.start
            for part in each.segments
        )
        slack = timedelta(seconds=1)  # headers give whole seconds
        return any(
            start + length > after + slack for (start, length), (after, _) in pairwise(spans)
        )

    @cached_property
    def anonymizer(self) -> Anonymizer:
        """One for all, since a note on one recording may name whom only another's header does."""
        first, *other = (facts.recording for facts in self.recordings)
        names = [self.patient, *(facts.review.patient for facts in self.recordings)]
        return Anonymizer(first, names, other)

    def day_number(self, moment: date | datetime) -> int:
        """From 1, the first day recorded."""
        return moment.toordinal() - min(self._hours).toordinal() + 1

    @cached_property
    def _hours(self) -> dict[datetime, Tally]:
        recorded_s: dict[datetime, float] = {}
        onsets: dict[datetime, list[Span]] = {}
        for facts in self.recordings:
            if (start := facts.recording.start) is None:
                continue
            for segment in facts.recording.segments:
                now, end = (start + timedelta(seconds=t) for t in (segment.start_s, segment.end_s))
                while now < end:
                    hour = _hour_of(now)
                    seconds = (min(hour + _HOUR, end) - now).total_seconds()
                    recorded_s[hour], now = recorded_s.get(hour, 0) + seconds, hour + _HOUR
            for each in facts.seizures:
                hour = _hour_of(start + timedelta(seconds=each.mark.start_s))
                onsets.setdefault(hour, []).append(each.mark.span)
        return {
            hour: Tally(recorded_s.get(hour, 0), len(own), sum(span.duration_s for span in own))
            for hour in recorded_s.keys() | onsets.keys()
            for own in [onsets.get(hour, [])]
        }


def summarise(
    patient: str,
    sources: Sequence[Entry | Recording],
    workspace: Workspace | None,
    model: Model,
    progress: Progress = ignore_progress,
) -> Summary:
    """A recording whose file has gone still gives its confirmed seizures."""
    keys = {_opened(each, workspace): each.key for each in sources if isinstance(each, Entry)}
    recordings = [*keys, *(each for each in sources if isinstance(each, Recording))]
    found, recordings = [], workspace.as_stays(recordings) if workspace else recordings
    for done, recording in enumerate(recordings):
        key = keys.get(recording) or (workspace.find(recording) if workspace else None)
        review = Review.stored(workspace, key) if workspace and key else Review()
        if isinstance(recording, _Absent):
            results = ModelResults(
                model, 0, refusal="Its file is no longer where it was last opened."
            )
        else:
            results = analyse(
                recording,
                model,
                bad=review.bad,
                cache=Cache(recording, key) if key else None,
                progress=part_of(progress, done, len(recordings)),
            )
        found.append(Facts(recording, review, results))
    return Summary(patient, sorted(found, key=lambda facts: facts.recording.start or datetime.max))


class _Absent(Recording):
    """What the workspace remembers of a file. Where it paused is not known."""

    def __init__(self, entry: Entry) -> None:
        segments = [Span(0, entry.duration_s)]
        super().__init__(path=entry.path, start=entry.start, channels=(), segments=segments)

    def _read(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats:
        raise RecordingError(f"{self.name} was not found.")

    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        return [], []


def _opened(entry: Entry, workspace: Workspace | None) -> Recording:
    """Another recording may have taken the file's place."""
    try:
        recording = open_recording(entry.path) if entry.path else None
        same = recording and workspace and workspace.find(recording) == entry.key
    except RecordingError:
        return _Absent(entry)
    return recording if recording and same else _Absent(entry)


def _hour_of(moment: datetime) -> datetime:
    return moment.replace(minute=0, second=0, microsecond=0)


def _sum(tallies: Sequence[Tally]) -> Tally:
    return Tally(
        sum(each.recorded_s for each in tallies),
        sum(each.seizures for each in tallies),
        sum(each.seizure_s for each in tallies),
    )
