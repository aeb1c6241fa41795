"""Where each file of a stay lies on the one time axis, and which of them run on into the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, auto

from ictoscope.recording.base import Part, Recording
from ictoscope.recording.formats.edf.pauses import ROUNDING_S
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.span import Span
from ictoscope.wording import natural_order

_WHOLE_SECOND_S = 1 - 1e-4


class Overlaps(Enum):
    """What is done with a file that begins before another has ended."""

    TRIM = auto()  # the clocks are right, and the later file repeats some EEG
    SHIFT = auto()  # a clock is wrong, and the later file follows the earlier


@dataclass(frozen=True, slots=True)
class Piece:
    """A file's gap-free stretch, as far as the stay shows it."""

    part: int
    segment: int  # the file's own
    skip_s: float  # how much of that is left out at its beginning
    span: Span  # in the stay


@dataclass(slots=True)
class Timeline:
    """The files in order. One that is trimmed away altogether is not among them.

    Attributes:
        segments: The pieces of each gap-free stretch.
        overlaps: Each earlier and later file that overlap, and by how many seconds.
        rounded: The files that are taken to touch the one before, as their starts are not exact.
    """

    start: datetime | None
    parts: list[Part] = field(default_factory=list)
    segments: list[list[Piece]] = field(default_factory=list)
    overlaps: list[tuple[Recording, Recording, float]] = field(default_factory=list)
    rounded: list[Recording] = field(default_factory=list)

    @property
    def end_s(self) -> float:
        return self.segments[-1][-1].span.end_s if self.segments else 0.0

    def add(self, recording: Recording, offset_s: float, *, runs_on: bool) -> None:
        """What lies before the present end is left out."""
        for index, own in enumerate(recording.segments):
            # To the nanosecond, so that the errors of sums do not gather from file to file.
            start_s, end_s = round(offset_s + own.start_s, 9), round(offset_s + own.end_s, 9)
            span = Span(max(start_s, self.end_s), end_s)
            if span.duration_s > 1e-6:
                skip_s = span.start_s - start_s
                if not (runs_on and span.start_s <= self.end_s + 1e-6):
                    self.segments.append([])
                self.segments[-1].append(Piece(len(self.parts), index, skip_s, span))
                runs_on = False
        self.parts.append(Part(recording, offset_s))


def in_order(recordings: Sequence[Recording]) -> list[tuple[float, Recording]]:
    """By their starts, each with its own in seconds; but by name, if any of them has none."""
    named = sorted(recordings, key=lambda each: natural_order(str(each.path or "")))
    if len(starts := [each.start for each in named if each.start]) < len(named):
        return [(0.0, each) for each in named]
    if all(each.utc_offset is not None for each in named):
        ahead = (each.utc_offset or timedelta() for each in named)
        starts = [start - by for start, by in zip(starts, ahead, strict=True)]
    first = min(starts)
    times_s = [(start - first).total_seconds() for start in starts]
    return sorted(zip(times_s, named, strict=True), key=lambda each: each[0])


def lay_out(recordings: Sequence[Recording], overlaps: Overlaps = Overlaps.TRIM) -> Timeline:
    """Files with no start are put end to end, with a break of no length between them."""
    ordered, dated = in_order(recordings), all(each.start for each in recordings)
    timeline = Timeline(ordered[0][1].start if dated else None)
    # By the files' own clocks. It is counted on in samples, so rounded starts cannot add up.
    stated_end_s, last, exact = 0.0, None, True
    for stated_s, recording in ordered:
        late_s = stated_s - stated_end_s
        exact_too = exact and _starts_exactly(recording)
        slack_s = ROUNDING_S if exact_too else _WHOLE_SECOND_S
        touches = bool(last and dated and abs(late_s) <= slack_s)
        overlapping = bool(last and dated and late_s < -slack_s)
        if last and overlapping:
            timeline.overlaps.append((last, recording, min(-late_s, recording.duration_s)))
        if touches and abs(late_s) > ROUNDING_S:
            timeline.rounded.append(recording)

        if overlapping and overlaps is Overlaps.TRIM:
            if stated_s + recording.duration_s <= stated_end_s + ROUNDING_S:
                continue
            timeline.add(recording, stated_s, runs_on=True)
        else:
            offset_s = timeline.end_s if touches else max(stated_s, timeline.end_s)
            timeline.add(recording, offset_s, runs_on=touches)
        stated_end_s = (stated_end_s if touches else stated_s) + recording.duration_s
        last, exact = recording, exact if touches else _starts_exactly(recording)
    return timeline


def _starts_exactly(recording: Recording) -> bool:
    """Plain EDF, and several recorders' own formats, give a start only to the whole second."""
    if isinstance(recording, EdfRecording):
        return any(signal.holds_annotations for signal in recording.header.signals)
    return bool(recording.start and recording.start.microsecond)
