"""A detector's scores over a whole recording. They are kept; events are derived from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.contract import EventRule, ScoreBlock
from ictoscope.span import Span


class Stretch(NamedTuple):
    """Consecutive steps with no gap among them. Step `k` begins at `start_s + k * step_s`."""

    start_s: float
    overall: Floats  # (steps,)
    tracks: Floats  # (steps, tracks)


@dataclass(eq=False)
class Scores:
    """Scores from 0 to 1, filled in from the start. Steps that are still to come are NaN."""

    step_s: float
    track_kind: str
    track_names: tuple[str, ...]
    rule: EventRule
    starts_s: Sequence[float]  # of each segment
    steps: Sequence[int]  # in each segment

    def __post_init__(self) -> None:
        self._firsts = np.cumsum([0, *self.steps])
        self._starts_s = np.array(self.starts_s)
        self.overall: Floats = np.full(self._firsts[-1], np.nan, np.float32)
        self.tracks: Floats = np.full((self._firsts[-1], len(self.track_names)), np.nan, np.float32)
        self._room = self.overall, self.tracks
        self.done = 0

    def grow(self, starts_s: Sequence[float], steps: Sequence[int]) -> None:
        """Make room for a recording whose last segment has grown, or that has new segments."""
        self.starts_s, self.steps = starts_s, steps
        self._firsts, self._starts_s = np.cumsum([0, *steps]), np.array(starts_s)
        total, (overall, tracks) = int(self._firsts[-1]), self._room
        if total > len(overall):
            more = total + total // 4 - len(overall)  # so that the past is seldom copied
            overall = np.pad(overall, (0, more), constant_values=np.nan)
            tracks = np.pad(tracks, ((0, more), (0, 0)), constant_values=np.nan)
            self._room = overall, tracks
        self.overall, self.tracks = overall[:total], tracks[:total]

    @property
    def complete(self) -> bool:
        return self.done == len(self.overall)

    @property
    def done_s(self) -> float:
        """The time up to which there are scores."""
        segment = max(int(np.searchsorted(self._firsts, self.done)) - 1, 0)
        return float(self.starts_s[segment] + (self.done - self._firsts[segment]) * self.step_s)

    def append(self, block: ScoreBlock) -> None:
        stop = self.done + len(block.overall)
        self.overall[self.done : stop], self.tracks[self.done : stop] = block
        self.done = stop

    def within(self, span: Span) -> Iterator[Stretch]:
        """The scored steps that overlap `span`."""
        low = max(int(np.searchsorted(self._starts_s, span.start_s, side="right")) - 1, 0)
        for segment in range(low, int(np.searchsorted(self._starts_s, span.end_s))):
            start_s, base = self.starts_s[segment], self._firsts[segment]
            known = min(self.steps[segment], self.done - base)
            first = int(max(np.floor((span.start_s - start_s) / self.step_s + 1e-6), 0))
            stop = int(min(np.ceil((span.end_s - start_s) / self.step_s - 1e-6), known))
            if stop > first:
                steps = slice(base + first, base + stop)
                yield Stretch(
                    start_s + first * self.step_s, self.overall[steps], self.tracks[steps]
                )

    def stretches(self) -> Iterator[Stretch]:
        return self.within(Span(0, np.inf))
