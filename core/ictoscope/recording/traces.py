"""Traces: a stretch of each channel, filtered and ready to draw."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.filters import Filters
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.span import Span

NO_FILTERS = Filters(None, None, None)
_SLICE_SAMPLES = 4_000_000  # over all stored channels, at a time


@dataclass(frozen=True, slots=True)
class Piece:
    """A channel's gap-free samples on a page, and the fewer points that draw them."""

    start_s: float
    rate_hz: float
    samples: Floats
    outline_s: Floats
    outline: Floats


@dataclass(frozen=True, slots=True)
class Trace:
    pieces: tuple[Piece, ...] = ()
    baseline: float = 0.0  # what is drawn on the row's line: zero, unless the low filter is off

    def value_at(self, time_s: float) -> float | None:
        for piece in self.pieces:
            index = round((time_s - piece.start_s) * piece.rate_hz)
            if 0 <= index < len(piece.samples):
                return float(piece.samples[index])
        return None

    def between(self, span: Span) -> tuple[Floats, float]:
        """The samples in `span`, up to its first gap, and their rate."""
        for piece in self.pieces:
            first = max(math.ceil((span.start_s - piece.start_s) * piece.rate_hz), 0)
            stop = max(math.floor((span.end_s - piece.start_s) * piece.rate_hz) + 1, 0)
            if len(samples := piece.samples[first:stop]):
                return samples, piece.rate_hz
        return np.zeros(0), 1.0


def rate_of(recording: Recording, derivation: Derivation) -> float:
    return max(recording.channels[source].rate_hz for source in derivation.sources)


def filters_for(recording: Recording, derivation: Derivation, filters: Filters) -> Filters:
    """The filters that act on a channel. Oximetry, breathing and triggers are left alone."""
    if derivation.kind is Kind.OTHER:
        return NO_FILTERS
    return filters.at_rate(rate_of(recording, derivation))


def read_traces(
    recording: Recording,
    derivations: Sequence[Derivation],
    span: Span,
    filters: Filters,
    columns: int,
) -> list[Trace]:
    """One trace for each derivation, with an outline for a plot that is `columns` pixels wide."""
    groups: dict[tuple[float, Kind], list[int]] = defaultdict(list)
    for row, each in enumerate(derivations):
        if each.terms:
            groups[rate_of(recording, each), each.kind].append(row)

    traces = [Trace()] * len(derivations)
    for (rate_hz, _), rows in groups.items():
        own = filters_for(recording, derivations[rows[0]], filters)
        mixer = Mixer(recording, [derivations[row] for row in rows])
        parts = [
            _pieces(recording, mixer, segment, rate_hz, span, own, columns)
            for segment in recording.segments_in(span)
        ]
        for row, pieces in zip(rows, zip(*filter(None, parts), strict=True), strict=False):
            baseline = 0.0 if own.low_hz else float(np.median(pieces[0].outline))
            traces[row] = Trace(pieces, baseline)
    return traces


def _pieces(
    recording: Recording,
    mixer: Mixer,
    segment: int,
    rate_hz: float,
    span: Span,
    filters: Filters,
    columns: int,
) -> list[Piece]:
    origin_s = recording.segments[segment].start_s
    first = max(math.floor((span.start_s - origin_s) * rate_hz), 0)
    stop = min(math.ceil((span.end_s - origin_s) * rate_hz) + 1, recording.length(segment, rate_hz))
    if stop <= first:
        return []
    margin = math.ceil(filters.margin_s * rate_hz)
    stride = max(_SLICE_SAMPLES // len(recording.channels), 2 * margin, 1)
    slices = []
    for low in range(first, stop, stride):
        high = min(low + stride, stop)
        filtered = filters.apply(mixer.read(segment, rate_hz, low - margin, high + margin), rate_hz)
        slices.append(filtered[:, margin : margin + high - low])
    samples = np.concatenate(slices, axis=1) if slices[1:] else slices[0]
    times_s = origin_s + np.arange(first, stop) / rate_hz
    outline_s, outlines = _outline(times_s, samples, span, columns)
    return [
        Piece(float(times_s[0]), rate_hz, row, outline_s, outline)
        for row, outline in zip(samples, outlines, strict=True)
    ]


def _outline(times_s: Floats, samples: Floats, span: Span, columns: int) -> tuple[Floats, Floats]:
    """Each pixel column's lowest and highest sample, so that no spike can disappear."""
    column = np.floor((times_s - span.start_s) * (columns / span.duration_s))
    if len(times_s) <= 3 * (column[-1] - column[0] + 1):
        return times_s, samples
    firsts = np.flatnonzero(np.diff(column, prepend=-np.inf))
    lowest = np.minimum.reduceat(samples, firsts, axis=1)
    highest = np.maximum.reduceat(samples, firsts, axis=1)
    falling = samples[:, firsts] > samples[:, np.append(firsts[1:], len(times_s)) - 1]
    ends = [np.where(falling, highest, lowest), np.where(falling, lowest, highest)]
    middles_s = span.start_s + (column[firsts] + 0.5) * (span.duration_s / columns)
    return middles_s.repeat(2), np.stack(ends, axis=2).reshape(len(samples), -1)
