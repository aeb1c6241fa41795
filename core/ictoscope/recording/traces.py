"""Traces: a stretch of each channel, filtered and ready to draw."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.filters import Filters
from ictoscope.recording.montages.derivation import Derivation, stand_ins
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.span import Span, intersection, union, widened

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


def unrecorded(
    recording: Recording, derivations: Sequence[Derivation], span: Span
) -> list[list[Span]]:
    """For each derivation, the times within `span` in which its channels were absent."""
    spans: list[list[Span]] = [[] for _ in derivations]
    for absence in recording.absences:
        if shared := intersection([absence.span], [span]):
            others = stand_ins(tuple(derivations), recording.channels, absence.channels)
            for own, usual, other in zip(spans, derivations, others, strict=True):
                own.extend(shared if usual.terms and not other.terms else ())
    return list(map(union, spans))


def read_traces(
    recording: Recording,
    derivations: Sequence[Derivation],
    span: Span,
    filters: Filters,
    columns: int,
) -> list[Trace]:
    """One trace for each derivation, with an outline for a plot that is `columns` pixels wide."""
    groups: dict[tuple[float, Kind, tuple[bool, ...]], list[int]] = defaultdict(list)
    variants = [
        stand_ins(tuple(derivations), recording.channels, absence.channels)
        for absence in recording.absences
        if absence.span.overlaps(widened(span, filters.margin_s))
    ]
    for row, each in enumerate(derivations):
        if each.terms:
            # Rows are read together only if they begin and end together.
            ways = [each.terms, *(variant[row].terms for variant in variants), ()]
            changes = tuple(a == b for a, b in combinations(ways, 2))
            groups[rate_of(recording, each), each.kind, changes].append(row)

    traces = [Trace()] * len(derivations)
    for (rate_hz, *_), rows in groups.items():
        own = filters_for(recording, derivations[rows[0]], filters)
        mixer = Mixer(recording, [derivations[row] for row in rows])
        parts = [
            pieces
            for segment in recording.segments_in(span)
            for pieces in _pieces(recording, mixer, segment, rate_hz, span, own, columns)
        ]
        for row, pieces in zip(rows, zip(*parts, strict=True), strict=False):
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
) -> Iterator[list[Piece]]:
    """Each row's piece of each run. A filter crosses no change in what a row is made of."""
    origin_s = recording.segments[segment].start_s
    first = max(math.floor((span.start_s - origin_s) * rate_hz), 0)
    stop = min(math.ceil((span.end_s - origin_s) * rate_hz) + 1, recording.length(segment, rate_hz))
    margin = math.ceil(filters.margin_s * rate_hz)
    stride = max(_SLICE_SAMPLES // len(recording.channels), 2 * margin, 1)
    stretches = mixer.stretches(segment, rate_hz, first - margin, stop + margin)
    for terms, alike in groupby(stretches, key=lambda each: each.derivations[0].terms):
        run = list(alike)
        begin, end = max(first, run[0].first), min(stop, run[-1].stop)
        if not terms or end <= begin:
            continue
        slices = []
        for low in range(begin, end, stride):
            high = min(low + stride, end)
            before, after = min(margin, low - run[0].first), min(margin, run[-1].stop - high)
            read = mixer.read(segment, rate_hz, low - before, high + after)
            if before + after < 2 * margin:
                read = np.pad(read, ((0, 0), (margin - before, margin - after)), "reflect")
            slices.append(filters.apply(read, rate_hz)[:, margin : margin + high - low])
        samples = np.concatenate(slices, axis=1) if slices[1:] else slices[0]
        times_s = origin_s + np.arange(begin, end) / rate_hz
        outline_s, outlines = _outline(times_s, samples, span, columns)
        yield [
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
