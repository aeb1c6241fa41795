"""A range of a recording as the records of an EDF or BDF file."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.errors import IctoscopeError
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import microvolts_per
from ictoscope.recording.clock import DAY_S
from ictoscope.recording.formats.edf.header import Signal, text
from ictoscope.recording.formats.edf.header_writer import decimal
from ictoscope.recording.formats.edf.output_ranges import (
    RANGES,
    VOLTAGES,
    counts,
    number,
    valid_ranges,
)
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.edf.record_length import LONGEST_S, record_parts, record_samples
from ictoscope.span import Span
from ictoscope.wording import counted, listed

_BLOCK_BYTES = 4 << 20
_UNITS = {float(microvolts): unit for unit, microvolts in VOLTAGES.items()}


@dataclass(frozen=True, slots=True)
class Piece:
    """Records `first` to `stop` of a stretch, counted from the stretch's start."""

    stretch: int
    first: int
    stop: int


class Cut(ABC):
    """The whole records that hold a span, out of `stretches` that each fill whole records.

    Attributes:
        record_s: A record's duration as the header says it, from which `true_s` may differ.
        notices: What could not be kept exactly. It is complete after `signals`.
    """

    def __init__(
        self, recording: Recording, stretches: Sequence[Span], span: Span, true_s: float, width: int
    ) -> None:
        self.recording, self.sample_bytes = recording, width
        self.record_s, self._true_s, self._stretches = float(decimal(true_s)), true_s, stretches
        self.notices: list[str] = []
        self.pieces = []
        for index, stretch in enumerate(stretches):
            first = math.floor(max(span.start_s - stretch.start_s, 0) / true_s + 1e-6)
            stop = math.ceil((min(span.end_s, stretch.end_s) - stretch.start_s) / true_s - 1e-6)
            if stop > first and stretch.overlaps(span):
                self.pieces.append(Piece(index, first, stop))
        if not self.pieces:
            raise IctoscopeError(f"Nothing was recorded in that part of {recording.name}.")
        if (drift_ms := abs(self.record_s / true_s - 1) * DAY_S * 1000) > 1e-4:
            self.notices.append(
                "EDF+ cannot hold this sampling rate exactly, so times drift by"
                f" {drift_ms:.2g} ms a day."
            )

    @property
    def starts_s(self) -> Floats:
        """When each record begins, in the recording's own time; to 0.1 µs, as EDF+ counts."""
        return np.concatenate([
            round(self._stretches[piece.stretch].start_s + piece.first * self._true_s, 7)
            + np.arange(piece.stop - piece.first) * self.record_s
            for piece in self.pieces
        ])  # fmt: skip

    @property
    def span(self) -> Span:
        starts_s = self.starts_s
        return Span(float(starts_s[0]), float(starts_s[-1] + self.record_s))

    def blocks(self, first: int, stop: int) -> Iterator[Integers]:
        """The signals' bytes in the cut's records `first` to `stop`: (records, bytes) at a time."""
        before = 0
        for piece in self.pieces:
            low = piece.first + max(first - before, 0)
            high = min(piece.first + stop - before, piece.stop)
            before += piece.stop - piece.first
            yield from map(self._records, self._divided(Piece(piece.stretch, low, high)))

    def _divided(self, piece: Piece) -> Iterator[Piece]:
        samples = sum(channel.rate_hz for channel in self.recording.channels) * self.record_s
        stride = max(int(_BLOCK_BYTES / (4 * samples)), 1)
        for base in range(piece.first, piece.stop, stride):
            yield Piece(piece.stretch, base, min(base + stride, piece.stop))

    @abstractmethod
    def signals(self) -> list[dict[str, str]]:
        """Each signal's header fields. Ask once, after the blocks, whose samples they must hold."""

    @abstractmethod
    def _records(self, piece: Piece) -> Integers: ...


def cut(recording: Recording, span: Span, sample_bytes: int, progress: Progress) -> Cut:
    if isinstance(recording, EdfRecording):
        return _Copied(recording, span, sample_bytes)
    return _Digitised(recording, span, sample_bytes, progress)


def held_span(recording: Recording, span: Span) -> Span:
    """All that a cut of `span` may hold, since it is widened to whole records."""
    if isinstance(recording, EdfRecording):
        return _Copied(recording, span, recording.header.sample_bytes).span
    return Span(span.start_s - LONGEST_S, span.end_s + LONGEST_S)


class _Copied(Cut):
    """The file's own integers. Long records are divided, so that a clip can be short."""

    def __init__(self, source: EdfRecording, span: Span, width: int) -> None:
        self._source, record_s = source, source.header.record_s
        samples = [signal.samples for signal in source.signals]
        self._parts = record_parts(record_s, samples, width)
        super().__init__(source, source.segments, span, record_s / self._parts, width)
        self._columns = np.cumsum([0, *samples[:-1]]) // self._parts
        self._lowest, self._highest = np.full(len(samples), 2**31), np.full(len(samples), -(2**31))
        for signal in source.signals:
            if width < source.header.sample_bytes and signal.channel.limits:
                self._check_narrow(np.array([float(_stated(signal)[key]) for key in RANGES[2:]]))

    def signals(self) -> list[dict[str, str]]:
        signals, unscaled, mended, error = [], [], [], 0.0
        held = zip(self._lowest.tolist(), self._highest.tolist(), strict=True)
        for signal, channel, ends in zip(
            self._source.signals, self.recording.channels, held, strict=True
        ):
            stated, ranges = _stated(signal), counts(self.sample_bytes)
            if signal.channel.limits:
                ranges = valid_ranges(stated, ends, self.sample_bytes)
            if not signal.channel.limits or math.isinf(ranges.error):
                unscaled.append(channel.name)
            elif ranges.mended:
                mended.append(channel.name)
                error = max(error, ranges.error)
            own = {"samples": str(signal.samples // self._parts), "reserved": ""}
            signals.append(stated | ranges.fields | own)
        if unscaled:
            self.notices.append(
                f"With no usable range, the samples of {listed(unscaled)} were written as counts,"
                " with no unit."
            )
        if mended:
            moved = f"move by at most {error:.2g} times the step between two stored values"
            self.notices.append(
                f"The range of {listed(mended)} was not valid, and was restated; the samples"
                f" {moved if error else 'keep their values'}."
            )
        return signals

    def _records(self, piece: Piece) -> Integers:
        source, parts = self._source, self._parts
        width, base = source.header.sample_bytes, source.runs[piece.stretch].first_record
        stored = source.read_records(base + piece.first // parts, base - (-piece.stop // parts))
        wanted = slice(piece.first % parts, piece.first % parts + piece.stop - piece.first)
        signals = [
            stored[:, each.offset : each.offset + each.samples * width].reshape(
                len(stored) * parts, -1
            )[wanted]
            for each in source.signals
        ]
        records = np.hstack(signals)
        digital = _unpacked(records, width)
        self._lowest = np.minimum(self._lowest, np.minimum.reduceat(digital.min(0), self._columns))
        self._highest = np.maximum(
            self._highest, np.maximum.reduceat(digital.max(0), self._columns)
        )
        if self.sample_bytes < width:
            self._check_narrow(digital)
        return records if width == self.sample_bytes else _packed(digital, self.sample_bytes)

    def _check_narrow(self, digital: Floats | Integers) -> None:
        if digital.min() < -(2**15) or digital.max() >= 2**15:
            raise IctoscopeError(
                f"{self._source.name} has 24-bit samples, which EDF cannot hold; write BDF instead."
            )


class _Digitised(Cut):
    """Other formats give no integers, so each channel's own range is spread over all the steps."""

    def __init__(self, recording: Recording, span: Span, width: int, progress: Progress) -> None:
        channels = recording.channels
        self._rate_hz = rate_hz = channels[0].rate_hz
        own = [recording.length(index, rate_hz) for index in range(len(recording.segments))]
        self._runs = _runs(recording, span, own)
        lengths = [sum(run.values()) for run in self._runs]
        self._samples = samples = record_samples(rate_hz, lengths, width * len(channels))
        starts_s = [recording.segments[min(run)].start_s for run in self._runs]
        stretches = []
        for start_s, length, next_s in zip(
            starts_s, lengths, [*starts_s[1:], np.inf], strict=False
        ):
            # The last record is filled up, unless it would then reach into the next stretch.
            filled = length + -length % samples
            filled -= samples * (start_s + filled / rate_hz > next_s - 1e-4)
            stretches.append(Span(start_s, start_s + filled / rate_hz))
        super().__init__(recording, stretches, span, samples / rate_hz, width)

        self._top = 2 ** (8 * width - 1) - 1
        self._blank = np.zeros(len(channels), bool)
        peaks = np.zeros(len(channels))
        for block in (block for piece in self.pieces for block in self._divided(piece)):
            progress(0)
            peaks = np.maximum(peaks, np.abs(self._values(block)).max(axis=1))
        # With room to spare, so that no sample looks clipped.
        self._limits = [float(f"{1.1 * peak or 1:.2g}") for peak in peaks]
        self._steps = np.array(self._limits) / self._top
        self._tell_of_ends(span, lengths)

    def signals(self) -> list[dict[str, str]]:
        channels = self.recording.channels
        voltages = self._steps[[channel.in_microvolts for channel in channels]]
        steps = f", in steps of at most {voltages.max():.2g} µV" if len(voltages) else ""
        rounded = f"so its samples were rounded to {8 * self.sample_bytes} bits{steps}."
        self.notices.insert(0, f"{self.recording.name} is not EDF or BDF, {rounded}")
        if blank := [each.name for each, some in zip(channels, self._blank, strict=True) if some]:
            self.notices.append(f"Samples of {listed(blank)} that are no number were written as 0.")
        return [
            {
                "label": channel.label,
                "unit": "uV" if channel.in_microvolts else channel.unit or "",
                "samples": str(self._samples),
                **dict(zip(RANGES, map(number, (-top, top, -self._top, self._top)), strict=True)),
            }
            for channel, top in zip(channels, self._limits, strict=True)
        ]

    def _tell_of_ends(self, span: Span, lengths: Sequence[int]) -> None:
        added = sum(max(p.stop * self._samples - lengths[p.stretch], 0) for p in self.pieces)
        lost = sum(
            max(length - round(stretch.duration_s * self._rate_hz), 0)
            for length, stretch in zip(lengths, self._stretches, strict=True)
            if span.end_s > stretch.end_s
        )
        if added:
            self.notices.append(
                f"To fill a record, the last value was held for {counted(added, 'sample')} more."
            )
        if lost:
            self.notices.append(f"Left out: {counted(lost, 'sample')} that fill no whole record.")
        if joins := sum(len(run) - 1 for run in self._runs):
            self.notices.append(
                f"EDF+ cannot show a break of no known length, so the file runs on through"
                f" {counted(joins, 'such break')}."
            )

    def _values(self, piece: Piece) -> Floats:
        channels = range(len(self.recording.channels))
        first, stop = piece.first * self._samples, piece.stop * self._samples
        parts, before = [], 0
        for segment, length in self._runs[piece.stretch].items():
            low, high = max(first - before, 0), min(stop - before, length)
            if high > low:
                parts.append(self.recording.read_mirrored(segment, channels, low, high))
            before += length
        values = np.pad(np.hstack(parts), ((0, 0), (0, max(stop - before, 0))), "edge")
        finite = np.isfinite(values)
        self._blank |= ~finite.all(axis=1)
        return np.where(finite, values, 0)

    def _records(self, piece: Piece) -> Integers:
        digital = np.rint(self._values(piece) / self._steps[:, None]).astype("<i4")
        by_record = digital.reshape(len(digital), -1, self._samples).swapaxes(0, 1)
        return _packed(by_record.reshape(len(by_record), -1), self.sample_bytes)


def _runs(recording: Recording, span: Span, lengths: Sequence[int]) -> list[dict[int, int]]:
    """The span's segments with their lengths, grouped where no pause lies between them."""
    runs: list[dict[int, int]] = []
    segments, half_sample_s = recording.segments, 0.5 / recording.channels[0].rate_hz
    for index in recording.segments_in(span):
        if not runs or segments[index].start_s - segments[index - 1].end_s >= half_sample_s:
            runs.append({})
        runs[-1][index] = lengths[index]
    return runs


def _stated(signal: Signal) -> dict[str, str]:
    """Its header fields as we read them. What follows a NUL is left-over memory."""
    fields = {key: text(v.lstrip(b"\0").partition(b"\0")[0]) for key, v in signal.fields.items()}
    fields |= {key: fields[key].replace(",", ".").replace(" ", "") for key in RANGES}
    return fields | {"unit": _UNITS.get(microvolts_per(fields["unit"]) or 0, fields["unit"])}


def _unpacked(records: Integers, width: int) -> Integers:
    if width == 2:
        return records.view("<i2")
    words = np.zeros((len(records), records.shape[1] // width, 4), np.uint8)
    words[:, :, 1:] = records.reshape(len(records), -1, width)
    digital: Integers = words.view("<i4")[:, :, 0] >> 8
    return digital


def _packed(digital: Integers, width: int) -> Integers:
    words = np.ascontiguousarray(digital, "<i4").view(np.uint8).reshape(len(digital), -1, 4)
    return words[:, :, :width].reshape(len(digital), -1)
