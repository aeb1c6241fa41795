"""A range of a recording as the records of an EDF or BDF file."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.errors import IctoscopeError
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import microvolts_per
from ictoscope.recording.formats.edf.header import Signal, text
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.span import Span
from ictoscope.wording import counted

_BLOCK_BYTES = 4 << 20
_UNITS = {1e-3: "nV", 1.0: "uV", 1e3: "mV", 1e6: "V"}
_RANGES = ("physical_min", "physical_max", "digital_min", "digital_max")
_FIELD = 8  # letters that a number may take


@dataclass(frozen=True, slots=True)
class Piece:
    """Records `first` to `stop` of a segment, counted from the segment's start."""

    segment: int
    first: int
    stop: int


class Cut(ABC):
    """The whole records that hold a span.

    Attributes:
        signals: Each signal's header fields, as text.
        notices: What could not be kept exactly.
    """

    signals: list[dict[str, str]]

    def __init__(self, recording: Recording, span: Span, record_s: float, width: int) -> None:
        self.recording, self.record_s, self.sample_bytes = recording, record_s, width
        self.notices: list[str] = []
        self.pieces = []
        for index in recording.segments_in(span):
            segment = recording.segments[index]
            first = math.floor(max(span.start_s - segment.start_s, 0) / record_s + 1e-6)
            stop = math.ceil((min(span.end_s, segment.end_s) - segment.start_s) / record_s - 1e-6)
            stop = min(stop, math.floor(segment.duration_s / record_s + 1e-6))
            if stop > first:
                self.pieces.append(Piece(index, first, stop))
        if not self.pieces:
            raise IctoscopeError(f"Nothing was recorded in that part of {recording.name}.")

    @property
    def starts_s(self) -> Floats:
        """When each record begins, in the recording's own time."""
        segments = self.recording.segments
        return np.concatenate([
            segments[piece.segment].start_s + np.arange(piece.first, piece.stop) * self.record_s
            for piece in self.pieces
        ])  # fmt: skip

    def blocks(self, first: int, stop: int) -> Iterator[Integers]:
        """The signals' bytes in the cut's records `first` to `stop`: (records, bytes) at a time."""
        before = 0
        for piece in self.pieces:
            low = piece.first + max(first - before, 0)
            high = min(piece.first + stop - before, piece.stop)
            before += piece.stop - piece.first
            for base in range(low, high, self._stride):
                yield self._records(Piece(piece.segment, base, min(base + self._stride, high)))

    @property
    def _stride(self) -> int:
        samples = sum(channel.rate_hz for channel in self.recording.channels) * self.record_s
        return max(int(_BLOCK_BYTES / (4 * samples)), 1)

    @abstractmethod
    def _records(self, piece: Piece) -> Integers: ...


def cut(recording: Recording, span: Span, sample_bytes: int, progress: Progress) -> Cut:
    if isinstance(recording, EdfRecording):
        return _Copied(recording, span, sample_bytes)
    return _Digitised(recording, span, sample_bytes, progress)


class _Copied(Cut):
    """The file's own integers. Long records are divided, so that a clip can be short."""

    def __init__(self, source: EdfRecording, span: Span, width: int) -> None:
        self._source = source
        whole_s = Fraction(str(source.header.record_s))
        common = math.gcd(*(signal.samples for signal in source.signals))
        self._parts = max(
            parts
            for parts in range(1, min(max(int(whole_s), 1), common) + 1)
            if parts == 1 or (not common % parts and _fits(whole_s / parts))
        )
        super().__init__(source, span, float(whole_s / self._parts), width)
        self.signals = [self._fields(signal) for signal in source.signals]

    def _fields(self, signal: Signal) -> dict[str, str]:
        """As they were, but spelt as the standard asks, for readers stricter than ours."""
        fields = {key: text(value) for key, value in signal.fields.items()}
        for key in _RANGES:
            digits = text(signal.fields[key].lstrip(b"\0").partition(b"\0")[0])
            fields[key] = digits.replace(",", ".").replace(" ", "")
        fields["unit"] = _UNITS.get(microvolts_per(fields["unit"]) or 0, fields["unit"])
        if self.sample_bytes < self._source.header.sample_bytes and signal.channel.limits:
            self._check_narrow(np.array([float(fields[key]) for key in _RANGES[2:]]))
        return fields | {"samples": str(signal.samples // self._parts), "reserved": ""}

    def _records(self, piece: Piece) -> Integers:
        source, parts = self._source, self._parts
        width, base = source.header.sample_bytes, source.runs[piece.segment].first_record
        stored = source.read_records(base + piece.first // parts, base - (-piece.stop // parts))
        wanted = slice(piece.first % parts, piece.first % parts + piece.stop - piece.first)
        signals = [
            stored[:, each.offset : each.offset + each.samples * width].reshape(
                len(stored) * parts, -1
            )[wanted]
            for each in source.signals
        ]
        records = np.hstack(signals)
        if width == self.sample_bytes:
            return records
        words = np.zeros((len(records), records.shape[1] // width, 4), np.uint8)
        words[:, :, 4 - width :] = records.reshape(len(records), -1, width)
        digital = words.view("<i4")[:, :, 0] >> 8 * (4 - width)
        if self.sample_bytes < width:
            self._check_narrow(digital)
        return _packed(digital, self.sample_bytes)

    def _check_narrow(self, digital: Floats | Integers) -> None:
        if digital.min() < -(2**15) or digital.max() >= 2**15:
            raise IctoscopeError(
                f"{self._source.name} has 24-bit samples, which EDF cannot hold; write BDF instead."
            )


class _Digitised(Cut):
    """Other formats give no integers, so each channel's own range is spread over all the steps."""

    def __init__(self, recording: Recording, span: Span, width: int, progress: Progress) -> None:
        rate_hz = recording.channels[0].rate_hz
        lengths = [recording.length(index, rate_hz) for index in recording.segments_in(span)]
        self._samples = _record_samples(rate_hz, lengths)
        super().__init__(recording, span, self._samples / rate_hz, width)
        self._top = 2 ** (8 * width - 1) - 1
        peaks = np.zeros(len(recording.channels))
        for piece in self.pieces:
            for base in range(piece.first, piece.stop, self._stride):
                progress(0)
                block = Piece(piece.segment, base, min(base + self._stride, piece.stop))
                peaks = np.maximum(peaks, np.abs(self._values(block)).max(axis=1))
        # With room to spare, so that no sample looks clipped.
        limits = [f"{float(f'{1.1 * peak or 1:.2g}'):g}" for peak in peaks]
        self._steps = np.array([float(limit) for limit in limits]) / self._top
        self.signals = [
            {
                "label": channel.label,
                "unit": "uV" if channel.in_microvolts else "",
                "samples": str(self._samples),
                **dict(
                    zip(_RANGES, (f"-{top}", top, f"-{self._top}", f"{self._top}"), strict=True)
                ),
            }
            for channel, top in zip(recording.channels, limits, strict=True)
        ]
        voltages = self._steps[[channel.in_microvolts for channel in recording.channels]]
        self.notices.append(
            f"{recording.name} is not EDF or BDF, so its samples were rounded to"
            f" {8 * width} bits, in steps of at most {voltages.max(initial=0):.2g} µV."
        )
        ends = (recording.segments[index].end_s for index in recording.segments_in(span))
        lost = sum(
            length % self._samples
            for length, end_s in zip(lengths, ends, strict=True)
            if span.end_s > end_s - length % self._samples / rate_hz
        )
        if lost:
            self.notices.append(f"Left out: {counted(lost, 'sample')} that fill no whole record.")
        if not _fits(Fraction(self._samples) / Fraction(str(rate_hz))):
            self.notices.append("EDF holds this sampling rate only to six digits.")

    def _values(self, piece: Piece) -> Floats:
        channels, samples = range(len(self.recording.channels)), self._samples
        return self.recording.read_mirrored(
            piece.segment, channels, piece.first * samples, piece.stop * samples
        )

    def _records(self, piece: Piece) -> Integers:
        digital = np.rint(self._values(piece) / self._steps[:, None]).astype("<i4")
        by_record = digital.reshape(len(digital), -1, self._samples).swapaxes(0, 1)
        return _packed(by_record.reshape(len(by_record), -1), self.sample_bytes)


def _record_samples(rate_hz: float, lengths: list[int]) -> int:
    """The record of 0.05 to 1 s that leaves the fewest samples over, and then the longest."""
    longest, rate = math.ceil(rate_hz), Fraction(str(rate_hz))
    exact = [n for n in range(longest, longest // 20, -1) if _fits(n / rate)]
    return min(exact, key=lambda n: sum(length % n for length in lengths), default=longest)


def _fits(seconds: Fraction) -> bool:
    return len(str(Decimal(seconds.numerator) / seconds.denominator)) <= _FIELD


def _packed(digital: Integers, width: int) -> Integers:
    words = np.ascontiguousarray(digital, "<i4").view(np.uint8).reshape(len(digital), -1, 4)
    return words[:, :, :width].reshape(len(digital), -1)
