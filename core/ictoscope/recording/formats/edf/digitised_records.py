"""Records from a recording of another format, or from files that are stored differently."""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.output_ranges import RANGES, number
from ictoscope.recording.formats.edf.output_records import Cut, Piece, packed
from ictoscope.recording.formats.edf.record_length import record_samples
from ictoscope.span import Span
from ictoscope.wording import counted, listed


class DigitisedCut(Cut):
    """Other formats give no integers, so each channel's own range is spread over all the steps."""

    def __init__(self, recording: Recording, span: Span, width: int, progress: Progress) -> None:
        channels = recording.channels
        # Lengths are counted at a rate of which each channel's is a multiple.
        self._rate_hz = rate_hz = _common_rate_hz({channel.rate_hz for channel in channels})
        self._times = np.array([round(channel.rate_hz / rate_hz) for channel in channels])
        fastest = int(self._times.max())
        segments = range(len(recording.segments))
        own = [-(-recording.length(each, rate_hz * fastest) // fastest) for each in segments]
        self._runs = _runs(recording, span, own)
        lengths = [sum(run.values()) for run in self._runs]
        self._samples = samples = record_samples(rate_hz, lengths, width * int(self._times.sum()))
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
            peaks = np.maximum(peaks, [np.abs(each).max() for each in self._values(block)])
        # With room to spare, so that no sample looks clipped.
        self._limits = [float(f"{1.1 * peak or 1:.2g}") for peak in peaks]
        self._steps = np.array(self._limits) / self._top
        self._tell_of_ends(span, lengths)

    def signals(self) -> list[dict[str, str]]:
        channels = self.recording.channels
        voltages = self._steps[[channel.in_microvolts for channel in channels]]
        steps = f", in steps of at most {voltages.max():.2g} µV" if len(voltages) else ""
        first, *others = (part.recording.name for part in self.recording.parts)
        why = f"{first} is not EDF or BDF, so its"
        why = "The files are not all alike EDF or BDF, so their" if others else why
        self.notices.insert(
            0, f"{why} samples were rounded to {8 * self.sample_bytes} bits{steps}."
        )
        if blank := [each.name for each, some in zip(channels, self._blank, strict=True) if some]:
            self.notices.append(f"Samples of {listed(blank)} that are no number were written as 0.")
        return [
            {
                "label": channel.label,
                "unit": "uV" if channel.in_microvolts else channel.unit or "",
                "samples": str(self._samples * times),
                **dict(zip(RANGES, map(number, (-top, top, -self._top, self._top)), strict=True)),
            }
            for channel, top, times in zip(channels, self._limits, self._times, strict=True)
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

    def _values(self, piece: Piece) -> list[Floats]:
        rows: dict[int, Floats] = {}
        for times in np.unique(self._times).tolist():
            channels = np.flatnonzero(self._times == times).tolist()
            rows |= dict(zip(channels, self._of_one_rate(piece, channels, times), strict=True))
        return [rows[channel] for channel in sorted(rows)]

    def _of_one_rate(self, piece: Piece, channels: list[int], times: int) -> Floats:
        first, stop = piece.first * self._samples, piece.stop * self._samples
        parts, before = [], 0
        for segment, length in self._runs[piece.stretch].items():
            low, high = max(first - before, 0), min(stop - before, length)
            if high > low:
                parts.append(
                    self.recording.read_mirrored(segment, channels, low * times, high * times)
                )
            before += length
        values = np.pad(np.hstack(parts), ((0, 0), (0, max(stop - before, 0) * times)), "edge")
        finite = np.isfinite(values)
        self._blank[channels] |= ~finite.all(axis=1)
        return np.where(finite, values, 0)

    def _records(self, piece: Piece) -> Integers:
        signals = [
            np.rint(values / step).astype("<i4").reshape(piece.stop - piece.first, -1)
            for values, step in zip(self._values(piece), self._steps, strict=True)
        ]
        return packed(np.hstack(signals), self.sample_bytes)


def _common_rate_hz(rates_hz: Collection[float]) -> float:
    slowest_hz = min(rates_hz)
    ratios = (Fraction(hz / slowest_hz).limit_denominator(10_000) for hz in rates_hz)
    return slowest_hz / math.lcm(*(ratio.denominator for ratio in ratios))


def _runs(recording: Recording, span: Span, lengths: Sequence[int]) -> list[dict[int, int]]:
    """The span's segments with their lengths, grouped where no pause lies between them."""
    runs: list[dict[int, int]] = []
    segments, half_sample_s = recording.segments, 0.5 / recording.channels[0].rate_hz
    for index in recording.segments_in(span):
        if not runs or segments[index].start_s - segments[index - 1].end_s >= half_sample_s:
            runs.append({})
        runs[-1][index] = lengths[index]
    return runs
