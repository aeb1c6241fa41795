"""An EDF or BDF file as a `Recording`."""

import os
from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Integers
from ictoscope.errors import RecordingError
from ictoscope.limits import check_annotation_count
from ictoscope.progress import Progress
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.formats.edf.annotation_parser import FARTHEST_S, MarkerParser, stamp_of
from ictoscope.recording.formats.edf.header import BLOCK, Signal, read_header
from ictoscope.recording.formats.edf.pauses import (
    ROUNDING_S,
    UNREADABLE_STAMPS,
    Run,
    clock_warning,
    find_runs,
)
from ictoscope.recording.formats.unchanged_file import CHECKED_BYTES, UnchangedFile, opened, read_at
from ictoscope.recording.notices import Notice, Topic, about
from ictoscope.span import Span
from ictoscope.wording import listed

_READ_BYTES = 4 << 20


class EdfRecording(Recording):
    """The file is opened anew for each read, so that any thread may read and nothing leaks."""

    path: Path

    def __init__(self, path: Path) -> None:
        self.path = path
        with opened(path, path.name) as stream:
            self.header = header = read_header(stream, path.name, os.fstat(stream.fileno()).st_size)
            self.signals = [s for s in header.signals if s.samples and not s.holds_annotations]
            self._lists = [s for s in header.signals if s.samples and s.holds_annotations]
            self._origin_s = (self._stamp(stream, 0) if self._lists else None) or 0.0
            if abs(self._origin_s) > FARTHEST_S:
                raise RecordingError(f"{path.name} is damaged: its first time stamp is absurd.")
            self.runs, warnings = self._find_runs(stream)
        self._file = UnchangedFile(path, path.name, self._lasting_places())
        notices = [*header.notices, *about(Topic.TIME, warnings)]
        if empty := [s.channel.label for s in header.signals if not s.samples]:
            notices.append(Notice(Topic.CHANNELS, f"No samples are stored for {listed(empty)}."))
        ends = [*(run.first_record for run in self.runs[1:]), header.records]
        super().__init__(
            path=path,
            start=header.start and header.start + timedelta(seconds=self._origin_s),
            channels=[signal.channel for signal in self.signals],
            segments=[
                Span(run.start_s, run.start_s + (end - run.first_record) * header.record_s)
                for run, end in zip(self.runs, ends, strict=False)
            ],
            patient=header.patient,
            notices=notices,
        )

    def read_records(self, first: int, stop: int) -> Integers:
        """Whole records as they are stored: (records, bytes)."""
        with self._file.reopened() as stream:
            return self._records(stream, first, stop)

    def _lasting_places(self) -> Iterator[tuple[int, int]]:
        """What a recorder that is still writing leaves alone: not sizes, nor annotations."""
        header = self.header
        yield 0, 184
        yield 244, BLOCK * (len(header.signals) + 1) - 244
        # Anonymised files often differ only in their samples.
        for signal in self.signals[:1]:
            ends = [header.record_bytes, *(s.offset for s in self._lists)]
            count = min(CHECKED_BYTES, *(e - signal.offset for e in ends if e > signal.offset))
            for record in (0, header.records // 2):
                yield header.position(record) + signal.offset, count

    def _find_runs(self, stream: BinaryIO) -> tuple[list[Run], list[str]]:
        if not self.signals:
            return [], []
        if self._lists:
            header = self.header
            return find_runs(
                lambda r: self._stamp(stream, r), header.records, header.record_s, self._tolerance_s
            )
        lost = "The file says that it pauses, but not where, so its clock times may be wrong."
        return [Run(0, 0.0)], [lost] if self.header.marked_discontinuous else []

    @property
    def _tolerance_s(self) -> float:
        """Time stamps are rounded, so a smaller step than this is no pause."""
        half_sample_s = 0.5 / max(signal.channel.rate_hz for signal in self.signals)
        least_s = 0.0011 if self.header.marked_discontinuous else ROUNDING_S
        return min(max(half_sample_s, least_s), self.header.record_s / 2)

    def _stamp(self, stream: BinaryIO, record: int) -> float | None:
        return stamp_of(self._list(stream, record, self._lists[0], most=64))

    def _list(self, stream: BinaryIO, record: int, signal: Signal, most: int = 1 << 30) -> bytes:
        count = min(signal.samples * self.header.sample_bytes, most)
        return read_at(stream, self.header.position(record) + signal.offset, count, self.name)

    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        parser, stamps = self._parse_lists(0, progress)
        return parser.markers, parser.notices + about(Topic.TIME, self._stamp_warnings(stamps))

    def _parse_lists(self, first: int, progress: Progress) -> tuple[MarkerParser, Floats]:
        """The annotations of the records from `first` on, and their time stamps."""
        parser = MarkerParser(self._origin_s)
        stamps = np.full(self.header.records - first if self._lists else 0, np.nan)
        with self._file.reopened() as stream:
            for done in range(len(stamps)):
                if not done % 1024:
                    progress(done / len(stamps))
                blocks = [self._list(stream, first + done, signal) for signal in self._lists]
                stamps[done] = stamp_of(blocks[0])
                for block in blocks:
                    parser.feed(block)
                check_annotation_count(self.name, len(parser.markers))
        return parser, stamps

    def _stamp_warnings(self, stamps: Floats) -> list[str]:
        """Opening samples the time stamps; this checks every one."""
        if not self.runs or not len(stamps):
            return []
        records = np.arange(len(stamps))
        firsts = np.array([run.first_record for run in self.runs])
        run = np.searchsorted(firsts, records, side="right") - 1
        shown_s = np.array([r.start_s for r in self.runs])[run]
        shown_s += (records - firsts[run]) * self.header.record_s
        wrong = np.abs(stamps - self._origin_s - shown_s) > max(self._tolerance_s, 0.1)
        warnings = [UNREADABLE_STAMPS] if np.isnan(stamps).any() else []
        return [*warnings, clock_warning(shown_s[wrong.argmax()])] if wrong.any() else warnings

    def _read(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats:
        signals = [self.signals[channel] for channel in channels]
        per_record, width = signals[0].samples, self.header.sample_bytes
        shift = self.runs[segment].first_record * per_record
        first, stop = first + shift, stop + shift
        samples = np.empty((len(signals), stop - first), np.float32)
        stride = per_record * max(_READ_BYTES // self.header.record_bytes, 1)
        with self._file.reopened() as stream:
            for base in range(first - first % per_record, stop, stride):
                low, high = max(first, base), min(stop, base + stride)
                digital = unpacked(self._stored(stream, signals, low, high), width)
                _calibrate(digital, signals, out=samples[:, low - first : high - first])
        return samples

    def _stored(self, stream: BinaryIO, signals: list[Signal], low: int, high: int) -> Integers:
        """The bytes of the samples from `low` to `high`: (signals, bytes)."""
        per_record, width = signals[0].samples, self.header.sample_bytes
        record, skip = divmod(low, per_record)
        if high - record * per_record <= per_record:  # a record may be as long as the whole file
            start, count = self.header.position(record) + skip * width, (high - low) * width
            return np.stack([self._bytes(stream, start + s.offset, count) for s in signals])
        records = self._records(stream, record, -(-high // per_record))
        starting_at = sliding_window_view(records, per_record * width, axis=1).swapaxes(0, 1)
        own = starting_at[[signal.offset for signal in signals]].reshape(len(signals), -1)
        return own[:, skip * width : (skip + high - low) * width]

    def _records(self, stream: BinaryIO, first: int, stop: int) -> Integers:
        size = self.header.record_bytes
        stored = self._bytes(stream, self.header.position(first), (stop - first) * size)
        return stored.reshape(-1, size)

    def _bytes(self, stream: BinaryIO, position: int, count: int) -> Integers:
        return np.frombuffer(read_at(stream, position, count, self.name), np.uint8)


def unpacked(stored: Integers, width: int) -> Integers:
    """Rows of bytes as rows of integers, each of `width` bytes."""
    if width == 2:
        return stored.view("<i2")
    widened = np.zeros((len(stored), stored.shape[1] // 3, 4), np.uint8)
    widened[..., 1:] = stored.reshape(len(stored), -1, 3)
    signed: Integers = widened.view("<i4")[..., 0] >> 8
    return signed


def _calibrate(digital: Integers, signals: Sequence[Signal], out: Floats) -> None:
    zeros, gains = np.array([(signal.zero, signal.gain) for signal in signals]).T[..., None]
    # The whole part of the offset comes off exactly, which keeps float32 accurate near zero.
    whole = zeros.round()
    if abs(whole).max() >= 2**23:
        out[:] = (digital - zeros) * gains
        return
    np.subtract(digital, whole.astype(np.float32), out=out, dtype=np.float32)
    out -= (zeros - whole).astype(np.float32)
    out *= gains.astype(np.float32)
