"""What every recording offers, whatever its format."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.errors import RecordingError
from ictoscope.limits import check_limits
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.identification.corrections import (
    Corrections,
    recording_digest,
    save_corrections,
)
from ictoscope.recording.identification.outcome import identified
from ictoscope.recording.identity import Identity
from ictoscope.recording.notices import Notice, Topic, about
from ictoscope.recording.resampling import Resampler
from ictoscope.span import Span


@dataclass(frozen=True, slots=True, order=True)
class Marker:
    """An annotation that the recording's own file holds."""

    onset_s: float
    duration_s: float
    text: str


@dataclass(frozen=True, slots=True)
class Part:
    """One file of a recording. Add `offset_s` to a time in the file for that in the whole."""

    recording: "Recording"
    offset_s: float

    @property
    def span(self) -> Span:
        return Span(self.offset_s, self.offset_s + self.recording.duration_s)


@dataclass(frozen=True, slots=True)
class Absence:
    """A time in which some channels were not recorded, although others were."""

    span: Span
    channels: frozenset[int]


class Recording(ABC):
    """An EEG recording, read by ranges and never written to.

    Time is in seconds from the first sample, gaps included.

    Attributes:
        path: The file; None for a recording in memory, and for one of several `parts`.
        start: The clock time of the first sample, or None where the file does not say.
        utc_offset: How far the clock of `start` is ahead of UTC, where the file says.
        channels: The stored signals, in the file's order.
        corrections: What the reader has corrected of them.
        digest: What a correction of this recording alone knows it by.
        segments: The gap-free stretches, in order.
        absences: In order. `read_mirrored` gives zeros there, which a `Mixer` does not use.
        patient: The header's patient field, which may identify a person.
        identity: The patient's name, code, sex and birth date, from wherever the format has them.
        files: Every file that the recording is read from, beginning with `path`.
        notices: What is odd about the file. Reading `annotations` may add to it.
    """

    def __init__(
        self,
        *,
        path: Path | None,
        start: datetime | None,
        channels: Sequence[Channel],
        segments: Sequence[Span],
        utc_offset: timedelta | None = None,
        patient: str = "",
        identity: Identity | None = None,
        companions: Sequence[Path] = (),
        notices: Sequence[Notice] = (),
    ) -> None:
        self.path = path
        self.start = start
        self.utc_offset = utc_offset
        self.segments = tuple(segments)
        self.absences: tuple[Absence, ...] = ()
        self.patient = patient
        self.identity = identity or Identity.parse(patient)
        self.files = tuple(dict.fromkeys([path, *companions])) if path else ()
        check_limits(self.name, len(channels), [c.rate_hz for c in channels], self.duration_s)
        self.digest = recording_digest(path, start, patient)
        known, self.corrections, remarks = self._identified(channels)
        self.channels = known
        self.notices = (*notices, *about(Topic.CHANNELS, remarks))
        self._markers: tuple[Marker, ...] | None = None

    @property
    def name(self) -> str:
        return self.path.name if self.path else "The recording"

    @property
    def parts(self) -> tuple[Part, ...]:
        """The files that are joined in it, in order of time; or else just itself."""
        return (Part(self, 0.0),)

    def part_at(self, time_s: float) -> Part:
        """The file that is shown at a time. A gap belongs to the file before it."""
        return self.parts[0]

    def around(self, span: Span) -> "Recording":
        """With the same times, but only the files that `span` touches, and their channels."""
        return self

    def laid_end_to_end(self, segment: int) -> Sequence[tuple["Recording", int]] | None:
        """The files' own segments that a segment consists of; None if one is not whole in it."""
        return [(self, segment)]

    @property
    def folder(self) -> Path | None:
        first = self.parts[0].recording.path
        return first and first.parent

    @property
    def stem(self) -> str:
        """What the names of files that are made from it begin with."""
        return self.path.stem if self.path else self.folder.name if self.folder else ""

    @property
    def warnings(self) -> tuple[str, ...]:
        """The words of `notices`."""
        return tuple(notice.text for notice in self.notices)

    @property
    def duration_s(self) -> float:
        return self.segments[-1].end_s if self.segments else 0.0

    @property
    def recorded_s(self) -> float:
        """The duration without the gaps."""
        return sum(segment.duration_s for segment in self.segments)

    @property
    def gaps(self) -> tuple[Span, ...]:
        pauses = (Span(a.end_s, b.start_s) for a, b in pairwise(self.segments))
        return tuple(pause for pause in pauses if pause.duration_s > 0)

    @property
    def annotations(self) -> tuple[Marker, ...]:
        """The file's own annotations, in order. The first call may scan the whole file."""
        return self.load_annotations()

    def load_annotations(self, progress: Progress = ignore_progress) -> tuple[Marker, ...]:
        if self._markers is None:
            markers, notices = self._scan_annotations(progress)
            self.notices = tuple(dict.fromkeys([*self.notices, *notices]))
            self._markers = tuple(sorted(markers, key=lambda marker: marker.onset_s))
        return self._markers

    def correct(self, corrections: Corrections) -> None:
        """Store them. They hold from the next time that it is opened."""
        save_corrections([(self.channels, self.digest, corrections)])

    def clock_at(self, time_s: float) -> datetime | None:
        return self.start and self.start + timedelta(seconds=time_s)

    def read(self, channel: int, start_s: float, end_s: float) -> Floats:
        """One channel's float32 samples from `start_s` up to `end_s`, at its own rate.

        Where nothing was recorded (in a gap, past either end, or while it was absent) they are NaN.
        """
        channel = range(len(self.channels))[channel]  # -1 is the last, in a stay too
        rate_hz = self.channels[channel].rate_hz
        first = _index(start_s, rate_hz)
        samples = np.full(max(_index(end_s, rate_hz) - first, 0), np.nan, np.float32)
        for segment in self.segments_in(Span(start_s, end_s)):
            shift = _index(self.segments[segment].start_s, rate_hz) - first
            low = max(-shift, 0)
            high = min(self.length(segment, rate_hz), len(samples) - shift)
            if high > low:
                samples[low + shift : high + shift] = self._read(segment, [channel], low, high)[0]
            for begin, end, absent in self.absent_in(segment, rate_hz, low, high):
                if channel in absent:
                    samples[begin + shift : end + shift] = np.nan
        return samples

    def to_mne(self, start_s: float = 0.0, end_s: float | None = None) -> Any:
        """The recording, or a range of it, as an `mne.io.Raw` in memory.

        Gaps become zeros under a `BAD_ACQ_SKIP` annotation, so that times stay true, and so does
        an absent channel, under `BAD_ABSENT`. MNE has one rate, so slower channels are resampled to
        the fastest, with a warning.
        """
        from ictoscope.recording.mne_export import to_raw

        kept = [i for i, channel in enumerate(self.channels) if channel.kind is not Kind.SPACER]
        rate_hz = max((self.channels[index].rate_hz for index in kept), default=0.0)
        first = round(max(start_s, 0) * rate_hz)
        stop = round(min(math.inf if end_s is None else end_s, self.duration_s) * rate_hz)
        if stop <= first:
            raise RecordingError(f"{self.name} has no samples in the range that was asked for.")
        skips = [Marker(gap.start_s, gap.duration_s, "BAD_ACQ_SKIP") for gap in self.gaps]
        for each in self.absences:
            names = ", ".join(self.channels[index].title for index in sorted(each.channels))
            skips.append(Marker(each.span.start_s, each.span.duration_s, f"BAD_ABSENT {names}"))
        start_s = first / rate_hz
        return to_raw(
            [self.channels[index] for index in kept],
            self._at_one_rate(kept, rate_hz, first, stop),
            rate_hz,
            self.clock_at(start_s),
            [(m.onset_s - start_s, m.duration_s, m.text) for m in (*self.annotations, *skips)],
        )

    def segments_in(self, span: Span) -> range:
        """The indices of the segments that overlap `span`."""
        first = bisect_right(self.segments, span.start_s, key=lambda segment: segment.end_s)
        return range(first, bisect_left(self.segments, span.end_s, key=lambda s: s.start_s))

    def length(self, segment: int, rate_hz: float) -> int:
        """The number of samples that a segment has at a rate."""
        return math.floor(self.segments[segment].duration_s * rate_hz + 1e-3)

    def sample_at(self, segment: int, time_s: float, rate_hz: float) -> int:
        """The nearest one, counted from a segment's start."""
        return round((time_s - self.segments[segment].start_s) * rate_hz)

    def absent_in(
        self, segment: int, rate_hz: float, first: int, stop: int
    ) -> Iterator[tuple[int, int, frozenset[int]]]:
        """The ranges among these samples of a segment that lack channels, and those channels."""
        for absence in self.absences:
            low = max(self.sample_at(segment, absence.span.start_s, rate_hz), first)
            high = min(self.sample_at(segment, absence.span.end_s, rate_hz), stop)
            if high > low:
                yield low, high, absence.channels

    def read_mirrored(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats:
        """Samples `first` to `stop` of a segment, (channels, samples), mirrored past its ends.

        The channels must share one rate.
        """
        length = self.length(segment, self.channels[channels[0]].rate_hz)
        if 0 <= first < stop <= length:
            return self._read(segment, channels, first, stop)
        wanted = np.arange(first, stop) % max(2 * length - 2, 1)
        wanted = np.minimum(wanted, max(2 * length - 2, 0) - wanted)
        low, high = int(wanted.min()), int(wanted.max()) + 1
        return self._read(segment, channels, low, high).take(wanted - low, axis=1)

    def read_resampled(
        self, segment: int, channels: Sequence[int], rate_hz: float, first: int, stop: int
    ) -> Floats:
        """As `read_mirrored`, of channels of any rates, brought to `rate_hz`."""
        rates_hz = [self.channels[channel].rate_hz for channel in channels]
        if set(rates_hz) == {rate_hz}:
            return self.read_mirrored(segment, channels, first, stop)
        samples = np.empty((len(channels), stop - first), np.float32)
        for own_hz in set(rates_hz):
            rows = [row for row, hz in enumerate(rates_hz) if hz == own_hz]
            alike, resampler = [channels[row] for row in rows], Resampler(own_hz, rate_hz)
            stored = self.read_mirrored(segment, alike, *resampler.needs(first, stop))
            samples[rows] = resampler.apply(stored, first, stop)
        return samples

    def _identified(
        self, channels: Sequence[Channel]
    ) -> tuple[tuple[Channel, ...], Corrections, list[str]]:
        return identified(channels, self.path, self.digest)

    def _at_one_rate(self, channels: list[int], rate_hz: float, first: int, stop: int) -> Floats:
        """Samples `first` to `stop` of the whole recording at `rate_hz`, with zeros in gaps."""
        samples = np.zeros((len(channels), stop - first))
        for segment in self.segments_in(Span(first / rate_hz, stop / rate_hz)):
            shift = round(self.segments[segment].start_s * rate_hz) - first
            low, high = max(-shift, 0), min(self.length(segment, rate_hz), stop - first - shift)
            if high > low:
                own = self.read_resampled(segment, channels, rate_hz, low, high)
                samples[:, low + shift : high + shift] = own
        return samples

    @abstractmethod
    def _read(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats: ...

    @abstractmethod
    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        """The markers, and any notices about them."""


def _index(time_s: float, rate_hz: float) -> int:
    """The first sample at or after a time, allowing for rounding."""
    return math.ceil(time_s * rate_hz - 1e-3)
