"""Extending trends as a recording grows, by reading only its end."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.features.envelope import Component
from ictoscope.findings.trends import MOST_BINS, BinMeans, Trends, TrendScan
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.notices import Notice
from ictoscope.span import Span

_REACH_S = 20  # no second's trends depend on EEG that is further away
_YOUNG_S = 300  # less EEG than this is no basis for the envelope's component, and is quickly redone


class TrendExtension:
    """Goes on from the complete `trends` of `recording`, keeping their envelope's component."""

    def __init__(self, recording: Recording, trends: Trends, bad: Collection[str] = ()) -> None:
        self._basis, self._bad = recording, bad
        self._component: Component | None = None
        self.trends, self.end_s = trends, recording.duration_s

    def extend(self, recording: Recording, progress: Progress = ignore_progress) -> Trends:
        if self._basis.recorded_s < _YOUNG_S:
            trends, self._basis = TrendScan(recording, bad=self._bad).run(progress), recording
        else:
            trends = self._spliced(recording, progress)
        self.trends, self.end_s = trends, recording.duration_s
        return trends

    def _spliced(self, recording: Recording, progress: Progress) -> Trends:
        old = self.trends
        if self._component is None:
            self._component = TrendScan(self._basis, bad=self._bad).find_component(progress)
        bin_s = old.bin_s
        while recording.duration_s > MOST_BINS * bin_s:
            bin_s *= 2
        kept_s = (self.end_s - _REACH_S) // bin_s * bin_s
        from_s = max(kept_s - _REACH_S, 0)
        tail = _Tail(recording, from_s)
        new = TrendScan(tail, bad=self._bad, component=self._component).run(progress)
        old_s = (np.arange(len(old.envelope)) + 0.5) * old.bin_s
        new_s = (np.arange(len(new.envelope)) + 0.5) * new.bin_s + from_s
        count = math.ceil(recording.duration_s / bin_s)
        olds, news = old_s < kept_s, new_s >= kept_s
        bins = (np.concatenate([old_s[olds], new_s[news]]) // bin_s).astype(int).clip(max=count - 1)

        def joined(name: str) -> Floats:
            return np.concatenate([getattr(old, name)[olds], getattr(new, name)[news]])

        envelope = np.full(count, np.nan, np.float32)
        np.fmax.at(envelope, bins, joined("envelope"))
        return replace(
            old,
            bin_s=bin_s,
            power=_means(joined("power"), bins, count),
            aeeg=np.exp(_means(np.log(joined("aeeg")), bins, count)),
            asymmetry=_means(joined("asymmetry"), bins, count),
            envelope=envelope,
        )


def _means(values: Floats, bins: Integers, count: int) -> Floats:
    pooled = BinMeans((count, *values.shape[1:]))
    pooled.add(bins, values)
    return pooled.means()


class _Tail(Recording):
    """A recording from `from_s` on, which becomes time zero. Segments lose whole seconds."""

    def __init__(self, whole: Recording, from_s: float) -> None:
        self._whole = whole
        self._skips: list[tuple[int, int]] = []
        segments = []
        for index in whole.segments_in(Span(from_s, whole.duration_s)):
            segment = whole.segments[index]
            skip_s = max(math.ceil(from_s - segment.start_s), 0)
            if skip_s < segment.duration_s:
                self._skips.append((index, skip_s))
                segments.append(Span(segment.start_s + skip_s - from_s, segment.end_s - from_s))
        super().__init__(path=whole.path, start=None, channels=whole.channels, segments=segments)

    def _read(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats:
        index, skip_s = self._skips[segment]
        shift = round(skip_s * self.channels[channels[0]].rate_hz)
        return self._whole.read_mirrored(index, channels, first + shift, stop + shift)

    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        return [], []
