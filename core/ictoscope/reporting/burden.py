"""Seizure burden and electrographic status epilepticus, by the ACNS's 2021 definitions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import ticks
from ictoscope.span import Span, intersection, union
from ictoscope.span_index import SpanIndex

HOUR_S = 3600.0
CONTINUOUS_S = 600.0
HOURLY_SHARE = 0.2
ROUNDING_S = 1e-6


@dataclass(frozen=True, slots=True)
class Burden:
    """Overlaps count once, and time in which nothing was recorded not at all.

    Attributes:
        longest: The longest stretch of seizure with no break, if there is any.
        peak_s: The most seizure time in any 60 minutes.
        peak_start_s: The onset with which the first such 60 minutes begin.
    """

    recorded_s: float
    total_s: float = 0.0
    longest: Span | None = None
    peak_s: float = 0.0
    peak_start_s: float = 0.0

    @property
    def share(self) -> float:
        return self.total_s / self.recorded_s if self.recorded_s else 0.0

    @property
    def peak_share(self) -> float:
        """Of a whole hour, even where less than that was recorded."""
        return self.peak_s / HOUR_S

    @property
    def status_by_length(self) -> bool:
        return self.longest is not None and self.longest.duration_s >= CONTINUOUS_S - ROUNDING_S

    @property
    def status_by_share(self) -> bool:
        return self.peak_s >= HOURLY_SHARE * HOUR_S - ROUNDING_S


def burden_of(seizures: Iterable[Span], segments: Sequence[Span]) -> Burden:
    recorded_s = sum(segment.duration_s for segment in segments)
    if not (parts := _recorded_parts(seizures, segments)):
        return Burden(recorded_s)
    # Any hour can be slid until it begins at an onset, and hold no less.
    index = SpanIndex(parts, lambda span: span)
    hourly_s = index.covered_s(index.starts_s, index.starts_s + HOUR_S)
    peak = int(np.argmax(hourly_s.round(6)))
    return Burden(
        recorded_s,
        sum(part.duration_s for part in parts),
        max(parts, key=lambda part: part.duration_s),
        float(hourly_s[peak]),
        parts[peak].start_s,
    )


def hourly(seizures: Iterable[Span], recording: Recording) -> tuple[Floats, Floats]:
    """The edges of the clock's hours, and the share of each one's recorded time in seizure."""
    inner_s = [t for t in ticks(recording, 0, recording.duration_s, HOUR_S) if t > ROUNDING_S]
    edges_s = np.unique([0, *inner_s, recording.duration_s])
    seizure_s, recorded_s = (
        SpanIndex(spans, lambda span: span).covered_s(edges_s[:-1], edges_s[1:])
        for spans in (_recorded_parts(seizures, recording.segments), recording.segments)
    )
    return edges_s, seizure_s / np.maximum(recorded_s, ROUNDING_S)


def joined_up(spans: Iterable[Span]) -> list[Span]:
    """Marks that were split at one time must join again, however that time was rounded."""
    return union(Span(round(span.start_s, 7), round(span.end_s, 7)) for span in spans)


def _recorded_parts(seizures: Iterable[Span], segments: Sequence[Span]) -> list[Span]:
    return intersection(joined_up(seizures), joined_up(segments))
