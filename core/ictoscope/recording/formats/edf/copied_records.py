"""Records from an EDF or BDF file, whose samples are copied as they are stored."""

import math
from collections.abc import Iterator

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import microvolts_per
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.edf.header import Signal, before_nul, digits_of
from ictoscope.recording.formats.edf.output_ranges import RANGES, VOLTAGES, counts, valid_ranges
from ictoscope.recording.formats.edf.output_records import Cut, Piece, packed
from ictoscope.recording.formats.edf.reader import EdfRecording, unpacked
from ictoscope.recording.formats.edf.record_length import record_parts
from ictoscope.span import Span
from ictoscope.wording import listed

_UNITS = {float(microvolts): unit for unit, microvolts in VOLTAGES.items()}


def stored_as(recording: Recording) -> EdfRecording | None:
    """Its first file, if all of them are EDF or BDF with records that can follow each other."""
    files = [p.recording for p in recording.parts if isinstance(p.recording, EdfRecording)]
    layouts = {
        (file.header.record_s, file.header.sample_bytes, file.channels, tuple(_scales(file)))
        for file in files
    }
    whole = all(map(recording.laid_end_to_end, range(len(recording.segments))))
    return files[0] if whole and len(files) == len(recording.parts) and len(layouts) == 1 else None


def _scales(file: EdfRecording) -> Iterator[tuple[float, float]]:
    return ((signal.gain, signal.zero) for signal in file.signals)


class CopiedCut(Cut):
    """The file's own integers. Long records are divided, so that a clip can be short."""

    def __init__(self, recording: Recording, source: EdfRecording, span: Span, width: int) -> None:
        """`source` is what the recording is `stored_as`."""
        self._source, record_s = source, source.header.record_s
        samples = [signal.samples for signal in source.signals]
        self._parts = record_parts(record_s, samples, width)
        super().__init__(recording, recording.segments, span, record_s / self._parts, width)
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
                unscaled += [] if channel.kind is Kind.SPACER else [channel.name]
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
        parts, width = self._parts, self._source.header.sample_bytes
        stored = self._stored(piece.stretch, piece.first // parts, -(-piece.stop // parts))
        wanted = slice(piece.first % parts, piece.first % parts + piece.stop - piece.first)
        records = np.vstack([*stored])[wanted]
        digital = unpacked(records, width)
        self._lowest = np.minimum(self._lowest, np.minimum.reduceat(digital.min(0), self._columns))
        self._highest = np.maximum(
            self._highest, np.maximum.reduceat(digital.max(0), self._columns)
        )
        if self.sample_bytes < width:
            self._check_narrow(digital)
        return records if width == self.sample_bytes else packed(digital, self.sample_bytes)

    def _stored(self, segment: int, first: int, stop: int) -> Iterator[Integers]:
        """Some of a segment's records from each file, divided, and without their annotations."""
        before, width = 0, self._source.header.sample_bytes
        for file, own in self.recording.laid_end_to_end(segment) or ():
            assert isinstance(file, EdfRecording)
            count = round(file.segments[own].duration_s / file.header.record_s)
            low, high, before = max(first - before, 0), min(stop - before, count), before + count
            if high > low:
                base = file.runs[own].first_record
                stored = file.read_records(base + low, base + high)
                signals = (stored[:, s.offset : s.offset + s.samples * width] for s in file.signals)
                yield np.hstack([each.reshape(len(stored) * self._parts, -1) for each in signals])

    def _check_narrow(self, digital: Floats | Integers) -> None:
        if digital.min() < -(2**15) or digital.max() >= 2**15:
            raise IctoscopeError(
                f"{self._source.name} has 24-bit samples, which EDF cannot hold; write BDF instead."
            )


def _stated(signal: Signal) -> dict[str, str]:
    """Its header fields as we read them."""
    fields = {key: before_nul(field) for key, field in signal.fields.items()}
    fields |= {key: digits_of(signal.fields[key]) for key in RANGES}
    return fields | {"unit": _UNITS.get(microvolts_per(fields["unit"]) or 0, fields["unit"])}
