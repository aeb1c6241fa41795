"""Extending trends as a recording grows, by reading only its end."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ictoscope.findings.trends.bins import SERIES, Trends
from ictoscope.findings.trends.scan import MOST_BINS, SETTLED_S, TrendScan
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.span import Span

_YOUNG_S = 300  # less EEG than this is no basis for the envelope's component, and is quickly redone


class TrendExtension:
    """Goes on from the complete `trends` of `recording`, keeping their envelope's component."""

    def __init__(self, recording: Recording, trends: Trends, bad: Collection[str] = ()) -> None:
        self.recording, self.trends, self._bad = recording, trends, bad

    def extend(self, recording: Recording, progress: Progress = ignore_progress) -> Trends:
        if self.recording.recorded_s < _YOUNG_S:
            trends = TrendScan(recording, bad=self._bad).run(progress)
        else:
            trends = self._spliced(recording, progress)
        self.recording, self.trends = recording, trends
        return trends

    def _spliced(self, recording: Recording, progress: Progress) -> Trends:
        bin_s = self.trends.bin_s
        while recording.duration_s > MOST_BINS * bin_s:
            bin_s *= 2
        kept = int(max(self.recording.duration_s - SETTLED_S, 0) // bin_s)
        old = self.trends.pooled(Span(0, kept * bin_s), bin_s)
        end = Span(kept * bin_s, recording.duration_s)
        scan = TrendScan(recording, bad=self._bad, span=end, bin_s=bin_s, component=old.component)
        new = scan.run(progress)
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(old, name)[:kept], getattr(new, name)]) for name in SERIES
        }
        return replace(old, **joined)
